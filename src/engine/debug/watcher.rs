//! Notices when one instruction changes a watched value or drops digits.

use super::{Stop, Watched};
use crate::engine::bytecode::{ArrayName, Op, Slot};
use crate::engine::program::name_text;
use crate::engine::{Machine, Operation};
use crate::number::{Budget, Loss, Number, Operator};
use crate::syntax::Register;

const SHOWN_WIDTH: usize = 44;

/// A watched name, resolved in the running machine.
pub struct Watcher {
    name: String,
    slot: Option<Slot>,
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
            Self::Slot(slot) => machine.state.slots[slot.index()].value(),
            Self::Element(array, index) => machine
                .state
                .arrays
                .named(array)
                .get(index)
                .unwrap_or_default(),
            Self::Register(register) => machine.state.registers.get(register).into(),
        }
    }
}

impl Watcher {
    pub fn new(watched: &Watched, machine: &mut Machine) -> Self {
        let (name, slot, array, register) = match watched {
            Watched::Name(name) if name == "last" => (name.as_str(), Some(Slot::LAST), None, None),
            Watched::Name(name) => (
                name.as_str(),
                Some(machine.variable_slot(name.as_bytes())),
                Some((machine.array_name(name.as_bytes()), None)),
                None,
            ),
            Watched::Element(name, index) => (
                name.as_str(),
                None,
                Some((machine.array_name(name.as_bytes()), *index)),
                None,
            ),
            Watched::Register(register) => (register.name(), None, None, Some(*register)),
        };
        Self {
            name: name.to_owned(),
            slot,
            array,
            register,
        }
    }

    /// A call that hides a name, or a return that uncovers it, changes no value and does not count.
    pub fn before(&self, machine: &mut Machine, budget: &Budget) -> Option<Before> {
        let place = match machine.next_op() {
            Op::StoreRegister { register, .. } => {
                WatchedPlace::Register(self.register.filter(|&watched| watched == register)?)
            }
            Op::StoreElement { array, index, .. } => {
                let (watched, only_index) = self.array?;
                let arrays = &machine.state.arrays;
                // The write may come through a reference, under another name.
                let is_watched = [arrays.binding(watched), arrays.global(watched)]
                    .contains(&arrays.binding(array));
                let index =
                    usize::try_from(machine.state.slots[index.index()].to_i64(budget).ok()?)
                        .ok()?;
                (is_watched && only_index.is_none_or(|only| only == index))
                    .then_some(WatchedPlace::Element(array, index))?
            }
            Op::Return(_) => {
                let place = WatchedPlace::Slot(self.slot.filter(|&slot| {
                    machine
                        .state
                        .stack
                        .frames
                        .last()
                        .is_some_and(|frame| frame.result == slot)
                })?);
                return Some(Before {
                    place,
                    old: machine.seen_from(machine.depth() - 1, |caller| place.value(caller)),
                });
            }
            Op::Call(_)
                if machine
                    .callee()
                    .is_some_and(|callee| machine.program.defined(callee).is_some()) =>
            {
                return None;
            }
            _ => WatchedPlace::Slot(self.slot?),
        };
        Some(Before {
            place,
            old: place.value(machine),
        })
    }

    pub fn after(&self, Before { place, old }: Before, machine: &Machine) -> Option<Stop> {
        let new = place.value(machine);
        if new.same_as(&old) {
            return None;
        }
        let name = match place {
            WatchedPlace::Element(array, index) => {
                match machine
                    .program
                    .arrays
                    .iter()
                    .find(|(_, id)| **id == array)
                    .map(|(name, _)| name_text(name))
                {
                    Some(alias) if alias != self.name => {
                        format!("{}[{index}] (as {alias}[{index}])", self.name)
                    }
                    _ => format!("{}[{index}]", self.name),
                }
            }
            _ => self.name.clone(),
        };
        Some(Stop::Change {
            name,
            old: shown(&old),
            new: shown(&new),
        })
    }
}

/// A zero shows its scale here, as that is often the point.
fn shown(number: &Number) -> String {
    if number.is_zero() && number.scale() < SHOWN_WIDTH as u32 {
        number.literal_text()
    } else {
        number.abbreviate(SHOWN_WIDTH)
    }
}

/// The digits that the next instruction will drop, if any is not zero.
pub fn truncation(machine: &Machine, budget: &Budget) -> Option<Stop> {
    let scale = machine.registers().scale;
    let (operation, loss) = match machine.operation() {
        Operation::Arithmetic(Operator::Add | Operator::Subtract, ..)
        | Operation::SetRegister(..)
        | Operation::Other => return None,
        Operation::Arithmetic(operator, left, right) => {
            let loss = Loss::of_operator(operator, left, right, scale, budget).ok()??;
            (
                format!("{} {} {}", shown(left), operator.symbol(), shown(right)),
                loss,
            )
        }
        Operation::Sqrt(square) => (
            format!("sqrt({})", shown(square)),
            Loss::of_sqrt(square, scale, budget).ok()??,
        ),
    };
    Some(Stop::Truncation {
        operation,
        scale,
        kept: shown(&loss.kept),
        kept_scale: loss.kept.scale(),
        dropped: loss.dropped,
    })
}
