//! Flags and environment variables. The man page and the completions are made from this one list.

use std::env;
use std::ffi::OsString;
use std::io::{self, Write};
use std::path::PathBuf;

use clap::error::ErrorKind;
use clap::{ArgAction, CommandFactory, Parser, ValueHint};
use clap_complete::Shell;

use crate::engine::Settings;
use crate::number::Limits;
use crate::syntax::Standard;

const ABOUT: &str =
    "The bc calculator language, fast and exact, with a full-screen workbench and debugger";

const DESCRIPTION: &str = "\
bcx runs the files in order, then standard input. At a terminal it opens a full-screen calculator, \
where F1 is help. In a pipe it is a drop-in for GNU bc.";

const AFTER_HELP: &str = "\
Examples:
  bcx -l                            open the calculator, with the math library
  echo 'scale=10; 4*a(1)' | bcx -l  answer in a pipe, as bc does
  bcx -le 'round(2/3, 4)'           evaluate and exit
  bcx --debug loan.bc               step through a script
  bcx --check lib.bc main.bc        find mistakes without running anything

Environment:
  BC_ENV_ARGS      arguments to put before those on the command line
  BC_LINE_LENGTH   columns in a line of output, 70 unless set; 0 never wraps
  POSIXLY_CORRECT  the same as -s
  NO_COLOR         a screen without colours

Exit status:
  0 also after an error in the program, as in GNU bc. 1 for a bad option, a missing file,
  a failed write, an error under -e or --exit-on-error, or a finding of --check.";

#[derive(Parser, Debug, Default, PartialEq)]
#[command(name = "bcx", bin_name = "bcx", version, about = ABOUT, after_help = AFTER_HELP)]
#[command(
    disable_version_flag = true,
    infer_long_args = true,
    args_override_self = true
)]
pub struct Options {
    /// Programs to run before standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// Load the math library and set scale to 20
    #[arg(short = 'l', long)]
    pub mathlib: bool,
    /// Evaluate EXPR after any files, then exit; may be repeated
    #[arg(
        short,
        long = "expression",
        value_name = "EXPR",
        allow_hyphen_values = true
    )]
    pub expressions: Vec<OsString>,
    /// Print no welcome
    #[arg(short, long)]
    pub quiet: bool,
    /// Survive Ctrl-C, even in a pipe
    #[arg(short, long)]
    pub interactive: bool,
    /// Reject extensions to POSIX bc
    // `--s` has always meant this, and `--session` must not make it ambiguous.
    #[arg(short, long, alias = "s")]
    standard: bool,
    /// Warn of extensions to POSIX bc
    #[arg(short, long)]
    warn: bool,
    /// List the bytecode instead of running it
    #[arg(short, long)]
    pub compile: bool,
    /// Run nothing; list errors and likely mistakes, with status 1 if there are any
    #[arg(long, conflicts_with_all = ["debug", "expressions", "compile"])]
    pub check: bool,
    /// Stop at the first error, with status 1
    #[arg(long)]
    pub exit_on_error: bool,
    /// Print 0.5 instead of .5
    #[arg(long)]
    pub leading_zero: bool,
    /// Be plain bc at a terminal too
    #[arg(long)]
    pub plain: bool,

    /// Open the debugger at the start of the last FILE, or else of -e or piped input
    #[arg(long, conflicts_with_all = ["plain", "compile"], help_heading = "Screen")]
    pub debug: bool,
    /// Open the latest session that has variables or functions
    #[arg(long, help_heading = "Screen")]
    pub resume: bool,
    /// Open the session NAME, or start it
    #[arg(
        long,
        value_name = "NAME",
        conflicts_with = "resume",
        help_heading = "Screen"
    )]
    pub session: Option<String>,
    /// Store neither history nor session
    #[arg(long, help_heading = "Screen")]
    pub no_history: bool,
    /// Read the settings from FILE
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Screen")]
    pub config: Option<PathBuf>,

    /// Most digits in one number [default: 100M]
    #[arg(long, value_name = "COUNT", value_parser = digit_limit, help_heading = "Limits")]
    max_digits: Option<u64>,
    /// Most memory for values, as in 512MiB [default: 4GiB]
    #[arg(long, value_name = "SIZE", value_parser = memory_limit, help_heading = "Limits")]
    max_memory: Option<u64>,
    /// Most calls in progress at once [default: 2M]
    #[arg(long, value_name = "COUNT", value_parser = depth_limit, help_heading = "Limits")]
    max_depth: Option<u64>,

    /// Print a completion script for SHELL
    #[arg(long, value_name = "SHELL", help_heading = "Installing")]
    completions: Option<Shell>,
    /// Print the man page
    #[arg(long = "manual", help_heading = "Installing")]
    prints_manual: bool,
    /// Print the version
    #[arg(short = 'v', short_alias = 'V', long, action = ArgAction::Version)]
    version: (),
}

fn amount(text: &str, lowest: u64, highest: u64) -> Result<u64, String> {
    let amount = parse_size::parse_size(text)
        .map_err(|_| "expected a number, which may end in k, M, G, KiB, MiB or GiB".to_owned())?;
    if (lowest..=highest).contains(&amount) {
        Ok(amount)
    } else {
        Err(format!("expected from {lowest} to {highest}"))
    }
}

