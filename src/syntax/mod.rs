//! From text to trees: the lexer, the parser, and the places that errors point at.

mod advice;
mod extension;
mod lexer;
mod literal;
mod parser;
mod portable;
mod reader;
mod source;
mod token;
mod tree;

pub use extension::{Extension, ExtensionUse};
pub use lexer::{Lines, MAX_ITEM_BYTES, TextLines, tokens};
pub use literal::{Literal, Notation, ShortDecimal};
pub use parser::{MAX_NESTING, SyntaxError};
pub use portable::portable;
pub use reader::{Item, Reader, is_incomplete};
pub use source::{Excerpt, Location, Span};
pub use token::{KEYWORDS, Keyword, Kind, Relation, Token};
pub use tree::*;
