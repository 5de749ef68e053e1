//! Seeded chains of entries against exact fractions and mpmath's recorded values: no result is
//! unmarked and wrong, and no true value is wrong.

use fastrand::Rng;
use malachite_base::num::arithmetic::traits::{Abs, Pow};
use malachite_base::num::conversion::string::options::FromSciStringOptions;
use malachite_base::num::conversion::traits::FromSciString;
use malachite_q::Rational;

use super::Harness;
use crate::workbench::{EntryId, Record};

/// `last` is the final one.
const PLACES: [&str; 5] = ["p", "q", "v[0]", "v[3]", "last"];
const START: &str = "define third(x) { auto p; p = x / 3; return p }";

type Values = [Rational; PLACES.len()];

fn exact(text: &str) -> Rational {
    Rational::from_sci_string_with_options(text, FromSciStringOptions::default()).unwrap()
}

/// `target = source <operation> constant + other`. With `last` as its target it is printed.
#[derive(Clone, Copy)]
struct Link {
    target: usize,
    source: usize,
    other: usize,
    operation: u8,
    constant: &'static str,
}

impl Link {
    fn random(rng: &mut Rng) -> Self {
        Self {
            target: rng.usize(..PLACES.len()),
            source: rng.usize(..PLACES.len()),
            other: rng.usize(..PLACES.len()),
            operation: rng.u8(..5),
            constant: rng.choice(["4", "7", "1.05", ".003", "12", "2.5"]).unwrap(),
        }
    }

    fn is_printed(self) -> bool {
        self.target == PLACES.len() - 1
    }

    /// Each changes `turn`, so that an undo takes back just this one.
    fn text(self, turn: usize) -> String {
        let (source, constant) = (PLACES[self.source], self.constant);
        let term = match self.operation {
            0 => format!("{source} * {constant}"),
            1 => format!("{source} / {constant}"),
            2 => format!("third({source} + {constant})"),
            3 => format!("{source} * {constant}^3"),
            _ => format!("1 / {constant} - {source}"),
        };
        let target = if self.is_printed() {
            String::new()
        } else {
            format!("{} = ", PLACES[self.target])
        };
        format!("turn = {turn}; {target}{term} + {}", PLACES[self.other])
    }

    fn apply(self, values: &mut Values) {
        let source = &values[self.source];
        let constant = exact(self.constant);
        let term = match self.operation {
            0 => source * constant,
            1 => source / constant,
            2 => (source + constant) / Rational::from(3),
            3 => source * constant.pow(3_u64),
            _ => Rational::from(1) / constant - source,
        };
        values[self.target] = term + &values[self.other];
    }
}

impl Harness {
    /// Holds the latest result to `expected`, which is known to within `error`. False if the result
    /// is marked as doubtful.
    #[track_caller]
    fn check_result(&mut self, expected: &Rational, error: &Rational) -> bool {
        let result = self
            .workbench
            .log()
            .records()
            .rev()
            .find_map(Record::result)
            .unwrap()
            .clone();
        let value = exact(&result.value.to_string());
        let (low, high) = match &result.notes.truth {
            None => (value.clone(), value),
            Some(truth) => match &truth.interval {
                Some(interval) => {
                    let text = interval.to_string();
                    let (low, high) = text.split_once("..").unwrap_or((&text, &text));
                    (low.parse().unwrap(), high.parse().unwrap())
                }
                None => return false,
            },
        };
        let mut is_right = low - error <= *expected && *expected <= high + error;
        if let Some(answer) = result.answer(None, 60) {
            let miss = (exact(&answer.text) - expected).abs();
            let allowed = if answer.is_rounded {
                expected.abs() * exact("5.1e-12") + exact("1e-30")
            } else {
                error.clone()
            };
            is_right &= miss <= allowed;
        }
        assert!(is_right, "not {expected}: {:#?}", self.records());
        true
    }
}

fn run_chain(seed: u64) {
    let mut rng = Rng::with_seed(seed);
    let mut harness = Harness::new();
    let mode = ["", ":mathlib", "scale = 2", ":mathlib 20"][seed as usize % 4];
    harness.run(&[START, "p = 1; q = 2; v[0] = 3; v[3] = 4; 5", mode]);
    // An entry of an earlier window has no id, as it cannot be corrected.
    let mut chain: Vec<(Link, Option<EntryId>)> = Vec::new();
    for turn in 1..20 {
        let link = Link::random(&mut rng);
        let earlier = rng
            .choice(0..chain.len())
            .filter(|&index| chain[index].1.is_some());
        match (rng.u8(..10), earlier) {
            (0, _) => {
                harness = harness.reopened();
                chain.iter_mut().for_each(|(_, id)| *id = None);
            }
            (1, _) if !link.is_printed() => {
                harness.run(&[&link.text(turn), ":undo"]);
            }
            (2, Some(index)) => {
                // A later `@N` needs the result to be there still.
                let link = Link {
                    target: chain[index].0.target,
                    ..link
                };
                harness
                    .workbench
                    .correct(chain[index].1.unwrap(), &link.text(turn));
                harness.replies();
                chain[index].0 = link;
                chain.iter_mut().for_each(|(_, id)| *id = None);
            }
            (choice, _) => {
                let mut text = link.text(turn);
                let serial = harness
                    .workbench
                    .log()
                    .records()
                    .rev()
                    .find_map(|record| record.result()?.serial);
                if let Some(serial) = serial.filter(|_| choice < 6) {
                    text = text.replace("last", &format!("@{serial}"));
                }
                harness.run(&[&text]);
                chain.push((link, Some(harness.workbench.log().latest().id)));
            }
        }
    }
    let mut values: Values = [1, 2, 3, 4, 5].map(Rational::from);
    chain.iter().for_each(|(link, _)| link.apply(&mut values));
    for (place, expected) in PLACES.iter().zip(&values).rev() {
        harness.run(&[place]);
        assert!(
            harness.check_result(expected, &Rational::from(0)),
            "{seed}: {place} is doubtful"
        );
    }
}

#[test]
fn a_true_value_is_that_of_the_whole_chain() {
    (0..24).for_each(run_chain);
}

#[test]
fn recorded_values_keep_their_truth_from_entry_to_entry() {
    let (mut checked, mut doubtful) = (0, 0);
    let mut harness = Harness::new();
    harness.run(&[":mathlib"]);
    for (index, line) in include_str!("../../../tests/oracle/true_values.tsv")
        .lines()
        .step_by(5)
        .enumerate()
    {
        let [scale, text, expected] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}");
        };
        let mode = if index % 2 == 0 {
            ":auto".to_owned()
        } else {
            format!("scale = {scale}")
        };
        harness.run(&[&mode, &format!("x = {text}")]);
        // A cut can make a divisor 0.
        if harness
            .workbench
            .log()
            .latest()
            .records
            .iter()
            .any(|record| matches!(record, Record::Diagnostic(_)))
        {
            continue;
        }
        harness.run(&["v[1] = x / 7", "v[1] + 1", "(last - 1) * 7"]);
        checked += 1;
        doubtful += usize::from(!harness.check_result(&exact(expected), &exact("1e-159")));
    }
    assert!(
        checked > 60 && doubtful * 20 < checked,
        "{doubtful} of {checked} are doubtful"
    );
}
