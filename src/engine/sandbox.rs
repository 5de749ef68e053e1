//! Evaluating text on a copy of a machine, so that nothing of the original can change.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use super::{
    Diagnostic, Driver, Engine, Host, Machine, Outcome, Pause, Printed, Settings, Severity,
};
use crate::number::{Interrupt, LongWork, Number};
use crate::syntax::{Lines, Origin, StatementKind, TextLines, Tree};

/// A throwaway engine that never prints or reads.
pub struct Sandbox {
    engine: Engine,
    host: Listener,
}

#[derive(Default)]
struct Listener {
    result: Option<Number>,
    error: Option<Diagnostic>,
    warning: Option<Diagnostic>,
    /// When to raise which flag.
    deadline: Option<(Instant, Interrupt)>,
}

impl Sandbox {
    /// Runs on a copy of `machine`, with the settings, helpers and interrupt of `parent`.
    pub fn new(parent: &Engine, machine: &Machine) -> Self {
        Self::of(parent.sibling(machine.fork()), Listener::default())
    }

    /// Gives up after `time_limit`, and refuses a single long operation outright.
    pub fn timed(machine: &Machine, settings: Settings, time_limit: Duration) -> Self {
        let settings = Settings {
            long_work: LongWork::Refuse,
            ..settings
        };
        let engine = Engine::new(machine.fork(), settings, Interrupt::default());
        let host = Listener {
            deadline: Some((Instant::now() + time_limit, engine.interrupt().clone())),
            ..Listener::default()
        };
        Self::of(engine, host)
    }

    fn of(mut engine: Engine, host: Listener) -> Self {
        engine.settings.lists_only = false;
        engine.echoes_assignments = true;
        Self { engine, host }
    }

    pub fn machine(&self) -> &Machine {
        &self.engine.machine
    }

    pub fn settings_mut(&mut self) -> &mut Settings {
        &mut self.engine.settings
    }

    pub fn set_variable(&mut self, name: &str, value: Number) {
        let slot = self
            .engine
            .machine
            .declare(|symbols| symbols.variable(name.as_bytes()));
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
        let mut evaluation = Evaluation {
            lines: TextLines::new(text),
            host: &mut self.host,
            ends_in_expression: false,
            value: None,
        };
        let mut reader = self.engine.reader(Origin::Expression);
        self.engine.run(&mut reader, &mut evaluation)
    }
}

struct Evaluation<'a> {
    lines: TextLines<&'a str>,
    host: &'a mut Listener,
    ends_in_expression: bool,
    value: Option<Number>,
}

impl Driver for Evaluation<'_> {
    type End = Result<Number, Box<Diagnostic>>;

    fn lines(&mut self) -> &mut dyn Lines {
        &mut self.lines
    }

    fn host(&mut self) -> &mut dyn Host {
        self.host
    }

    fn run_block(&mut self, engine: &mut Engine, tree: &Tree) -> ControlFlow<Self::End, Outcome> {
        let last = tree.statements.last().map(|statement| &statement.kind);
        self.ends_in_expression = matches!(last, Some(StatementKind::Expression(_)));
        ControlFlow::Continue(engine.run_block(self.host))
    }

    fn after_item(&mut self, _: &mut Engine, outcome: Outcome) -> ControlFlow<Self::End> {
        let (result, error) = (self.host.result.take(), self.host.error.take());
        let has_value = std::mem::take(&mut self.ends_in_expression);
        match (outcome, self.value.take()) {
            (Outcome::Done, _) => {
                self.value = result.filter(|_| has_value);
                ControlFlow::Continue(())
            }
            (Outcome::EndOfSource, Some(value)) => ControlFlow::Break(Ok(value)),
            _ => {
                let no_value = || Diagnostic::new(Severity::Error, "this has no value");
                ControlFlow::Break(Err(error.unwrap_or_else(no_value).into()))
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
        if let Some((deadline, interrupt)) = &self.deadline
            && Instant::now() > *deadline
        {
            interrupt.raise();
        }
    }
}
