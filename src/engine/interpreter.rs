//! Takes items from a reader and sees them through: defined, compiled, run, or reported.

use rustc_hash::FxHashSet;
use triomphe::Arc;

use super::bytecode::{Code, FunctionId};
use super::compile::Compiler;
use super::library::Library;
use super::machine::{Context, Fault, Progress};
use super::{Diagnostic, Host, Machine, Pause, Severity, listing, notice};
use crate::number::{Budget, HelperPool, Interrupt, Limits, LongWork, Meter};
use crate::syntax::{Definition, Extension, Item, Reader, SyntaxError, TextLines};

/// What to do about extensions to POSIX.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Standard {
    #[default]
    Extended,
    Warn,
    Strict,
}

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub standard: Standard,
    pub limits: Limits,
    pub max_depth: usize,
    pub long_work: LongWork,
    /// Fail where a function would warn and give a stand-in value, as `l(0)` does.
    pub fails_outside_domain: bool,
    /// List the bytecode, and run nothing.
    pub lists_only: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            standard: Standard::Extended,
            limits: Limits::default(),
            max_depth: 2_000_000,
            long_work: LongWork::Run,
            fails_outside_domain: false,
            lists_only: false,
        }
    }
}

/// How an item, or a whole source, ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Done,
    /// The host has been told why.
    Failed,
    Interrupted,
    /// By `quit` or `halt`.
    Quit,
    EndOfSource,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Prepared {
    /// The machine stands at the start of a block.
    Block,
    Settled(Outcome),
}

pub struct Engine {
    pub machine: Machine,
    pub settings: Settings,
    /// Refuses long work, so that the host hears of it first; see [`Self::attempt`].
    budget: Budget,
    printed: String,
    /// The code before last, whose buffers the next block takes over.
    spare_block: Arc<Code>,
    /// Functions that a paused run is inside of, which cannot be redefined meanwhile.
    pub(super) pinned: FxHashSet<FunctionId>,
    pub(super) echoes_assignments: bool,
}

impl Engine {
    pub fn new(machine: Machine, settings: Settings, interrupt: Interrupt) -> Self {
        Self {
            machine,
            settings,
            budget: Budget {
                limits: settings.limits,
                interrupt,
                long_work: LongWork::Refuse,
                helpers: HelperPool::default(),
                meter: Meter::default(),
            },
            printed: String::new(),
            spare_block: Arc::default(),
            pinned: FxHashSet::default(),
            echoes_assignments: false,
        }
    }

    pub fn interrupt(&self) -> &Interrupt {
        &self.budget.interrupt
    }

    /// A budget for arithmetic beside the program's own.
    pub fn budget(&self) -> Budget {
        Budget {
            long_work: self.settings.long_work,
            meter: Meter::default(),
            ..self.budget.clone()
        }
    }

    /// Defines the math library, and moves a scale of 0 to 20.
    pub fn load_library(&mut self) {
        self.machine
            .load_library(if self.settings.standard == Standard::Strict {
                Library::Posix
            } else {
                Library::Full
            });
        if self.machine.state.registers.scale == 0 {
            self.machine.state.registers.scale = 20;
        }
    }

    pub fn reader(&self, origin: &str) -> Reader {
        Reader::new(origin.into(), self.settings.standard != Standard::Extended)
    }

    /// Runs all of `text`, carrying on after errors. The outcome is `Failed` if any item failed.
    pub fn run_text(&mut self, origin: &str, text: &[u8], host: &mut dyn Host) -> Outcome {
        self.run_text_with(origin, text, host, |engine, host| engine.run_block(host))
    }

    /// As [`Self::run_text`], with `run_block` to see each block through.
    pub fn run_text_with(
        &mut self,
        origin: &str,
        text: &[u8],
        host: &mut dyn Host,
        mut run_block: impl FnMut(&mut Self, &mut dyn Host) -> Outcome,
    ) -> Outcome {
        let (mut reader, mut lines) = (self.reader(origin), TextLines::new(text));
        let mut overall = Outcome::Done;
        loop {
            let item = reader.next_item(&mut lines);
            let outcome = match self.prepare(item, &reader, host) {
                Prepared::Block => run_block(self, host),
                Prepared::Settled(outcome) => outcome,
            };
            match outcome {
                Outcome::Done => {}
                Outcome::Failed => overall = outcome,
                Outcome::EndOfSource => return overall,
                Outcome::Interrupted | Outcome::Quit => return outcome,
            }
        }
    }

