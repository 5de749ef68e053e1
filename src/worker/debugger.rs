//! The debugger's requests, and the view of a paused program.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use super::breaks::{self, Sources};
use super::outbox::Outbox;
use super::service::{Served, check_syntax, refuse};
use super::snapshot::scope_sections;
use super::{DebugRequest, DebugView, Entry, Output, script};
use crate::engine::debug::{Breakpoints, Listing, Motion, Session, Stop, Trigger};
use crate::engine::{Engine, Sandbox, Value};
use crate::number::Interrupt;
use crate::store::expand_home;
use crate::syntax::{Kind, tokens};

const WATCH_TIME: Duration = Duration::from_millis(50);
const EXPRESSION_ORIGIN: &str = "<debug>";

#[derive(Default)]
pub struct Debugger {
    session: Option<Session>,
    breakpoints: Breakpoints,
    watches: Vec<String>,
    sources: Sources,
    /// The source of the selected frame.
    shown: Option<Listing>,
    selected_depth: usize,
    shows_profile: bool,
    /// The entry or file with the latest runtime error.
    pub last_failure: Option<Listing>,
}

impl Debugger {
    /// Whether a program is open and has not ended.
    pub fn is_paused(&self) -> bool {
        self.session
            .as_ref()
            .is_some_and(|session| *session.stop() != Stop::Ended)
    }

    pub fn selected_depth(&self) -> usize {
        self.selected_depth
    }

    /// Forgets the program without touching the machine.
    pub fn abandon(&mut self) {
        (self.session, self.shown, self.selected_depth) = (None, None, 0);
    }

    fn session(&mut self) -> Served<&mut Session> {
        self.session.as_mut().map_or_else(
            || refuse("nothing is being debugged; start with :debug FILE or :debug EXPR"),
            Ok,
        )
    }

    pub fn handle(
        &mut self,
        request: DebugRequest,
        engine: &mut Engine,
        outbox: &mut Outbox,
    ) -> Served {
        let depth = self.selected_depth;
        match request {
            DebugRequest::StartFile(path) => self.start(script::read(&path)?.0, engine, outbox)?,
            DebugRequest::Start(text) => self.start_named(&text, engine, outbox)?,
            DebugRequest::Step => self.advance(&Motion::Step, engine, outbox)?,
            DebugRequest::Next => self.advance(&Motion::Next(depth), engine, outbox)?,
            DebugRequest::Finish if depth == 0 && self.is_paused() => {
                return refuse("the top level is no call to finish; :continue runs on");
            }
            DebugRequest::Finish => self.advance(&Motion::Finish(depth), engine, outbox)?,
            DebugRequest::Continue => self.advance(&Motion::Continue, engine, outbox)?,
            DebugRequest::Until(place) => {
                match self.sources.line(&place, self.shown.as_ref(), engine)? {
                    Some((origin, line)) => {
                        self.advance(&Motion::Until { origin, line }, engine, outbox)?
                    }
                    None => return refuse("write :until LINE or :until FILE:LINE"),
                }
            }
            DebugRequest::Back => {
                if !self.session()?.back(engine) {
                    return refuse("there is no earlier stop to go back to");
                }
                self.selected_depth = engine.machine.depth();
            }
            DebugRequest::Restart => {
                let script = self.session()?.script.clone();
                self.restart(script, engine, outbox);
            }
            DebugRequest::Reload => self.reload(engine, outbox)?,
            DebugRequest::Stop => {
                self.session()?;
                self.close(engine);
                outbox.note("left the debugger; globals and functions stay");
            }
            DebugRequest::Break(text) if text.is_empty() => self.list_breakpoints(outbox),
            DebugRequest::Break(text) => self.add_breakpoint(&text, engine, outbox)?,
            DebugRequest::Toggle(line) => self.toggle(line, engine)?,
            DebugRequest::Delete(text) => self.delete(&text, outbox)?,
            DebugRequest::Watch(text) => {
                breaks::check_expression(&text, engine)?;
                outbox.note(format!("watching {text}"));
                self.watches.retain(|watch| *watch != text);
                self.watches.push(text);
            }
            DebugRequest::Unwatch(text) if text.is_empty() || self.watches.contains(&text) => {
                self.watches
                    .retain(|watch| !text.is_empty() && *watch != text);
            }
            DebugRequest::Unwatch(text) => return refuse(format!("`{text}` is not being watched")),
            DebugRequest::SelectFrame(depth) => {
                self.session()?;
                if depth > engine.machine.depth() {
                    return refuse(format!(
                        "the frames are numbered from 0 to {}",
                        engine.machine.depth()
                    ));
                }
                self.selected_depth = depth;
            }
            DebugRequest::Profile => self.profile(engine, outbox)?,
        }
        Ok(())
    }

