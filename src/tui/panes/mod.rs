//! The panes. The editor is always there; the others are listed in [`all`].

mod calls;
pub mod editor;
mod functions;
mod question;
pub mod scrollback;
mod source;
mod variables;

use super::action::Action;
use super::component::{KeyHint, Pane};
use super::context::Context;
use super::message::Message;
use crate::workbench::command::Verb;

/// Within a region, from top to bottom.
pub fn all() -> Vec<Box<dyn Pane>> {
    vec![
        Box::new(source::SourcePane::default()),
        Box::new(scrollback::Scrollback::default()),
        Box::new(variables::Variables::default()),
        Box::new(calls::Calls::default()),
        Box::new(functions::Functions::default()),
        Box::new(question::Question),
    ]
}

fn reuse_selection(pane: &dyn Pane, context: &mut Context) {
    if let Some(selection) = pane.selection(context) {
        context.send(Message::Reuse(selection));
    }
}

/// The hints of a pane whose rows are values.
fn value_hints() -> Vec<KeyHint> {
    vec![
        KeyHint::of(Action::Open, "open"),
        KeyHint::of(Action::Reuse, "reuse"),
        KeyHint::of(Verb::Copy, "copy"),
        KeyHint::of(Action::Leave, "editor"),
        KeyHint::of(Verb::Search, "search"),
        KeyHint::of(Action::NextPane, "panes"),
    ]
}
