//! The calls in progress, and whose value each name stands for.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::machine::ArrayId;
use crate::engine::program::{Defined, declaration};
use crate::engine::{Machine, Value};
use crate::syntax::{Kind, LocalKind, Location, tokens};

/// A runaway recursion has millions of frames; the innermost ones tell the story.
const FRAMES_SHOWN: usize = 200;
/// Callers' hidden locals are listed this far out from the selected frame.
const HIDDEN_CALLERS_SHOWN: usize = 8;

#[derive(Clone, Debug)]
pub struct StackFrame {
    /// 0 is the top level.
    pub depth: usize,
    /// `None` for the top level.
    pub function: Option<Arc<str>>,
    /// Each parameter as declared, and its value unless it is an array.
    pub arguments: Vec<(String, Option<String>)>,
    pub location: Location,
}

impl StackFrame {
    /// As in `pay(n=12, owed[])`, or `pay(12, owed[])` without names.
    pub fn call(&self, has_names: bool) -> String {
        let arguments = self.arguments.iter().map(|(name, value)| match value {
            Some(value) if has_names => format!("{name}={value}"),
            _ => value.as_ref().unwrap_or(name).clone(),
        });
        self.function.as_ref().map_or_else(
            || "top level".to_owned(),
            |name| format!("{name}({})", arguments.collect::<Vec<_>>().join(", ")),
        )
    }
}

/// A call, as in `pay#2`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Owner {
    pub function: Arc<str>,
    pub depth: usize,
}

impl std::fmt::Display for Owner {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}#{}", self.function, self.depth)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Parameter,
    Auto,
    Global,
}

#[derive(Clone)]
pub struct Binding {
    pub name: String,
    pub value: Value,
    pub role: Role,
    pub owner: Option<Owner>,
    /// The nearest later call with a local of the same name.
    pub hidden_by: Option<Owner>,
    /// For a reference parameter: the array's own name, and its owner unless it is global.
    pub points_to: Option<(String, Option<Owner>)>,
    /// A caller's local that the selected function names and reaches: the classic bc bug.
    pub is_captured: bool,
}

#[derive(Default)]
pub struct ScopeView {
    /// Innermost first.
    pub frames: Vec<StackFrame>,
    pub locals: Vec<Binding>,
    pub callers: Vec<Binding>,
    pub globals: Vec<Binding>,
}

/// A name in one of the two name spaces of values; true for an array.
type Key = (Arc<str>, bool);

/// Gathers a view while walking out from the innermost call.
#[derive(Default)]
struct Survey {
    view: ScopeView,
    selected: usize,
    /// The names that the selected function's source has.
    mentioned: FxHashSet<Key>,
    latest_owners: FxHashMap<Key, Owner>,
    /// Reference parameters whose array's owner is yet to be met: depth, name and array.
    references: Vec<(usize, String, ArrayId)>,
}

impl Machine {
    /// Calls `look` while names mean what they mean at `depth`.
    pub fn seen_from<T>(&mut self, depth: usize, look: impl FnOnce(&mut Self) -> T) -> T {
        let (mut cursor, innermost) = (self.state.innermost(), self.depth());
        self.state
            .look_from(depth.min(innermost), &mut cursor, &self.program);
        let seen = look(self);
        self.state.look_from(innermost, &mut cursor, &self.program);
        seen
    }

    /// A fork in which names mean what they mean at `depth`.
    pub fn fork_at(&mut self, depth: usize) -> Self {
        self.seen_from(depth, |machine| machine.fork())
    }

    pub fn scope_view(&mut self, selected: usize) -> ScopeView {
        let (mut cursor, innermost) = (self.state.innermost(), self.depth());
        let mut survey = Survey {
            selected,
            ..Survey::default()
        };
        for depth in (0..=innermost).rev() {
            self.state.look_from(depth, &mut cursor, &self.program);
            let defined = self.program.defined(self.state.position_at(depth).function);
            if innermost - depth < FRAMES_SHOWN || depth == 0 {
                let function = defined.map(|defined| Arc::clone(&defined.info.name));
                let arguments = defined
                    .map(|defined| self.arguments(defined))
                    .unwrap_or_default();
                survey.view.frames.push(StackFrame {
                    depth,
                    function,
                    arguments,
                    location: self.location_at(depth),
                });
            }
            match defined {
                Some(defined) => survey.add_call(self, defined, depth),
                None => survey.add_globals(self),
            }
        }
        self.state.look_from(innermost, &mut cursor, &self.program);
        survey.view
    }