    fn start_named(&mut self, text: &str, engine: &mut Engine, outbox: &mut Outbox) -> Served {
        let path = expand_home(text);
        let script = match &self.last_failure {
            Some(failure) if text.is_empty() => failure.clone(),
            None if text.is_empty() => {
                return refuse("write :debug FILE, or :debug EXPR with a call of your function");
            }
            // Without a call there is nothing in an expression to debug, so this is a file's name.
            _ if path.is_file() || !text.contains(['(', '=', ';', '{']) => script::read(&path)?.0,
            _ => Listing::new(EXPRESSION_ORIGIN, text.as_bytes()),
        };
        self.start(script, engine, outbox)
    }

    fn start(&mut self, script: Listing, engine: &mut Engine, outbox: &mut Outbox) -> Served {
        check_syntax(&script, engine, outbox)?;
        self.close(engine);
        self.open(script, engine, outbox);
        Ok(())
    }

    fn close(&mut self, engine: &mut Engine) {
        engine.machine.unwind();
        self.abandon();
    }

    fn open(&mut self, script: Listing, engine: &mut Engine, outbox: &mut Outbox) {
        self.sources.add(script.clone());
        let starts_inside_call =
            script.origin.starts_with('<') && is_one_statement_with_call(&script, engine);
        let mut session = Session::start(script, engine, outbox);
        if starts_inside_call {
            session.advance(&Motion::Step, &Breakpoints::default(), engine, outbox);
        }
        self.session = Some(session);
        self.announce(engine, outbox);
    }

    fn restart(&mut self, script: Listing, engine: &mut Engine, outbox: &mut Outbox) {
        if let Some(session) = self.session.take() {
            session.undo(engine);
        }
        self.open(script, engine, outbox);
    }

    /// The edited file is the one shown, which may be a library that the script relies on.
    fn reload(&mut self, engine: &mut Engine, outbox: &mut Outbox) -> Served {
        let script = self.session()?.script.clone();
        let origin = self
            .shown
            .as_ref()
            .map_or(&script.origin, |shown| &shown.origin);
        let edited = script::read(Path::new(&**origin))?.0;
        check_syntax(&edited, engine, outbox)?;
        self.sources
            .follow_edit(&edited, &mut self.breakpoints, engine);
        outbox.note(format!("reloaded {} and started again", edited.origin));
        if let Some(session) = self.session.take() {
            session.undo(engine);
        }
        if edited.origin != script.origin {
            engine.run_text(&edited.origin, &edited.text, outbox);
        }
        self.open(
            if edited.origin == script.origin {
                edited
            } else {
                script
            },
            engine,
            outbox,
        );
        Ok(())
    }

    fn advance(&mut self, motion: &Motion, engine: &mut Engine, outbox: &mut Outbox) -> Served {
        if *self.session()?.stop() == Stop::Ended {
            return refuse("the program has ended; there are :back, :restart and :stop");
        }
        if let Some(session) = &mut self.session {
            session.advance(motion, &self.breakpoints, engine, outbox);
        }
        self.announce(engine, outbox);
        Ok(())
    }

