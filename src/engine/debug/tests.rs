#[path = "../../../tests/suite/case.rs"]
#[allow(dead_code, reason = "the debugger needs only each case's program")]
mod case;

use super::*;
use crate::engine::tests::{Recorder, engine, generator, output_of};
use crate::engine::{Engine, Value};
use crate::syntax::Register;

struct Bench {
    engine: Engine,
    host: Recorder,
    session: Session,
    breakpoints: Breakpoints,
}

impl Bench {
    fn new(script: &str) -> Self {
        let (mut engine, mut host) = (engine(), Recorder::default());
        let session = Session::start(
            Listing::new("test", script.as_bytes()),
            &mut engine,
            &mut host,
        );
        Self {
            engine,
            host,
            session,
            breakpoints: Breakpoints::default(),
        }
    }

    fn with(mut self, trigger: Trigger, condition: Option<&str>) -> Self {
        self.breakpoints.add(trigger, condition.map(str::to_owned));
        self
    }

    fn go(&mut self, motion: Motion) -> Stop {
        self.session
            .advance(&motion, &self.breakpoints, &mut self.engine, &mut self.host);
        self.session.stop().clone()
    }

    /// The marked source text at each stop to the end.
    fn trail(&mut self, motion: Motion) -> Vec<String> {
        let mut trail = Vec::new();
        while self.go(motion.clone()) != Stop::Ended {
            trail.extend(self.session.focus().map(|focus| focus.marked.clone()));
        }
        trail
    }

    fn ask(&mut self, depth: usize, text: &str) -> String {
        Session::at_prompt(&mut self.engine, depth, text.as_bytes(), |engine| {
            output_of(engine, text)
        })
    }
}

fn line(line: u64) -> Trigger {
    Trigger::Line {
        origin: "test".into(),
        line,
    }
}

const NESTED: &str = "define inner(n) {\n  return n * k\n}\ndefine outer(n, *v[]) {\n  auto k\n  k = 3\n  v[1] = inner(n + 1)\n  return n\n}\nk = 100\nouter(4, z[])\nk\n";

#[test]
fn scripts_print_the_same_under_the_debugger() {
    let cases = case::all()
        .into_iter()
        .filter(|case| case.args.is_empty() && !case.name.contains("limit"))
        .map(|case| case.stdin);
    for (index, script) in cases.chain((0..300).map(generator::program)).enumerate() {
        let mut bench = Bench::new(&script).with(Trigger::Truncation, None).with(
            Trigger::Change(Watched::Name("a".into())),
            Some("(a = 1) && x++"),
        );
        for _ in 0..200 {
            bench.go(Motion::Step);
        }
        bench.trail(if index % 2 == 0 {
            Motion::Continue
        } else {
            Motion::Next(0)
        });
        assert_eq!(
            bench.host.output,
            output_of(&mut engine(), &script),
            "{script}"
        );
    }
}

#[test]
fn step_enters_calls_and_next_does_not() {
    assert_eq!(
        Bench::new(NESTED).trail(Motion::Step),
        [
            "outer(4, z[])",
            "k = 3",
            "v[1] = inner(n + 1)",
            "return n * k",
            "return n",
            "k"
        ]
    );
    assert_eq!(
        Bench::new(NESTED).trail(Motion::Next(0)),
        ["outer(4, z[])", "k"]
    );
    assert_eq!(
        Bench::new("for (i = 0; i < 2; i++) x = i\nwhile (i--) y").trail(Motion::Step),
        [
            "x = i",
            "i++",
            "x = i",
            "i++",
            "while (i--)",
            "y",
            "while (i--)",
            "y",
            "while (i--)"
        ]
    );
}

#[test]
fn finish_gives_the_value_and_until_a_line() {
    let mut bench = Bench::new(NESTED);
    assert_eq!(
        bench.go(Motion::Until {
            origin: "test".into(),
            line: 2
        }),
        Stop::Step
    );
    assert_eq!(
        bench.go(Motion::Finish(2)),
        Stop::Returned("inner".into(), Some("15".into()))
    );
    assert_eq!(bench.engine.machine.depth(), 1);
}

#[test]
fn a_line_breakpoint_fires_once_for_each_turn_while_its_condition_holds() {
    let script = "1\nfor (i = 0; i < 6; i++) { a = i; b = i }";
    assert_eq!(
        Bench::new(script)
            .with(line(2), None)
            .trail(Motion::Continue)
            .len(),
        6
    );
    let mut bench = Bench::new(script).with(line(2), Some("i++ == 4"));
    assert_eq!(
        (bench.go(Motion::Continue), bench.ask(0, "i; a")),
        (Stop::Breakpoint(1), "4\n3\n".into())
    );
    let stop = Bench::new(script)
        .with(line(2), Some("1/0"))
        .go(Motion::Continue);
    assert_eq!(
        stop,
        Stop::BadCondition(1, "runtime error: divide by zero".into())
    );
}

