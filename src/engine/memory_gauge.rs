//! Holding a machine to the memory limit, with few measurements.
//!
//! A machine keeps an upper bound on what it holds: its latest measurement, plus all that it has
//! allocated since. Only when that bound passes the limit is the machine measured again.

use super::Machine;
use crate::number::{Error, Limits};

pub struct MemoryGauge {
    limits: Limits,
    /// What the values held when they were last measured.
    measured: u64,
}

impl MemoryGauge {
    pub fn new(limits: Limits) -> Self {
        Self {
            limits,
            measured: 0,
        }
    }

    pub fn measure(&mut self, machine: &mut Machine) {
        self.measured = machine.value_bytes();
        machine.state.held_bytes = self.measured;
    }

    /// The fast path allocates without asking. A program that is over the limit may still run, as
    /// long as it does not grow, so that it can free what it holds.
    #[inline]
    pub fn check_growth(&mut self, machine: &mut Machine) -> Result<(), Error> {
        let held = machine.state.held_bytes;
        let limit = self.limits.for_amount(held).memory_bytes;
        if held <= limit {
            return Ok(());
        }
        let before = self.measured;
        self.measure(machine);
        if self.measured > limit.max(before) {
            return Err(Error::TooMuchMemory { limit });
        }
        self.leave_headroom(machine);
        Ok(())
    }

    /// A program that runs just under the limit must not be measured at every step, so it may pass
    /// the limit by a 64th until the next measurement.
    pub fn leave_headroom(&self, machine: &mut Machine) {
        let held = &mut machine.state.held_bytes;
        let limit = self.limits.for_amount(*held).memory_bytes;
        *held = (*held).min(limit - limit / 64);
    }
}
