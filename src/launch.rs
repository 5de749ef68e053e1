//! Builds the engine and hands it to a front end.

use std::io::{self, IsTerminal};

use crate::cli::{Console, Options, Plain};
use crate::engine::{Engine, Machine, Settings, Standard};
use crate::number::{Interrupt, LongWork};

/// Returns the exit status.
pub fn run() -> u8 {
    let options = match Options::from_environment() {
        Ok(options) => options,
        Err(status) => return status,
    };
    let is_at_terminal = io::stdin().is_terminal() && io::stdout().is_terminal();
    let is_interactive = options.interactive || (is_at_terminal && options.expressions.is_empty());
    let survives_interrupts = is_interactive || options.plain;
    let interrupt = Interrupt::default();
    if survives_interrupts {
        signal_hook::flag::register(signal_hook::consts::SIGINT, interrupt.0.clone()).ok();
    }
    let long_work = if survives_interrupts { LongWork::Detach } else { LongWork::Run };
    let mut engine = Engine::new(Machine::default(), Settings { long_work, ..options.settings() }, interrupt);
    if options.mathlib {
        engine.load_library();
    }
    let mut console = Console::new(survives_interrupts);
    console.leading_zero = options.leading_zero;
    console.wraps_text = engine.settings.standard != Standard::Strict;
    let mut plain = Plain::new(&mut engine, console, &options);
    if is_interactive && !options.quiet {
        plain.welcome();
    }
    let status = plain.run_files(&options.files).break_value().unwrap_or_else(|| plain.run_rest());
    plain.console.output.flush();
    // Freeing every value one by one would only delay the exit.
    std::mem::forget(engine);
    status
}
