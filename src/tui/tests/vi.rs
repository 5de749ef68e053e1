//! vi's keys.

use fastrand::Rng;

use super::Bench;
use crate::tui::key::Key;

fn vi() -> Bench {
    Bench::with_files(&[("config.toml", "edit_mode = \"vi\"")])
}

impl Bench {
    /// `⎋` is Esc.
    fn vi_keys(&mut self, keys: &str) -> &mut Self {
        for key in keys.chars() {
            self.send_key(match key {
                '⎋' => Key::ESC,
                _ => Key::parse(&key.to_string()).unwrap(),
            });
        }
        self.settle()
    }
}

#[test]
fn motions_operators_and_counts_do_as_in_vi() {
    let line = "rate = max(a_1, 2.5) * 12";
    let lines = "one\n  two\nthree";
    let mut bench = vi();
    for (text, keys, expected) in [
        (line, "x", "rate = max(a_1, 2.5) * 1"),
        (line, "0dw", "= max(a_1, 2.5) * 12"),
        (line, "02d2w", "a_1, 2.5) * 12"),
        (line, "0cwfee⎋", "fee = max(a_1, 2.5) * 12"),
        (line, "0cwfee⎋u", line),
        (line, "0cwfee⎋uU", "fee = max(a_1, 2.5) * 12"),
        (line, "0cwb⎋ww.", "b = b(a_1, 2.5) * 12"),
        (line, "0wwdW", "rate = 2.5) * 12"),
        (line, "3bD", "rate = max(a_1, 2.5"),
        (line, "0de", " = max(a_1, 2.5) * 12"),
        (line, "0dfa", "te = max(a_1, 2.5) * 12"),
        (line, "0fa;;ct,b⎋", "rate = max(b, 2.5) * 12"),
        (line, "dT*", "rate = max(a_1, 2.5) *2"),
        (line, "0f(d%", "rate = max * 12"),
        (line, "F,ci(7⎋", "rate = max(7) * 12"),
        (line, "F_daw", "rate = max(, 2.5) * 12"),
        (line, "0yw$p", "rate = max(a_1, 2.5) * 12rate "),
        (line, "0xp", "arte = max(a_1, 2.5) * 12"),
        (line, "03r0l~", "000E = max(a_1, 2.5) * 12"),
        (line, "0Rfo⎋l.", "fofo = max(a_1, 2.5) * 12"),
        (line, "3a0⎋I-⎋", "-rate = max(a_1, 2.5) * 12000"),
        (line, "6|C⎋", "rate "),
        (line, "d⎋dzdd", ""),
        (lines, "kdd", "one\nthree"),
        (lines, "ddggP", "three\none\n  two"),
        (lines, "ggdj", "three"),
        (lines, "ggyyGp", "one\n  two\nthree\none"),
        (lines, "ggdwjox⎋", "\n  two\n  x\nthree"),
        (lines, "gg3J", "one two three"),
    ] {
        bench.press("ctrl-c").paste(text).press("esc");
        assert_eq!(bench.vi_keys(keys).typed(), expected, "{keys}");
    }
}

#[test]
fn the_mode_shows_and_history_is_a_key_away() {
    let mut bench = vi();
    bench.shows("╰ insert ").enter("6 * 7\n{\n2\n}\n5");
    assert_eq!(
        bench
            .vi_keys("z⎋2d")
            .shows("╰ normal 2d ")
            .vi_keys("⎋kkk")
            .typed(),
        "6 * 7"
    );
    assert_eq!(bench.vi_keys("jjj").typed(), "z");
    bench
        .vi_keys("3k$r8")
        .press("enter")
        .shows("  48")
        .shows("╰ insert ");
    bench.vi_keys("⎋/6").press("enter");
    assert_eq!(bench.typed(), "6 * 8");
}

#[test]
fn a_quick_escape_is_not_taken_for_alt() {
    let mut bench = vi();
    bench.enter("x = 1").type_text("123").press("alt-x");
    assert_eq!(bench.shows("• x 1").typed(), "12");
    bench.press("ctrl-g z").lacks("• x 1");
    bench.enter("S:help undo").shows("Ctrl-G z");
}

#[test]
fn no_keys_break_the_text_and_undo_always_finds_the_way_back() {
    let keys: Vec<char> = "hlwbeWBE0^$|%fFtT;,gGdcyxXsSDCYiaIAoORr~JpP.23(\"é ⎋⎋⎋⎋"
        .chars()
        .collect();
    let text = "f(é, \"e\u{301} 漢\") {\n\n  a[1] }\n";
    let mut bench = vi();
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        bench.press("ctrl-c").paste(text).press("esc");
        let start = bench.typed().to_owned();
        bench.vi_keys(&String::from_iter(
            (0..40).map(|_| rng.choice(&keys).unwrap()),
        ));
        bench.vi_keys("⎋⎋");
        for _ in 0..40 {
            if bench.typed() != start {
                bench.send_key(Key::parse("u").unwrap());
            }
        }
        assert_eq!(bench.typed(), start, "seed {seed}");
    }
}
