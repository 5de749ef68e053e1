//! Finding the rows that would count others twice, by their arithmetic together with their labels.

use super::column::Entry;
use super::vocabulary::Label;
use crate::number::{Budget, Number, Operator};

/// A subtotal may reach back over this many groups of rows.
const MOST_GROUPS: usize = 20;

/// Why a row with a value is left out, or may have to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finding {
    Total,
    /// It equals the sum of rows above it, but its label does not say so.
    MayBeTotal,
    /// Its label says that it is a total or an average, but it is no sum of rows above.
    DoesNotAddUp,
    /// It follows the final total, as the cash and the change do on a receipt.
    AfterTotal,
    MayBeNoAmount,
    /// It is counted as it stands.
    MayBeNegative,
}

pub fn apply(left: &Number, operator: Operator, right: &Number) -> Number {
    let scale = left.scale() + right.scale();
    left.apply(operator, right, scale, &Budget::default())
        .expect("amounts are short")
}

pub fn is_equal(left: &Number, right: &Number) -> bool {
    apply(left, Operator::Subtract, right).is_zero()
}

/// Whether it is unlikely to equal a sum by chance.
fn is_distinctive(value: &Number) -> bool {
    let digits = value.abs().literal_text().replace('.', "");
    digits.trim_matches('0').len() >= 3
}

/// With the index of each row, in order.
pub fn find(entries: &[Entry], labels: &[Label]) -> Vec<(usize, Finding)> {
    let values = || {
        entries
            .iter()
            .enumerate()
            .filter_map(|(row, entry)| Some((row, entry.value()?)))
    };
    let first_row = values().next().map(|own| own.0);
    let last_row = values().next_back().map(|own| own.0);
    let are_labelled = 2 * labels
        .iter()
        .filter(|&&label| label != Label::Missing)
        .count()
        > labels.len();
    let mut findings = Vec::new();
    // The count and the sum of the rows so far, and what they were where each group began.
    let mut count = 0;
    let mut sum = Number::ZERO;
    let mut groups = vec![(0, Number::ZERO)];
    let mut final_total = None;
    for (row, (entry, &label)) in entries.iter().zip(labels).enumerate() {
        let Some(value) = entry.value() else {
            groups.push((count, sum.clone()));
            continue;
        };
        let before = apply(&sum, Operator::Subtract, value);
        let reach = if label == Label::Ordinary {
            1
        } else {
            MOST_GROUPS
        };
        let mut starts = groups[..1].iter().chain(groups.iter().rev().take(reach));
        let summed = starts
            .find(|start| start.0 < count && is_equal(&start.1, &before))
            .map_or(0, |start| count - start.0);
        let is_last = Some(row) == last_row;
        let finding = match label {
            Label::Average => Some(Finding::DoesNotAddUp),
            Label::Total | Label::Subtotal | Label::MentionsTotal if summed > 0 => {
                Some(Finding::Total)
            }
            Label::Total | Label::Subtotal => Some(Finding::DoesNotAddUp),
            // `du` counts a little of its own into the last row.
            Label::Missing
                if is_last
                    && are_labelled
                    && count > 1
                    && summed == 0
                    && before.to_f64().abs() < sum.to_f64().abs() / 50.0 =>
            {
                Some(Finding::MayBeTotal)
            }
            _ if summed < 2 || value.is_zero() => None,
            Label::Missing if are_labelled => Some(Finding::Total),
            _ if is_distinctive(value)
                || (are_labelled && entries.len() < 100)
                || (is_last && summed > 2) =>
            {
                Some(Finding::MayBeTotal)
            }
            _ => None,
        };
        let Some(finding) = finding else {
            count += 1;
            sum = apply(&sum, Operator::Add, value);
            continue;
        };
        let is_final = finding == Finding::Total && label == Label::Total && summed == count;
        final_total = is_final.then_some(row);
        findings.push((row, finding));
        groups.push((count, sum.clone()));
    }
    // A total may also head its rows.
    if let Some((row, finding)) = findings.first_mut()
        && Some(*row) == first_row
        && entries[*row]
            .value()
            .is_some_and(|value| is_equal(value, &sum))
    {
        *finding = Finding::Total;
    }
    if let Some(total_row) = final_total {
        findings.extend(
            values()
                .filter(|own| own.0 > total_row)
                .map(|(row, _)| (row, Finding::AfterTotal)),
        );
    }
    findings
}
