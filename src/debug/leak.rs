//! Notices when a function writes a caller's local that it did not declare.

use std::ops::RangeInclusive;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::observer::Instruction;
use super::{Leak, Owner, Script};
use crate::check;
use crate::engine::bytecode::{ArrayName, Code, FunctionId, Op, Slot};
use crate::engine::{Machine, Site};
use crate::syntax::Origin;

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
}

/// The names that some function has as locals, or that count a loop at the top level.
pub struct Locals {
    places: FxHashSet<LocalPlace>,
    counters: Vec<(String, Origin, RangeInclusive<u64>)>,
}

impl Locals {
    pub fn with_counters_of(script: &Script) -> Self {
        Self {
            places: FxHashSet::default(),
            counters: check::top_level_counters(&script.parts),
        }
    }

    pub fn update(&mut self, machine: &Machine) {
        let slots = self
            .counters
            .iter()
            .filter_map(|(name, ..)| machine.variable_names().get(name.as_bytes()));
        self.places = slots.map(LocalPlace::Variable).collect();
        for code in machine.user_functions().map(|defined| &defined.code) {
            self.places
                .extend(code.scalar_locals.iter().copied().map(LocalPlace::Variable));
            self.places.extend(
                code.array_locals
                    .iter()
                    .map(|&(name, _)| LocalPlace::Array(name)),
            );
        }
    }

    /// If the instruction at `site`, which writes `place`, reaches a caller's local or counter.
    pub fn leak(&self, place: LocalPlace, site: &Site) -> Option<Leak> {
        let name = match place {
            LocalPlace::Variable(slot) => site.variable_name(slot)?.to_owned(),
            LocalPlace::Array(array) => format!("{}[]", site.array_name(array)?),
        };
        let function = |depth| Some(Arc::clone(&site.function_at(depth)?.info.name));
        let owner = match site.owner(site.depth(), |code| place.is_declared_in(code)) {
            Some(depth) => Some(Owner {
                function: function(depth)?,
                depth,
            }),
            None if self.counters.iter().any(|counter| counter.0 == name) => None,
            None => return None,
        };
        Some(Leak {
            name,
            writer: function(site.depth())?,
            owner,
        })
    }

    /// Whether a write to the global `name` harms the loop that the top level is in.
    pub fn is_counting(&self, name: &str, machine: &Machine) -> bool {
        let call = machine.location_at(0);
        self.counters.iter().any(|(own, origin, lines)| {
            own == name && *origin == call.origin && lines.contains(&call.line)
        })
    }

    /// The name that the instruction writes, if that can be a caller's.
    pub fn at_risk(&self, instruction: &Instruction) -> Option<LocalPlace> {
        let written = match instruction.op {
            Op::StoreElement { array, .. } => LocalPlace::Array(array),
            _ => LocalPlace::Variable(instruction.code.destination(instruction.address)?),
        };
        let is_foreign =
            instruction.function != FunctionId::BLOCK && !written.is_declared_in(instruction.code);
        (is_foreign && self.places.contains(&written)).then_some(written)
    }
}
