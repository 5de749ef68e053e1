//! The debugger as a whole: the program that is open, and what outlives its runs.

use std::sync::Arc;
use std::time::Duration;

use super::debuggee::{CatchUp, Debuggee};
use super::run::Motion;
use super::{
    BreakPlace, Breakpoint, Breakpoints, DebugError, DebugView, FunctionUsage, LineRef, Stop,
    Trigger, Watch, Watched, scope, sources,
};
use crate::engine::{Engine, Host, Machine, Sandbox};
use crate::syntax::{
    Expression, Origin, Source, SourceMap, Standard, Statement, StatementKind, parse_file,
};
use crate::text::nearest;

const WATCH_TIME: Duration = Duration::from_millis(50);

type Result<T = ()> = std::result::Result<T, DebugError>;

/// A move forward, relative to the selected call.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Movement {
    Step,
    Next,
    Finish,
    Continue,
    Until(LineRef),
}

#[derive(Default)]
pub struct Debugger {
    /// Raised by its owner after changes to the machine that going back must not lose. Each stop
    /// remembers the epoch that it is from.
    pub epoch: usize,
    debuggee: Option<Debuggee>,
    breakpoints: Breakpoints,
    watches: Vec<String>,
    sources: SourceMap,
    /// The source of the selected call.
    shown: Option<Source>,
    selected_depth: usize,
    shows_profile: bool,
}

impl Debugger {
    /// Why the open program stands where it does.
    pub fn stop(&self) -> Option<&Stop> {
        self.debuggee.as_ref().map(Debuggee::stop)
    }

    /// Whether a program is open and has not ended.
    pub fn is_paused(&self) -> bool {
        self.stop().is_some_and(|stop| !stop.is_end())
    }

    pub fn selected_depth(&self) -> usize {
        self.selected_depth
    }

    pub fn shown_origin(&self) -> Option<&Origin> {
        self.shown.as_ref().map(|shown| &shown.origin)
    }

    pub fn breakpoints(&self) -> &[Breakpoint] {
        &self.breakpoints.list
    }

    fn debuggee(&mut self) -> Result<&mut Debuggee> {
        self.debuggee.as_mut().ok_or(DebugError::NoProgram)
    }

    /// Closes any program, and opens `script` paused at its start.
    pub fn start(&mut self, script: Source, engine: &mut Engine, host: &mut dyn Host) {
        engine.machine.unwind();
        self.sources.insert(script.clone());
        let starts_inside_call =
            script.origin.path().is_none() && is_call(&script, &engine.machine);
        let mut debuggee = Debuggee::start(script, self.epoch, engine, host);
        if starts_inside_call {
            debuggee.advance(
                self.epoch,
                &Motion::Step,
                &Breakpoints::default(),
                engine,
                host,
            );
        }
        self.debuggee = Some(debuggee);
        self.selected_depth = engine.machine.depth();
    }

    /// Ends the program, keeping its globals and functions.
    pub fn close(&mut self, engine: &mut Engine) -> Result {
        self.debuggee()?;
        engine.machine.unwind();
        self.abandon();
        Ok(())
    }

    /// Forgets the program without touching the machine.
    pub fn abandon(&mut self) {
        (self.debuggee, self.shown, self.selected_depth) = (None, None, 0);
    }

    pub fn advance(
        &mut self,
        movement: &Movement,
        engine: &mut Engine,
        host: &mut dyn Host,
    ) -> Result {
        if self.debuggee()?.stop().is_end() {
            return Err(DebugError::Ended);
        }
        let motion = match movement {
            Movement::Step => Motion::Step,
            Movement::Next => Motion::Next(self.selected_depth),
            Movement::Finish if self.selected_depth == 0 => {
                return Err(DebugError::FinishAtTopLevel);
            }
            Movement::Finish => Motion::Finish(self.selected_depth),
            Movement::Continue => Motion::Continue,
            Movement::Until(place) => {
                let (origin, line) = self.find_line(place, &engine.machine)?;
                Motion::Until { origin, line }
            }
        };
        let debuggee = self.debuggee.as_mut().ok_or(DebugError::NoProgram)?;
        debuggee.advance(self.epoch, &motion, &self.breakpoints, engine, host);
        self.selected_depth = engine.machine.depth();
        Ok(())
    }

