//! Reading and assigning variables, elements and registers.

use super::expression::{Destination, SlotOperand};
use super::{Compiled, Compiler};
use crate::engine::bytecode::{ArrayName, Op, Operands, Slot};
use crate::number::Operator;
use crate::syntax::{NodeId, Place, Register, Span};

/// A place whose name and subscript have been worked out.
#[derive(Clone, Copy)]
pub enum Target {
    Variable(Slot),
    Element(ArrayName, Slot, Span),
    Register(Register),
}

impl Compiler<'_, '_> {
    #[inline(always)]
    pub(super) fn target(&mut self, place: Place, effects_follow: bool) -> Compiled<Target> {
        Ok(match place {
            Place::Variable(name) => {
                Target::Variable(self.symbols.variable(&self.text[name.range()]))
            }
            Place::Last => Target::Variable(Slot::LAST),
            Place::Register(register) => Target::Register(register),
            Place::Element(name, index) => {
                let index = self.value(index)?;
                let index = self.copied_if_clobbered(index, effects_follow, name).slot;
                Target::Element(self.symbols.array(&self.text[name.range()]), index, name)
            }
        })
    }

    #[inline(always)]
    pub(super) fn load(
        &mut self,
        target: Target,
        wanted: Destination,
        base: u32,
        span: Span,
    ) -> SlotOperand {
        match target {
            Target::Variable(slot) => SlotOperand {
                slot,
                is_volatile: true,
            },
            Target::Element(array, index, name) => {
                // Not over the subscript: a temporary that keeps to one size of value is reused
                // without allocation.
                let base = if wanted.is_some() {
                    base
                } else {
                    self.temporaries_in_use
                };
                self.produce(wanted, base, name, |into| Op::LoadElement {
                    into,
                    array,
                    index,
                    is_next_operand: false,
                })
            }
            Target::Register(register) => self.produce(wanted, base, span, |into| {
                Op::LoadRegister { into, register }
            }),
        }
    }

    /// Returns the stored value.
    #[inline]
    fn store(&mut self, target: Target, value: SlotOperand, span: Span) -> SlotOperand {
        // A constant would be read anew in the base that it sets.
        let value = self.copied_if_clobbered(
            value,
            matches!(target, Target::Register(Register::Ibase)),
            span,
        );
        let from = value.slot;
        match target {
            Target::Variable(into) => self.emit(Op::Move { into, from }, span),
            Target::Element(array, index, name) => self.emit(
                Op::StoreElement {
                    array,
                    index,
                    from,
                    is_last_use: false,
                },
                name,
            ),
            Target::Register(register) => self.emit(Op::StoreRegister { register, from }, span),
        };
        value
    }

    /// Call this when the value of the latest instruction's assignment is not wanted.
    #[inline(always)]
    pub(super) fn mark_last_use(&mut self) {
        let in_use = &self.symbols.slots.temporaries[..self.temporaries_in_use as usize];
        if let Some(Op::StoreElement {
            from, is_last_use, ..
        }) = self.code.ops.last_mut()
        {
            *is_last_use = in_use.last() == Some(from);
        }
    }

    /// `target = old operator right`.
    #[inline(always)]
    fn update(
        &mut self,
        target: Target,
        operator: Operator,
        [left, right]: [Slot; 2],
        span: Span,
    ) -> SlotOperand {
        let op = |into| Op::arithmetic(operator, Operands { into, left, right });
        if let Target::Variable(slot) = target {
            return self.produce(Some(slot), self.temporaries_in_use, span, op);
        }
        let result = self.produce(None, self.temporaries_in_use, span, op);
        self.store(target, result, span)
    }

    #[inline(always)]
    pub(super) fn assign(
        &mut self,
        place: Place,
        operator: Option<Operator>,
        value: NodeId,
        span: Span,
    ) -> Compiled<SlotOperand> {
        let has_effects = self.tree[value].has_effects;
        let target = self.target(place, has_effects)?;
        if let Some(operator) = operator {
            let old = self.load(target, None, self.temporaries_in_use, span);
            let old = self.copied_if_clobbered(old, has_effects, span).slot;
            let right = self.right_operand(value)?;
            return Ok(self.update(target, operator, [old, right], span));
        }
        let variable = if let Target::Variable(slot) = target {
            Some(slot)
        } else {
            None
        };
        let start = self.here();
        let value = self.value_into(value, variable)?;
        Ok(if variable == Some(value.slot) && self.here() > start {
            value
        } else {
            self.store(target, value, span)
        })
    }

    #[inline(never)]
    pub(super) fn step(
        &mut self,
        place: Place,
        operator: Operator,
        gives_old_value: bool,
        span: Span,
    ) -> Compiled<SlotOperand> {
        let target = self.target(place, false)?;
        let old = self.load(target, None, self.temporaries_in_use, span);
        let old = self.copied_if_clobbered(old, gives_old_value, span);
        let new = self.update(target, operator, [old.slot, Slot::ONE], span);
        Ok(match target {
            _ if gives_old_value => old,
            // The register may have refused the step.
            Target::Register(_) => self.load(target, None, self.temporaries_in_use, span),
            _ => new,
        })
    }
}
