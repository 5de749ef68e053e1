//! What the desk does for an entry before it runs: it spells it in bc, and picks its scale. The
//! preview does the same on a copy.

mod evaluation;
mod interpretation;
mod scale;

pub use evaluation::{Evaluation, Trial};
pub use interpretation::Interpretation;
pub use scale::least_scale;
