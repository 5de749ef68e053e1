//! What `limits` and `warranty` print.

use super::compile::MAX_LIVE_TEMPORARIES;
use super::{Array, Settings};
use crate::number::{Limits, MAX_HELPERS};
use crate::syntax::{MAX_ITEM_BYTES, MAX_NESTING, PseudoStatement};

const WARRANTY: &str = concat!(
    "bcx ",
    env!("CARGO_PKG_VERSION"),
    "\n\nbcx is free software under the MIT licence, and comes with no\n",
    "warranty of any kind. It is built on the Malachite library, which\n",
    "is under the GNU Lesser General Public License, version 3.\n",
);

pub fn text(notice: PseudoStatement, settings: &Settings) -> String {
    let PseudoStatement::Limits = notice else {
        return WARRANTY.to_owned();
    };
    let largest_register = u64::from(i32::MAX.unsigned_abs());
    // The first six keep GNU bc's labels and values, which scripts search for.
    let rows = [
        ("BC_BASE_MAX", largest_register, ""),
        ("BC_DIM_MAX", Array::MAX_INDEX as u64, ""),
        ("BC_SCALE_MAX", largest_register, ""),
        ("BC_STRING_MAX", largest_register, ""),
        ("MAX Exponent", i64::MAX.unsigned_abs(), ""),
        ("Number of vars", 32_767, ""),
        (
            "Number digits",
            settings.limits.settled().digits,
            " (--max-digits)",
        ),
        (
            "Memory in bytes",
            settings.limits.settled().memory_bytes,
            " (--max-memory)",
        ),
        ("Call depth", settings.max_depth as u64, " (--max-depth)"),
        ("Source nesting", MAX_NESTING as u64, ""),
        ("Block in bytes", MAX_ITEM_BYTES as u64, ""),
        ("Waiting values", MAX_LIVE_TEMPORARIES.into(), ""),
        ("Exponent digits", Limits::EXPONENT_DIGITS, ""),
        ("Math digits", Limits::MATH_DIGITS, ""),
        ("Bessel order", Limits::BESSEL_ORDER, ""),
        ("Long operations", MAX_HELPERS as u64, ""),
    ];
    rows.iter()
        .map(|(label, limit, flag)| format!("{label:15} = {limit}{flag}\n"))
        .collect()
}
