use super::*;
use crate::syntax::{Origin, Source, Standard};

fn syntax_findings(text: &str, standard: Standard, void: &[&str]) -> Vec<String> {
    let source = Source::new(Origin::File("a.bc".into()), text.as_bytes());
    let void = void.iter().map(|name| name.as_bytes().into()).collect();
    syntax_errors(&source, standard, void)
        .map(|finding| format!("{}: {}", finding.location, finding.message))
        .collect()
}

#[test]
fn a_void_call_may_be_a_statement_but_no_value() {
    let text = "g(); for (g(); 0; g()) {}\nx = g()\ndefine g() {}\nx = g()\n\
                define void h() { print h() }";
    assert_eq!(
        syntax_findings(text, Standard::Extended, &["g"]),
        [
            "a.bc:2:5: g() is void, so it has no value to use",
            "a.bc:5:25: h() is void, so it has no value to use"
        ]
    );
}

#[test]
fn an_extension_is_an_error_only_under_the_strict_standard() {
    assert_eq!(
        syntax_findings("1\nab = 1", Standard::Strict, &[]),
        ["a.bc:2:1: the multi-letter name `ab` is not POSIX"]
    );
    assert!(syntax_findings("1\nab = 1", Standard::Warn, &[]).is_empty());
}

/// Each finding as its line and message.
fn found(program: &str) -> Vec<String> {
    let source = Source::new(Origin::Stdin, program.as_bytes());
    let known = Known::of_library(["s(x)", "pi()"].into_iter(), |name| name == "s");
    let all = findings(&[source], Standard::Extended, &known);
    all.iter()
        .map(|finding| format!("{}: {}", finding.location.line, finding.message))
        .collect()
}

#[test]
fn each_kind_of_mistake_is_found_at_its_line() {
    for (program, expected) in [
        (
            "define f(x) { return g(x) + g(1) }",
            "1: g() is not defined",
        ),
        (
            "f(1)\ndefine f(x) {}",
            "1: f() is called before it is defined",
        ),
        ("s(1, 2) + pi()", "1: s() takes 1 argument, but gets 2"),
        (
            "define f(a[]) { return a[0] }\nf(1)",
            "2: argument 1 of f() must be an array, as in a[]",
        ),
        (
            "define f(n) {\nfor (i = 0; i < n; i++) n -= i\nreturn n }",
            "2: f() uses the global i as its own",
        ),
        (
            include_str!("../../assets/examples/variance.bc"),
            "8: mean() overwrites the sum of its caller variance()",
        ),
        ("total = 1\ntotl + 1", "2: totl is read but never set"),
        (
            "define f(n) { return n }\ndefine g() { return n }",
            "2: n is read but never set",
        ),
        (
            "define f(x) { auto o; o = scale; scale = 0\nif (x < 0) return 0\nx /= 1; scale = o; return x }",
            "2: f() leaves scale changed when it returns here",
        ),
        (
            "define f(x) { obase = 16; x\nreturn x }",
            "2: f() leaves obase changed when it returns here",
        ),
        (
            "define void f(a[]) { a[0] = a[1] }",
            "1: this changes a copy of the caller's array, and nothing reads a[] afterwards",
        ),
        (
            "if (0) quit\n2",
            "1: `quit` ends bc as soon as it is read, whether or not this would run",
        ),
        (
            "x = 1 < 2",
            "1: this assigns first, and then compares with `<`",
        ),
    ] {
        assert_eq!(found(program), [expected], "{program}");
    }
}

#[test]
fn common_idioms_are_left_alone() {
    for program in [
        "define f(x) { scale += 5; x = sqrt(x); scale -= 5; return x / 1 }",
        "define f(x) { auto o; o = scale; if (x) scale = 0; x /= 1; if (x) scale = o; return x }",
        "define f(x) { auto o; o = scale; scale = 0; while (1) { if (x-- < 0) { scale = o; return x } } }",
        "define f(x) { auto o; o = scale; scale = 0; return x / 1 + 0 * (scale = o) }",
        "define void hex() { obase = 16 }",
        "define f(x) { rest = x % 2; return rest }\nf(3); rest",
        "define next() { return ++count }",
        "define g() { part = 2; return part }\ndefine f() { auto part; return g() + part }",
        "define g() { return depth }\ndefine f(depth) { return g() }",
        "define f(a[]) { a[0] = 1; return a[0] }",
        "define void f(*a[]) { a[0] = 1 }\nf(b[]); b[0]",
        "x = (1 < 2); if ((x = 2) < 3) halt\nquit\nnot bc at all",
        include_str!("../../assets/examples/loan.bc"),
    ] {
        assert_eq!(found(program), [""; 0], "{program}");
    }
}

#[test]
fn no_program_makes_the_check_panic() {
    for seed in 0..200 {
        let program = crate::testing::generator::program(seed);
        let cut = &program[..program.floor_char_boundary(program.len() * 2 / 3)];
        assert!(
            found(&program)
                .iter()
                .all(|finding| !finding.contains("expected"))
        );
        found(cut);
    }
}
