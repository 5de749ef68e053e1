//! One file for each pane: its state, and how it is drawn.

pub mod editor;
pub mod functions;
pub mod inspector;
pub mod record;
pub mod scrollback;
pub mod source;
pub mod stack;
pub mod status;
pub mod text_model;

use std::sync::Arc;

use crate::engine::FunctionInfo;
use crate::number::Number;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pane {
    Editor,
    Source,
    Scrollback,
    Variables,
    Stack,
    Functions,
}

/// What a pane's selected row stands for.
pub enum Selection {
    Input(String),
    /// A line of text, or a message.
    Text(String),
    Result {
        text: Arc<str>,
        value: Number,
        base: u32,
    },
    Variable {
        name: String,
        value: Number,
    },
    Array(String),
    Function(Arc<FunctionInfo>),
}

impl Selection {
    /// What stands for it in the editor: its source, its digits or its name.
    pub fn text(&self) -> String {
        match self {
            Self::Input(text) | Self::Text(text) | Self::Variable { name: text, .. } => {
                text.clone()
            }
            Self::Result { text, .. } => text.to_string(),
            Self::Array(name) => format!("{name}[]"),
            Self::Function(function) => match &function.source {
                Some(source) => String::from_utf8_lossy(source).replace("\r\n", "\n"),
                None => format!("/* Built in: {}. */\n{}", function.help, function.signature),
            },
        }
    }
}