    /// Defines or compiles the item that `reader` has just read.
    #[inline]
    pub fn prepare(
        &mut self,
        item: Result<Item, Box<SyntaxError>>,
        reader: &Reader,
        host: &mut dyn Host,
    ) -> Prepared {
        for &notice in &reader.tree().notices {
            host.write_text(notice::text(notice, &self.settings).as_bytes());
        }
        let is_allowed =
            item.is_err() || reader.extensions().is_empty() || self.report_extensions(reader, host);
        let compiled = match item {
            Ok(Item::Quit) => return Prepared::Settled(Outcome::Quit),
            Ok(Item::End) => return Prepared::Settled(Outcome::EndOfSource),
            Ok(Item::Function(definition)) if !is_allowed => {
                self.undefine(&reader.text()[definition.name.range()]);
                return Prepared::Settled(Outcome::Failed);
            }
            Ok(Item::Block) if !is_allowed => return Prepared::Settled(Outcome::Failed),
            Ok(Item::Block) => self.compile_block(reader, host),
            Ok(Item::Function(definition)) => self.define(&definition, reader, host),
            Err(error) => Err(error),
        };
        compiled.unwrap_or_else(|error| {
            if let Some(name) = error.function {
                self.undefine(&reader.text()[name.range()]);
            }
            host.report(Diagnostic::of_syntax(*error, &reader.excerpt()));
            Prepared::Settled(Outcome::Failed)
        })
    }

    /// Names each extension once; false if the item must not run.
    #[cold]
    fn report_extensions(&self, reader: &Reader, host: &mut dyn Host) -> bool {
        let severity = match self.settings.standard {
            Standard::Extended => return true,
            Standard::Warn => Severity::Warning,
            Standard::Strict => Severity::SyntaxError,
        };
        let (source, mut named) = (reader.excerpt(), FxHashSet::default());
        for used in reader.extensions() {
            let is_tolerated =
                used.extension == Extension::ToleratedKeyword && severity != Severity::Warning;
            if let Some(name) = used
                .extension
                .name(&String::from_utf8_lossy(source.slice(used.span)))
                && !is_tolerated
                && named.insert(name.clone())
            {
                host.report(
                    Diagnostic::new(severity, format!("{name} is not POSIX"))
                        .at(source.locate(used.span)),
                );
            }
        }
        severity == Severity::Warning || named.is_empty()
    }

    #[inline]
    fn compile_block(
        &mut self,
        reader: &Reader,
        host: &mut dyn Host,
    ) -> Result<Prepared, Box<SyntaxError>> {
        // The old block's constants go first, so that a stream of blocks reuses the same slots.
        self.machine.state.release_constants(&self.machine.block);
        if !self.spare_block.is_unique() {
            self.spare_block = Arc::default();
        }
        let code = Arc::make_mut(&mut self.spare_block);
        code.clear();
        reader.copy_excerpt(&mut code.source);
        let compiled = Compiler::new(&mut self.machine, reader.tree(), reader.text(), code)
            .block(self.echoes_assignments);
        std::mem::swap(&mut self.spare_block, &mut self.machine.block);
        self.machine.start_block();
        compiled?;
        if self.settings.lists_only {
            host.write_text(
                listing::listing(&self.machine, "block", &self.machine.block).as_bytes(),
            );
            return Ok(Prepared::Settled(Outcome::Done));
        }
        Ok(Prepared::Block)
    }

    fn define(
        &mut self,
        definition: &Definition,
        reader: &Reader,
        host: &mut dyn Host,
    ) -> Result<Prepared, Box<SyntaxError>> {
        let id = self
            .machine
            .function_id(&reader.text()[definition.name.range()]);
        if self.pinned.contains(&id) {
            let error = SyntaxError::new(
                "the paused program is inside this function, so it cannot be redefined",
                definition.name,
            );
            return Err(error
                .with_help(":edit changes the script and starts it again")
                .into());
        }
        let mut code = Code::default();
        reader.copy_excerpt(&mut code.source);
        if let Err(mut error) =
            Compiler::new(&mut self.machine, reader.tree(), reader.text(), &mut code)
                .function(id, definition)
        {
            self.machine.state.release_constants(&code);
            error.function = Some(definition.name);
            return Err(error);
        }
        self.machine
            .replace_function(id, |program| program.define(id, definition, code));
        if let Some(defined) = self
            .machine
            .program
            .defined(id)
            .filter(|_| self.settings.lists_only)
        {
            host.write_text(
                listing::listing(&self.machine, &defined.info.signature, &defined.code).as_bytes(),
            );
        }
        Ok(Prepared::Settled(Outcome::Done))
    }

    fn undefine(&mut self, name: &[u8]) {
        let id = self.machine.function_id(name);
        if !self.pinned.contains(&id) {
            self.machine.undefine(id);
        }
    }

