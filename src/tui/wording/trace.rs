//! The calls of a trace, in words.

use crate::syntax::Origin;
use crate::text::{grouped, plural, visible};
use crate::trace::{Loss, Mark, TracedCall};

/// Of the marked calls, in a report.
const MOST_REPORTED: usize = 20;
const LONGEST_LINE: usize = 200;

pub const NO_CALLS: &str = "no call of bc was seen; a script that names /usr/bin/bc, sets its own PATH or limits file sizes is not traced";

fn one_line(text: &str, separator: &str) -> String {
    let start = &text[..text.floor_char_boundary(LONGEST_LINE)];
    let lines: Vec<_> = start
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty())
        .collect();
    lines.join(separator) + if start.len() < text.len() { "…" } else { "" }
}

pub fn command_line(call: &TracedCall) -> String {
    let words = ["bc"]
        .into_iter()
        .chain(call.arguments.iter().map(String::as_str));
    words.collect::<Vec<_>>().join(" ")
}

/// Its own code, or else its command line and its input.
pub fn program(call: &TracedCall) -> String {
    match call
        .main()
        .map(|main| &call.sources[main])
        .filter(|main| main.origin.path().is_none())
    {
        Some(main) if main.text.trim_ascii().is_empty() => "(empty)".to_owned(),
        Some(main) => one_line(
            &String::from_utf8_lossy(&main.text[..main.text.len().min(2 * LONGEST_LINE)]),
            " \\n ",
        ),
        None if call.input.is_empty() => command_line(call),
        None => format!("{} < {}", command_line(call), one_line(&call.input, "; ")),
    }
}

pub fn result(call: &TracedCall) -> String {
    match one_line(
        &call.output[..call.output.floor_char_boundary(2 * LONGEST_LINE)].replace("\\\n", ""),
        "; ",
    ) {
        _ if call.output.is_empty() && call.status.is_none() => "(did not end)".to_owned(),
        text if text.is_empty() => "(nothing)".to_owned(),
        text => text,
    }
}

pub fn loss(Loss { value, truth }: &Loss) -> String {
    format!(
        "scale cut {} to {}",
        super::readings::true_value(truth),
        value.abbreviate(24)
    )
}

pub fn mark(mark: &Mark) -> String {
    match mark {
        Mark::Error(diagnostic) => format!("failed: {}", diagnostic.message),
        Mark::Status(status) => format!("failed with status {status}"),
        Mark::Warning(diagnostic) => format!("warning: {}", diagnostic.message),
        Mark::Loss(own) => loss(own),
        Mark::WrongBranch => {
            "scale changed the outcome of a comparison, and so the output".to_owned()
        }
    }
}

pub fn summary(calls: &[TracedCall]) -> String {
    let count =
        |is_it: fn(&TracedCall) -> bool| calls.iter().filter(|call| is_it(call)).count() as u64;
    let text = format!(
        "{} of bc, {} marked",
        plural(calls.len() as u64, "call"),
        grouped(count(|call| call.mark().is_some()))
    );
    match count(|call| !call.is_judged && call.mark().is_none()) {
        0 => text,
        unjudged => format!("{text}, {} too long for true values", grouped(unjudged)),
    }
}

/// The lines of the call's own code or input, which are worth showing in full.
pub fn own_text(call: &TracedCall) -> String {
    let expressions = call
        .sources
        .iter()
        .filter(|source| source.origin == Origin::Expression);
    expressions
        .map(|source| String::from_utf8_lossy(&source.text).into_owned())
        .collect::<String>()
        + &call.input[..call.input.floor_char_boundary(4000)]
}

/// For standard error.
pub fn report(calls: &[TracedCall]) -> String {
    if calls.is_empty() {
        return format!("bcx: {NO_CALLS}\n");
    }
    let mut lines = vec![format!("bcx: {}", summary(calls))];
    let mut marked = (1..)
        .zip(calls)
        .filter_map(|(number, call)| Some((number, call, call.mark()?)));
    for (number, call, own) in marked.by_ref().take(MOST_REPORTED) {
        lines.push(format!(
            "call {number}: {} -> {}",
            program(call),
            result(call)
        ));
        lines.push(format!("  {}", mark(&own)));
        if let Mark::Error(diagnostic) | Mark::Warning(diagnostic) = own {
            lines.extend(diagnostic.help.iter().map(|help| format!("  help: {help}")));
            lines.extend(call.loss.iter().map(|own| format!("  {}", loss(own))));
        }
    }
    if let more @ 1.. = marked.count() {
        lines.push(format!(
            "and {} more; at a terminal, all are listed",
            grouped(more as u64)
        ));
    }
    lines
        .iter()
        .map(|line| format!("{}\n", visible(line)))
        .collect()
}
