//! The shadows of a machine's slots and array elements, which follow its calls and returns.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::engine::bytecode::{CallSite, Code, Slot};
use crate::engine::{ArrayId, Machine};
use crate::number::Interval;
use crate::syntax::LocalKind;

pub struct TrueValue {
    pub interval: Interval,
    pub is_remainder: bool,
}

/// A place without a shadow holds its true value.
#[derive(Clone)]
pub enum Shadow {
    /// What the place itself holds means nothing.
    Value(Rc<TrueValue>),
    /// The place holds its true value, which was made from the user's `scale`.
    UsersScale,
}

type Elements = FxHashMap<usize, Shadow>;

#[derive(Default)]
pub struct Shadows {
    slots: FxHashMap<Slot, Shadow>,
    arrays: FxHashMap<ArrayId, Elements>,
    /// For each call in progress, the shadows that its return restores.
    saved: Vec<Vec<(Slot, Option<Shadow>)>>,
}

impl Shadows {
    pub fn get(&self, slot: Slot) -> Option<Shadow> {
        self.slots.get(&slot).cloned()
    }

    pub fn true_value(&self, slot: Slot) -> Option<&Rc<TrueValue>> {
        match self.slots.get(&slot)? {
            Shadow::Value(value) => Some(value),
            Shadow::UsersScale => None,
        }
    }

    pub fn set(&mut self, slot: Slot, shadow: Option<Shadow>) {
        match shadow {
            Some(shadow) => self.slots.insert(slot, shadow),
            None => self.slots.remove(&slot),
        };
    }

    pub fn element(&self, array: ArrayId, index: usize) -> Option<Shadow> {
        self.arrays.get(&array)?.get(&index).cloned()
    }

    pub fn set_element(&mut self, array: ArrayId, index: usize, shadow: Option<Shadow>) {
        let elements = self.arrays.entry(array).or_default();
        match shadow {
            Some(shadow) => elements.insert(index, shadow),
            None => elements.remove(&index),
        };
    }

    /// `machine` has just made the call. `arguments` are the arrays that it passed.
    pub fn enter(
        &mut self,
        site: &CallSite,
        callee: &Code,
        arguments: &[ArrayId],
        machine: &Machine,
    ) {
        let saved = site.pushed[..site.live_temporaries]
            .iter()
            .chain(&callee.scalar_locals);
        self.saved
            .push(saved.map(|&slot| (slot, self.get(slot))).collect());
        let passed: Vec<_> = site.scalars().iter().map(|&slot| self.get(slot)).collect();
        for (index, &slot) in callee.scalar_locals.iter().enumerate() {
            self.set(slot, passed.get(index).cloned().flatten());
        }
        for (index, &(name, kind)) in callee.array_locals.iter().enumerate() {
            if kind != LocalKind::ArrayReference {
                let copied = arguments
                    .get(index)
                    .and_then(|argument| self.arrays.get(argument));
                self.arrays.insert(
                    machine.arrays().binding(name),
                    copied.cloned().unwrap_or_default(),
                );
            }
        }
    }

    pub fn leave(&mut self) {
        for (slot, shadow) in self.saved.pop().expect("a return follows a call") {
            self.set(slot, shadow);
        }
    }

    /// The variables that have a true value of their own, by name.
    pub fn variables<'a>(&'a self, machine: &'a Machine) -> Vec<(&'a str, &'a TrueValue)> {
        let names = machine.variable_names().iter();
        let mut variables: Vec<_> = names
            .filter_map(|(name, slot)| Some((name, &**self.true_value(slot)?)))
            .collect();
        variables.sort_by_key(|&(name, _)| name);
        variables
    }
}
