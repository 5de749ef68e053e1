//! Guessing what a misspelt name was meant to be.

/// The candidate that `name` is most likely a slip for.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let most_edits = match name.len() {
        3..=5 => 1,
        6..=64 => 2,
        _ => return None,
    };
    let distance = |candidate: &str| {
        if candidate.starts_with(name) {
            most_edits
        } else if candidate.len().abs_diff(name.len()) > most_edits {
            usize::MAX
        } else {
            strsim::osa_distance(name, candidate)
        }
    };
    candidates
        .into_iter()
        .map(|candidate| (distance(candidate), candidate))
        .filter(|&(distance, candidate)| distance <= most_edits && candidate != name)
        .min()
        .map(|(_, candidate)| candidate)
}
