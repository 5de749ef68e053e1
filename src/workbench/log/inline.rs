//! Numbers in the middle of a printed line, which have no room for a note.

use super::notes::Notes;
use super::record::PrintedNumber;
use crate::number::Accuracy;

/// A value with this many places has them from the automatic scale, and not from its author.
const AUTOMATIC_PLACES: u32 = 30;

/// Where a number stands that waits for its verdict.
#[derive(Clone)]
pub struct InlineNumber {
    pub number: PrintedNumber,
    pub line: usize,
    pub start: usize,
}

/// With `≈` before it unless it is exact.
pub fn text_of(number: &PrintedNumber) -> String {
    let notes = &number.notes;
    let is_automatic = number.value.scale() >= AUTOMATIC_PLACES;
    match number
        .answer(None, Notes::USUAL_ROOM)
        .filter(|_| is_automatic)
    {
        Some(answer) => answer.marked(),
        None if notes.accuracy == Accuracy::Exact && !notes.is_cut_in_base => {
            number.text.to_string()
        }
        None => format!("≈{}", number.text),
    }
}

/// Whether its line shows it with wrong digits, or too few.
pub fn misleads(number: &PrintedNumber) -> bool {
    let is_answered = number.value.scale() >= AUTOMATIC_PLACES && number.answer(None, 0).is_some();
    number.notes.accuracy.is_misleading() && !is_answered
}
