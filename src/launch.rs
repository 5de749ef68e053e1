//! Builds the engine and hands it to a front end.

use std::env;
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use crate::cli::{Console, Options, Plain};
use crate::engine::{Diagnostic, Engine, Host, Machine, Settings, Severity};
use crate::number::{Interrupt, LongWork};
use crate::store::Folders;
use crate::store::workspace::AutoFile;
use crate::syntax::Standard;
use crate::text::reason;
use crate::tui;
use crate::workbench::{self, Resumed, Tape};

/// Returns the exit status.
pub fn run() -> u8 {
    let options = match Options::from_environment() {
        Ok(options) => options,
        Err(status) => return status,
    };
    let talks_to_user =
        options.expressions.is_empty() && io::stdin().is_terminal() && io::stdout().is_terminal();
    let opens_screen = talks_to_user
        && !options.plain
        && !options.compile
        && env::var_os("TERM").is_none_or(|term| term != "dumb");
    if options.debug && !opens_screen {
        return fail("--debug needs a terminal on standard input and output");
    }
    let interrupt = Interrupt::default();
    let survives_interrupts = (talks_to_user || options.interactive || options.plain)
        && signal_hook::flag::register(signal_hook::consts::SIGINT, interrupt.0.clone()).is_ok();
    let long_work = if survives_interrupts {
        LongWork::Detach
    } else {
        LongWork::Run
    };
    let mut engine = Engine::new(
        Machine::default(),
        Settings {
            long_work,
            ..options.settings()
        },
        interrupt,
    );
    if options.mathlib {
        engine.load_library();
    }
    if opens_screen {
        run_screen(engine, &options)
    } else {
        run_plain(engine, &options, talks_to_user)
    }
}

fn fail(message: &str) -> u8 {
    write!(
        io::stderr(),
        "{}",
        Diagnostic::new(Severity::Error, message)
    )
    .ok();
    1
}

fn console<'a>(engine: &Engine, options: &Options) -> Console<'a> {
    let mut console = Console::new(
        (engine.settings.long_work == LongWork::Detach).then(|| engine.interrupt().clone()),
    );
    console.leading_zero = options.leading_zero;
    console.wraps_text = engine.settings.standard != Standard::Strict;
    console.script_to_debug = options
        .files
        .last()
        .map(|path| path.to_string_lossy().into_owned());
    console
}

/// Restores the saved workspace; true if there was one.
fn resume(engine: &mut Engine, file: Option<&mut AutoFile>, host: &mut dyn Host) -> bool {
    let resumed = file.map_or_else(
        || Resumed::Nothing("there is no home folder to resume from".to_owned()),
        |file| workbench::resume(engine, file),
    );
    if let Resumed::Partly(problem) | Resumed::Nothing(problem) = &resumed {
        host.report(Diagnostic::new(Severity::Warning, problem));
    }
    !matches!(resumed, Resumed::Nothing(_))
}

/// This path has no worker thread and reads no config.
fn run_plain(mut engine: Engine, options: &Options, talks_to_user: bool) -> u8 {
    let mut console = console(&engine, options);
    if options.resume {
        resume(
            &mut engine,
            Folders::find().as_ref().map(AutoFile::new).as_mut(),
            &mut console,
        );
    }
    let mut plain = Plain::new(&mut engine, console, options);
    if (talks_to_user || options.interactive) && !options.quiet && options.expressions.is_empty() {
        plain.welcome();
    }
    let status = plain
        .run_files(&options.files)
        .break_value()
        .unwrap_or_else(|| plain.run_rest());
    plain.console.output.flush();
    // Freeing every value one by one would only delay the exit.
    std::mem::forget(engine);
    status
}

/// The files run first, on the ordinary terminal. If they do not quit, the screen takes over.
fn run_screen(mut engine: Engine, options: &Options) -> u8 {
    let (folders, mut transcript) = (Folders::find(), Tape::default());
    let mut workspace = folders.as_ref().map(AutoFile::new);
    let is_resumed = options.resume && resume(&mut engine, workspace.as_mut(), &mut transcript);
    let (files, script_to_debug): (&[PathBuf], _) =
        match options.files.split_last().filter(|_| options.debug) {
            Some((script, files)) => (files, Some(script.clone())),
            None => (&options.files, None),
        };
    let mut console = console(&engine, options);
    if let Some((script, error)) = script_to_debug
        .as_ref()
        .and_then(|script| Some((script, std::fs::File::open(script).err()?)))
    {
        console.fail_to_read(&script.to_string_lossy(), &error);
        return 1;
    }
    console.echo = Some(&mut transcript);
    let mut plain = Plain::new(&mut engine, console, options);
    let ended = plain.run_files(files).break_value();
    plain.console.output.flush();
    if let Some(status) = ended {
        return status;
    }
    let setup = tui::Setup {
        engine,
        tape: transcript,
        folders,
        config_path: options.config.clone(),
        workspace,
        stores: !options.no_history,
        is_resumed,
        script_to_debug,
        leading_zero: options.leading_zero,
        wants_colour: env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()),
    };
    tui::run(setup)
        .unwrap_or_else(|error| fail(&format!("cannot use the terminal: {}", reason(&error))))
}
