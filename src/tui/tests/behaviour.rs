//! What keys, pastes, the mouse and the config do.

use crossterm::event::{Event, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};

use super::Bench;
use crate::store::tests::fixtures;
use crate::store::{Config, theme_names};
use crate::tui::command::{Action, COMMANDS, Group};
use crate::tui::keys::{Key, Keymap};
use crate::tui::panes::Pane;
use crate::tui::theme::Theme;

#[test]
fn the_editor_has_readline_keys_and_undo() {
    let mut bench = Bench::new();
    assert_eq!(
        bench
            .type_text("one two three")
            .press("ctrl-w ctrl-a ctrl-y ctrl-e ctrl-t")
            .typed(),
        "threeone tw o"
    );
    assert_eq!(
        bench.press("alt-b ctrl-k ctrl-b ctrl-d ctrl-h").typed(),
        "threeone t"
    );
    assert_eq!(
        (
            bench.press("ctrl-c").typed().to_owned(),
            bench.press("ctrl-_").typed()
        ),
        (String::new(), "threeone t")
    );
    assert_eq!(
        bench
            .press("ctrl-e ctrl-j")
            .type_text("x")
            .press("up ctrl-u")
            .typed(),
        "hreeone t\nx"
    );
}

#[test]
fn enter_goes_on_with_an_unfinished_block_and_indents() {
    let mut bench = Bench::new();
    assert_eq!(
        bench.enter("define f(x) {\nif (x) {\n\"a\nb\"\n}").typed(),
        "define f(x) {\n  if (x) {\n    \"a\nb\"\n  }\n  "
    );
    assert_eq!(bench.enter("}").shows("f(x)   ").typed(), "");
}

#[test]
fn a_paste_is_inserted_whole_and_does_not_run() {
    let mut bench = Bench::new();
    assert_eq!(
        bench.paste("6 * 7\r6 * 8\r\n").lacks("42").typed(),
        "6 * 7\n6 * 8"
    );
    bench.press("enter").shows("  42").shows("  48");
    // Past the 16 bits in which the text model counts.
    bench
        .paste(&"x += 1\n".repeat(70_000))
        .press("ctrl-c")
        .paste(&format!("{}0", "1+".repeat(40_000)))
        .press("enter")
        .shows("  40000");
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
    assert_eq!(
        walk(bench.press("ctrl-c").type_text("x"), "up up down down"),
        ["x = 3", "x = 1", "x = 3", "x"]
    );
    assert_eq!(
        walk(bench.press("ctrl-c").enter("history = 2"), "up up up"),
        ["history = 2", "y = 4", "y = 4"]
    );
    assert_eq!(
        bench
            .press("ctrl-c")
            .enter("history = -1")
            .press("ctrl-r")
            .type_text("x1")
            .press("enter")
            .typed(),
        "x = 1"
    );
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
    ];
    for (typed, completed) in cases.into_iter().chain([(
        &*format!(":load {folder}/li"),
        &*format!(":load {folder}/library.bc"),
    )]) {
        assert_eq!(
            bench.press("ctrl-c").type_text(typed).press("tab").typed(),
            completed
        );
    }
    assert_eq!(
        bench
            .press("ctrl-c")
            .type_text("lo")
            .press("tab")
            .shows("logarithm to base 2")
            .press("tab enter")
            .typed(),
        "log10("
    );
}

#[test]
fn the_scrollback_pages_searches_reuses_and_exports() {
    let mut bench = Bench::new();
    bench
        .enter("for (i = 1000; i < 1100; i++) i")
        .shows("1099")
        .press("pageup")
        .lacks("1099")
        .shows("1080");
    bench
        .press("pageup pageup pageup pageup pageup pageup pageup")
        .shows("› for")
        .shows("1016")
        .press("pagedown")
        .shows("1017")
        .lacks("› for");
    assert_eq!(
        bench
            .press("ctrl-s")
            .type_text("105")
            .press("up enter e")
            .typed(),
        "1058"
    );
    let path = bench.home.path().join("transcript.txt");
    bench
        .press("ctrl-c ctrl-l")
        .enter("2^2000\nprint \"a\\tb\\n\"")
        .shows("603 digits")
        .enter(&format!(":export {}", path.display()));
    let transcript = std::fs::read_to_string(&path).unwrap();
    assert_eq!(
        transcript.lines().map(str::len).take(4).collect::<Vec<_>>(),
        [8, 603, 16, 3]
    );
    bench.press("up enter").shows("Are you sure?").press("n");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), transcript);
}

#[test]
fn a_flood_of_output_is_kept_within_bounds() {
    let mut bench = Bench::new();
    bench
        .enter("for (i = 0; i < 260000; i++) i")
        .shows("259999")
        .enter("for (i = 0; i < 9000; i++) print \"x\"");
    let records: Vec<usize> = bench
        .app
        .scrollback
        .records()
        .map(|record| record.searchable().len())
        .collect();
    assert_eq!(
        (records.len(), records.iter().max()),
        (250_000, Some(&2048))
    );
}

#[test]
fn the_inspector_marks_changes_and_pages_through_arrays() {
    let mut bench = Bench::new();
    bench
        .enter("same = 1; zero = 0; unread\nfor (i = 0; i < 100000; i++) a[3 * i] = i")
        .shows("• i ")
        .shows("  same")
        .shows("  zero")
        .lacks("  unread  ");
    bench
        .press("shift-tab shift-tab right pagedown pagedown")
        .shows("[51]")
        .press("end up up up")
        .shows("[299997] 99999");
    bench
        .press("enter")
        .shows("a[299997]")
        .shows("length 5, scale 0")
        .press("esc left")
        .shows("▸ a[]")
        .lacks("[0]");
}

