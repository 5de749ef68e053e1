//! Plain bc: runs files, `-e` expressions and standard input, one item at a time.

use std::fs::File;
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::Path;

use super::{Console, Options};
use crate::engine::{Engine, Input, Outcome, Prepared};
use crate::number::Interrupt;
use crate::syntax::Lines;
use crate::text::LineReader;

const WELCOME: &str = concat!(
    "bcx ",
    env!("CARGO_PKG_VERSION"),
    ", free software without warranty; `warranty` says more.\nType `quit` or Ctrl-D to leave.\n"
);

/// Breaks with the exit status when bcx should end.
type Flow = ControlFlow<u8>;

pub struct Plain<'a, 'e> {
    pub engine: &'a mut Engine,
    pub console: Console<'e>,
    options: &'a Options,
    had_error: bool,
}

/// The program's lines, from a file or else from standard input.
struct Program<'a, 'e, R> {
    console: &'a mut Console<'e>,
    file: Option<(&'a str, &'a mut LineReader<R>)>,
    interrupt: &'a Interrupt,
}

impl<R: io::Read> Lines for Program<'_, '_, R> {
    fn next_line(&mut self, text: &mut Vec<u8>) -> Option<u64> {
        loop {
            match self.console.read_from(
                self.file.as_mut().map(|(name, file)| (*name, &mut **file)),
                text,
            ) {
                Input::Line => {
                    return Some(
                        self.file
                            .as_ref()
                            .map_or(self.console.stdin_lines_read(), |(_, file)| {
                                file.lines_read()
                            }),
                    );
                }
                Input::End => return None,
                Input::Interrupted => {
                    self.interrupt.clear();
                    io::stderr()
                        .write_all(b"\n(interrupt) type `quit` to leave\n")
                        .ok();
                }
            }
        }
    }
}

impl<'a, 'e> Plain<'a, 'e> {
    pub fn new(engine: &'a mut Engine, console: Console<'e>, options: &'a Options) -> Self {
        Self {
            engine,
            console,
            options,
            had_error: false,
        }
    }

    pub fn welcome(&mut self) {
        self.console.output.write_text(WELCOME.as_bytes(), false);
    }

    pub fn run_files(&mut self, paths: &[impl AsRef<Path>]) -> Flow {
        paths.iter().try_for_each(|path| {
            let name = path.as_ref().to_string_lossy();
            match File::open(path) {
                Ok(file) => self.run(&name, Some(LineReader::new(file))),
                Err(error) => {
                    self.console.fail_to_read(&name, &error);
                    Flow::Break(1)
                }
            }
        })
    }

    /// The `-e` expressions if there are any, else standard input. Returns the exit status.
    pub fn run_rest(&mut self) -> u8 {
        let expressions: Vec<_> = self
            .options
            .expressions
            .iter()
            .map(|expression| expression.as_encoded_bytes())
            .collect();
        let text = expressions.join(&b'\n');
        let flow = if expressions.is_empty() {
            self.run::<File>("<stdin>", None)
        } else {
            self.run("<expression>", Some(LineReader::new(&text[..])))
        };
        flow.break_value().unwrap_or_else(|| self.status())
    }

    fn status(&self) -> u8 {
        u8::from(self.had_error && !self.options.expressions.is_empty())
    }

    fn run<R: io::Read>(&mut self, origin: &str, mut file: Option<LineReader<R>>) -> Flow {
        let mut reader = self.engine.reader(origin);
        loop {
            let file = file.as_mut().map(|file| (origin, file));
            let item = reader.next_item(&mut Program {
                console: &mut self.console,
                file,
                interrupt: self.engine.interrupt(),
            });
            let outcome = match self.engine.prepare(item, &reader, &mut self.console) {
                Prepared::Block => self.engine.run_block(&mut self.console),
                Prepared::Settled(outcome) => outcome,
            };
            match outcome {
                _ if self.console.input_failed => return Flow::Break(1),
                Outcome::Done => {}
                Outcome::EndOfSource => return Flow::Continue(()),
                Outcome::Quit => return Flow::Break(self.status()),
                Outcome::Failed | Outcome::Interrupted if self.options.exit_on_error => {
                    return Flow::Break(1);
                }
                Outcome::Failed => self.had_error = true,
                Outcome::Interrupted => {
                    self.had_error = true;
                    self.engine.interrupt().clear();
                    io::stderr().write_all(b"ready for more input\n").ok();
                }
            }
            self.console.output.flush_if_stale();
        }
    }
}
