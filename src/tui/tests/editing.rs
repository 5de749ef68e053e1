//! Typing, recall, completion and pastes.

use std::fs;

use super::Bench;

#[test]
fn the_editor_has_readline_keys_and_undo() {
    let mut bench = Bench::new();
    bench.type_text("one two three");
    assert_eq!(
        bench.press("ctrl-w ctrl-a ctrl-y ctrl-e ctrl-t").typed(),
        "threeone tw o"
    );
    assert_eq!(
        bench.press("alt-b ctrl-k ctrl-b ctrl-d ctrl-h").typed(),
        "threeone t"
    );
    assert_eq!(bench.press("ctrl-c").typed(), "");
    assert_eq!(bench.press("ctrl-_").typed(), "threeone t");

    bench.press("ctrl-e ctrl-j").type_text("x");
    assert_eq!(bench.press("up ctrl-u").typed(), "hreeone t\nx");
}

#[test]
fn cuts_words_and_undo_follow_readline() {
    for (keys, text) in [
        ("ctrl-w", "a + "),
        ("alt-backspace", "a + f(x)*"),
        ("ctrl-w ctrl-w ctrl-y ctrl-y", "a + f(x)*2+ f(x)*2"),
        ("ctrl-a alt-d alt-d ctrl-e ctrl-y", "(x)*2a + f"),
        ("ctrl-w ctrl-b ctrl-w ctrl-y", "a + "),
        ("ctrl-a alt-f ctrl-k", "a"),
        ("ctrl-t ctrl-_", "a + f(x)*2"),
        ("ctrl-a ctrl-t", "a + f(x)*2"),
        ("ctrl-w 1 2 3 ctrl-_", "a + "),
        ("ctrl-w 1 2 3 ctrl-_ ctrl-_ alt-r alt-r", "a + 123"),
        ("ctrl-_", ""),
    ] {
        assert_eq!(
            Bench::new().type_text("a + f(x)*2").press(keys).typed(),
            text,
            "{keys}"
        );
    }
    let mut bench = Bench::new();
    assert_eq!(bench.type_text("whi").press("tab ctrl-_").typed(), "whi");
    assert_eq!(bench.paste("e\u{301}").press("backspace").typed(), "whi");
}

#[test]
fn up_moves_within_a_recalled_entry_once_the_cursor_has_moved() {
    let mut bench = Bench::new();
    bench.enter("x = 1\n{\n2\n}");
    assert_eq!(
        bench.press("up left right up ctrl-e 3").typed(),
        "{\n  23\n}"
    );
}

#[test]
fn enter_goes_on_with_an_unfinished_block_and_indents() {
    let mut bench = Bench::new();
    bench.enter("define f(x) {\nif (x) {\n\"a\nb\"\n}");
    assert_eq!(
        bench.typed(),
        "define f(x) {\n  if (x) {\n    \"a\nb\"\n  }\n  "
    );
    bench.enter("}").shows("f(x)   ");
    assert_eq!(bench.typed(), "");
}

#[test]
fn a_paste_is_inserted_whole_and_does_not_run() {
    let mut bench = Bench::new();
    bench.paste("6 * 7\r6 * 8\r\n").lacks("42");
    assert_eq!(bench.typed(), "6 * 7\n6 * 8");
    bench.press("enter").shows("  42").shows("  48");
}

#[test]
fn a_paste_may_have_any_number_of_lines_and_columns() {
    let mut bench = Bench::new();
    bench.paste(&"x += 1\n".repeat(70_000)).press("ctrl-c");
    bench.paste(&format!("{}0", "1+".repeat(40_000)));
    bench.press("enter").shows("  40000");
}

#[test]
fn up_recalls_whole_entries_that_start_as_typed() {
    let mut bench = Bench::new();
    bench.enter("x = 1\n{\n2\n}\nx = 3\ny = 4");
    let walk = |bench: &mut Bench, keys: &str| {
        keys.split(' ')
            .map(|key| bench.press(key).typed().to_owned())
            .collect::<Vec<_>>()
    };
    assert_eq!(
        walk(&mut bench, "up up up up up down"),
        ["y = 4", "x = 3", "{\n  2\n}", "x = 1", "x = 1", "{\n  2\n}"]
    );

    bench.press("ctrl-c").type_text("x");
    assert_eq!(
        walk(&mut bench, "up up down down"),
        ["x = 3", "x = 1", "x = 3", "x"]
    );

    bench.press("ctrl-c").enter("history = 2");
    assert_eq!(
        walk(&mut bench, "up up up"),
        ["history = 2", "y = 4", "y = 4"]
    );

    bench.press("ctrl-c").enter("history = -1");
    bench.press("ctrl-r").type_text("x1");
    assert_eq!(bench.press("enter").typed(), "x = 1");
}

