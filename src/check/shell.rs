//! Telling a shell script from bc.

use super::{Code, Finding, Severity};
use crate::syntax::{Location, Source};

const SHELLS: [&str; 7] = ["sh", "bash", "dash", "ash", "ksh", "mksh", "zsh"];

pub fn finding(source: &Source, has_syntax_errors: bool) -> Option<Finding> {
    let first_line = String::from_utf8_lossy(source.lines().next()?.1).into_owned();
    let named_shell = first_line.strip_prefix("#!").and_then(|line| {
        SHELLS
            .into_iter()
            .find(|shell| line.trim().split(['/', ' ']).any(|word| word == *shell))
    });
    let extension = source
        .origin
        .path()
        .and_then(|path| path.extension()?.to_str());
    let has = |text: &[u8]| memchr::memmem::find(&source.text, text).is_some();
    let looks_like_one = extension.is_some_and(|own| SHELLS.contains(&own))
        || has(b"| bc")
        || has(b"|bc")
        || has(b"$(bc");
    (named_shell.is_some() || (has_syntax_errors && looks_like_one)).then(|| Finding {
        code: Code::Shell,
        severity: Severity::Error,
        location: Location {
            origin: source.origin.clone(),
            line: source.first_line,
            column: 1,
            before: String::new(),
            marked: first_line,
            after: String::new(),
        },
        message: "this is a shell script, not bc".to_owned(),
        help: Some(format!(
            "bcx --trace {} {} shows the calls of bc that it makes",
            named_shell.unwrap_or("sh"),
            source.origin
        )),
    })
}
