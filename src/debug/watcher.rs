//! Notices when an instruction changes a watched value.

use super::observer::Instruction;
use super::{Change, Scope, Watched};
use crate::engine::bytecode::{Address, ArrayName, Code, Op, Slot};
use crate::engine::{Machine, Site};
use crate::number::{Budget, Number};
use crate::syntax::{LocalKind, Register};

/// A watched name, resolved in the running machine.
pub struct Watcher {
    pub name: String,
    slot: Option<Slot>,
    /// With the index, if only one element is watched.
    array: Option<(ArrayName, Option<usize>)>,
    register: Option<Register>,
    scope: Scope,
    /// Whether any function has a local variable of this name.
    can_be_hidden: bool,
    /// Whether any function takes an array by reference.
    has_references: bool,
}

#[derive(Clone, Copy)]
pub enum WrittenPlace {
    Slot(Slot),
    Element(ArrayName, usize),
    Register(Register),
}

/// A place that the next instruction writes, with what it holds now.
pub struct Write {
    pub place: WrittenPlace,
    old: Number,
}

/// The index of the element that an instruction is to store.
#[inline]
pub fn element_index(site: &Site, index: Slot) -> Option<usize> {
    let index = &site.slots[index.index()];
    index
        .as_int()
        .or_else(|| index.to_i64(&Budget::quick()).ok())?
        .try_into()
        .ok()
}

/// The slot that the instruction writes at once, or on returning, with the depth of the call whose
/// statement that is and the value that the slot has there.
#[inline]
pub fn written_slot<'a>(site: &'a Site) -> Option<(Slot, usize, &'a Number)> {
    match site.op() {
        Op::Return(_) => site
            .result()
            .map(|(slot, old)| (slot, site.depth() - 1, old)),
        Op::Call(index) if site.is_defined(site.code.calls[index as usize].function) => None,
        _ => site
            .code
            .destination(site.address)
            .map(|slot| (slot, site.depth(), &site.slots[slot.index()])),
    }
}

impl WrittenPlace {
    #[inline]
    fn value(self, site: &Site) -> Number {
        match self {
            Self::Slot(slot) => site.slots[slot.index()].value(),
            Self::Element(array, index) => {
                site.arrays.named(array).get(index).unwrap_or(Number::ZERO)
            }
            Self::Register(register) => site.registers.get(register).into(),
        }
    }
}

impl Write {
    pub fn over_integer(slot: Slot, old: i64) -> Self {
        Self {
            place: WrittenPlace::Slot(slot),
            old: old.into(),
        }
    }

    /// `site` is the one after the instruction.
    #[inline]
    pub fn has_changed(&self, site: &Site) -> bool {
        match self.place {
            WrittenPlace::Slot(slot) => {
                match site.slots[slot.index()].as_int().zip(self.old.as_int()) {
                    Some((new, old)) => new != old,
                    None => !site.slots[slot.index()].value().same_as(&self.old),
                }
            }
            place => !place.value(site).same_as(&self.old),
        }
    }

    pub fn change(&self, name: &str, site: &Site) -> Change {
        let (index, written_name) = match self.place {
            WrittenPlace::Element(array, index) => (Some(index), site.array_name(array)),
            WrittenPlace::Slot(_) | WrittenPlace::Register(_) => (None, None),
        };
        Change {
            name: name.to_owned(),
            index,
            alias: written_name
                .filter(|written| *written != name)
                .map(str::to_owned),
            new: self.place.value(site),
            old: self.old.clone(),
        }
    }
}