    fn arguments(&self, defined: &Defined) -> Vec<(String, Option<String>)> {
        let value_of = |name, kind| {
            self.variable(name)
                .filter(|_| kind == LocalKind::Scalar)
                .map(|value| value.abbreviate(12))
        };
        let parameters = defined.locals[..defined.code.signature.is_array.len()].iter();
        parameters
            .map(|(name, kind)| (declaration(name, *kind), value_of(name, *kind)))
            .collect()
    }

    fn array_id(&self, name: &str) -> Option<ArrayId> {
        self.program
            .arrays
            .get(name.as_bytes())
            .map(|&array| self.state.arrays.binding(array))
    }
}

impl Survey {
    fn add_call(&mut self, machine: &Machine, defined: &Defined, depth: usize) {
        if depth == self.selected {
            self.mentioned = mentioned_names(defined.code.source.slice(defined.span));
        }
        let owner = Owner {
            function: Arc::clone(&defined.info.name),
            depth,
        };
        for (index, (name, kind)) in defined.locals.iter().enumerate() {
            let key = (Arc::clone(name), *kind != LocalKind::Scalar);
            let hidden_by = self.latest_owners.insert(key.clone(), owner.clone());
            if *kind == LocalKind::Array {
                self.resolve_references(machine, name, Some(&owner));
            }
            let is_reached = hidden_by
                .as_ref()
                .is_none_or(|hider| hider.depth > self.selected);
            if depth > self.selected
                || !(is_reached || self.selected - depth <= HIDDEN_CALLERS_SHOWN)
            {
                continue;
            }
            let value = match kind {
                LocalKind::Scalar => {
                    Value::Scalar(machine.variable(name).cloned().unwrap_or_default())
                }
                _ => Value::Array(machine.array(name).cloned().unwrap_or_default()),
            };
            if *kind == LocalKind::ArrayReference {
                self.references.extend(
                    machine
                        .array_id(name)
                        .map(|id| (depth, name.to_string(), id)),
                );
            }
            let role = if index < defined.code.signature.is_array.len() {
                Role::Parameter
            } else {
                Role::Auto
            };
            let is_captured = depth < self.selected && is_reached && self.mentioned.contains(&key);
            let binding = Binding {
                name: name.to_string(),
                value,
                role,
                owner: Some(owner.clone()),
                hidden_by,
                points_to: None,
                is_captured,
            };
            if depth == self.selected {
                &mut self.view.locals
            } else {
                &mut self.view.callers
            }
            .push(binding);
        }
    }

    fn add_globals(&mut self, machine: &Machine) {
        for name in machine.program.arrays.keys() {
            self.resolve_references(machine, crate::engine::program::name_text(name), None);
        }
        for (name, value) in machine.values() {
            let hidden_by = self
                .latest_owners
                .get(&(name.into(), matches!(value, Value::Array(_))))
                .cloned();
            let name = name.to_owned();
            self.view.globals.push(Binding {
                name,
                value,
                role: Role::Global,
                owner: None,
                hidden_by,
                points_to: None,
                is_captured: false,
            });
        }
    }

    /// Tells the references to the array now called `name` whose it is.
    fn resolve_references(&mut self, machine: &Machine, name: &str, owner: Option<&Owner>) {
        let ScopeView {
            locals, callers, ..
        } = &mut self.view;
        for (depth, parameter, _) in self
            .references
            .extract_if(.., |(.., id)| Some(*id) == machine.array_id(name))
        {
            let is_parameter = |binding: &&mut Binding| {
                binding.name == parameter
                    && matches!(binding.value, Value::Array(_))
                    && binding.owner.as_ref().is_some_and(|own| own.depth == depth)
            };
            if let Some(binding) = locals.iter_mut().chain(&mut *callers).find(is_parameter) {
                binding.points_to = Some((name.to_owned(), owner.cloned()));
            }
        }
    }
}

fn mentioned_names(source: &[u8]) -> FxHashSet<Key> {
    let tokens = tokens(source);
    let names = tokens
        .windows(2)
        .filter(|pair| pair[0].kind == Kind::Name && pair[1].kind != Kind::OpenParen);
    names
        .map(|pair| {
            (
                String::from_utf8_lossy(&source[pair[0].span.range()]).into(),
                pair[1].kind == Kind::OpenBracket,
            )
        })
        .collect()
}
