//! Default limits that fit the machine.

use std::sync::LazyLock;

use crate::number::Limits;
use crate::platform;

/// A division needs about 14 bytes of working space for each digit.
const BYTES_PER_DIGIT: u64 = 16;

/// Half of the memory is for values, and half for the working space of one operation.
fn fitted(memory_bytes: u64) -> Limits {
    let (default, half) = (Limits::default(), memory_bytes / 2);
    Limits {
        digits: (half / BYTES_PER_DIGIT).clamp(Limits::FEWEST_DIGITS, default.digits),
        memory_bytes: half.min(default.memory_bytes),
        deferred: None,
    }
}

fn limits_of_machine() -> Limits {
    static LIMITS: LazyLock<Limits> =
        LazyLock::new(|| fitted(platform::memory_bytes().unwrap_or(u64::MAX)));
    *LIMITS
}

/// Reading the control groups' files would add a twelfth to a short run, so it waits for a need.
pub fn default_limits() -> Limits {
    Limits {
        deferred: Some(limits_of_machine),
        ..Limits::default()
    }
}

#[test]
fn half_of_the_memory_is_for_values() {
    assert_eq!(fitted(1 << 30).memory_bytes, 512 << 20);
}