    pub fn back(&mut self, engine: &mut Engine, catch_up: CatchUp) -> Result {
        self.debuggee()?.back(engine, catch_up)?;
        self.selected_depth = engine.machine.depth();
        Ok(())
    }

    pub fn restart(
        &mut self,
        engine: &mut Engine,
        host: &mut dyn Host,
        catch_up: CatchUp,
    ) -> Result {
        let script = self.debuggee()?.rewind(engine, catch_up)?;
        self.start(script, engine, host);
        Ok(())
    }

    /// Starts again after an edit of the script, or of a library that it relies on.
    pub fn reload(
        &mut self,
        edited: Source,
        engine: &mut Engine,
        host: &mut dyn Host,
        catch_up: CatchUp,
    ) -> Result {
        let mut script = self.debuggee()?.rewind(engine, catch_up)?;
        if let Some(old) = self.sources.get(&edited.origin) {
            sources::follow_edit(old, &edited, &mut self.breakpoints);
        }
        if edited.origin == script.origin {
            script = edited;
        } else {
            engine.run_source(&edited, host);
            self.sources.insert(edited);
        }
        self.start(script, engine, host);
        Ok(())
    }

    pub fn select_frame(&mut self, depth: usize, machine: &Machine) -> Result {
        self.debuggee()?;
        let deepest = machine.depth();
        if depth > deepest {
            return Err(DebugError::NoSuchFrame { deepest });
        }
        self.selected_depth = depth;
        Ok(())
    }

    /// Moves down to a line with a statement.
    fn find_line(&mut self, place: &LineRef, machine: &Machine) -> Result<(Origin, u64)> {
        let source = match &place.file {
            Some(file) => sources::named(&mut self.sources, file, machine)?,
            None => self.shown.clone().ok_or(DebugError::NoSourceShown)?,
        };
        let found = sources::statement_lines(&source)
            .range(place.line..)
            .next()
            .copied();
        let origin = source.origin;
        match found {
            Some(line) => Ok((origin, line)),
            None => Err(DebugError::NoStatementFrom {
                origin,
                line: place.line,
            }),
        }
    }

    /// Accepts a function that is defined, or that the script will define. Before any script is
    /// open, any name will do.
    fn check_function(&self, name: &str, machine: &Machine) -> Result {
        let Some(debuggee) = &self.debuggee else {
            return Ok(());
        };
        let in_script = parse_file(debuggee.script(), Standard::Extended)
            .filter_map(|item| Some(String::from_utf8_lossy(item.function_name()?).into_owned()));
        let defined = machine
            .user_functions()
            .map(|defined| defined.info.name.to_string());
        let known: Vec<String> = in_script.chain(defined).collect();
        if known.iter().any(|function| function == name) {
            return Ok(());
        }
        Err(DebugError::NoSuchFunction {
            name: name.to_owned(),
            nearest: nearest(name, known.iter().map(String::as_str)).map(str::to_owned),
        })
    }

    pub fn add_breakpoint(
        &mut self,
        place: BreakPlace,
        condition: Option<String>,
        engine: &mut Engine,
    ) -> Result<Breakpoint> {
        let trigger = match place {
            BreakPlace::Truncation => Trigger::Truncation,
            BreakPlace::Change(watched) => Trigger::Change(watched),
            BreakPlace::ElementChange(array, index) => {
                let seen = engine.machine.fork_at(self.selected_depth);
                let index = Sandbox::new(engine, &seen).evaluate(&index)?;
                let index = index.to_i64(&engine.budget()).ok();
                let index = index.and_then(|index| usize::try_from(index).ok());
                Trigger::Change(Watched::Element(
                    array,
                    Some(index.ok_or(DebugError::NegativeIndex)?),
                ))
            }
            BreakPlace::Line(place) => {
                let (origin, line) = self.find_line(&place, &engine.machine)?;
                Trigger::Line { origin, line }
            }
            BreakPlace::Function(name) => {
                self.check_function(&name, &engine.machine)?;
                Trigger::Function(name)
            }
        };
        Ok(self.breakpoints.add(trigger, condition))
    }

