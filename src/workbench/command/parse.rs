//! The words after a command's name.

use std::path::PathBuf;

use super::table::{ArgumentKind, Verb, look_up};
use super::{
    Command, CommandError, DebugCommand, DebugTarget, EngineCommand, NameRef, PlotCommand,
    ScreenCommand, SessionChoice,
};
use crate::debug::{BreakPlace, LineRef, Movement, Retreat, ValueRef, Watched};
use crate::engine::Diagnostic;
use crate::store::{Reading, expand_home};
use crate::syntax::{Kind, Origin, Register, Source, Standard, parse_file, tokens};
use crate::text::visible;
use crate::workbench::display::Switch;

type Result<T> = std::result::Result<T, CommandError>;

/// A line that starts with `:`.
pub fn parse(line: &str) -> Result<Command> {
    let (verb, argument) = look_up(line)?;
    parse_argument(verb, argument)
}

pub fn parse_argument(verb: Verb, argument: &str) -> Result<Command> {
    let spec = verb.spec();
    if argument.is_empty() && spec.needs_argument() {
        return Err(CommandError::MissingArgument(verb));
    }
    if !argument.is_empty() && spec.argument == ArgumentKind::Nothing {
        return Err(CommandError::UnwantedArgument(verb));
    }
    let bad = || CommandError::BadArgument(verb);
    let optional = (!argument.is_empty()).then(|| argument.to_owned());
    let switch = |switch| match argument {
        "" => Ok(Command::Switch(switch, None)),
        "on" | "off" => Ok(Command::Switch(switch, Some(argument == "on"))),
        _ => Err(bad()),
    };
    Ok(match verb {
        Verb::Help => Command::Screen(ScreenCommand::Help(argument.to_owned())),
        Verb::History => Command::Screen(ScreenCommand::SearchHistory),
        Verb::Search => Command::Screen(ScreenCommand::Search(argument.to_owned())),
        Verb::Copy => Command::Screen(ScreenCommand::Copy),
        Verb::View => Command::Screen(ScreenCommand::View),
        Verb::Plot => Command::Engine(EngineCommand::Plot(plot(argument).ok_or_else(bad)?)),
        Verb::Zero => Command::Engine(EngineCommand::Zero(plot(argument).ok_or_else(bad)?)),
        Verb::Clear => Command::Clear,
        Verb::Undo => Command::Engine(EngineCommand::Undo),
        Verb::Redo => Command::Engine(EngineCommand::Redo),
        Verb::Correct => {
            let serial = optional.map(|text| text.trim_start_matches('@').parse());
            Command::Screen(ScreenCommand::Correct(
                serial.transpose().map_err(|_| bad())?,
            ))
        }
        Verb::Precise => Command::Screen(ScreenCommand::Precise),
        Verb::Set => Command::Screen(setting(argument)),
        Verb::Quit => Command::Quit,

        Verb::Resume => Command::OpenSession(SessionChoice::Latest),
        Verb::Sessions => Command::Screen(ScreenCommand::Sessions),
        Verb::Session => Command::OpenSession(SessionChoice::Named(
            session_name(argument).ok_or_else(bad)?,
        )),
        Verb::Rename => Command::Rename(session_name(argument).ok_or_else(bad)?),

        Verb::Mathlib => {
            let scale = optional.map(|text| text.parse::<u16>().map(u32::from));
            Command::Engine(EngineCommand::Mathlib(
                scale.transpose().map_err(|_| bad())?,
            ))
        }
        Verb::Load => Command::Engine(EngineCommand::Load(path(argument))),
        Verb::Save => Command::Engine(EngineCommand::Save(path(argument))),
        Verb::Export => Command::Export(path(argument)),
        Verb::Replace => Command::Replace,
        Verb::Forget => Command::Engine(EngineCommand::Forget(
            words(argument).map(name_ref).collect(),
        )),
        Verb::Reset => Command::Engine(EngineCommand::Reset),

        Verb::Theme => Command::Screen(ScreenCommand::Theme(optional)),
        Verb::Show => Command::Show(reading(argument).ok_or_else(bad)?),
        Verb::Grouping => switch(Switch::Grouping)?,
        Verb::LeadingZero => switch(Switch::LeadingZero)?,
        Verb::Hints => switch(Switch::Hints)?,
        Verb::Preview => switch(Switch::Preview)?,
        Verb::Panes => switch(Switch::Panes)?,
        Verb::Mouse => switch(Switch::Mouse)?,

        Verb::Debug => DebugCommand::Start(debug_target(argument)).into(),
        Verb::Step => DebugCommand::Move(Movement::Step).into(),
        Verb::Next => DebugCommand::Move(Movement::Next).into(),
        Verb::Finish => DebugCommand::Move(Movement::Finish).into(),
        Verb::Continue => DebugCommand::Move(Movement::Continue).into(),
        Verb::Until if argument.is_empty() => DebugCommand::UntilCursor.into(),
        Verb::Until => {
            DebugCommand::Move(Movement::Until(line_ref(argument).ok_or_else(bad)?)).into()
        }
        Verb::Back => DebugCommand::Retreat(Retreat::PreviousStop).into(),
        Verb::ReverseStep => DebugCommand::Retreat(Retreat::Statement).into(),
        Verb::Origin => {
            DebugCommand::Retreat(Retreat::Origin(value_ref(argument)?.ok_or_else(bad)?)).into()
        }
        Verb::Run => DebugCommand::Run.into(),
        Verb::Print => Command::Print(argument.to_owned()),
        Verb::List => {
            DebugCommand::List(optional.map(|name| path(&name).to_string_lossy().into_owned()))
                .into()
        }
        Verb::Backtrace => DebugCommand::ShowFrames {
            only_selected: false,
        }
        .into(),
        Verb::Frame if argument.is_empty() => DebugCommand::ShowFrames {
            only_selected: true,
        }
        .into(),
        Verb::Restart => DebugCommand::Restart.into(),
        Verb::Stop => DebugCommand::Stop.into(),
        Verb::Break if argument.is_empty() => DebugCommand::ListBreakpoints.into(),
        Verb::Break => breakpoint(argument)?.into(),
        Verb::Delete if argument == "all" => DebugCommand::Delete(None).into(),
        Verb::Delete => {
            let numbers = words(argument).filter_map(|word| word.parse().ok());
            DebugCommand::Delete(Some(numbers.collect())).into()
        }
        Verb::Watch => DebugCommand::Watch(expression(argument)?).into(),
        Verb::Unwatch => DebugCommand::Unwatch(optional).into(),
        Verb::Frame => {
            let depth = argument.trim_start_matches('#').parse();
            DebugCommand::SelectFrame(depth.map_err(|_| bad())?).into()
        }
        Verb::Profile => match argument {
            "" | "on" => DebugCommand::Profile.into(),
            "off" => DebugCommand::HideProfile.into(),
            _ => return Err(bad()),
        },
        Verb::Edit if argument.is_empty() => Command::Edit,
        Verb::Edit => Command::Screen(ScreenCommand::Edit(
            path(argument.trim_end_matches(['(', ')']))
                .to_string_lossy()
                .into_owned(),
        )),
    })
}

