use super::*;
use crate::syntax::Origin;

fn findings(text: &str, standard: Standard, void: &[&str]) -> Vec<String> {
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
        findings(text, Standard::Extended, &["g"]),
        [
            "a.bc:2:5: g() is void, so it has no value to use",
            "a.bc:5:25: h() is void, so it has no value to use"
        ]
    );
}

#[test]
fn an_extension_is_an_error_only_under_the_strict_standard() {
    assert_eq!(
        findings("1\nab = 1", Standard::Strict, &[]),
        ["a.bc:2:1: the multi-letter name `ab` is not POSIX"]
    );
    assert!(findings("1\nab = 1", Standard::Warn, &[]).is_empty());
}
