//! Each quick method against the general one. Values from an outside oracle are in `tests/oracle`.

use fastrand::Rng;
use malachite_base::num::factorization::traits::{IsPrime, IsSquare};
use malachite_nz::natural::Natural;

use super::constants::MathConstant;
use super::fixed_point::{FixedPoint, Words};
use super::*;
use crate::number::Operator;
use crate::number::tests::{assert_same, number, random_number};

const FUNCTIONS: [Elementary; 5] = [
    Elementary::Sin,
    Elementary::Cos,
    Elementary::Atan,
    Elementary::Ln,
    Elementary::Exp,
];

fn has_irrational_value(function: Elementary, x: &Number) -> bool {
    match function {
        _ if x.is_zero() => false,
        Elementary::Ln => !x.is_negative() && x.to_rational() != 1u32,
        Elementary::Exp => x.to_f64().abs() < 300.0,
        _ => true,
    }
}

#[test]
fn every_method_that_answers_gives_the_general_digits() {
    let (mut rng, budget) = (Rng::with_seed(4), Budget::default());
    let mut answers = [0; 3];
    for _ in 0..8000 {
        let function = rng.choice(FUNCTIONS).unwrap();
        let x = match rng.u8(..3) {
            0 => random_number(&mut rng),
            1 => Number::new(rng.i32(-3000..3000).into(), rng.u32(..4)),
            _ => Number::new(rng.i128(-(10i128.pow(21))..10i128.pow(21)).into(), 20),
        };
        if !has_irrational_value(function, &x) {
            continue;
        }
        let scale = if rng.bool() {
            rng.u32(..=30)
        } else {
            rng.u32(..200)
        };
        let expected = rounded::elementary(function, &x, scale, scale.into(), &budget).unwrap();
        let results = [
            series::in_words(function, &x, scale),
            series::in_limbs(function, &x, scale, expected.rough_length()),
            short_argument::evaluate(function, &x, scale, &budget).unwrap(),
        ];
        for (method, result) in results.iter().enumerate() {
            answers[method] += usize::from(result.is_some());
            result.iter().for_each(|result| {
                assert_same(result, &expected, || {
                    format!("method {method}: {function:?}({x}) at {scale}")
                })
            });
        }
    }
    assert!(
        answers.iter().all(|&count| count > 1000),
        "some method hardly ran: {answers:?}"
    );
}

#[test]
fn a_digit_in_doubt_goes_to_the_next_method() {
    let tiny = number(".00000000000000000000000000000000000001");
    assert!(series::in_words(Elementary::Cos, &tiny, 20).is_none());
    assert_eq!(
        elementary(Elementary::Cos, &tiny, 20, &Budget::default())
            .unwrap()
            .to_string(),
        ".99999999999999999999"
    );
}

#[test]
fn the_word_constants_are_the_computed_ones() {
    for constant in [MathConstant::HalfPi, MathConstant::Ln2] {
        let computed = constant
            .value(Words.fraction_bits() + 64, &Budget::default())
            .unwrap()
            >> 64u32;
        assert_eq!(Natural::from(Words.constant(constant).unwrap()), computed);
    }
}

#[test]
fn the_lucas_test_is_fooled_only_by_the_known_pseudoprimes() {
    let passes = |n: u64| primes::passes_lucas(&n.into(), &Budget::default()).unwrap();
    let misjudged: Vec<u64> = (101..20_000)
        .step_by(2)
        .filter(|&n: &u64| !n.is_square() && passes(n) != n.is_prime())
        .collect();
    assert_eq!(misjudged, [5459, 5777, 10877, 16109, 18971]);
}

#[test]
fn results_next_to_a_whole_number_have_the_general_digits() {
    let (mut rng, budget) = (Rng::with_seed(9), Budget::default());
    let apply = |a: &Number, op, b: &Number| a.apply(op, b, 60, &budget).unwrap();
    for _ in 0..300 {
        // Short enough that the functions take their general way.
        let scale = rng.u32(..12);
        let tiny = Number::new(
            rng.choice([-7, -1, 1, 3]).unwrap().into(),
            scale + rng.u32(4..12),
        );
        let beside_one = apply(&Number::ONE, Operator::Add, &tiny);
        let same = |near: Result<Option<Number>>, general: Result<Number>| {
            assert_same(&near.unwrap().unwrap(), &general.unwrap(), || {
                format!("{tiny} at {scale}")
            });
        };
        for function in FUNCTIONS {
            let x = if function == Elementary::Ln {
                &beside_one
            } else {
                &tiny
            };
            same(
                near::elementary(function, x, scale, &budget),
                elementary(function, x, scale, &budget),
            );
        }
        let base = Number::from(rng.choice([2, 5, 10]).unwrap());
        let exponent = rng.i64(-5..9);
        let power = apply(&base, Operator::Power, &exponent.into())
            .with_scale(5, &budget)
            .unwrap();
        let x = apply(&power, Operator::Multiply, &beside_one);
        if let Some(result) = near::log(&x, &base, scale, &budget).unwrap() {
            same(Ok(Some(result)), log(&x, &base, scale, &budget));
        } else {
            assert!(tiny.scale() < 8, "{x}");
        }
        let x = apply(
            &Number::from(rng.choice([-27, 8, 1000]).unwrap()),
            Operator::Add,
            &tiny,
        );
        same(
            near::root(&x, &3.into(), scale, &budget),
            root(&x, &3.into(), scale, &budget),
        );
    }
}