/// The start of a name will do.
fn reading(text: &str) -> Option<Reading> {
    let mut matches = Reading::ALL
        .into_iter()
        .filter(|(_, name, _)| name.starts_with(text));
    match (matches.next(), matches.next()) {
        (Some((only, ..)), None) => Some(only),
        _ => None,
    }
}

/// Any short line of text will do, as the name is no part of a path.
pub fn session_name(text: &str) -> Option<String> {
    const MOST_CHARACTERS: usize = 60;
    let name = unquoted(text.trim()).trim();
    let is_sound = (1..=MOST_CHARACTERS).contains(&name.chars().count()) && visible(name) == name;
    is_sound.then(|| name.to_owned())
}

/// `KEY VALUE`, or `KEY = VALUE` as in the file.
fn setting(text: &str) -> ScreenCommand {
    let (key, value) = text.split_at(text.find([' ', '\t', '=']).unwrap_or(text.len()));
    let value = value.trim_start();
    let value = value
        .strip_prefix('=')
        .filter(|rest| !rest.is_empty())
        .unwrap_or(value)
        .trim_start();
    let present = |text: &str| (!text.is_empty()).then(|| text.to_owned());
    ScreenCommand::Set {
        key: present(key),
        value: present(value),
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split([',', ' ']).filter(|word| !word.is_empty())
}

/// Without the quotes that a shell would need.
fn unquoted(text: &str) -> &str {
    let inside = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
    inside('"').or_else(|| inside('\'')).unwrap_or(text)
}

fn path(text: &str) -> PathBuf {
    expand_home(unquoted(text))
}

fn is_name(text: &str) -> bool {
    matches!(tokens(text.as_bytes())[..], [only] if only.kind == Kind::Name)
}

fn name_ref(word: &str) -> NameRef {
    if let Some(name) = word.strip_suffix("[]") {
        NameRef::Array(name.to_owned())
    } else if let Some(name) = word.strip_suffix("()") {
        NameRef::Function(name.to_owned())
    } else {
        NameRef::Any(word.to_owned())
    }
}

/// The text, if its syntax is sound.
fn expression(text: &str) -> Result<String> {
    if text.is_empty() {
        return Err(CommandError::MissingExpression);
    }
    let source = Source::new(Origin::Argument, text.as_bytes());
    for item in parse_file(&source, Standard::Extended) {
        if let Some(error) = item.errors.first() {
            return Err(CommandError::Syntax(
                Diagnostic::of_syntax(error, &item.excerpt).into(),
            ));
        }
    }
    Ok(text.to_owned())
}

/// Splits at the commas that are inside no bracket.
fn split_at_commas(text: &str) -> Vec<&str> {
    let (mut parts, mut start, mut depth) = (Vec::new(), 0, 0);
    for token in tokens(text.as_bytes()) {
        match token.kind {
            Kind::OpenParen | Kind::OpenBracket => depth += 1,
            Kind::CloseParen | Kind::CloseBracket => depth -= 1,
            Kind::Comma if depth == 0 => {
                parts.push(text[start..token.span.range().start].trim());
                start = token.span.range().end;
            }
            _ => {}
        }
    }
    parts.push(text[start..].trim());
    parts
}

fn plot(argument: &str) -> Option<PlotCommand> {
    let (subject, range) = match split_at_commas(argument)[..] {
        [only] => (only, None),
        [subject, from, to] => (subject, Some([from, to].map(str::to_owned))),
        _ => return None,
    };
    Some(PlotCommand {
        subject: subject.to_owned(),
        range,
    })
}

fn debug_target(argument: &str) -> DebugTarget {
    if argument.is_empty() {
        DebugTarget::LastFailure
    } else if argument.contains(['(', '=', ';', '{']) || is_arithmetic(argument) {
        DebugTarget::FileOrCode(path(argument), unquoted(argument).to_owned())
    } else {
        DebugTarget::File(path(argument))
    }
}

/// Whether text such as `1+1` is more likely code than a path. `lib/a-b` is sound as both.
fn is_arithmetic(text: &str) -> bool {
    let looks_like_code = text.starts_with(|first: char| first.is_ascii_digit())
        || text.contains([' ', '+', '*', '^', '%', '<', '>', '[']);
    looks_like_code && unquoted(text) == text && expression(text).is_ok()
}

/// `LINE` or `FILE:LINE`.
fn line_ref(text: &str) -> Option<LineRef> {
    let (file, line) = match text.rsplit_once(':') {
        Some((file, line)) => (Some(path(file.trim())), line),
        None => (None, text),
    };
    let line = line.trim().parse().ok()?;
    Some(LineRef { file, line })
}

/// `PLACE`, or `PLACE if CONDITION`.
fn breakpoint(text: &str) -> Result<DebugCommand> {
    const IF: &str = " if";
    let ends_word = |index: &usize| {
        !text[index + IF.len()..].starts_with(|next: char| next.is_alphanumeric() || next == '_')
    };
    let Some(index) = text
        .match_indices(IF)
        .map(|(index, _)| index)
        .find(ends_word)
    else {
        return Ok(DebugCommand::Break {
            place: break_place(text)?,
            condition: None,
        });
    };
    let condition = expression(text[index + IF.len()..].trim())?;
    let second_token = tokens(condition.as_bytes()).get(1).map(|token| token.kind);
    if second_token == Some(Kind::Assign(None)) {
        return Err(CommandError::ConditionAssigns);
    }
    Ok(DebugCommand::Break {
        place: break_place(text[..index].trim())?,
        condition: Some(condition),
    })
}

fn break_place(text: &str) -> Result<BreakPlace> {
    let function = text.trim_end_matches("()");
    match text.split_once(' ').unwrap_or((text, "")) {
        ("truncation", threshold) => share(threshold)
            .map(BreakPlace::Truncation)
            .ok_or(CommandError::BadThreshold),
        ("leak", "") => Ok(BreakPlace::Leak),
        ("change", target) => {
            let (target, function) = match target.rsplit_once(" in ") {
                Some((target, function)) => (
                    target,
                    Some(function.trim().trim_end_matches("()").to_owned()),
                ),
                None => (target, None),
            };
            let value = value_ref(target.trim())?.ok_or(CommandError::BadChangeTarget)?;
            Ok(BreakPlace::Change(value, function))
        }
        _ if is_name(function) => Ok(BreakPlace::Function(function.to_owned())),
        _ => line_ref(text)
            .map(BreakPlace::Line)
            .ok_or(CommandError::BadArgument(Verb::Break)),
    }
}

/// `1e-6`, `.01%`, or nothing for 0.
fn share(text: &str) -> Option<f64> {
    let share = match text.trim().trim_start_matches('>').trim() {
        "" => 0.0,
        text => match text.strip_suffix('%') {
            Some(percent) => percent.trim().parse::<f64>().ok()? / 100.0,
            None => text.parse().ok()?,
        },
    };
    (0.0..1.0).contains(&share).then_some(share)
}

/// `x`, `scale`, `a[]` or `a[INDEX]`.
fn value_ref(text: &str) -> Result<Option<ValueRef>> {
    if let Some(register) = Register::ALL
        .into_iter()
        .find(|register| register.name() == text)
    {
        return Ok(Some(ValueRef::Plain(Watched::Register(register))));
    }
    Ok(
        match text.strip_suffix(']').and_then(|open| open.split_once('[')) {
            None if is_name(text) || text == "last" => {
                Some(ValueRef::Plain(Watched::Name(text.to_owned())))
            }
            Some((name, "")) if is_name(name) => {
                Some(ValueRef::Plain(Watched::Element(name.to_owned(), None)))
            }
            Some((name, index)) if is_name(name) => {
                Some(ValueRef::Element(name.to_owned(), expression(index)?))
            }
            _ => None,
        },
    )
}
