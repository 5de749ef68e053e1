//! Notices when a function writes a caller's local that it did not declare.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::observer::Instruction;
use super::{Leak, Owner};
use crate::engine::bytecode::{ArrayName, Code, FunctionId, Op, Slot};
use crate::engine::{Machine, Site};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum LocalPlace {
    Variable(Slot),
    Array(ArrayName),
}

impl LocalPlace {
    pub fn is_declared_in(self, code: &Code) -> bool {
        match self {
            Self::Variable(slot) => code.scalar_locals.contains(&slot),
            Self::Array(name) => code.declares_array(name),
        }
    }

    /// If the instruction at `site`, which writes this name, reaches a caller's local.
    pub fn leak(self, site: &Site) -> Option<Leak> {
        let depth = site.owner(site.depth(), |code| self.is_declared_in(code))?;
        let name = match self {
            Self::Variable(slot) => site.variable_name(slot)?.to_owned(),
            Self::Array(array) => format!("{}[]", site.array_name(array)?),
        };
        let function = |depth| Some(Arc::clone(&site.function_at(depth)?.info.name));
        Some(Leak {
            name,
            writer: function(site.depth())?,
            owner: Owner {
                function: function(depth)?,
                depth,
            },
        })
    }
}

/// The names that some function has as locals.
#[derive(Default)]
pub struct Locals(FxHashSet<LocalPlace>);

impl Locals {
    pub fn of(machine: &Machine) -> Self {
        let mut locals = FxHashSet::default();
        for defined in machine.user_functions() {
            locals.extend(
                defined
                    .code
                    .scalar_locals
                    .iter()
                    .copied()
                    .map(LocalPlace::Variable),
            );
            locals.extend(
                defined
                    .code
                    .array_locals
                    .iter()
                    .map(|&(name, _)| LocalPlace::Array(name)),
            );
        }
        Self(locals)
    }

    /// The name that the instruction writes, if that can be a caller's.
    pub fn at_risk(&self, instruction: &Instruction) -> Option<LocalPlace> {
        let written = match instruction.op {
            Op::StoreElement { array, .. } => LocalPlace::Array(array),
            _ => LocalPlace::Variable(instruction.code.destination(instruction.address)?),
        };
        let is_foreign =
            instruction.function != FunctionId::BLOCK && !written.is_declared_in(instruction.code);
        (is_foreign && self.0.contains(&written)).then_some(written)
    }
}
