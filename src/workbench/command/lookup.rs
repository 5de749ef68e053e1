//! From a line that starts with `:` to a command.

use super::argument::ArgumentError;
use super::spec::ArgumentKind;
use super::table::{COMMANDS, Command, Verb};
use crate::text::nearest;

#[derive(Clone, Debug)]
pub enum CommandError {
    MissingName,
    Unknown { name: String, nearest: Option<Verb> },
    Ambiguous { name: String, candidates: Vec<Verb> },
    MissingArgument(Verb),
    UnwantedArgument(Verb),
    BadArgument(Verb, ArgumentError),
}

pub fn parse(line: &str) -> Result<Command, CommandError> {
    let (verb, argument) = look_up(line)?;
    parse_argument(verb, argument)
}

pub fn parse_argument(verb: Verb, argument: &str) -> Result<Command, CommandError> {
    let spec = verb.spec();
    if argument.is_empty() && !spec.usage.is_empty() && !spec.usage.starts_with('[') {
        return Err(CommandError::MissingArgument(verb));
    }
    if !argument.is_empty() && spec.argument == ArgumentKind::Nothing {
        return Err(CommandError::UnwantedArgument(verb));
    }
    Command::new(verb, argument).map_err(|error| CommandError::BadArgument(verb, error))
}

/// As in gdb. None of these ever stood for another command.
const SHORT_NAMES: [(&str, Verb); 10] = [
    ("c", Verb::Continue),
    ("s", Verb::Step),
    ("b", Verb::Break),
    ("f", Verb::Frame),
    ("u", Verb::Until),
    ("r", Verb::Run),
    ("p", Verb::Print),
    ("bt", Verb::Backtrace),
    ("rs", Verb::ReverseStep),
    ("rc", Verb::ReverseContinue),
];

/// The command in a line that starts with `:`, and the words after it. The start of a name will do.
pub fn look_up(line: &str) -> Result<(Verb, &str), CommandError> {
    let line = line.trim().trim_start_matches(':').trim_start();
    let (name, argument) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    if name.is_empty() {
        return Err(CommandError::MissingName);
    }
    let named = |name| {
        COMMANDS
            .iter()
            .find(|spec| spec.name == name)
            .map(|spec| spec.verb)
    };
    let short = SHORT_NAMES.iter().find(|(short, _)| *short == name);
    if let Some(verb) = named(name).or(short.map(|&(_, verb)| verb)) {
        return Ok((verb, argument.trim()));
    }
    let matches = || COMMANDS.iter().filter(|spec| spec.name.starts_with(name));
    let Some(oldest) = matches().map(|spec| spec.generation).min() else {
        return Err(CommandError::Unknown {
            name: name.to_owned(),
            nearest: nearest(name, COMMANDS.iter().map(|spec| spec.name)).and_then(named),
        });
    };
    let mut preferred = matches().filter(|spec| spec.generation == oldest);
    match (preferred.next(), preferred.next()) {
        (Some(only), None) => Ok((only.verb, argument.trim())),
        _ => Err(CommandError::Ambiguous {
            name: name.to_owned(),
            candidates: matches().map(|spec| spec.verb).collect(),
        }),
    }
}