impl Watcher {
    pub fn new(watched: &Watched, scope: &Scope, machine: &mut Machine) -> Self {
        let mut watcher = Self {
            name: watched.name().to_owned(),
            slot: None,
            array: None,
            register: None,
            scope: scope.clone(),
            can_be_hidden: true,
            has_references: true,
        };
        machine.declare(|symbols| match watched {
            Watched::Name(name) if name == "last" => watcher.slot = Some(Slot::LAST),
            Watched::Name(name) => {
                watcher.slot = Some(symbols.variable(name.as_bytes()));
                watcher.array = Some((symbols.array(name.as_bytes()), None));
            }
            Watched::Element(name, index) => {
                watcher.array = Some((symbols.array(name.as_bytes()), *index))
            }
            Watched::Register(register) => watcher.register = Some(*register),
        });
        watcher
    }

    pub fn prepare(&mut self, machine: &Machine) {
        self.can_be_hidden = machine
            .user_functions()
            .any(|defined| self.is_declared_in(&defined.code));
        let mut locals = machine.user_functions().flat_map(|defined| &defined.locals);
        self.has_references = locals.any(|(_, kind)| *kind == LocalKind::ArrayReference);
    }

    #[inline]
    fn is_declared_in(&self, code: &Code) -> bool {
        self.slot
            .is_some_and(|slot| code.scalar_locals.contains(&slot))
    }

    fn is_meant(&self, owner: Option<&str>) -> bool {
        match &self.scope {
            Scope::Any => true,
            Scope::Global => owner.is_none(),
            Scope::Function(name) => owner == Some(name),
        }
    }

    /// Whether the instruction at `address` of the instruction's code can write it.
    pub fn may_be_written(&self, instruction: &Instruction, address: Address) -> bool {
        let Instruction {
            code,
            machine,
            function,
            ..
        } = instruction;
        match code.ops[address as usize] {
            Op::StoreRegister { register, .. } => self.register == Some(register),
            // The write may come through a reference, under another name.
            Op::StoreElement { array, .. } => self
                .array
                .is_some_and(|(own, _)| own == array || self.has_references),
            _ => {
                self.slot.is_some()
                    && code.destination(address) == self.slot
                    && (!self.is_declared_in(code)
                        || self.is_meant(Some(machine.function_name(*function))))
            }
        }
    }

    /// The variable's slot, if each write to it counts, whatever calls are in progress.
    pub fn unscoped_slot(&self) -> Option<Slot> {
        let always_counts =
            matches!(self.scope, Scope::Any) || (!self.can_be_hidden && self.is_meant(None));
        self.slot.filter(|_| always_counts)
    }

    pub fn has_slot(&self) -> bool {
        self.slot.is_some()
    }

    /// A call that hides a name, or a return that uncovers it, changes no value and does not count.
    #[inline]
    pub fn write_at(&self, site: &Site) -> Option<Write> {
        let owner_name = |depth: Option<usize>| Some(&*site.function_at(depth?)?.info.name);
        let place = match site.op() {
            Op::StoreRegister { register, .. } => {
                WrittenPlace::Register(self.register.filter(|&watched| watched == register)?)
            }
            Op::StoreElement { array, index, .. } => {
                let (watched, only_index) = self.array?;
                let index = element_index(site, index)
                    .filter(|&index| only_index.is_none_or(|only| only == index))?;
                let arrays = site.arrays;
                let written = site.arrays.binding(array);
                let owner =
                    || owner_name(site.owner(site.depth(), |code| code.declares_array(watched)));
                let is_watched = (written == arrays.global(watched) && self.is_meant(None))
                    || (written == arrays.binding(watched) && self.is_meant(owner()));
                is_watched.then_some(WrittenPlace::Element(array, index))?
            }
            _ => {
                let (slot, depth, old) =
                    written_slot(site).filter(|(slot, ..)| Some(*slot) == self.slot)?;
                let owner = self
                    .can_be_hidden
                    .then(|| site.owner(depth, |code| self.is_declared_in(code)))
                    .flatten();
                return self.is_meant(owner_name(owner)).then(|| Write {
                    place: WrittenPlace::Slot(slot),
                    old: old.as_int().map_or_else(|| old.value(), Number::from),
                });
            }
        };
        Some(Write {
            place,
            old: place.value(site),
        })
    }
}
