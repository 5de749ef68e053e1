//! A plot as data.

use serde::{Deserialize, Serialize};

/// Sessions store it under these names.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Plot {
    pub title: String,
    /// Whether the points are samples of an expression, and not all there is.
    pub is_continuous: bool,
    /// In order of `x`. A gap has no `y`.
    pub points: Vec<(f64, Option<f64>)>,
}

impl Plot {
    /// The largest magnitude that a chart can work with.
    pub const LIMIT: f64 = 1e300;

    /// Whether it is as sampling leaves a plot, which one from a file need not be.
    pub(super) fn is_drawable(&self) -> bool {
        let is_in_range = |&(x, y): &(f64, Option<f64>)| {
            x.abs() < Self::LIMIT && y.is_none_or(|y| y.abs() < Self::LIMIT)
        };
        self.points.iter().all(is_in_range) && self.points.is_sorted_by(|a, b| a.0 <= b.0)
    }
}
