//! A record as one line of `tape.jsonl`. These names are a stored format: they may gain fields with
//! defaults, and must otherwise stay as they are.

use std::borrow::Cow;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::engine::Diagnostic;
use crate::number::{Budget, Number, Numeral};
use crate::workbench::notice::{Notice, Tone};
use crate::workbench::plot::Plot;
use crate::workbench::tape::{Assignment, Input, Notes, PrintedNumber, Record};

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Line<'a> {
    Input(Cow<'a, str>),
    Result(StoredNumber<'a>),
    Assignment(Cow<'a, Assignment>),
    Text(Cow<'a, str>),
    Diagnostic(Box<Cow<'a, Diagnostic>>),
    Note(Tone, Cow<'a, str>),
    Plot(Cow<'a, Plot>),
}

#[derive(Serialize, Deserialize)]
struct StoredNumber<'a> {
    text: Cow<'a, str>,
    base: u32,
    scale: u32,
    /// The coefficient in hexadecimal, where the text does not give it exactly.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    hex: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    serial: Option<u32>,
    #[serde(flatten)]
    notes: Notes,
}

impl<'a> StoredNumber<'a> {
    fn of(number: &'a PrintedNumber) -> Self {
        let PrintedNumber {
            text,
            value,
            base,
            serial,
            notes,
        } = number;
        Self {
            serial: serial.and_then(|serial| serial.try_into().ok()),
            notes: notes.clone(),
            text: Cow::Borrowed(text),
            base: *base,
            scale: value.scale(),
            hex: (*base != 10 || value.is_zero()).then(|| value.coefficient_hex()),
        }
    }

    fn restore(self) -> Option<PrintedNumber> {
        let is_printable = self
            .text
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || b"-. ".contains(&byte));
        if self.base < 2 || !is_printable || !self.notes.accuracy.is_sound() {
            return None;
        }
        let (is_negative, digits) = (
            self.text.starts_with('-'),
            self.text.trim_start_matches('-'),
        );
        let value = match &self.hex {
            Some(hex) => Number::from_coefficient_hex(is_negative, hex, self.scale)?,
            None => {
                let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
                let (whole, fraction) = (whole.as_bytes(), fraction.as_bytes());
                let magnitude = Numeral { whole, fraction }
                    .value(10, &Budget::default())
                    .ok()?;
                if is_negative {
                    magnitude.negated()
                } else {
                    magnitude
                }
            }
        };
        Some(PrintedNumber {
            text: self.text.into(),
            value,
            base: self.base,
            serial: self.serial.map(u64::from),
            notes: self.notes,
        })
    }
}

/// A notice must have been put into words.
pub fn write_line(record: &Record, bytes: &mut Vec<u8>) {
    let line = match record {
        Record::Input(input) => Line::Input((&input.text).into()),
        Record::Assignment(assignment) => Line::Assignment(Cow::Borrowed(assignment)),
        Record::Result(number) => Line::Result(StoredNumber::of(number)),
        Record::Text(text) => Line::Text(text.into()),
        Record::Diagnostic(diagnostic) => Line::Diagnostic(Box::new(Cow::Borrowed(diagnostic))),
        Record::Notice(notice) => match &**notice {
            Notice::Worded(tone, text) => Line::Note(*tone, text.into()),
            _ => unreachable!("the stored tape has only worded notices"),
        },
        Record::Plot(plot) => Line::Plot(Cow::Borrowed(plot)),
    };
    serde_json::to_writer(&mut *bytes, &line).expect("it is plain data");
    bytes.push(b'\n');
}

pub fn parse_line(line: &[u8]) -> Option<Record> {
    Some(match serde_json::from_slice(line).ok()? {
        Line::Input(text) => Record::Input(Input {
            text: text.into_owned(),
            step: None,
            is_stored: true,
        }),
        Line::Assignment(assignment) if !assignment.notes.accuracy.is_sound() => return None,
        Line::Assignment(assignment) => assignment.into_owned().into(),
        Line::Result(number) => Record::Result(number.restore()?),
        Line::Text(text) => Record::Text(text.into_owned()),
        Line::Diagnostic(diagnostic) => diagnostic.into_owned().into(),
        Line::Note(tone, text) => Notice::Worded(tone, text.into_owned()).into(),
        Line::Plot(plot) => Record::Plot(Arc::new(plot.is_drawable().then(|| plot.into_owned())?)),
    })
}

/// Whether a line is an input, and its text, without working out any value.
pub fn line_text(line: &[u8]) -> Option<(bool, String)> {
    let line = serde_json::from_slice(line).ok()?;
    let is_input = matches!(line, Line::Input(_));
    let text = match line {
        Line::Input(text) | Line::Text(text) | Line::Note(_, text) => text.into_owned(),
        Line::Result(number) => number.text.into_owned(),
        Line::Assignment(assignment) => format!("{} = {}", assignment.place, assignment.text),
        Line::Diagnostic(diagnostic) => diagnostic.headline(),
        Line::Plot(plot) => plot.title(),
    };
    Some((is_input, text))
}
