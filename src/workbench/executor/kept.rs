//! `:keep`, and the personal file of functions and constants that every window loads.

use std::collections::BTreeSet;
use std::io;
use std::path::Path;

use super::runtime::Runtime;
use super::{Result, files};
use crate::engine::shadow::ShadowSource;
use crate::engine::{Machine, Registers};
use crate::store::{create_folder_of, write_user_file};
use crate::syntax::{Keyword, Kind, Source, Token, tokens};
use crate::workbench::command::NameRef;
use crate::workbench::notice::{Notice, Refusal};
use crate::workbench::state::{apply_directives, truth_comment};

/// A definition or a line of the file, with the comments right above it.
struct Item<'a> {
    text: &'a [u8],
    /// What it defines or assigns. A variable is a [`NameRef::Any`].
    name: Option<NameRef>,
}

fn word(text: &[u8], token: &Token) -> String {
    String::from_utf8_lossy(&text[token.span.range()]).into_owned()
}

fn items(text: &[u8]) -> Vec<Item<'_>> {
    let mut items = Vec::new();
    let mut start = 0;
    let mut code = Vec::<Token>::new();
    let (mut depth, mut previous) = (0, Kind::Newline);
    let name = |code: &[Token]| match code {
        [first, second, ..] if first.kind == Kind::Name && second.kind == Kind::Assign(None) => {
            Some(NameRef::Any(word(text, first)))
        }
        [first, rest @ ..] if first.kind == Kind::Keyword(Keyword::Define) => {
            Some(NameRef::Function(word(
                text,
                rest.iter().find(|token| token.kind == Kind::Name)?,
            )))
        }
        _ => None,
    };
    for token in tokens(text) {
        depth +=
            i32::from(token.kind == Kind::OpenBrace) - i32::from(token.kind == Kind::CloseBrace);
        let is_whole = match (code.first(), code.last()) {
            (Some(first), Some(last)) => {
                first.kind != Kind::Keyword(Keyword::Define) || last.kind == Kind::CloseBrace
            }
            _ => previous == Kind::Newline,
        };
        match token.kind {
            Kind::Newline if depth == 0 && is_whole => {
                let end = token.span.range().end.min(text.len());
                items.push(Item {
                    text: &text[start..end],
                    name: name(&code),
                });
                start = end;
                code.clear();
            }
            Kind::Newline | Kind::Comment => {}
            _ => code.push(token),
        }
        previous = token.kind;
    }
    items.push(Item {
        text: &text[start..],
        name: name(&code),
    });
    items
}

/// `None` if there is no such file yet.
fn read(path: &Path) -> Result<Option<Source>> {
    match files::read(path) {
        Err(Refusal::CannotRead(_, error)) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        other => other.map(Some),
    }
}

fn has(name: &NameRef, machine: &Machine) -> bool {
    match name {
        NameRef::Function(name) => machine.user_function(name).is_some(),
        NameRef::Any(name) => machine.variable(name).is_some(),
        NameRef::Array(_) => false,
    }
}

/// A name that the session has already keeps its own meaning.
pub fn load(path: &Path, runtime: &mut Runtime) -> Result {
    let Some(mut source) = read(path)? else {
        return Ok(());
    };
    files::check_syntax(&source, runtime).map_err(|(refusal, _)| refusal)?;
    let before = runtime.engine.machine.fork();
    let text = source.text.clone();
    let ibase = before.registers().ibase;
    runtime.engine.machine.set_registers(Registers {
        ibase: 10,
        ..before.registers()
    });
    for item in items(&text) {
        source.text = item.text.into();
        if !item.name.is_some_and(|name| has(&name, &before)) {
            runtime.run(source.clone(), Some(&ShadowSource::plain(item.text)), None);
            let is_scale_chosen = runtime.engine.machine.is_scale_chosen;
            apply_directives(item.text, &mut runtime.engine);
            runtime.engine.machine.is_scale_chosen = is_scale_chosen;
        }
        source.first_line += item.text.iter().filter(|&&byte| byte == b'\n').count() as u64;
    }
    let machine = &mut runtime.engine.machine;
    machine.set_registers(Registers {
        ibase,
        ..machine.registers()
    });
    Ok(())
}

/// The names, and after them the user's functions and variables that those need.
fn with_needs(names: Vec<NameRef>, machine: &Machine) -> Result<Vec<NameRef>> {
    let mut all = Vec::new();
    for name in names {
        let meanings = match &name {
            NameRef::Any(own) => vec![name.clone(), NameRef::Function(own.clone())],
            other => vec![other.clone()],
        };
        let known: Vec<_> = meanings
            .into_iter()
            .filter(|own| has(own, machine))
            .collect();
        if known.is_empty() {
            return Err(Refusal::NothingToKeep(name));
        }
        all.extend(known);
    }
    let mut next = 0;
    while let Some(name) = all.get(next) {
        next += 1;
        let NameRef::Function(name) = name else {
            continue;
        };
        let defined = machine.user_function(name).expect("it was found");
        let text = defined.code.source.slice(defined.span);
        let locals: BTreeSet<&str> = defined.locals.iter().map(|(name, _)| &**name).collect();
        for pair in tokens(text)
            .windows(2)
            .filter(|pair| pair[0].kind == Kind::Name)
        {
            let need = match (word(text, &pair[0]), pair[1].kind) {
                (name, Kind::OpenParen) => NameRef::Function(name),
                (name, next) if next == Kind::OpenBracket || locals.contains(&*name) => continue,
                (name, _) => NameRef::Any(name),
            };
            if has(&need, machine) && !all.contains(&need) {
                all.push(need);
            }
        }
    }
    Ok(all)
}

fn definition(name: &NameRef, machine: &Machine) -> Option<Vec<u8>> {
    Some(match name {
        NameRef::Function(name) => {
            [machine.user_function(name)?.info.source.as_deref()?, b"\n"].concat()
        }
        NameRef::Any(name) => format!(
            "{}{name} = {}\n",
            truth_comment(name, machine),
            machine.variable(name)?.literal_text()
        )
        .into(),
        NameRef::Array(_) => return None,
    })
}

/// All else in the file stays as the user has left it.
pub fn keep(names: Vec<NameRef>, path: Option<&Path>, runtime: &mut Runtime) -> Result {
    let path = path.ok_or(Refusal::NoHomeFolder)?;
    let machine = &runtime.globals;
    let names = with_needs(names, machine)?;
    let old = read(path)?.map(|source| source.text).unwrap_or_default();
    let mut others = items(&old);
    others.retain(|item| !item.name.as_ref().is_some_and(|name| names.contains(name)));
    let mut text: Vec<u8> = others
        .into_iter()
        .flat_map(|item| item.text)
        .copied()
        .collect();
    if !text.is_empty() && !text.ends_with(b"\n") {
        text.push(b'\n');
    }
    // A call compiles differently if its callee is void at the time.
    let order = |name: &&NameRef| match name {
        NameRef::Function(name) => machine.user_function(name).map(|defined| defined.order),
        _ => None,
    };
    let mut ordered: Vec<_> = names.iter().collect();
    ordered.sort_by_key(order);
    text.extend(
        ordered
            .into_iter()
            .filter_map(|name| definition(name, machine))
            .flatten(),
    );
    create_folder_of(path)
        .and_then(|()| write_user_file(path, &text))
        .map_err(|error| Refusal::CannotWrite(path.into(), error.into()))?;
    runtime.outbox.record(Notice::Kept {
        names,
        path: path.into(),
    });
    Ok(())
}
