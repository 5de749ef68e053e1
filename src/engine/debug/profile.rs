//! How often each line ran, and how long each function took.

use std::sync::Arc;
use std::time::Duration;

use rustc_hash::FxHashMap;

use crate::engine::Machine;
use crate::engine::bytecode::FunctionId;

#[derive(Clone, Default)]
pub struct Profile {
    hits: FxHashMap<Arc<str>, FxHashMap<u64, u64>>,
    /// By function id.
    usage: Vec<Usage>,
}

#[derive(Clone, Copy, Default)]
pub struct Usage {
    pub calls: u64,
    /// Without the time of the functions that it called.
    pub time: Duration,
}

impl Profile {
    pub(super) fn count_hit(&mut self, origin: &Arc<str>, line: u64) {
        let lines = match self.hits.get_mut(origin) {
            Some(lines) => lines,
            None => self.hits.entry(Arc::clone(origin)).or_default(),
        };
        *lines.entry(line).or_default() += 1;
    }

    pub(super) fn usage_of(&mut self, function: FunctionId) -> &mut Usage {
        if self.usage.len() <= function.index() {
            self.usage.resize(function.index() + 1, Usage::default());
        }
        &mut self.usage[function.index()]
    }

    pub fn hits(&self, origin: &str, line: u64) -> Option<u64> {
        self.hits.get(origin)?.get(&line).copied()
    }

    /// Each function that ran, slowest first. The top level has no name.
    pub fn functions<'a>(&self, machine: &'a Machine) -> Vec<(Option<&'a str>, Usage)> {
        let named = self
            .usage
            .iter()
            .zip(&machine.program.functions)
            .enumerate();
        let mut functions: Vec<_> = named
            .filter(|(index, (usage, _))| *index == 0 || usage.calls > 0)
            .map(|(index, (usage, function))| ((index > 0).then_some(&*function.name), *usage))
            .collect();
        functions.sort_by_key(|(_, usage)| std::cmp::Reverse(usage.time));
        functions
    }
}
