//! What stays on the ordinary terminal when the screen has closed.

use std::io::{self, Write};

use super::context::Context;
use super::wording;
use crate::engine::Severity;
use crate::text::visible;
use crate::workbench::{Notice, Record, Tone};

/// Says what became of the last orders, from record number `unseen` on: the user saw none of it.
pub fn print(context: &Context, unseen: usize) {
    let tape = context.workbench.tape();
    let mut text = String::new();
    for record in (unseen..tape.numbers().end).filter_map(|number| tape.get(number)) {
        match record {
            Record::Diagnostic(diagnostic) if diagnostic.severity == Severity::Error => {
                text += &diagnostic.to_string();
            }
            Record::Notice(notice) => {
                let (tone, words) = wording::notice(notice);
                let is_about_file = matches!(
                    **notice,
                    Notice::Saved { .. } | Notice::Exported(_) | Notice::NotReplaced(_)
                );
                if is_about_file || matches!(tone, Tone::Warning | Tone::Error) {
                    text += &format!("bcx: {}\n", visible(&words.replace('\n', "; ")));
                }
            }
            _ => {}
        }
    }
    // The terminal may have hung up.
    io::stderr().write_all(text.as_bytes()).ok();
}
