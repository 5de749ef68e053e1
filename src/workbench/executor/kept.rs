//! `:keep`, and the personal file of functions and constants that every window loads.

use std::collections::BTreeSet;
use std::io;
use std::path::Path;

use super::kept_text::{Definition, items, with_definitions};
use super::runtime::Runtime;
use super::{Result, files};
use crate::engine::shadow::ShadowSource;
use crate::engine::{Machine, Registers};
use crate::store::{create_folder_of, write_user_file};
use crate::syntax::{Keyword, Kind, Source, token_stream, tokens};
use crate::workbench::command::NameRef;
use crate::workbench::notice::{Notice, Refusal};
use crate::workbench::state::{apply_directives, truth_comment};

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
        for name in known {
            if !all.contains(&name) {
                all.push(name);
            }
        }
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
            let word = String::from_utf8_lossy(&text[pair[0].span.range()]).into_owned();
            let need = match (word, pair[1].kind) {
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

fn definition(name: &NameRef, machine: &Machine) -> Option<Definition> {
    let (comment, code) = match name {
        NameRef::Function(name) => {
            let source = machine.user_function(name)?.info.source.as_deref()?;
            let define =
                token_stream(source).find(|token| token.kind == Kind::Keyword(Keyword::Define))?;
            let (comment, code) = source.split_at(define.span.range().start);
            (comment.to_vec(), code.to_vec())
        }
        NameRef::Any(name) => {
            let code = format!("{name} = {}", machine.variable(name)?.literal_text());
            (truth_comment(name, machine).into(), code.into())
        }
        NameRef::Array(_) => return None,
    };
    Some(Definition {
        name: name.clone(),
        comment,
        code,
    })
}

/// All else in the file stays as the user has left it.
pub fn keep(names: Vec<NameRef>, path: Option<&Path>, runtime: &mut Runtime) -> Result {
    let path = path.ok_or(Refusal::NoHomeFolder)?;
    let names = with_needs(names, &runtime.globals)?;
    let old = read(path)?;
    // No window loads a file with an error.
    if let Some(source) = &old {
        files::check_syntax(source, runtime).map_err(|(refusal, _)| refusal)?;
    }
    let machine = &runtime.globals;
    let mut definitions: Vec<_> = names
        .iter()
        .filter_map(|name| definition(name, machine))
        .collect();
    // A call compiles differently if its callee is void at the time.
    definitions.sort_by_key(|definition| match &definition.name {
        NameRef::Function(name) => machine.user_function(name).map(|defined| defined.order),
        NameRef::Any(_) | NameRef::Array(_) => None,
    });
    let text = with_definitions(
        &old.map(|source| source.text).unwrap_or_default(),
        &definitions,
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
