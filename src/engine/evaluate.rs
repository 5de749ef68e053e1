//! Evaluating text on a copy of a machine, so that nothing of the original can change.

use std::time::{Duration, Instant};

use super::{
    Diagnostic, Engine, Host, Machine, Outcome, Pause, Prepared, Printed, Settings, Severity,
};
use crate::number::{Interrupt, LongWork, Number};
use crate::syntax::{StatementKind, TextLines};

/// A throwaway engine that never prints or reads.
pub struct Sandbox {
    engine: Engine,
    host: Listener,
}

struct Listener {
    result: Option<Number>,
    error: Option<Diagnostic>,
    warning: Option<Diagnostic>,
    deadline: Option<Instant>,
    /// The caller's flag, which is passed on; a timeout must not raise it.
    outer: Interrupt,
    own: Interrupt,
}

impl Sandbox {
    /// With a time limit, a single long operation is refused outright.
    pub fn new(
        machine: &Machine,
        settings: Settings,
        interrupt: &Interrupt,
        time_limit: Option<Duration>,
    ) -> Self {
        let own = if time_limit.is_some() {
            Interrupt::default()
        } else {
            interrupt.clone()
        };
        let long_work = if time_limit.is_some() {
            LongWork::Refuse
        } else {
            settings.long_work
        };
        let mut engine = Engine::new(
            machine.fork(),
            Settings {
                long_work,
                lists_only: false,
                ..settings
            },
            own.clone(),
        );
        engine.echoes_assignments = true;
        let deadline = time_limit.map(|limit| Instant::now() + limit);
        Self {
            engine,
            host: Listener {
                result: None,
                error: None,
                warning: None,
                deadline,
                outer: interrupt.clone(),
                own,
            },
        }
    }

    pub fn machine(&self) -> &Machine {
        &self.engine.machine
    }

    pub fn set_variable(&mut self, name: &str, value: Number) {
        let slot = self.engine.machine.variable_slot(name.as_bytes());
        self.engine.machine.state.slots[slot.index()] = value;
    }

    pub fn set_scale(&mut self, scale: u32) {
        self.engine.machine.state.registers.scale = scale;
    }

    pub fn take_warning(&mut self) -> Option<Diagnostic> {
        self.host.warning.take()
    }

    /// The value of the last statement of `text`, which must be an expression or an assignment.
    pub fn evaluate(&mut self, text: &str) -> Result<Number, Box<Diagnostic>> {
        let (mut reader, mut lines) = (self.engine.reader("<expression>"), TextLines::new(text));
        let mut value = None;
        loop {
            let item = reader.next_item(&mut lines);
            let has_value = reader
                .tree()
                .statements
                .last()
                .is_some_and(|last| matches!(last.kind, StatementKind::Expression(_)));
            let outcome = match self.engine.prepare(item, &reader, &mut self.host) {
                Prepared::Block => self.engine.run_block(&mut self.host),
                Prepared::Settled(outcome) => outcome,
            };
            let (result, error) = (self.host.result.take(), self.host.error.take());
            match (outcome, value) {
                (Outcome::Done, _) => value = result.filter(|_| has_value),
                (Outcome::EndOfSource, Some(value)) => return Ok(value),
                _ => {
                    return Err(error
                        .unwrap_or_else(|| Diagnostic::new(Severity::Error, "this has no value"))
                        .into());
                }
            }
        }
    }
}

impl Host for Listener {
    fn write_text(&mut self, _: &[u8]) {}

    fn write_number(&mut self, number: Printed) {
        self.result = Some(number.value.clone());
    }

    fn wants_digits(&self) -> bool {
        false
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        match diagnostic.severity {
            Severity::Warning => self.warning = Some(diagnostic),
            _ => self.error = Some(diagnostic),
        }
    }

    fn pause(&mut self, _: &Machine, _: Pause) {
        if self.outer.is_raised()
            || self
                .deadline
                .is_some_and(|deadline| Instant::now() > deadline)
        {
            self.own.raise();
        }
    }
}
