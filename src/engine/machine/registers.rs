//! `scale`, `ibase`, `obase` and `history`.

use crate::syntax::{Register, Standard};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Registers {
    pub scale: u32,
    pub ibase: u8,
    pub obase: u32,
    /// -1 for no limit.
    pub history: i32,
}

impl Default for Registers {
    fn default() -> Self {
        Self {
            scale: 0,
            ibase: 10,
            obase: 10,
            history: -1,
        }
    }
}

impl Registers {
    #[inline]
    pub fn get(&self, register: Register) -> i64 {
        match register {
            Register::Scale => self.scale.into(),
            Register::Ibase => self.ibase.into(),
            Register::Obase => self.obase.into(),
            Register::History => self.history.into(),
        }
    }

    /// Stores the nearest value in range, and returns a warning if there is cause for one.
    /// `is_negative` tells -0.5 from 0, as both arrive truncated.
    pub(super) fn set(
        &mut self,
        register: Register,
        value: i64,
        is_negative: bool,
        standard: Standard,
    ) -> Option<String> {
        let (lowest, highest) = match register {
            Register::Scale => (0, i32::MAX),
            Register::Ibase => (2, if standard == Standard::Strict { 16 } else { 36 }),
            Register::Obase => (2, i32::MAX),
            Register::History => (-1, i32::MAX),
        };
        let value = if is_negative { value.min(-1) } else { value };
        let stored = value.clamp(lowest.into(), highest.into());
        match register {
            Register::Scale => self.scale = stored as u32,
            Register::Ibase => self.ibase = stored as u8,
            Register::Obase => self.obase = stored as u32,
            Register::History => self.history = stored as i32,
        }
        let name = register.name();
        match register {
            Register::History if value < stored => None,
            Register::Ibase if value > stored && highest == 16 => {
                Some("an ibase above 16 is not POSIX; set to 16".to_owned())
            }
            _ if value > stored => Some(format!("{name} too large, set to {stored}")),
            _ if value < stored => Some(format!("{name} too small, set to {stored}")),
            Register::Ibase if value > 16 && standard == Standard::Warn => {
                Some("an ibase above 16 is not POSIX".to_owned())
            }
            _ => None,
        }
    }
}
