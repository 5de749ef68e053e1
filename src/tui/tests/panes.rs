//! The scrollback and the side panes, with keys and the mouse.

use std::fs;

use crossterm::event::{Event, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};

use super::Bench;

#[test]
fn the_scrollback_pages_searches_and_reuses() {
    let mut bench = Bench::new();
    bench.enter("for (i = 1000; i < 1100; i++) i").shows("1099");
    bench.press("pageup").lacks("1099").shows("1080");
    bench.press("pageup pageup pageup pageup pageup pageup pageup");
    bench.shows("› for").shows("1016");
    bench.press("pagedown").shows("1017").lacks("› for");

    bench.press("ctrl-s").type_text("105");
    assert_eq!(bench.press("up enter e").typed(), "1058");
}

#[test]
fn the_scrollback_is_exported_whole_and_over_no_file_unasked() {
    let mut bench = Bench::new();
    let path = bench.home.path().join("transcript.txt");
    bench.enter("1\n:clear");
    bench
        .enter("2^2000\nprint \"a\\tb\\n\"")
        .shows("603 digits");
    bench.enter(&format!(":export {}", path.display()));
    let transcript = fs::read_to_string(&path).unwrap();
    let lengths: Vec<_> = transcript.lines().map(str::len).take(4).collect();
    assert_eq!(lengths, [8, 603, 16, 3]);

    bench.press("up enter").shows("Are you sure?");
    bench.press("esc").lacks("Are you sure?");
    assert_eq!(fs::read_to_string(&path).unwrap(), transcript);
}

#[test]
fn a_flood_of_output_is_kept_within_bounds() {
    let mut bench = Bench::new();
    bench
        .enter("for (i = 0; i < 260000; i++) i")
        .shows("259999");
    bench.enter("for (i = 0; i < 9000; i++) print \"x\"");
    let records = bench.records();
    assert!((200_000..=250_000).contains(&records.len()));
    assert_eq!(records.iter().map(String::len).max(), Some(2048));
}

#[test]
fn the_inspector_marks_changes_and_pages_through_arrays() {
    let mut bench = Bench::new();
    bench.enter("same = 1; zero = 0; unread\nfor (i = 0; i < 100000; i++) a[3 * i] = i");
    bench
        .shows("• i ")
        .shows("  same")
        .shows("  zero")
        .lacks("  unread  ");

    bench
        .press("shift-tab shift-tab right pagedown pagedown")
        .shows("[51]");
    bench.press("end up up up").shows("[299997] 99999");
    bench
        .press("enter")
        .shows("a[299997]")
        .shows("length 5, scale 0");
    bench.press("esc left").shows("▸ a[]").lacks("[0]");
}

#[test]
fn a_function_can_be_viewed_and_brought_back_to_edit() {
    let mut bench = Bench::new();
    bench
        .enter("/* Doubles. */\ndefine f(x) { return 2 * x }")
        .shows("f(x)");
    bench.enter(":mathlib").shows("▸ library").lacks("sin(x)");
    bench
        .press("shift-tab shift-tab shift-tab down enter")
        .shows("sin(x)  sine")
        .press("up esc")
        .lacks("sin(x)");
    bench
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
    bench.enter(":grouping\n:leading-zero on\n-1234567.1234\n.5\nobase = 2; 255");
    bench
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
        let modifiers = KeyModifiers::NONE;
        bench.app.on_input(Event::Mouse(MouseEvent {
            kind,
            column,
            row,
            modifiers,
        }));
    };
    mouse(&mut bench, MouseEventKind::Down(MouseButton::Left), 70, 2);
    assert!(bench.press("alt-m").app.is_editor_focused());

    mouse(&mut bench, MouseEventKind::ScrollUp, 5, 5);
    mouse(&mut bench, MouseEventKind::Down(MouseButton::Left), 70, 2);
    bench.shows("196").lacks("197");
    assert_eq!(bench.press("e").typed(), "b");
}

#[test]
fn variables_follow_the_output_base_and_show() {
    let mut bench = Bench::new();
    bench.enter("x = 255; obase = 16").shows("x 0xFF");
    bench
        .enter("obase = 10\n:show binary")
        .shows("x 0b11111111");
}
