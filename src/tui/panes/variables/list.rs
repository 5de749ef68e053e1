//! What the Variables pane lists: the globals, or the scopes of a paused program.

use std::sync::Arc;

use crate::debug::{Binding, DebugView, Role, Watch};
use crate::engine::Value;
use crate::workbench::Snapshot;

#[derive(Clone)]
pub enum ListItem {
    Title(Arc<str>),
    Entry(Entry),
}

#[derive(Clone)]
pub struct Entry {
    /// The title that it stands under.
    pub section: Option<Arc<str>>,
    pub name: String,
    /// For a watch that has no value, the reason.
    pub value: Result<Value, String>,
    pub note: Option<String>,
    pub emphasis: Emphasis,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Emphasis {
    Plain,
    Watch,
    Hidden,
    /// A caller's local that the selected function uses.
    Suspect,
}

#[derive(Clone, Copy)]
pub enum List<'a> {
    /// Items are made only as they are asked for, as there may be a great many.
    Globals(&'a Snapshot),
    Scopes(&'a [ListItem]),
}

impl List<'_> {
    pub fn len(self) -> usize {
        match self {
            Self::Globals(snapshot) => snapshot.value_count(),
            Self::Scopes(items) => items.len(),
        }
    }

    pub fn item(self, position: usize) -> ListItem {
        match self {
            Self::Globals(snapshot) => {
                let (name, value) = snapshot.value_at(position);
                ListItem::Entry(Entry::new(name, Ok(value)))
            }
            Self::Scopes(items) => items[position].clone(),
        }
    }

    /// The positions of the items that may take more than one row.
    pub fn expandable(self) -> Vec<usize> {
        let is_expandable = |item: &ListItem| matches!(item, ListItem::Entry(entry) if entry.note.is_some() || matches!(entry.value, Ok(Value::Array(_))));
        match self {
            Self::Globals(snapshot) => snapshot.array_positions().to_vec(),
            Self::Scopes(items) => (0..items.len())
                .filter(|&at| is_expandable(&items[at]))
                .collect(),
        }
    }
}

impl Entry {
    fn new(name: &str, value: Result<Value, String>) -> Self {
        Self {
            section: None,
            name: name.to_owned(),
            value,
            note: None,
            emphasis: Emphasis::Plain,
        }
    }

    /// An array's assigned elements.
    pub fn element_count(&self) -> usize {
        match &self.value {
            Ok(Value::Array(array)) => array.count(),
            _ => 0,
        }
    }

    fn of_watch(watch: &Watch) -> Self {
        let value = match &watch.value {
            Ok(value) => Ok(Value::Scalar(value.clone())),
            Err(error) if error.is_interrupt() => Err("takes too long".to_owned()),
            Err(error) => Err(error.message.clone()),
        };
        Self {
            emphasis: Emphasis::Watch,
            ..Self::new(&watch.expression, value)
        }
    }

    fn of_binding(binding: &Binding, names_owner: bool) -> Self {
        let mut notes = Vec::new();
        if let Some(owner) = binding.owner.as_ref().filter(|_| names_owner) {
            let role = if binding.role == Role::Parameter {
                "parameter"
            } else {
                "auto"
            };
            notes.push(format!("{role} of {owner}"));
        }
        match &binding.points_to {
            Some((name, Some(owner))) => notes.push(format!("→ {name}[] of {owner}")),
            Some((name, None)) => notes.push(format!("→ global {name}[]")),
            None => {}
        }
        notes.extend(
            binding
                .hidden_by
                .iter()
                .map(|hider| format!("hidden by {hider}")),
        );
        let emphasis = match (binding.is_captured, &binding.hidden_by) {
            (true, _) => Emphasis::Suspect,
            (false, Some(_)) => Emphasis::Hidden,
            (false, None) => Emphasis::Plain,
        };
        Self {
            note: (!notes.is_empty()).then(|| notes.join(", ")),
            emphasis,
            ..Self::new(&binding.name, Ok(binding.value.clone()))
        }
    }
}

/// Watches, the selected call's locals, those of its callers that it uses, the globals, and the
/// callers' other locals.
pub fn scope_items(view: &DebugView) -> Vec<ListItem> {
    let scope = &view.scope;
    let owner = scope
        .locals
        .first()
        .and_then(|binding| binding.owner.as_ref());
    let plain = |bindings: &[Binding]| -> Vec<Entry> {
        bindings
            .iter()
            .map(|binding| Entry::of_binding(binding, false))
            .collect()
    };
    let callers = |is_captured: bool| -> Vec<Entry> {
        let bindings = scope
            .callers
            .iter()
            .filter(|binding| binding.is_captured == is_captured);
        bindings
            .map(|binding| Entry::of_binding(binding, true))
            .collect()
    };
    let sections = [
        (
            "watches".to_owned(),
            view.watches.iter().map(Entry::of_watch).collect(),
        ),
        (
            owner.map(ToString::to_string).unwrap_or_default(),
            plain(&scope.locals),
        ),
        ("from callers".to_owned(), callers(true)),
        ("globals".to_owned(), plain(&scope.globals)),
        ("callers".to_owned(), callers(false)),
    ];
    let mut items = Vec::new();
    for (title, entries) in sections
        .into_iter()
        .filter(|(_, entries)| !entries.is_empty())
    {
        let title = Arc::<str>::from(title);
        items.push(ListItem::Title(Arc::clone(&title)));
        for entry in entries {
            items.push(ListItem::Entry(Entry {
                section: Some(Arc::clone(&title)),
                ..entry
            }));
        }
    }
    items
}