    /// Sets or clears a breakpoint on a line of the source that is shown.
    pub fn toggle_breakpoint(&mut self, line: u64, machine: &Machine) -> Result {
        self.debuggee()?;
        let (origin, line) = self.find_line(&LineRef { file: None, line }, machine)?;
        let trigger = Trigger::Line { origin, line };
        let list = &mut self.breakpoints.list;
        match list
            .iter()
            .position(|breakpoint| breakpoint.trigger == trigger)
        {
            Some(index) => drop(list.remove(index)),
            None => drop(self.breakpoints.add(trigger, None)),
        }
        Ok(())
    }

    /// Deletes the breakpoints with these numbers, or all of them.
    pub fn delete_breakpoints(&mut self, numbers: Option<&[u32]>) -> Result<Vec<Breakpoint>> {
        let is_named = |breakpoint: &mut Breakpoint| {
            numbers.is_none_or(|numbers| numbers.contains(&breakpoint.number))
        };
        let deleted: Vec<_> = self.breakpoints.list.extract_if(.., is_named).collect();
        if deleted.is_empty() {
            return Err(DebugError::NoSuchBreakpoint);
        }
        Ok(deleted)
    }

    pub fn watch(&mut self, expression: String) {
        self.watches.retain(|watch| *watch != expression);
        self.watches.push(expression);
    }

    /// Drops a watch, or all of them.
    pub fn unwatch(&mut self, expression: Option<String>) -> Result {
        match expression {
            None => self.watches.clear(),
            Some(text) if self.watches.contains(&text) => {
                self.watches.retain(|watch| *watch != text)
            }
            Some(text) => return Err(DebugError::NotWatched(text)),
        }
        Ok(())
    }

    /// Each function that ran, slowest first. From now on the view has the hits of each line.
    pub fn profile(&mut self, machine: &Machine) -> Result<Vec<FunctionUsage>> {
        let functions = self.debuggee()?.profile().functions(machine);
        self.shows_profile = true;
        Ok(functions)
    }

    pub fn view(&mut self, engine: &mut Engine) -> Option<DebugView> {
        let debuggee = self.debuggee.as_ref()?;
        let (machine, depth) = (&mut engine.machine, self.selected_depth);
        let mut frames = Vec::new();
        let source = if debuggee.stop().is_end() {
            self.shown
                .take()
                .unwrap_or_else(|| debuggee.script().clone())
        } else {
            frames = scope::frames(machine);
            let code = machine.code(machine.position_at(depth).function);
            sources::whole(&mut self.sources, &code.source)
        };
        if let (Some(innermost), Some(focus)) = (frames.first_mut(), debuggee.focus()) {
            innermost.location = focus.clone();
        }
        self.shown = Some(source.clone());
        let seen = machine.fork_at(depth);
        let watches = self.watches.iter().map(|expression| Watch {
            value: Sandbox::timed(&seen, engine.settings, WATCH_TIME).evaluate(expression),
            expression: expression.clone(),
        });
        let breakpoint_lines =
            self.breakpoints
                .list
                .iter()
                .filter_map(|breakpoint| match &breakpoint.trigger {
                    Trigger::Line { origin, line } if *origin == source.origin => {
                        Some((*line, breakpoint.condition.is_some()))
                    }
                    _ => None,
                });
        Some(DebugView {
            stop: debuggee.stop().clone(),
            frames,
            selected_depth: depth,
            watches: watches.collect(),
            scope: scope::view(machine, depth),
            breakpoint_lines: breakpoint_lines.collect(),
            profile: self.shows_profile.then(|| Arc::clone(debuggee.profile())),
            source,
        })
    }
}

/// Whether the script is just one simple statement that calls a user's function, as `pay(12)` is.
fn is_call(script: &Source, machine: &Machine) -> bool {
    let items: Vec<_> = parse_file(script, Standard::Extended).take(2).collect();
    let [item] = &items[..] else { return false };
    let is_users = |name: &[u8]| {
        machine
            .user_functions()
            .any(|defined| defined.info.name.as_bytes() == name)
    };
    let is_simple = matches!(
        item.tree.statements[..],
        [Statement {
            kind: StatementKind::Expression(_) | StatementKind::Print(_),
            ..
        }]
    );
    is_simple
        && item.definition.is_none()
        && item.tree.nodes().any(|(_, node)| {
            matches!(node.expression, Expression::Call(_))
                && is_users(item.excerpt.slice(node.span))
        })
}