#[test]
fn a_function_can_be_viewed_and_brought_back_to_edit() {
    let mut bench = Bench::new();
    bench
        .enter("/* Doubles. */\ndefine f(x) { return 2 * x }")
        .shows("f(x)   Doubles.")
        .press("shift-tab shift-tab shift-tab enter")
        .shows("return 2 * x");
    assert_eq!(
        bench.press("e").typed(),
        "/* Doubles. */\ndefine f(x) { return 2 * x }"
    );
}

#[test]
fn display_settings_change_only_the_display() {
    let mut bench = Bench::new();
    bench
        .enter(":grouping\n:leading-zero on\n-1234567.1234\n.5\nobase = 2; 255")
        .shows("-1,234,567.1234")
        .shows("  0.5")
        .shows("1111 1111  base 2");
    assert_eq!(bench.press("shift-tab e").typed(), "255");
}

#[test]
fn the_mouse_focuses_selects_and_scrolls_only_when_it_is_on() {
    let mut bench = Bench::new();
    bench.enter("a = 1; b = 2; for (i = 100; i < 200; i++) i");
    let mouse = |bench: &mut Bench, kind, column, row| {
        bench.app.on_input(Event::Mouse(MouseEvent {
            kind,
            column,
            row,
            modifiers: KeyModifiers::NONE,
        }))
    };
    mouse(&mut bench, MouseEventKind::Down(MouseButton::Left), 60, 2);
    assert_eq!(bench.press("alt-m").app.focus, Pane::Editor);
    mouse(&mut bench, MouseEventKind::ScrollUp, 5, 5);
    mouse(&mut bench, MouseEventKind::Down(MouseButton::Left), 60, 2);
    assert_eq!(bench.shows("196").lacks("197").press("e").typed(), "b");
}

#[test]
fn config_and_theme_of_version_1_open_whole() {
    let (config, file) = Config::load(None, Some(&fixtures())).unwrap();
    assert!(
        config.mathlib
            && config.grouping
            && config.leading_zero
            && config.mouse
            && !config.hints
            && !config.preview
    );
    assert_eq!(
        (
            config.history_size,
            config.panes.functions,
            config.panes.width,
            &*config.startup[0]
        ),
        (500, false, 40, "~/lib.bc")
    );
    let keymap = Keymap::new(&config, &file).unwrap();
    let action = |key| keymap.action(Key::parse(key).unwrap(), &Group::ALL);
    assert_eq!(
        ["ctrl-r", "f11", "ctrl-q", "f2"].map(action),
        [Some(Action::Copy), Some(Action::Grouping), None, None]
    );
    let theme = Theme::load(config.theme.as_ref(), Some(&fixtures())).unwrap();
    assert_eq!(theme.text.bg, Some(ratatui::style::Color::Rgb(16, 16, 16)));
}

#[test]
fn a_bad_config_or_theme_is_explained_and_the_defaults_apply() {
    let warning = |files: &[(&str, &str)]| {
        let bench = Bench::with_files(files);
        assert!(!bench.app.snapshot.machine.has_library());
        bench
            .app
            .scrollback
            .records()
            .next()
            .unwrap()
            .searchable()
            .to_owned()
    };
    assert!(
        warning(&[("config.toml", "mathlib = true\n[keys]\ncopy = \"hyper-c\"")])
            .contains("config.toml:3: key `copy`: `hyper-c` is not a key")
    );
    assert!(
        warning(&[("config.toml", "mathlib = true\ntheme = \"neon\"")])
            .contains("config.toml:2: key `theme`: there is no theme `neon`")
    );
    let theme = warning(&[
        ("config.toml", "theme = \"own\""),
        ("themes/own.toml", "\nerror = \"bold crimson\""),
    ]);
    assert!(
        theme.contains("own.toml:2: key `error`: `crimson` is neither a colour nor a text style"),
        "{theme}"
    );
    Bench::with_files(&[("config.toml", "mathlib = true")]).shows("scale 20");
}

#[test]
fn every_built_in_theme_loads_and_differs() {
    let themes: Vec<Theme> = theme_names(None)
        .iter()
        .map(|name| Theme::load(name, None).unwrap())
        .collect();
    assert_eq!(
        themes.len(),
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/themes"))
            .unwrap()
            .count()
    );
    assert!(
        themes
            .iter()
            .all(|theme| themes.iter().filter(|other| *other == theme).count() == 1)
    );
    assert_eq!(
        Bench::new().enter(":theme mono").app.look.theme.error.fg,
        None
    );
}

#[test]
fn every_default_key_parses_and_is_free_in_its_group() {
    let keymap = Keymap::default();
    for command in COMMANDS {
        assert_eq!(
            keymap.keys(command.action).len(),
            command.keys.len(),
            "{}",
            command.name
        );
        assert!(
            keymap
                .keys(command.action)
                .iter()
                .all(|&key| keymap.action(key, &[command.group]) == Some(command.action)),
            "{}",
            command.name
        );
        assert_eq!(
            COMMANDS
                .iter()
                .filter(|other| other.name == command.name)
                .count(),
            1,
            "{}",
            command.name
        );
    }
}

#[test]
fn a_wrong_command_is_explained() {
    let mut bench = Bench::new();
    bench
        .enter(":plto x")
        .shows(":plot?")
        .enter(":load")
        .shows("write :load FILE")
        .enter(":ex\n:step")
        .shows("nothing is being debugged");
}