#[test]
fn changes_are_seen_through_references_but_not_in_hiding() {
    let change = |name: &str, old: &str, new: &str| Stop::Change {
        name: name.into(),
        old: old.into(),
        new: new.into(),
    };
    let mut bench = Bench::new(NESTED).with(Trigger::Change(Watched::Name("k".into())), None);
    assert_eq!(
        [(); 3].map(|()| bench.go(Motion::Continue)),
        [change("k", "0", "100"), change("k", "0", "3"), Stop::Ended]
    );
    let mut bench =
        Bench::new(NESTED).with(Trigger::Change(Watched::Element("z".into(), Some(1))), None);
    assert_eq!(
        bench.go(Motion::Continue),
        change("z[1] (as v[1])", "0", "15")
    );
    let mut bench = Bench::new("define f(x) { return x }\nx = 1\nx = f(2)\nscale = 4")
        .with(Trigger::Change(Watched::Name("x".into())), Some("x > 1"));
    bench = bench.with(Trigger::Change(Watched::Register(Register::Scale)), None);
    assert_eq!(
        [(); 2].map(|()| bench.go(Motion::Continue)),
        [change("x", "1", "2"), change("scale", "0", "4")]
    );
}

#[test]
fn truncation_stops_before_digits_are_lost() {
    let stop = Bench::new("scale = 2; 1/4; r = .05 / 12")
        .with(Trigger::Truncation, None)
        .go(Motion::Continue);
    assert_eq!(
        stop,
        Stop::Truncation {
            operation: ".05 / 12".into(),
            scale: 2,
            kept: "0.00".into(),
            kept_scale: 2,
            dropped: "416666666666…".into()
        }
    );
}

#[test]
fn the_scope_view_names_owners_hiders_and_referents() {
    let mut bench = Bench::new(NESTED).with(Trigger::Function("inner".into()), None);
    bench.go(Motion::Continue);
    let view = bench.engine.machine.scope_view(2);
    assert_eq!(
        view.frames
            .iter()
            .map(|frame| frame.call(true))
            .collect::<Vec<_>>(),
        ["inner(n=5)", "outer(n=4, *v[])", "top level"]
    );
    let describe = |binding: &Binding| {
        let value = if let Value::Scalar(value) = &binding.value {
            value.to_string()
        } else {
            format!("{:?}", binding.points_to)
        };
        format!(
            "{} {value} {:?} {}",
            binding.name,
            binding.hidden_by.as_ref().map(ToString::to_string),
            binding.is_captured
        )
    };
    assert_eq!(
        view.callers.iter().map(describe).collect::<Vec<_>>(),
        [
            "n 4 Some(\"inner#2\") false",
            "v Some((\"z\", None)) None false",
            "k 3 None true"
        ]
    );
    assert_eq!(
        view.globals.iter().map(describe).collect::<Vec<_>>(),
        ["k 100 Some(\"outer#1\") false"]
    );
}

#[test]
fn the_prompt_works_in_any_frame_and_cannot_end_the_program() {
    let mut bench = Bench::new(NESTED).with(line(2), None);
    bench.go(Motion::Continue);
    assert_eq!(
        [2, 1, 0].map(|depth| bench.ask(depth, "n; k")),
        ["5\n3\n", "4\n3\n", "0\n100\n"]
    );
    assert_eq!(
        bench.ask(1, "n = 40; inner(1) / 0"),
        "<runtime error: divide by zero>\n"
    );
    assert!(
        bench
            .ask(2, "define outer() {}")
            .contains("cannot be redefined")
    );
    bench.trail(Motion::Continue);
    assert_eq!(bench.host.output, "40\n100\n");
}

#[test]
fn an_error_keeps_its_frames_until_the_program_goes_on() {
    let mut bench = Bench::new("define f(x) { return 1 / (x - 2) }\nf(2); 5\n6");
    assert_eq!(
        (bench.go(Motion::Continue), bench.ask(1, "x")),
        (Stop::Error("divide by zero".into()), "2\n".into())
    );
    assert_eq!(
        (bench.go(Motion::Continue), &*bench.host.output),
        (Stop::Ended, "<runtime error: divide by zero>\n6\n")
    );
}

#[test]
fn back_restores_a_thousand_stops_and_reuses_answers() {
    let mut bench = Bench::new(
        "define f(n) { a[n] = n; if (n) return f(n - 1) }\nx = read()\nfor (i = 0; i < 400; i++) y = f(2) + i\nx",
    );
    bench.host.answers.push_back("42".into());
    let state = |bench: &mut Bench| {
        (
            bench.ask(usize::MAX, "i; n; y; a[2]; x"),
            bench.engine.machine.depth(),
        )
    };
    let mut states = Vec::new();
    for _ in 0..1200 {
        states.push(state(&mut bench));
        bench.go(Motion::Step);
    }
    while bench.session.back(&mut bench.engine) {
        assert_eq!(Some(state(&mut bench)), states.pop());
    }
    bench.trail(Motion::Continue);
    assert_eq!((states.len(), &*bench.host.output), (0, "42\n42\n"));
}

#[test]
fn the_profile_counts_lines_and_calls() {
    let mut bench =
        Bench::new("define f(n) {\n  return n\n}\nfor (i = 0; i < 5; i++) {\n  x = f(i); y = 1\n}");
    bench.trail(Motion::Continue);
    let profile = bench.session.profile();
    assert_eq!(
        [2, 3, 4, 5].map(|line| profile.hits("test", line)),
        [Some(5), None, Some(6), Some(5)]
    );
    assert!(
        profile
            .functions(&bench.engine.machine)
            .iter()
            .any(|(name, usage)| *name == Some("f") && usage.calls == 5)
    );
}
