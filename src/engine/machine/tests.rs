//! The fast path against single steps.

use fastrand::Rng;

use crate::engine::tests::Recorder;
use crate::engine::{Engine, Machine, Settings};
use crate::number::Interrupt;
use crate::syntax::{Origin, Source};

/// Its value is of any form, from a machine word to Malachite's type.
fn random_value(rng: &mut Rng) -> String {
    let exponent = [0, 30, 70, 75, 300, 310, 1200, 1300, 10_300][rng.usize(..9)];
    let (sign, fraction) = (
        ["", "-"][rng.usize(..2)],
        ["", "", "", ".25"][rng.usize(..4)],
    );
    format!("{sign}3^{exponent} + {}{fraction}", rng.u64(..))
}

fn random_place(rng: &mut Rng) -> &'static str {
    let places = ["a[i]", "a[i + 1]", "a[0]", "b[i]", "b[5 - i]", "x", "y"];
    places[rng.usize(..places.len())]
}

fn random_statement(rng: &mut Rng) -> String {
    let [p, q, r] = [(); 3].map(|()| random_place(rng));
    let sign = ["+", "-"][rng.usize(..2)];
    match rng.usize(..9) {
        0 => format!("{p} {sign}= {q}"),
        1 => format!("{p} = {q}"),
        2 => format!("{p} = i * {q} {sign} {r}"),
        3 => format!("{p} = {q} = {r} {sign} {p}"),
        4 => format!("{p} = ({q} = {r} {sign} 1) {sign} {r}"),
        5 => format!("{p} = {q} {sign} (y = {r})"),
        6 => format!("{p} = {q} * {r} % 7^400"),
        7 => format!("{p} = 123456789012345678901234567890123456789012345678901234567890"),
        _ => format!("{p} = {q} {sign} {r}"),
    }
}

#[test]
fn long_numbers_in_arrays_come_out_as_they_do_step_by_step() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..200 {
        let mut program = String::new();
        for index in 0..5 {
            let [first, second] = [(); 2].map(|()| random_value(&mut rng));
            program += &format!("a[{index}] = {first}; b[{index}] = {second}\n");
        }
        let body = [(); 3].map(|()| random_statement(&mut rng)).join("; ");
        // In a function, so that constants stay loaded from one call to the next.
        program += &format!(
            "define void f() {{ for (i = 0; i < 5; i++) {{ {body} }} }}
            f(); f(); obase = 16; x; y; for (i = 0; i < 6; i++) {{ a[i]; b[i] }}"
        );
        let source = Source::new(Origin::Stdin, program.as_bytes());
        let [fast, stepped] = [0, usize::MAX].map(|single_steps| {
            let mut engine = Engine::new(
                Machine::default(),
                Settings::default(),
                Interrupt::default(),
            );
            let mut host = Recorder::default();
            engine.run_observed(&source, &mut host, single_steps, |_| ());
            host.output
        });
        assert_eq!(stepped.lines().count(), 14, "{program}");
        assert!(fast == stepped, "{program}");
    }
}
