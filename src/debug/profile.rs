//! How often each line ran, the most that it lost to truncation, and how long each function took.

use std::sync::Arc;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::observer::{Instruction, Observer};
use super::truncation::{Threshold, can_truncate};
use crate::engine::bytecode::{FunctionId, Op};
use crate::engine::{Machine, Site};
use crate::number::Budget;
use crate::syntax::Origin;

const LOSSES_RANKED: usize = 8;

#[derive(Clone, Default)]
pub struct Profile {
    indexes: FxHashMap<(Origin, u64), usize>,
    /// Hits, and the worst loss.
    lines: Vec<(u64, Threshold)>,
    /// Calls and time, by function id.
    usage: Vec<(u64, Duration)>,
}

#[derive(Clone, Debug)]
pub struct FunctionUsage {
    /// `None` for the top level.
    pub name: Option<Arc<str>>,
    pub calls: u64,
    /// Without the time of the functions that it called.
    pub time: Duration,
}

#[derive(Clone, Debug)]
pub struct LineLoss {
    pub origin: Origin,
    pub line: u64,
    /// Of one operation's result.
    pub share: f64,
}

impl Profile {
    fn index_of(&mut self, origin: &Origin, line: u64) -> usize {
        *self
            .indexes
            .entry((origin.clone(), line))
            .or_insert_with(|| {
                self.lines.push((0, Threshold::new(0.0)));
                self.lines.len() - 1
            })
    }

    fn usage_of(&mut self, function: FunctionId) -> &mut (u64, Duration) {
        if self.usage.len() <= function.index() {
            self.usage.resize(function.index() + 1, (0, Duration::ZERO));
        }
        &mut self.usage[function.index()]
    }

    pub fn hits(&self, origin: &Origin, line: u64) -> Option<u64> {
        Some(self.lines[*self.indexes.get(&(origin.clone(), line))?].0).filter(|&hits| hits > 0)
    }

    /// Each function that ran, slowest first.
    pub fn functions(&self, machine: &Machine) -> Vec<FunctionUsage> {
        let mut functions = Vec::new();
        for (id, &(calls, time)) in (0..).map(FunctionId).zip(&self.usage) {
            if id == FunctionId::BLOCK || calls > 0 {
                let name = (id != FunctionId::BLOCK).then(|| Arc::clone(machine.function_name(id)));
                functions.push(FunctionUsage { name, calls, time });
            }
        }
        functions.sort_by_key(|usage| std::cmp::Reverse(usage.time));
        functions
    }

    /// The lines that lost most, worst first.
    pub fn losses(&self) -> Vec<LineLoss> {
        let loss = |((origin, line), &index): (&(Origin, u64), &usize)| LineLoss {
            origin: origin.clone(),
            line: *line,
            share: self.lines[index].1.share(),
        };
        let mut losses: Vec<_> = self
            .indexes
            .iter()
            .map(loss)
            .filter(|loss| loss.share > 0.0)
            .collect();
        losses.sort_by(|a, b| b.share.total_cmp(&a.share).then(a.line.cmp(&b.line)));
        losses.truncate(LOSSES_RANKED);
        losses
    }
}

/// The observer of a replay that adds to a profile.
pub struct Profiler {
    pub profile: Profile,
    budget: Budget,
    /// The function that has been running, and since when.
    running: Option<(FunctionId, Instant)>,
    /// The line of the statement whose instructions are being noted.
    line: Option<usize>,
}

#[derive(Clone, Copy)]
pub struct ProfileNote {
    line: Option<usize>,
    is_hit: bool,
    may_truncate: bool,
    /// Whether another function may be running from here on.
    switches: bool,
}

impl Profiler {
    pub fn new(profile: Profile, budget: Budget) -> Self {
        Self {
            profile,
            budget,
            running: None,
            line: None,
        }
    }

    /// Charges the time so far to the function that was running.
    pub fn switch_to(&mut self, next: Option<FunctionId>) {
        let now = Instant::now();
        if let Some((function, since)) =
            std::mem::replace(&mut self.running, next.map(|next| (next, now)))
        {
            self.profile.usage_of(function).1 += now - since;
        }
    }
}

impl Observer for Profiler {
    type Note = ProfileNote;

    fn note(
        &mut self,
        Instruction {
            code,
            address,
            op,
            statement,
            ..
        }: &Instruction,
    ) -> Option<ProfileNote> {
        if let Some(start) = statement {
            self.line = Some(self.profile.index_of(&code.source.origin, start.line));
        }
        let note = ProfileNote {
            line: self.line,
            is_hit: statement.is_some_and(|start| start.reaches_line),
            may_truncate: can_truncate(*op),
            switches: *address == 0
                || matches!(op, Op::Call(_))
                || matches!(code.ops[*address as usize - 1], Op::Call(_)),
        };
        (note.is_hit || note.may_truncate || note.switches).then_some(note)
    }

    fn observe(&mut self, note: &ProfileNote, site: &Site) -> bool {
        if note.switches || self.running.is_none() {
            let callee = match site.op() {
                Op::Call(index) => Some(site.code.calls[index as usize].function),
                _ => None,
            };
            if let Some(callee) = callee {
                self.profile.usage_of(callee).0 += 1;
            }
            let next = callee.unwrap_or(site.function);
            if self.running.is_none_or(|(function, _)| function != next) {
                self.switch_to(Some(next));
            }
        }
        if let Some((hits, worst)) = note.line.map(|index| &mut self.profile.lines[index]) {
            *hits += u64::from(note.is_hit);
            if note.may_truncate
                && worst.share() < 1.0
                && let Some(truncation) = worst.truncation(site, &self.budget)
            {
                *worst = Threshold::new(truncation.loss.relative());
            }
        }
        true
    }
}
