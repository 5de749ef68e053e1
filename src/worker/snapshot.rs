//! The engine's state in the form that the panes show. Values are shared, never copied.

use std::sync::Arc;

use crate::engine::debug::{Binding, Listing, Profile, Role, ScopeView, StackFrame};
use crate::engine::{FunctionInfo, Machine, Value};
use crate::syntax::Location;

pub struct Snapshot {
    /// For previews to run on.
    pub machine: Machine,
    pub variables: Vec<Section>,
    pub functions: Vec<Arc<FunctionInfo>>,
}

pub struct Section {
    pub title: Option<String>,
    pub entries: Vec<Entry>,
}

pub struct Entry {
    pub name: String,
    /// For a watch that has no value, the reason.
    pub value: Result<Value, String>,
    /// An array's assigned elements.
    pub count: usize,
    pub note: Option<String>,
    pub emphasis: Emphasis,
    pub is_watch: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Emphasis {
    Plain,
    Hidden,
    Suspect,
}

pub struct DebugView {
    /// Why the program stands here, in a few words.
    pub status: String,
    pub is_error: bool,
    pub is_ended: bool,
    pub listing: Listing,
    /// Where the selected frame stands.
    pub location: Option<Location>,
    pub frames: Vec<StackFrame>,
    pub selected_depth: usize,
    pub variables: Vec<Section>,
    /// The listing's lines that have a breakpoint, and whether it has a condition.
    pub breakpoint_lines: Vec<(u64, bool)>,
    pub profile: Option<Arc<Profile>>,
}

impl Entry {
    pub fn new(name: &str, value: Result<Value, String>) -> Self {
        let count = if let Ok(Value::Array(array)) = &value {
            array.count()
        } else {
            0
        };
        Self {
            name: name.to_owned(),
            value,
            count,
            note: None,
            emphasis: Emphasis::Plain,
            is_watch: false,
        }
    }

    fn of_binding(binding: Binding, names_owner: bool) -> Self {
        let role = if binding.role == Role::Parameter {
            "parameter"
        } else {
            "auto"
        };
        let owner = binding
            .owner
            .filter(|_| names_owner)
            .map(|owner| format!("{role} of {owner}"));
        let target = binding.points_to.map(|(name, owner)| match owner {
            Some(owner) => format!("→ {name}[] of {owner}"),
            None => format!("→ global {name}[]"),
        });
        let hider = binding
            .hidden_by
            .as_ref()
            .map(|hider| format!("hidden by {hider}"));
        let notes: Vec<String> = [owner, target, hider].into_iter().flatten().collect();
        let emphasis = match (binding.is_captured, binding.hidden_by) {
            (true, _) => Emphasis::Suspect,
            (_, Some(_)) => Emphasis::Hidden,
            _ => Emphasis::Plain,
        };
        Self {
            note: (!notes.is_empty()).then(|| notes.join(", ")),
            emphasis,
            ..Self::new(&binding.name, Ok(binding.value))
        }
    }
}

impl Snapshot {
    pub fn of(machine: &Machine) -> Self {
        let entries = machine
            .values()
            .into_iter()
            .map(|(name, value)| Entry::new(name, Ok(value)))
            .collect();
        Self {
            machine: machine.fork(),
            variables: vec![Section {
                title: None,
                entries,
            }],
            functions: machine.functions(),
        }
    }
}

/// Watches, then the selected frame's locals, those of its callers that it uses, the globals, and the rest.
pub fn scope_sections(
    watches: Vec<Entry>,
    ScopeView {
        locals,
        callers,
        globals,
        ..
    }: ScopeView,
) -> Vec<Section> {
    let frame = locals
        .first()
        .and_then(|binding| binding.owner.as_ref())
        .map(ToString::to_string)
        .unwrap_or_default();
    let entries = |bindings: Vec<Binding>, names_owner| {
        bindings
            .into_iter()
            .map(|binding| Entry::of_binding(binding, names_owner))
            .collect()
    };
    let (captured, callers) = callers.into_iter().partition(|binding| binding.is_captured);
    let sections: [(_, Vec<_>); 5] = [
        (
            "watches".to_owned(),
            watches
                .into_iter()
                .map(|watch| Entry {
                    is_watch: true,
                    ..watch
                })
                .collect(),
        ),
        (frame, entries(locals, false)),
        ("from callers".to_owned(), entries(captured, true)),
        ("globals".to_owned(), entries(globals, false)),
        ("callers".to_owned(), entries(callers, true)),
    ];
    sections
        .into_iter()
        .filter(|(_, entries)| !entries.is_empty())
        .map(|(title, entries)| Section {
            title: Some(title),
            entries,
        })
        .collect()
}