    /// Runs the prepared block from where it stands to its end.
    #[inline]
    pub fn run_block(&mut self, host: &mut dyn Host) -> Outcome {
        let result = loop {
            match self.attempt(host, Machine::run_slice, Machine::step) {
                Ok(Progress::Running) => host.pause(&self.machine, Pause::Routine),
                end => break end,
            }
        };
        self.finish_block(result, host)
    }

    /// Runs the block, showing `observe` the machine before each of the first `count` instructions.
    pub fn run_block_observed(
        &mut self,
        count: usize,
        host: &mut dyn Host,
        mut observe: impl FnMut(&Machine),
    ) -> Outcome {
        for _ in 0..count {
            let result = self.load_constants(host).and_then(|()| {
                observe(&self.machine);
                self.step(host)
            });
            if !matches!(result, Ok(Progress::Running)) {
                return self.finish_block(result, host);
            }
            host.pause(&self.machine, Pause::Routine);
        }
        self.run_block(host)
    }

    #[inline]
    fn finish_block(
        &mut self,
        result: Result<Progress, Box<Fault>>,
        host: &mut dyn Host,
    ) -> Outcome {
        let outcome = match result {
            Ok(Progress::Halted) => Outcome::Quit,
            Ok(_) => Outcome::Done,
            Err(fault) => {
                host.report(self.machine.diagnose(&fault));
                if fault.is_interrupt() {
                    Outcome::Interrupted
                } else {
                    Outcome::Failed
                }
            }
        };
        self.machine.unwind();
        outcome
    }

    pub(super) fn step(&mut self, host: &mut dyn Host) -> Result<Progress, Box<Fault>> {
        self.attempt(host, Machine::step, Machine::step)
    }

    pub(super) fn load_constants(&mut self, host: &mut dyn Host) -> Result<(), Box<Fault>> {
        self.attempt(host, Machine::load_constants, Machine::load_constants)
    }

    /// Tries `work`. If it meets long work or the memory limit, `one_step` tries that step again.
    #[inline(always)]
    fn attempt<T>(
        &mut self,
        host: &mut dyn Host,
        work: Work<T>,
        one_step: Work<T>,
    ) -> Result<T, Box<Fault>> {
        if self.budget.interrupt.is_raised() {
            return Err(Fault::INTERRUPTED.into());
        }
        match self.metered(host, work, Retry::default()) {
            Err(fault) => self.retry(fault, host, one_step),
            result => result,
        }
    }

    /// Warns the host of long work and then allows it. Measures memory before believing that it
    /// has run out. Any other fault stands.
    #[cold]
    fn retry<T>(
        &mut self,
        mut fault: Box<Fault>,
        host: &mut dyn Host,
        one_step: Work<T>,
    ) -> Result<T, Box<Fault>> {
        let mut retry = Retry::default();
        loop {
            if fault.is_long_work() && !retry.may_wait {
                host.pause(&self.machine, Pause::BeforeWait);
                retry.may_wait = true;
            } else if fault.is_out_of_memory() && !retry.is_memory_measured {
                self.machine.state.held_bytes = self.machine.value_bytes();
                retry.is_memory_measured = true;
            } else {
                return Err(fault);
            }
            if retry.may_wait {
                self.budget.long_work = self.settings.long_work;
            }
            let result = self.metered(host, one_step, retry);
            self.budget.long_work = LongWork::Refuse;
            match result {
                Err(next) => fault = next,
                Ok(value) => {
                    if retry.is_memory_measured {
                        self.leave_headroom();
                    }
                    return Ok(value);
                }
            }
        }
    }

    /// A program that runs just under the memory limit must not be measured at every step, so it
    /// may pass the limit by a 64th until the next measurement.
    fn leave_headroom(&mut self) {
        let limit = self.budget.limits.memory_bytes;
        let held = &mut self.machine.state.held_bytes;
        *held = (*held).min(limit - limit / 64);
    }

    #[inline(always)]
    fn metered<T>(
        &mut self,
        host: &mut dyn Host,
        work: Work<T>,
        retry: Retry,
    ) -> Result<T, Box<Fault>> {
        self.budget.meter = Meter::starting_at(self.machine.state.held_bytes);
        let mut context = Context {
            host,
            budget: &self.budget,
            settings: &self.settings,
            may_wait: retry.may_wait,
            is_memory_measured: retry.is_memory_measured,
            printed: &mut self.printed,
        };
        let result = work(&mut self.machine, &mut context);
        self.machine.state.held_bytes = self.budget.meter.reading();
        result
    }
}

/// What has been done for a step that failed at first.
#[derive(Clone, Copy, Default)]
struct Retry {
    may_wait: bool,
    is_memory_measured: bool,
}

type Work<T> = fn(&mut Machine, &mut Context) -> Result<T, Box<Fault>>;
