//! `&&`, `||`, and conditions, which compile to jumps.

use super::expression::SlotOperand;
use super::{Compiled, Compiler, Pending};
use crate::engine::bytecode::{Op, Slot};
use crate::syntax::{BinaryOperator, Expression, NodeId, Relation};

impl Compiler<'_, '_> {
    /// The operands of `a && b && …` or `a || b || …`.
    fn logical_operands(&mut self, id: NodeId, operator: BinaryOperator) -> Vec<NodeId> {
        let floor = self.spine.len();
        let first = self.descend(id, |link| link == operator);
        std::iter::once(first)
            .chain(std::iter::from_fn(|| {
                self.next_link(floor).map(|(_, right, _)| right)
            }))
            .collect()
    }

    /// `||` gives 0 or 1. `&&` gives 1, or the operand that was zero, with its scale.
    #[inline(never)]
    pub(super) fn logical(
        &mut self,
        id: NodeId,
        operator: BinaryOperator,
    ) -> Compiled<SlotOperand> {
        let (span, into) = (self.tree[id].span, self.temporary());
        let base = self.temporaries_in_use;
        let mut exits = Pending::new();
        if operator == BinaryOperator::Or {
            self.emit(
                Op::Move {
                    into,
                    from: Slot::ZERO,
                },
                span,
            );
            exits = self.jump_when(false, id)?;
        } else {
            for operand in self.logical_operands(id, operator) {
                let from = self.value(operand)?.slot;
                self.produce(Some(into), base, span, |into| Op::Move { into, from });
                exits.push(self.emit(Op::jump_if(Relation::Equal, into, Slot::ZERO, 0), span));
            }
        }
        self.emit(
            Op::Move {
                into,
                from: Slot::ONE,
            },
            span,
        );
        self.patch_to_here(exits);
        Ok(SlotOperand {
            slot: into,
            is_volatile: false,
        })
    }

    /// Emits jumps that are taken when the condition's truth is `truth`; otherwise control falls through.
    pub(super) fn jump_when(&mut self, truth: bool, id: NodeId) -> Compiled<Pending> {
        let node = &self.tree[self.tree.ungrouped(id)];
        let base = self.temporaries_in_use;
        let (relation, left, right) = match node.expression {
            Expression::Not(inner) => return self.jump_when(!truth, inner),
            Expression::Binary(operator @ (BinaryOperator::And | BinaryOperator::Or), ..) => {
                return self.jump_when_logical(truth, self.tree.ungrouped(id), operator);
            }
            Expression::Binary(BinaryOperator::Compare(relation), left, right) => (
                relation,
                self.value_before(left, right)?,
                self.value(right)?.slot,
            ),
            _ => (Relation::NotEqual, self.value(id)?.slot, Slot::ZERO),
        };
        self.temporaries_in_use = base;
        Ok(vec![self.emit(
            Op::jump_if(
                if truth { relation } else { relation.negated() },
                left,
                right,
                0,
            ),
            node.span,
        )])
    }

    fn jump_when_logical(
        &mut self,
        truth: bool,
        id: NodeId,
        operator: BinaryOperator,
    ) -> Compiled<Pending> {
        // One operand with this truth settles the whole chain.
        let settling = operator == BinaryOperator::Or;
        let operands = self.logical_operands(id, operator);
        let (mut settled, mut taken) = (Pending::new(), Pending::new());
        for (index, &operand) in operands.iter().enumerate() {
            if index + 1 == operands.len() || truth == settling {
                taken.extend(self.jump_when(truth, operand)?);
            } else {
                settled.extend(self.jump_when(settling, operand)?);
            }
        }
        self.patch_to_here(settled);
        Ok(taken)
    }
}