    /// Selects the innermost frame, and says why the program stopped if there is more to say than the view does.
    fn announce(&mut self, engine: &Engine, outbox: &mut Outbox) {
        self.selected_depth = engine.machine.depth();
        let finding = match self.session.as_ref().map(Session::stop) {
            Some(Stop::Change { name, old, new }) => format!("{name} changed from {old} to {new}"),
            Some(Stop::Truncation {
                operation,
                scale,
                kept,
                kept_scale,
                dropped,
            }) => {
                let digits = format!(
                    "{kept}{}[{dropped}]",
                    if *kept_scale == 0 { "." } else { "" }
                );
                format!(
                    "{operation} at scale {scale} keeps {kept}\nlost digits in brackets: {digits}"
                )
            }
            Some(Stop::Returned(name, Some(value))) => format!("{name}() returned {value}"),
            Some(Stop::BadCondition(number, error)) => {
                format!("the condition of breakpoint {number} failed: {error}")
            }
            Some(Stop::Ended) => "the program has ended".to_owned(),
            _ => return,
        };
        outbox.push(Output::Finding(finding));
    }

    fn list_breakpoints(&self, outbox: &mut Outbox) {
        let lines: Vec<String> = self
            .breakpoints
            .list
            .iter()
            .map(ToString::to_string)
            .collect();
        outbox.note(if lines.is_empty() {
            "there are no breakpoints".to_owned()
        } else {
            lines.join("\n")
        });
    }

    fn add_breakpoint(&mut self, text: &str, engine: &mut Engine, outbox: &mut Outbox) -> Served {
        let (place, condition) = breaks::split_condition(text, engine)?;
        let trigger = if place == "truncation" {
            Trigger::Truncation
        } else if let Some(name) = place
            .strip_prefix("change")
            .filter(|rest| rest.is_empty() || rest.starts_with(' '))
        {
            let seen = engine.machine.fork_at(self.selected_depth);
            let sandbox = || Sandbox::new(&seen, engine.settings, engine.interrupt(), None);
            Trigger::Change(breaks::watched(name.trim(), sandbox, engine)?)
        } else if let Some((origin, line)) =
            self.sources.line(place, self.shown.as_ref(), engine)?
        {
            Trigger::Line { origin, line }
        } else {
            breaks::function(
                place,
                self.session.as_ref().map(|session| &session.script),
                engine,
            )?
        };
        outbox.note(self.breakpoints.add(trigger, condition).to_string());
        Ok(())
    }

    fn toggle(&mut self, line: u64, engine: &Engine) -> Served {
        let Some((origin, line)) =
            self.sources
                .line(&line.to_string(), self.shown.as_ref(), engine)?
        else {
            return Ok(());
        };
        let trigger = Trigger::Line { origin, line };
        if self
            .breakpoints
            .list
            .extract_if(.., |breakpoint| breakpoint.trigger == trigger)
            .count()
            == 0
        {
            self.breakpoints.add(trigger, None);
        }
        Ok(())
    }

    fn delete(&mut self, text: &str, outbox: &mut Outbox) -> Served {
        let is_named = |number: u32| {
            text == "all"
                || text
                    .split([',', ' '])
                    .any(|word| word.parse() == Ok(number))
        };
        let deleted: Vec<_> = self
            .breakpoints
            .list
            .extract_if(.., |breakpoint| is_named(breakpoint.number))
            .collect();
        deleted
            .iter()
            .for_each(|breakpoint| outbox.note(format!("deleted {breakpoint}")));
        if deleted.is_empty() {
            refuse("write :delete NUMBER or :delete all; :break lists the numbers")
        } else {
            Ok(())
        }
    }