fn digit_limit(text: &str) -> Result<u64, String> {
    amount(text, Limits::FEWEST_DIGITS, Limits::MOST_DIGITS)
}

fn memory_limit(text: &str) -> Result<u64, String> {
    amount(text, 64 << 10, i64::MAX.unsigned_abs())
}

fn depth_limit(text: &str) -> Result<u64, String> {
    amount(text, 1, u32::MAX.into())
}

/// `BC_ENV_ARGS` split at blanks, as GNU bc does, or like a shell if it has quotes.
fn environment_arguments() -> Vec<OsString> {
    let text = env::var_os("BC_ENV_ARGS").unwrap_or_default();
    let text = text.to_string_lossy();
    let quoted = text
        .contains(['"', '\''])
        .then(|| shlex::split(&text))
        .flatten();
    quoted
        .unwrap_or_else(|| text.split_whitespace().map(str::to_owned).collect())
        .into_iter()
        .map(OsString::from)
        .collect()
}

impl Options {
    /// The options to run with, or else the exit status after help, a listing or a complaint.
    pub fn from_environment() -> Result<Self, u8> {
        let arguments: Vec<OsString> = environment_arguments()
            .into_iter()
            .chain(env::args_os().skip(1))
            .collect();
        if let Some(options) = Self::everyday(&arguments) {
            return Ok(options);
        }
        let options = Self::try_parse_from(std::iter::once("bcx".into()).chain(arguments))
            .map_err(|error| {
                let is_request = matches!(
                    error.kind(),
                    ErrorKind::DisplayHelp | ErrorKind::DisplayVersion
                );
                u8::from(error.print().is_err() || !is_request)
            })?;
        if options.completions.is_none() && !options.prints_manual {
            return Ok(options);
        }
        let mut text = Vec::new();
        match options.completions {
            Some(shell) => clap_complete::generate(shell, &mut Self::command(), "bcx", &mut text),
            None => write_manual(&mut text).map_err(|_| 1)?,
        }
        Err(u8::from(io::stdout().write_all(&text).is_err()))
    }

    /// Files, `-l` and `-q` are nearly all that scripts pass, and the full parser is a tenth of start-up.
    fn everyday(arguments: &[OsString]) -> Option<Self> {
        let mut options = Self::default();
        for argument in arguments {
            match argument.as_encoded_bytes() {
                [b'-', flags @ ..]
                    if !flags.is_empty() && flags.iter().all(|flag| b"lq".contains(flag)) =>
                {
                    options.mathlib |= flags.contains(&b'l');
                    options.quiet |= flags.contains(&b'q');
                }
                [] | [b'-', ..] => return None,
                _ => options.files.push(argument.into()),
            }
        }
        Some(options)
    }

    pub fn settings(&self) -> Settings {
        let default = Settings::default();
        let standard = match (
            self.standard || env::var_os("POSIXLY_CORRECT").is_some(),
            self.warn,
        ) {
            (true, _) => Standard::Strict,
            (_, true) => Standard::Warn,
            _ => Standard::Extended,
        };
        let limits = Limits {
            digits: self.max_digits.unwrap_or(default.limits.digits),
            memory_bytes: self.max_memory.unwrap_or(default.limits.memory_bytes),
        };
        let max_depth = self
            .max_depth
            .map_or(default.max_depth, |depth| depth as usize);
        Settings {
            standard,
            limits,
            max_depth,
            lists_only: self.compile,
            ..default
        }
    }
}

fn write_manual(text: &mut Vec<u8>) -> io::Result<()> {
    let manual = clap_mangen::Man::new(Options::command().long_about(DESCRIPTION));
    manual.render_title(text)?;
    manual.render_name_section(text)?;
    manual.render_synopsis_section(text)?;
    manual.render_description_section(text)?;
    manual.render_options_section(text)?;
    for (heading, body) in AFTER_HELP
        .split("\n\n")
        .filter_map(|section| section.split_once(":\n"))
    {
        writeln!(text, ".SH \"{}\"\n.nf", heading.to_uppercase())?;
        for line in body.lines() {
            writeln!(
                text,
                "{}",
                line.trim_start().replace('-', "\\-").replace('\'', "\\(aq")
            )?;
        }
        writeln!(text, ".fi")?;
    }
    writeln!(
        text,
        ".SH \"SEE ALSO\"\nbc(1), and the docs folder of the bcx source."
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_everyday_parser_agrees_with_the_full_one_or_steps_aside() {
        let arguments = |line: &str| {
            line.split_whitespace()
                .map(OsString::from)
                .collect::<Vec<_>>()
        };
        for line in ["", "-l", "a.bc -ql b.bc -l"] {
            assert_eq!(
                Options::everyday(&arguments(line)),
                Some(Options::parse_from(arguments(&format!("bcx {line}"))))
            );
        }
        assert!(
            ["-ls", "-", "-- -l", "-e -l", "--mathlib"]
                .iter()
                .all(|line| Options::everyday(&arguments(line)).is_none())
        );
    }
}
