//! The engine's state at one moment, for the panes and the preview. Values are shared, not copied.

use std::sync::Arc;

use crate::engine::bytecode::{ArrayName, Slot};
use crate::engine::{FunctionInfo, Machine, NameTable, Value};
use crate::syntax::Location;

pub struct Snapshot {
    pub machine: Arc<Machine>,
    /// Where the machine stood, if it was in the midst of a run.
    pub location: Option<Location>,
    /// The user's by name, then the library's.
    pub functions: Vec<Arc<FunctionInfo>>,
    /// The names that hold something, in order.
    names: Vec<NameIndex>,
    /// Which of `names` are arrays.
    array_positions: Vec<usize>,
}

/// An index into one of a machine's tables of names.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum NameIndex {
    Variable(u32),
    Array(u32),
}

impl NameIndex {
    fn name(self, machine: &Machine) -> &str {
        match self {
            Self::Variable(index) => machine.variable_names().at(index as usize).0,
            Self::Array(index) => machine.array_names().at(index as usize).0,
        }
    }
}

impl Snapshot {
    /// The count of variables and arrays.
    pub fn value_count(&self) -> usize {
        self.names.len()
    }

    /// The variable or array at this position in the order of names.
    pub fn value_at(&self, position: usize) -> (&str, Value) {
        let machine = &self.machine;
        match self.names[position] {
            NameIndex::Variable(index) => {
                let (name, slot) = machine.variable_names().at(index as usize);
                (name, Value::Scalar(machine.slot(slot).value()))
            }
            NameIndex::Array(index) => {
                let (name, array) = machine.array_names().at(index as usize);
                (name, Value::Array(machine.arrays().named(array).clone()))
            }
        }
    }

    pub fn array_positions(&self) -> &[usize] {
        &self.array_positions
    }

    pub fn values_starting_with(&self, start: &str) -> impl Iterator<Item = (&str, Value)> {
        let first = self
            .names
            .partition_point(|index| index.name(&self.machine) < start);
        (first..self.names.len())
            .map(|position| self.value_at(position))
            .take_while(move |(name, _)| name.starts_with(start))
    }
}

/// Takes snapshots, and keeps the order of names between them: sorting 100,000 takes longer than a
/// frame.
#[derive(Default)]
pub struct Snapshotter {
    variables: NameTable<Slot>,
    arrays: NameTable<ArrayName>,
    sorted: Vec<NameIndex>,
}

impl Snapshotter {
    pub fn take(&mut self, machine: Arc<Machine>, location: Option<Location>) -> Arc<Snapshot> {
        self.follow_names(&machine);
        let mut names = Vec::with_capacity(self.sorted.len());
        let mut array_positions = Vec::new();
        for &name in &self.sorted {
            match name {
                NameIndex::Variable(index) => {
                    if machine
                        .assigned(self.variables.value_at(index as usize))
                        .is_some()
                    {
                        names.push(name);
                    }
                }
                NameIndex::Array(index) => {
                    if !machine
                        .arrays()
                        .named(self.arrays.value_at(index as usize))
                        .is_empty()
                    {
                        array_positions.push(names.len());
                        names.push(name);
                    }
                }
            }
        }
        Arc::new(Snapshot {
            functions: machine.functions(),
            machine,
            location,
            names,
            array_positions,
        })
    }

    fn follow_names(&mut self, machine: &Machine) {
        /// With more new names than this, sorting all is quicker than inserting each.
        const MOST_INSERTED: usize = 64;
        let variables = machine.variable_names();
        let arrays = machine.array_names();
        let kept_variables = variables.common_length(&self.variables);
        let kept_arrays = arrays.common_length(&self.arrays);
        let kept = kept_variables + kept_arrays;
        if kept == self.sorted.len() && kept == variables.len() + arrays.len() {
            return;
        }
        self.sorted.retain(|&name| match name {
            NameIndex::Variable(index) => (index as usize) < kept_variables,
            NameIndex::Array(index) => (index as usize) < kept_arrays,
        });
        let new_variables =
            (kept_variables as u32..variables.len() as u32).map(NameIndex::Variable);
        let new_arrays = (kept_arrays as u32..arrays.len() as u32).map(NameIndex::Array);
        let new_names = new_variables.chain(new_arrays);
        let key = |name: &NameIndex| (name.name(machine), *name);
        if variables.len() + arrays.len() - kept > MOST_INSERTED {
            self.sorted.extend(new_names);
            self.sorted.sort_unstable_by_key(key);
        } else {
            for name in new_names {
                let position = self.sorted.partition_point(|other| key(other) < key(&name));
                self.sorted.insert(position, name);
            }
        }
        self.variables = variables.clone();
        self.arrays = arrays.clone();
    }
}