    fn profile(&mut self, engine: &Engine, outbox: &mut Outbox) -> Served {
        let functions = self.session()?.profile().functions(&engine.machine);
        self.shows_profile = true;
        let total = functions
            .iter()
            .map(|(_, usage)| usage.time)
            .sum::<Duration>()
            .max(Duration::from_nanos(1));
        let rows = functions.iter().map(|(name, usage)| {
            let (share, milliseconds) = (
                100.0 * usage.time.div_duration_f64(total),
                1e3 * usage.time.as_secs_f64(),
            );
            let (calls, name) = name.map_or((String::new(), "top level".to_owned()), |name| {
                (usage.calls.to_string(), format!("{name}()"))
            });
            format!("\n{milliseconds:11.3} {share:4.0}% {calls:>9}  {name}")
        });
        outbox.note(format!(
            "{:>11} {:>5} {:>9}  function{}",
            "own ms",
            "share",
            "calls",
            rows.collect::<String>()
        ));
        Ok(())
    }

    pub fn view(&mut self, engine: &mut Engine) -> Option<Arc<DebugView>> {
        let session = self.session.as_ref()?;
        let (depth, is_ended) = (self.selected_depth, *session.stop() == Stop::Ended);
        let listing = if is_ended {
            self.shown.take().unwrap_or_else(|| session.script.clone())
        } else {
            self.sources.whole(engine.machine.listing_at(depth))
        };
        self.shown = Some(listing.clone());
        let mut scope = engine.machine.scope_view(depth);
        let mut frames = if is_ended {
            Vec::new()
        } else {
            std::mem::take(&mut scope.frames)
        };
        if let Some((innermost, focus)) = frames.first_mut().zip(session.focus()) {
            innermost.location = focus.clone();
        }
        let seen = engine.machine.fork_at(depth);
        let watches = self.watches.iter().map(|text| {
            let value = Sandbox::new(
                &seen,
                engine.settings,
                &Interrupt::default(),
                Some(WATCH_TIME),
            )
            .evaluate(text);
            Entry::new(
                text,
                value.map(Value::Scalar).map_err(|error| {
                    if error.is_interrupt() {
                        "takes too long".to_owned()
                    } else {
                        error.message
                    }
                }),
            )
        });
        let breakpoint_lines =
            self.breakpoints
                .list
                .iter()
                .filter_map(|breakpoint| match &breakpoint.trigger {
                    Trigger::Line { origin, line } if *origin == listing.origin => {
                        Some((*line, breakpoint.condition.is_some()))
                    }
                    _ => None,
                });
        Some(Arc::new(DebugView {
            status: status(session.stop()),
            is_error: matches!(session.stop(), Stop::Error(_) | Stop::BadCondition(..)),
            is_ended,
            location: frames
                .iter()
                .find(|frame| frame.depth == depth)
                .map(|frame| frame.location.clone()),
            frames,
            selected_depth: depth,
            variables: scope_sections(watches.collect(), scope),
            breakpoint_lines: breakpoint_lines.collect(),
            profile: self.shows_profile.then(|| Arc::clone(session.profile())),
            listing,
        }))
    }
}

fn status(stop: &Stop) -> String {
    match stop {
        Stop::Step => "paused".to_owned(),
        Stop::Breakpoint(number) | Stop::BadCondition(number, _) => format!("breakpoint {number}"),
        Stop::Returned(name, _) => format!("{name}() returned"),
        Stop::Change { name, .. } => format!("{name} changed"),
        Stop::Truncation { .. } => "truncation".to_owned(),
        Stop::Error(message) => message.clone(),
        Stop::Interrupted => "interrupted".to_owned(),
        Stop::Ended => "ended".to_owned(),
    }
}

/// Whether the script is just an expression that calls a user's function, as `pay(12)` is.
fn is_one_statement_with_call(script: &Listing, engine: &Engine) -> bool {
    let (tokens, functions) = (tokens(script.text.trim_ascii()), engine.machine.functions());
    let is_users = |name: &[u8]| {
        functions
            .iter()
            .any(|function| function.source.is_some() && function.name.as_bytes() == name)
    };
    !tokens.iter().any(|token| {
        matches!(
            token.kind,
            Kind::Newline | Kind::Semicolon | Kind::OpenBrace
        )
    }) && tokens.windows(2).any(|pair| {
        pair[1].kind == Kind::OpenParen && is_users(&script.text.trim_ascii()[pair[0].span.range()])
    })
}
