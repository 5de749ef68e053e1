//! A plot as data.

#[derive(Clone, Debug)]
pub struct Plot {
    pub title: String,
    /// Whether the points are samples of an expression, and not all there is.
    pub is_continuous: bool,
    /// In order of `x`. A gap has no `y`.
    pub points: Vec<(f64, Option<f64>)>,
}
