use std::fs;

use super::script::{self, Audience};
use super::*;
use crate::engine::tests::{engine, generator, output_of};
use crate::engine::{Machine, Settings};
use crate::store::Folders;
use crate::store::tests::fixtures;

fn assert_same_state(a: &Machine, b: &Machine) {
    assert_eq!(
        String::from_utf8_lossy(&script::write(a, Audience::Anyone)),
        String::from_utf8_lossy(&script::write(b, Audience::Anyone))
    );
}

/// Sends the requests in turn, and returns the text of all that came back.
fn replies(requests: impl IntoIterator<Item = Request>) -> Vec<String> {
    let worker = Worker::start(engine(), None, false).unwrap();
    let mut replies = Vec::new();
    for request in requests {
        worker.send(request);
        for event in worker
            .events
            .iter()
            .take_while(|event| !matches!(event, Event::Finished { .. }))
        {
            match event {
                Event::Output(outputs) => {
                    replies.extend(outputs.into_iter().map(|output| match output {
                        Output::Number { text, .. } => text.to_string(),
                        Output::Diagnostic(diagnostic) => diagnostic.message,
                        Output::Text(text)
                        | Output::Note(text)
                        | Output::Finding(text)
                        | Output::Hint(text) => text,
                        Output::Plot(plot) => format!(
                            "{} gaps",
                            plot.points.iter().filter(|(_, y)| y.is_none()).count()
                        ),
                    }))
                }
                Event::Question(question, _) => replies.push(question),
                _ => {}
            }
        }
    }
    replies
}

fn run(text: &str) -> Request {
    Request::Run(text.to_owned())
}

#[test]
fn a_workspace_of_version_1_opens_whole() {
    let mut engine = engine();
    assert!(matches!(
        resume(&mut engine, &mut AutoFile::new(&fixtures())),
        Resumed::Whole
    ));
    let asked =
        "last; twice(10); ibase = A; list[0]; list[16777215]; scale(rate); wide; history; e(1)";
    assert_eq!(
        output_of(&mut engine, asked),
        "7\n32\n1\n-.50\n3\n-123.45\n50\n2.718\n"
    );
}

#[test]
fn a_torn_workspace_gives_its_whole_lines_and_is_kept() {
    let home = tempfile::tempdir().unwrap();
    fs::write(
        home.path().join("workspace.bc"),
        "/* bcx workspace 1 */\na = 1\nb = \0\0\nc = 3\nd = 12",
    )
    .unwrap();
    let mut engine = engine();
    let resumed = resume(
        &mut engine,
        &mut AutoFile::new(&Folders::inside(home.path())),
    );
    assert!(matches!(resumed, Resumed::Partly(problem) if problem.contains("a copy is kept as")));
    assert_eq!(
        (
            output_of(&mut engine, "a; c; d"),
            fs::read_dir(home.path()).unwrap().count()
        ),
        ("1\n3\n0\n".into(), 2)
    );
}

#[test]
fn any_state_survives_saving() {
    let huge = "x = -(7^20000) / 1e-3; scale = 15000; y = 1/3; z = 0/3; a[9] = x".to_owned();
    for program in (0..100).map(generator::program).chain([huge]) {
        let fresh = || {
            Engine::new(
                Machine::default(),
                Settings::default(),
                Interrupt::default(),
            )
        };
        let mut original = if program.starts_with('x') {
            fresh()
        } else {
            engine()
        };
        output_of(&mut original, &program);
        for audience in [Audience::Anyone, Audience::Bcx] {
            let mut restored = fresh();
            assert_eq!(
                output_of(
                    &mut restored,
                    str::from_utf8(&script::write(&original.machine, audience)).unwrap()
                ),
                ""
            );
            assert_same_state(&original.machine, &restored.machine);
        }
    }
}

#[test]
fn a_saved_function_uses_only_syntax_that_gnu_bc_has() {
    let mut engine = engine();
    output_of(
        &mut engine,
        "# Help.\ndefine f(x)\n\n{\n  if (x) return ()\n  return +0xff × 1.5e-3 −\u{a0}−2\n}\ndefine g() { auto a }",
    );
    let saved = String::from_utf8(script::write(&engine.machine, Audience::Anyone)).unwrap();
    assert!(
        saved.contains("# Help.\ndefine f(x)\n {\n  if (x) return  \n  return  (F*G+F) /* 0xff */  * .0015  -  -2\n}"),
        "{saved}"
    );
    assert!(saved.contains("define g() { auto a ; }"), "{saved}");
}

#[test]
fn a_panic_in_the_engine_is_reported_and_loses_nothing() {
    let replies = replies([run("x = 42"), Request::Panic, run("x")]);
    assert!(
        replies[0].starts_with("the engine failed") && replies[1] == "42",
        "{replies:?}"
    );
}

