//! How often each line ran, and how long each function took.

use std::sync::Arc;
use std::time::Duration;

use rustc_hash::FxHashMap;

use crate::engine::Machine;
use crate::engine::bytecode::FunctionId;
use crate::syntax::Origin;

#[derive(Clone, Default)]
pub struct Profile {
    hits: FxHashMap<Origin, FxHashMap<u64, u64>>,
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

impl Profile {
    pub(super) fn count_hit(&mut self, origin: &Origin, line: u64) {
        let lines = match self.hits.get_mut(origin) {
            Some(lines) => lines,
            None => self.hits.entry(origin.clone()).or_default(),
        };
        *lines.entry(line).or_default() += 1;
    }

    pub(super) fn count_call(&mut self, function: FunctionId) {
        self.usage_of(function).0 += 1;
    }

    pub(super) fn add_time(&mut self, function: FunctionId, time: Duration) {
        self.usage_of(function).1 += time;
    }

    fn usage_of(&mut self, function: FunctionId) -> &mut (u64, Duration) {
        if self.usage.len() <= function.index() {
            self.usage.resize(function.index() + 1, (0, Duration::ZERO));
        }
        &mut self.usage[function.index()]
    }

    pub(super) fn bytes(&self) -> usize {
        let lines: usize = self.hits.values().map(FxHashMap::capacity).sum();
        lines * size_of::<(u64, u64)>() + size_of_val(&self.usage[..])
    }

    pub fn hits(&self, origin: &Origin, line: u64) -> Option<u64> {
        self.hits.get(origin)?.get(&line).copied()
    }

    /// Each function that ran, slowest first.
    pub fn functions(&self, machine: &Machine) -> Vec<FunctionUsage> {
        let mut functions = Vec::new();
        for (id, &(calls, time)) in (0..).map(FunctionId).zip(&self.usage) {
            if id == FunctionId::BLOCK {
                functions.push(FunctionUsage {
                    name: None,
                    calls,
                    time,
                });
            } else if calls > 0 {
                let name = Some(Arc::clone(machine.function_name(id)));
                functions.push(FunctionUsage { name, calls, time });
            }
        }
        functions.sort_by_key(|usage| std::cmp::Reverse(usage.time));
        functions
    }
}
