//! Observers that find the last moment of some kind in a stretch of a run.

use super::leak::LocalPlace;
use super::observer::{Instruction, Observer};
use super::watcher::{element_index, written_slot};
use crate::engine::bytecode::{Op, Slot};
use crate::engine::{ArrayId, Machine, Moment, Site};
use crate::number::Number;
use crate::syntax::{LocalKind, Register};

pub trait Search: Observer {
    type Found;

    fn take_found(&mut self) -> Option<Self::Found>;
}

/// The start of a statement, at `depth` if that is given.
pub struct StatementSearch {
    pub depth: Option<usize>,
    pub found: Option<Moment>,
}

impl Observer for StatementSearch {
    type Note = ();

    fn note(&mut self, instruction: &Instruction) -> Option<()> {
        instruction.statement.map(drop)
    }

    fn observe(&mut self, (): &(), site: &Site) -> bool {
        if self.depth.is_none_or(|depth| depth == site.depth()) {
            self.found = Some(site.moment());
        }
        true
    }
}

impl Search for StatementSearch {
    type Found = Moment;

    fn take_found(&mut self) -> Option<Moment> {
        self.found.take()
    }
}

/// One variable, element or register of a paused program.
#[derive(Clone, Copy)]
pub enum Storage {
    /// With the depth of the call that it is a local of.
    Variable(Slot, Option<usize>),
    /// Any element, without an index.
    Element(ArrayId, Option<usize>),
    Register(Register),
}

impl Storage {
    /// `None` for a whole array.
    pub fn value_in(self, machine: &mut Machine) -> Option<Number> {
        Some(match self {
            Self::Variable(slot, owner) => {
                let depth = owner.unwrap_or(0).min(machine.depth());
                machine.seen_from(depth, |seen| seen.slot(slot).value())
            }
            Self::Element(id, index) => machine.arrays().by_id(id)?.get(index?).unwrap_or_default(),
            Self::Register(register) => machine.registers().get(register).into(),
        })
    }
}

pub struct FoundAssignment {
    pub moment: Moment,
    /// Of the call whose statement it is.
    pub depth: usize,
    /// Whether it is the call that made the local.
    pub is_call: bool,
}

pub struct AssignmentSearch {
    pub storage: Storage,
    pub found: Option<FoundAssignment>,
}

impl AssignmentSearch {
    /// The call that starts at `site`, if it has made the storage.
    pub fn call_starting_at(&self, site: &Site) -> Option<FoundAssignment> {
        let depth = site.depth().checked_sub(1).filter(|_| site.address == 0)?;
        let has_made_it = match self.storage {
            Storage::Variable(slot, owner) => {
                owner == Some(site.depth()) && site.code.scalar_locals.contains(&slot)
            }
            Storage::Element(id, _) => {
                let mut locals = site.code.array_locals.iter();
                locals.any(|&(name, kind)| {
                    kind != LocalKind::ArrayReference && site.arrays.binding(name) == id
                })
            }
            Storage::Register(_) => false,
        };
        has_made_it.then_some(FoundAssignment {
            moment: site.moment(),
            depth,
            is_call: true,
        })
    }

    /// The depth of the statement, if the instruction writes the storage.
    fn depth_of_write(&self, site: &Site) -> Option<usize> {
        match (self.storage, site.op()) {
            (Storage::Variable(slot, owner), _) => {
                let (_, depth, _) = written_slot(site).filter(|(written, ..)| *written == slot)?;
                (site.owner(depth, |code| {
                    LocalPlace::Variable(slot).is_declared_in(code)
                }) == owner)
                    .then_some(depth)
            }
            (Storage::Element(id, only), Op::StoreElement { array, index, .. }) => {
                (site.arrays.binding(array) == id
                    && (only.is_none() || element_index(site, index) == only))
                    .then_some(site.depth())
            }
            (Storage::Register(own), Op::StoreRegister { register, .. }) => {
                (own == register).then_some(site.depth())
            }
            _ => None,
        }
    }
}

impl Observer for AssignmentSearch {
    type Note = ();

    fn note(
        &mut self,
        Instruction {
            code, address, op, ..
        }: &Instruction,
    ) -> Option<()> {
        let may_write = match self.storage {
            Storage::Variable(slot, _) => {
                matches!(op, Op::Return(_)) || code.destination(*address) == Some(slot)
            }
            Storage::Element(..) => matches!(op, Op::StoreElement { .. }),
            Storage::Register(_) => matches!(op, Op::StoreRegister { .. }),
        };
        (may_write || *address == 0).then_some(())
    }

    fn observe(&mut self, (): &(), site: &Site) -> bool {
        let moment = site.moment();
        if let Some(depth) = self.depth_of_write(site) {
            self.found = Some(FoundAssignment {
                moment,
                depth,
                is_call: false,
            });
        } else if let Some(call) = self.call_starting_at(site) {
            self.found = Some(call);
        }
        true
    }
}

impl Search for AssignmentSearch {
    type Found = FoundAssignment;

    fn take_found(&mut self) -> Option<FoundAssignment> {
        self.found.take()
    }
}
