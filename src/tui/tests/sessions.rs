//! The ways back to a session, undo's keys, and `:set`.

use std::fs;

use super::Bench;

/// A new window after three others.
fn after_three_sessions() -> Bench {
    let mut bench = Bench::new();
    bench
        .enter(":session mortgage\nrate = .05\ndefine pay(p) { return p * rate }\npay(4000)")
        .reopen();
    bench.enter("tip = 15\n\"Lunch\"").reopen();
    bench.enter("6 * 7").reopen();
    bench
}

#[test]
fn the_welcome_offers_the_latest_sessions_one_key_away() {
    let mut bench = after_three_sessions();
    insta::assert_snapshot!(bench.screen());
    bench
        .press("alt-2")
        .shows("bcx · mortgage")
        .shows("200.00")
        .shows("pay(p)");
}

#[test]
fn the_picker_previews_searches_and_opens() {
    let mut bench = after_three_sessions();
    insta::assert_snapshot!(bench.enter(":sessions").press("down down").screen());
    bench.type_text("lunch").shows("1 of 1").lacks("mortgage");
    bench.press("enter").enter("tip * 3").shows("  45");
}

#[test]
fn the_picker_asks_before_it_deletes_anything_of_value() {
    let mut bench = after_three_sessions();
    bench
        .press("alt-s delete")
        .lacks("6 * 7")
        .press("down delete");
    bench
        .shows("again deletes it for good")
        .press("up down")
        .shows("mortgage");
    bench
        .press("delete delete")
        .shows("deleted session mortgage")
        .shows("1 of 1");
    assert_eq!(
        bench
            .app
            .context
            .workbench
            .session_store()
            .unwrap()
            .list()
            .len(),
        1
    );
}

#[test]
fn undo_and_redo_have_keys() {
    let mut bench = Bench::new();
    bench
        .enter("x = 1\n:reset")
        .press("alt-z")
        .shows("undid `:reset`: x is 1");
    bench.press("alt-x").shows("redid `:reset`: x is gone");
}

#[test]
fn the_history_search_erases_an_entry() {
    let mut bench = Bench::new();
    bench
        .enter("4242 * 2\n1 + 1")
        .press("ctrl-r")
        .type_text("42")
        .press("ctrl-x esc");
    bench.lacks("4242").lacks("8484").shows("1 + 1");
    let history = fs::read_to_string(bench.home.path().join("history")).unwrap();
    assert_eq!(history, "bcx history 1\n\"1 + 1\"\n");
}

#[test]
fn set_changes_a_setting_now_and_in_the_config() {
    let mut bench = Bench::with_files(&[("config.toml", "grouping = false # for now\n")]);
    bench.enter(":set grouping on\n10^6").shows("1,000,000");
    bench.enter(":set theme neon").shows("nothing was changed");
    let config = fs::read_to_string(bench.home.path().join("config.toml")).unwrap();
    assert_eq!(config, "grouping = true # for now\n");
    bench.reopen().enter("10^7").shows("10,000,000");
}

#[test]
fn the_status_bar_says_while_saving_fails() {
    let mut bench = Bench::with_files(&[("sessions", "in the way")]);
    bench
        .enter("x = 1")
        .take_events_until(|bench| bench.app.context.workbench.save_problem().is_some());
    bench.shows("not saved");
    fs::remove_file(bench.home.path().join("sessions")).unwrap();
    bench
        .enter("x = 2")
        .take_events_until(|bench| bench.app.context.workbench.save_problem().is_none());
    bench.lacks("not saved");
}

#[test]
fn ctrl_l_clears_only_the_view() {
    let mut bench = Bench::new();
    bench
        .enter("x = 1111")
        .press("ctrl-l")
        .lacks("› x = 1111")
        .enter("2222")
        .shows("› 2222")
        .lacks("› x = 1111");
    bench.press("pageup").shows("› x = 1111");
    bench
        .press("ctrl-l")
        .reopen()
        .enter(":resume")
        .shows("› x = 1111");
}

#[test]
fn what_waits_behind_a_correction_comes_back() {
    let mut bench = Bench::new();
    bench
        .enter("x += 1")
        .type_text("y = 5")
        .press("alt-c")
        .type_text("0");
    bench
        .reopen()
        .enter(":resume")
        .shows("this correction was not made");
    assert_eq!(bench.typed(), "y = 5");
}
