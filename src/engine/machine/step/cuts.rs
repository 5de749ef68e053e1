//! Noticing the first instruction of a run that loses digits.

use super::{Stepped, Stepper};
use crate::engine::Cuts;
use crate::engine::bytecode::Op;
use crate::engine::program::FunctionBody;
use crate::number::{self, Error};
use crate::syntax::Builtin;

impl Stepper<'_, '_> {
    #[inline(never)]
    pub(super) fn watch_for_cut(&mut self) -> Stepped<()> {
        match self.next_op_cuts() {
            Ok(true) => {
                *self.context.cuts = Cuts::Ignored;
                self.context.host.note_first_cut();
            }
            Err(error @ (Error::LongWork | Error::Interrupted)) => return Err(error.into()),
            // The instruction itself meets any other error.
            Ok(false) | Err(_) => {}
        }
        Ok(())
    }

    fn next_op_cuts(&self) -> number::Result<bool> {
        let (scale, budget) = (self.state.registers.scale, self.context.budget);
        let op = self.code.ops[self.state.position.address as usize];
        if let Some((operator, operands)) = op.as_arithmetic() {
            return self.get(operands.left).loses_digits(
                operator,
                self.get(operands.right),
                scale,
                budget,
            );
        }
        Ok(match op {
            Op::Builtin {
                builtin: Builtin::Sqrt,
                from,
                ..
            } => !self.get(from).has_exact_sqrt(budget)?,
            Op::Call(site) => {
                let function = self.code.calls[site as usize].function;
                matches!(self.program.functions[function.index()].body, FunctionBody::Native(native) if native.is_cut_to_scale())
            }
            _ => false,
        })
    }
}
