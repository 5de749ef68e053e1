//! Calls and returns.

use super::{Progress, Stepped, Stepper};
use crate::engine::bytecode::{CallSite, Slot};
use crate::engine::job::JobKind;
use crate::engine::library::{Invocation, Native};
use crate::engine::machine::fault::Fault;
use crate::engine::machine::{Position, State};
use crate::engine::program::FunctionBody;
use crate::number::{Budget, Error, Number};

impl Stepper<'_, '_> {
    pub(super) fn call(&mut self, site: &CallSite) -> Stepped<Progress> {
        let callee = match &self.program.functions[site.function.index()].body {
            FunctionBody::Undefined => return Err(Fault::Undefined(site.function).into()),
            FunctionBody::Native(native) => return self.call_native(native, site),
            FunctionBody::Defined(defined) => &defined.code,
        };
        if site.signature != callee.signature {
            return Err(Fault::Arguments(site.function, site.signature.clone()).into());
        }
        if self.state.stack.frames.len() >= self.context.settings.max_depth {
            return Err(Fault::TooDeep(self.context.settings.max_depth).into());
        }
        self.state.stack.make_room(
            site,
            callee,
            self.context.settings.max_depth,
            self.context.budget,
        )?;
        let resume_at = Position {
            address: self.state.position.address + 1,
            ..self.state.position
        };
        let State {
            stack,
            slots,
            arrays,
            ..
        } = self.state;
        stack.enter(slots, arrays, site, callee, resume_at);
        self.state.clock += callee.ops.len() as u64;
        self.state.position = Position {
            function: site.function,
            address: 0,
            base: self.state.registers.ibase,
        };
        Ok(Progress::Running)
    }

    fn call_native(&mut self, native: &Native, site: &CallSite) -> Stepped<Progress> {
        if !native.accepts(site.scalars().len(), site.arrays.len()) {
            return Err(Fault::Arguments(site.function, site.signature.clone()).into());
        }
        let dispatcher = self.dispatcher();
        let mut elements = Vec::new();
        if let [name] = site.arrays[..] {
            let array = self.state.arrays.named(name);
            dispatcher
                .budget
                .allow_bytes((array.count() * size_of::<Number>()) as _)?;
            elements.extend(array.elements_from(0).map(|(_, value)| value));
        }
        let State {
            slots,
            registers,
            random,
            ..
        } = &mut *self.state;
        let arguments =
            [0, 1, 2].map(|index| &slots[site.scalars().get(index).unwrap_or(&Slot::ZERO).index()]);
        let mut warning = None;
        let evaluate = |budget: &Budget| {
            let mut invocation = Invocation {
                arguments,
                elements: &elements,
                scale: registers.scale,
                budget,
                random,
                has_gnu_digits: dispatcher.settings.has_gnu_digits,
                warning: None,
            };
            let result = (native.evaluate)(&mut invocation);
            warning = invocation.warning;
            result
        };
        let result = dispatcher
            .number(
                &arguments,
                || JobKind::Function(native.name().to_owned()),
                evaluate,
            )
            .map_err(|error| Fault::Library(error, site.function))?;
        self.cost += 100 * (arguments[0].rough_length() + result.rough_length());
        if let Some(warning) = warning {
            if self.context.settings.fails_outside_domain {
                return Err(
                    Fault::Library(Error::Domain("has no value here"), site.function).into(),
                );
            }
            self.warn(self.span(), warning.to_owned(), None, None);
        }
        self.set(site.into, result);
        self.state.position.address += 1;
        Ok(Progress::Running)
    }

    pub(super) fn return_value(&mut self, from: Slot) -> Progress {
        let value = self.get(from).value();
        let State {
            stack,
            slots,
            arrays,
            ..
        } = self.state;
        let Some(frame) = stack.leave(slots, arrays, self.code) else {
            return Progress::Finished;
        };
        self.set(frame.result, value);
        self.state.position = frame.resume_at;
        self.follow_ibase();
        Progress::Running
    }
}