#[test]
fn each_trap_has_one_hint_once() {
    let hints = |entries: &[&str]| {
        replies(entries.iter().map(|entry| run(entry)))
            .into_iter()
            .filter(|reply| reply.contains(' '))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        hints(&["8/4", "7/8", "1/3"]),
        ["scale is 0, so 7 / 8 is cut to 0; try scale=20"]
    );
    assert_eq!(
        hints(&["7%3", "scale=2; 7%3", "8%3"]),
        ["% divides to 2 places first; for the whole-number remainder set scale=0"]
    );
    assert_eq!(
        hints(&["obase=10", "ibase=16", "obase=10"]),
        ["10 is read in ibase 16, so obase becomes 16; obase=A always means 10"]
    );
    assert_eq!(
        hints(&["ibase=2", "ibase=10"]),
        ["10 is read in ibase 2, so ibase becomes 2; ibase=A always means 10"]
    );
    assert_eq!(
        hints(&["total += 1; zero = 0; zero", "ff", "ff", "exit", "totl * 2"]),
        [
            "`ff` was never assigned, so it is 0; for hexadecimal write 0xff",
            "`exit` was never assigned, so it is 0; type quit or press Ctrl-D to leave",
            "`totl` was never assigned, so it is 0; did you mean total?"
        ]
    );
}

#[test]
fn a_plot_leaves_gaps_and_changes_nothing() {
    let plot = |arguments: &str| Request::Plot(arguments.to_owned());
    let replies = replies([
        run("x = 5"),
        plot("1 / x + n++, -1, 1"),
        plot("sqrt(x), -1, 2"),
        plot("f(x, 1), 0, 1"),
        plot("x, 1, 1"),
        plot("a[]"),
        run("x; n + 0; scale"),
    ]);
    assert_eq!(
        replies[..3],
        ["1 gaps", "160 gaps", "function f() is not defined"]
    );
    assert!(
        replies[3].starts_with("FROM must be below TO")
            && replies[4] == "a[] has no elements to plot"
    );
    assert_eq!(replies[5..8], ["5", "0", "0"]);
}

#[test]
fn a_plot_warns_once_and_has_no_stand_in_values() {
    let plot = |arguments: &str| Request::Plot(arguments.to_owned());
    let replies = replies([Request::LoadLibrary, plot("l(x), -1, 1"), plot("2^x, 0, 5")]);
    assert_eq!(
        replies[1..],
        [
            "241 gaps",
            "non-zero scale in exponent: its fraction is dropped",
            "0 gaps"
        ]
    );
}

#[test]
fn a_missing_or_broken_file_changes_nothing() {
    let home = tempfile::tempdir().unwrap();
    let (broken, missing) = (
        home.path().join("broken.bc"),
        home.path().join("missing.bc"),
    );
    fs::write(&broken, "x = 2\ndefine f() { 1 + }\n").unwrap();
    for request in [Request::Load as fn(_) -> _, |path| {
        Request::Debug(DebugRequest::StartFile(path))
    }] {
        let replies = replies([
            run("x = 1; define f() { return 3 }"),
            request(broken.clone()),
            request(missing.clone()),
            run("x + f()"),
        ]);
        assert!(
            replies[1].ends_with("broken.bc has 1 syntax error, so none of it was run"),
            "{replies:?}"
        );
        assert!(
            replies[2].starts_with("cannot read") && replies[3] == "4",
            "{replies:?}"
        );
    }
}

#[test]
fn save_asks_only_before_replacing_a_file_that_is_not_its_own() {
    let home = tempfile::tempdir().unwrap();
    let path = home.path().join("notes.bc");
    fs::write(&path, "mine").unwrap();
    let save = |replaces_any| Request::Save {
        path: path.clone(),
        replaces_any,
    };
    let replies = replies([
        run("x = 1.50"),
        save(false),
        save(true),
        save(false),
        Request::Reset,
        Request::Load(path.clone()),
        run("x"),
    ]);
    assert!(
        replies[0].ends_with("Replace it?")
            && replies[1..3]
                .iter()
                .all(|reply| reply.starts_with("saved 1 variable and 0 functions"))
    );
    assert_eq!(replies.last().unwrap(), "1.50");
}

#[test]
fn forget_takes_one_kind_or_all_and_uncovers_the_library() {
    let forget = |name: &str| Request::Forget(name.to_owned());
    let setup = run("e = 1; e[0] = 2; define e(x) { return 3 }");
    let replies = replies([
        Request::LoadLibrary,
        setup,
        forget("e[]"),
        run("e + e[0] + e(0)"),
        forget("e"),
        run("e(0)"),
        forget("e"),
    ]);
    assert_eq!(
        replies[2..],
        [
            "4",
            "forgot e",
            "1.00000000000000000000",
            "you have no variable, array or function `e`"
        ]
    );
}

#[test]
fn breakpoints_are_checked_listed_and_deleted() {
    let debug = |request| Request::Debug(request);
    let set = |text: &str| debug(DebugRequest::Break(text.to_owned()));
    let start = [
        run("define twice(x) {\n\n  return 2 * x\n}"),
        debug(DebugRequest::Start("twice(4)".into())),
    ];
    let requests = [
        set("2 if x > 1"),
        set("twise"),
        set("9"),
        set("3 if x = 1"),
        set("change a[1 + 1]"),
        debug(DebugRequest::Delete("1".into())),
        set(""),
    ];
    assert_eq!(
        replies(start.into_iter().chain(requests)),
        [
            "breakpoint 1 at <entry 1>:3 if x > 1",
            "there is no function twise() written in bc; did you mean twice?",
            "<entry 1> has no statement at or after line 9",
            "this condition assigns; to compare, write `==`",
            "breakpoint 2 on a change of a[2]",
            "deleted breakpoint 1 at <entry 1>:3 if x > 1",
            "breakpoint 2 on a change of a[2]",
        ]
    );
}
