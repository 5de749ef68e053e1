use super::QuickFix;
use crate::engine::tests::{engine, output_of};
use crate::engine::{Engine, Machine};
use crate::testing::generator;

fn fix(typed: &str, engine: &Engine) -> Option<String> {
    QuickFix::of(typed, &engine.machine).map(|fix| fix.text)
}

fn engine_with(text: &str) -> Engine {
    let mut engine = engine();
    output_of(&mut engine, text);
    engine
}

#[test]
fn what_people_type_gets_its_bc_spelling() {
    let engine = engine_with("a = 12; b = 10; r = 3");
    for (typed, bc) in [
        ("2**10", "2^10"),
        ("-2**2", "-(2^2)"),
        ("200+15%", "200 * 1.15"),
        ("200 - 7.5% - 3", "200 * .925 - 3"),
        ("a + b + r%", "(a + b) * (1 + r * .01)"),
        ("15% of 80", "80 * .15"),
        ("20% off $80", "80 * .80"),
        ("80 / 25%", "80 / .25"),
        ("x = 1,234.50 + 1.234,5", "x = 1234.50 + 1234.5"),
        ("max(1,234) + 2,75", "max(1,234) + 2.75"),
        ("1_000_000 / 1 000", "1000000 / 1000"),
        ("$20 * 3 + 5 €", "20 * 3 + 5"),
        ("5! / (a-b)!", "factorial(5) / factorial((a-b))"),
        ("1<<12", "1 * 2^12"),
        ("1 << a + 1 | 256 >> 2", "bor(1 * 2^(a + 1), bshr(256, 2))"),
        ("a & b == 8", "band(a, b) == 8"),
        ("a & ~5 xor 0xff", "bxor(band(a, -1 - 5), 0xff)"),
        ("~5 * 2", "(-1 - 5) * 2"),
        ("1 TB / 4 GiB", "1 * 10^12 / (4 * 2^30)"),
        ("6.022E23 * 1.6E-19", "6.022e23 * 1.6e-19"),
        ("sin(30deg)", "sin(30 * pi() / 180)"),
        ("2(3+4)(a)", "2 * (3+4) * (a)"),
        ("2pi * r²", "2 * pi() * r^2"),
        ("ans + @2 x 4", "last + @2 * 4"),
        ("2^.5", "pow(2, .5)"),
        ("100--5", "100 - -5"),
        ("7 mod 3 =", "mod(7, 3)"),
    ] {
        assert_eq!(fix(typed, &engine).as_deref(), Some(bc), "{typed}");
    }
}

#[test]
fn sound_bc_and_unclear_text_get_no_fix() {
    let engine = engine_with("a = 1; answer = 2; define factorial(n) { return 0 }");
    for typed in [
        "7 % 3",
        "7%-3",
        "7 % (a)",
        "a %= 2",
        "a++",
        "a-- - 1",
        "a != 5",
        "a && !a",
        "f(1,234)",
        "pi = 3; pi * 2",
        "2 * ans",
        "1/2a",
        "5!",
        "2 zz",
        "1,2,3",
        "1e5",
        "\"2**3\"",
        "if (a) 2",
        "a =",
        "a[1] =",
        "FF",
        "1 +",
        ".",
    ] {
        assert_eq!(fix(typed, &engine), None, "{typed}");
    }
    let hexadecimal = engine_with("ibase = 16");
    assert_eq!(
        [fix("1E5", &hexadecimal), fix("FF & 1E", &hexadecimal)],
        [None, Some("band(FF, 1E)".into())]
    );
}

#[test]
fn the_library_is_loaded_at_a_scale_that_suits_the_fix() {
    let scale = |typed| {
        QuickFix::of(typed, &Machine::default())
            .unwrap()
            .library_scale
    };
    assert_eq!(
        ["2**3", "5 & 3", "30deg"].map(scale),
        [None, Some(0), Some(20)]
    );
}

#[test]
fn no_text_makes_it_panic_and_a_fix_needs_no_other() {
    const PIECES: [&str; 30] = [
        "1", "234", ".", ",", " ", "%", "of", "(", ")", "**", "^", "-", "+", "!", "~", "&", "<<",
        "$", "€", "deg", "pi", "a", "E", "GiB", "²", "√", "=", "@", "[", "]",
    ];
    let (mut rng, engine) = (fastrand::Rng::with_seed(1), engine_with("a = 1"));
    let mut texts: Vec<String> = (0..20_000)
        .map(|_| {
            (0..rng.u8(1..8))
                .map(|_| rng.choice(PIECES).unwrap())
                .collect()
        })
        .collect();
    texts.extend(generator::program(1).lines().map(str::to_owned));
    texts.push("(".repeat(399));
    for typed in texts {
        if let Some(fixed) = fix(&typed, &engine) {
            assert_eq!(fix(&fixed, &engine), None, "{typed} gave {fixed}");
        }
    }
}