#[test]
fn tab_completes_names_commands_and_paths() {
    let mut bench = Bench::with_files(&[("library.bc", "")]);
    bench.enter("principal = 1; prices[0] = 2\n:mathlib");
    let folder = bench.home.path().display().to_string();
    let cases = [
        ("1 + princ", "1 + principal"),
        ("pric", "prices["),
        ("facto", "factorial("),
        ("whi", "while"),
        (":the", ":theme "),
        (":theme oc", ":theme ocean"),
        ("x = 1\n  :the", "x = 1\n  :theme "),
        (
            &format!(":load {folder}/li"),
            &format!(":load {folder}/library.bc"),
        ),
    ];
    for (typed, completed) in cases {
        bench.press("ctrl-c").paste(typed);
        assert_eq!(bench.press("tab").typed(), completed);
    }

    bench.press("ctrl-c").type_text("lo");
    bench.press("tab").shows("logarithm to base 2");
    assert_eq!(bench.press("tab enter").typed(), "log10(");
}

#[test]
fn a_wrong_command_is_explained() {
    let mut bench = Bench::new();
    bench.enter(":plto x").shows(":plot?");
    bench.enter(":load").shows("write :load FILE");
    bench.enter(":ex\n:step").shows("nothing is being debugged");
    bench.type_text("  :save").shows(":save FILE  write");
}

#[test]
fn typing_through_a_question_confirms_nothing_and_loses_no_letter() {
    let mut bench = Bench::with_files(&[("notes.bc", "mine")]);
    let path = bench.home.path().join("notes.bc");
    bench.burst(&format!("years = 2\n:save {}\n12 * ", path.display()));
    bench.settle().shows("Are you sure?");
    assert_eq!(bench.type_text("years").typed(), "12 * years");
    bench.press("enter").shows("  24").enter("y\nyes\n");
    assert_eq!(fs::read_to_string(&path).unwrap(), "mine");

    bench.press("alt-y").lacks("Are you sure?");
    assert!(fs::read_to_string(&path).unwrap().contains("years = 2"));
}

#[test]
fn a_viewer_whose_turn_comes_in_mid_word_does_not_take_the_keys() {
    let mut bench = Bench::new();
    bench.burst("6 * 7\n:view\n12 * ");
    bench.settle().shows("F3 opens it");
    assert_eq!(bench.type_text("years").typed(), "12 * years");
    bench.press("ctrl-c").burst("6 * 8\n:view\n");
    bench.settle().shows("length 2, scale 0");
}

#[test]
fn ctrl_c_hands_back_commands_and_code_that_then_run_apart() {
    let mut bench = Bench::new();
    let path = bench.home.path().join("a.bc");
    bench.burst(&format!("while (1) {{}}\n:save {}\nx=5\n", path.display()));
    bench.press("ctrl-c enter").shows("• x 5");
    assert!(path.is_file());
}

#[test]
fn a_query_has_the_editors_keys() {
    let mut bench = Bench::new();
    bench
        .enter("12 + 34")
        .press("ctrl-r")
        .type_text("2 x34")
        .press("left left left delete home");
    bench
        .type_text("1")
        .shows("› 12 34")
        .press("end delete")
        .shows("1 of 1");
    assert_eq!(bench.press("enter").typed(), "12 + 34");
}

#[test]
fn a_text_beyond_65_535_rows_or_columns_is_edited_in_the_right_place() {
    for unit in ["x;", "x\n"] {
        let mut bench = Bench::new();
        let text = unit.repeat(70_000) + "yz";
        bench.paste(&text).press("left").type_text("_").shows("y_z");
        assert_eq!(
            bench.press("backspace backspace").typed(),
            text.replace('y', "")
        );
        assert_eq!(bench.press("alt-u alt-u alt-u").typed(), text);
        assert_eq!(bench.press("alt-u").typed(), "");
    }
}
