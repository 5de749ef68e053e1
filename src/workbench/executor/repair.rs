//! `:precise`: corrections that may put a cut result right, from the first entry that fed it.

use std::sync::Arc;

use super::Result;
use crate::engine::{Machine, Severity};
use crate::workbench::command::Repair;
use crate::workbench::entry_id::EntryId;
use crate::workbench::log::{Branch, Log, Record, correctable};
use crate::workbench::notice::Refusal;
use crate::workbench::rescale::ScaleChange;

const SCALES: [u32; 10] = [20, 30, 40, 60, 100, 200, 500, 1000, 2000, 4000];

/// A branch to build, and the state to start it from.
pub type Attempt = (Branch, Arc<Machine>);

fn records(log: &Log, id: EntryId) -> impl Iterator<Item = &Record> {
    log.entry(id)
        .into_iter()
        .flat_map(|entry| entry.records.iter())
}

pub fn is_cured(log: &Log, id: EntryId) -> bool {
    let has_failed = |record: &Record| matches!(record, Record::Diagnostic(own) if own.severity == Severity::RuntimeError);
    !records(log, id)
        .any(|record| has_failed(record) || record.cut().is_some_and(|(_, is_near)| !is_near))
}

/// The entry to cure, and the attempts in their order.
pub fn attempts(repair: Repair, log: &Log) -> Result<(EntryId, Vec<Attempt>)> {
    let chosen = if let Repair::MoreScale(id) = repair {
        id
    } else {
        None
    };
    let id = chosen
        .or_else(|| log.find_entry(Record::is_cut))
        .ok_or(Refusal::NothingWasCut)?;
    let (text, before) = correctable(log, id)?;
    let feeders = records(log, id)
        .filter_map(|record| record.cut()?.0.since)
        .map(EntryId);
    let first = feeders
        .min()
        .filter(|&first| correctable(log, first).is_ok())
        .unwrap_or(id);
    let (first_text, first_before) = correctable(log, first)?;
    if repair == Repair::Automatic {
        return Ok((
            id,
            vec![Branch::correcting(
                log,
                first,
                &format!(":auto\n{first_text}"),
            )?],
        ));
    }
    if first_text.trim_start().starts_with(':') {
        return Err(Refusal::NoScaleIsEnough);
    }
    let whole = ScaleChange {
        scale: 0,
        restored: Some(before.registers().scale),
        ibase: before.registers().ibase,
    };
    let whole = Branch::correcting(log, id, &whole.apply(text))?;
    let scale = before.registers().scale;
    let higher = SCALES.into_iter().filter(|&higher| higher >= scale + 10);
    let mut attempts = Vec::new();
    for scale in higher.chain((scale >= SCALES[SCALES.len() - 2]).then(|| scale.saturating_add(20)))
    {
        let change = ScaleChange {
            scale,
            restored: None,
            ibase: first_before.registers().ibase,
        };
        let (mut branch, start) = Branch::correcting(log, first, &change.apply(first_text))?;
        branch.rewrite_until(id, |later| change.replace(later));
        attempts.push((branch, start));
    }
    let is_remainder = records(log, id)
        .filter_map(Record::notes)
        .any(|notes| notes.is_remainder);
    attempts.insert(if is_remainder { 0 } else { attempts.len() }, whole);
    Ok((id, attempts))
}
