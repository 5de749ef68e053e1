//! Notices when one instruction changes a watched value or drops digits.

use super::{Change, Truncated, Truncation, Watched};
use crate::engine::bytecode::{ArrayName, Op, Slot};
use crate::engine::{Engine, Machine, Operation};
use crate::number::{Budget, Loss, Number};
use crate::syntax::Register;

/// A watched name, resolved in the running machine.
#[derive(Default)]
pub struct Watcher {
    name: String,
    slot: Option<Slot>,
    /// With the index, if only one element is watched.
    array: Option<(ArrayName, Option<usize>)>,
    register: Option<Register>,
}

/// A place that the next instruction may write, with what it holds now.
pub struct Before {
    place: WatchedPlace,
    old: Number,
}

#[derive(Clone, Copy)]
enum WatchedPlace {
    Slot(Slot),
    Element(ArrayName, usize),
    Register(Register),
}

impl WatchedPlace {
    fn value(self, machine: &Machine) -> Number {
        match self {
            Self::Slot(slot) => machine.slot(slot).value(),
            Self::Element(array, index) => machine
                .arrays()
                .named(array)
                .get(index)
                .unwrap_or(Number::ZERO),
            Self::Register(register) => machine.registers().get(register).into(),
        }
    }
}

impl Watcher {
    pub fn new(watched: &Watched, machine: &mut Machine) -> Self {
        let mut watcher = Self::default();
        machine.declare(|symbols| match watched {
            Watched::Name(name) if name == "last" => {
                watcher.name.clone_from(name);
                watcher.slot = Some(Slot::LAST);
            }
            Watched::Name(name) => {
                watcher.name.clone_from(name);
                watcher.slot = Some(symbols.variable(name.as_bytes()));
                watcher.array = Some((symbols.array(name.as_bytes()), None));
            }
            Watched::Element(name, index) => {
                watcher.name.clone_from(name);
                watcher.array = Some((symbols.array(name.as_bytes()), *index));
            }
            Watched::Register(register) => {
                watcher.name = register.name().to_owned();
                watcher.register = Some(*register);
            }
        });
        watcher
    }

    /// A call that hides a name, or a return that uncovers it, changes no value and does not count.
    pub fn before(&self, engine: &mut Engine) -> Option<Before> {
        let machine = &engine.machine;
        let place = match machine.next_op() {
            Op::StoreRegister { register, .. } => {
                WatchedPlace::Register(self.register.filter(|&watched| watched == register)?)
            }
            Op::StoreElement { array, index, .. } => {
                let (watched, only_index) = self.array?;
                let arrays = machine.arrays();
                // The write may come through a reference, under another name.
                let is_watched = [arrays.binding(watched), arrays.global(watched)]
                    .contains(&arrays.binding(array));
                let index = machine.slot(index).to_i64(&engine.budget()).ok()?;
                let index = usize::try_from(index).ok()?;
                if !is_watched || only_index.is_some_and(|only| only != index) {
                    return None;
                }
                WatchedPlace::Element(array, index)
            }
            Op::Return(_) => {
                let slot = self
                    .slot
                    .filter(|&slot| machine.result_slot() == Some(slot))?;
                let (place, caller_depth) = (WatchedPlace::Slot(slot), machine.depth() - 1);
                let old = engine
                    .machine
                    .seen_from(caller_depth, |caller| place.value(caller));
                return Some(Before { place, old });
            }
            _ if machine
                .callee()
                .is_some_and(|callee| machine.defined(callee).is_some()) =>
            {
                return None;
            }
            _ => WatchedPlace::Slot(self.slot?),
        };
        let old = place.value(machine);
        Some(Before { place, old })
    }

    pub fn after(&self, Before { place, old }: Before, machine: &Machine) -> Option<Change> {
        let new = place.value(machine);
        if new.same_as(&old) {
            return None;
        }
        let (index, written_name) = match place {
            WatchedPlace::Element(array, index) => {
                (Some(index), machine.array_names().name_of(array))
            }
            WatchedPlace::Slot(_) | WatchedPlace::Register(_) => (None, None),
        };
        Some(Change {
            name: self.name.clone(),
            index,
            alias: written_name
                .filter(|name| *name != self.name)
                .map(str::to_owned),
            old,
            new,
        })
    }
}

/// The digits that the next instruction will drop, if any is not zero.
pub fn truncation(machine: &Machine, budget: &Budget) -> Option<Truncation> {
    let scale = machine.registers().scale;
    let (loss, operation) = match machine.operation() {
        Operation::SetRegister(..) | Operation::Other => return None,
        Operation::Arithmetic(operator, left, right) => (
            Loss::of_operator(operator, left, right, scale, budget).ok()??,
            Truncated::Arithmetic(left.value(), operator, right.value()),
        ),
        Operation::Sqrt(square) => (
            Loss::of_sqrt(square, scale, budget).ok()??,
            Truncated::Sqrt(square.value()),
        ),
    };
    Some(Truncation {
        operation,
        scale,
        loss,
    })
}
