//! Decimal digits of numbers of up to some thousand digits.
//!
//! Each limb is multiplied by its weight, a power of 2^64 that a table holds in base 10^19. That is
//! as many steps as repeated division takes, but none waits for the one before.

use std::cell::{Cell, RefCell};

use malachite_base::num::logic::traits::SignificantBits;
use malachite_nz::natural::Natural;

use super::kernels::Divisor;
use super::tens::{self, LIMB_DIGITS};

/// A longer number is split first. The table for this many takes 100 KiB.
const TABLE_LIMBS: usize = 160;
/// From here on the library's conversion is as fast.
const MOST_LIMBS: usize = 1000;
/// Building the table costs as much as a few conversions.
const CONVERSIONS_WITHOUT_TABLE: u8 = 4;
const GROUP: u64 = tens::SMALL[LIMB_DIGITS as usize] as u64;
const GROUP_DIVISOR: Divisor = Divisor::new(GROUP);

struct Weights {
    /// By place: the first limb whose weight has a group there, and that group of each weight.
    columns: Vec<(usize, Vec<u64>)>,
    limb_count: usize,
    /// The groups of the latest weight, from the lowest up.
    latest: Vec<u64>,
}

thread_local! {
    static CONVERSIONS: Cell<u8> = const { Cell::new(0) };
    static WEIGHTS: RefCell<Weights> = const { RefCell::new(Weights { columns: Vec::new(), limb_count: 0, latest: Vec::new() }) };
}

impl Weights {
    fn add_limb(&mut self) {
        let mut carry = u64::from(self.limb_count == 0);
        for group in &mut self.latest {
            (carry, *group) = GROUP_DIVISOR.divide(*group, carry);
        }
        while carry != 0 {
            self.latest.push(carry % GROUP);
            self.columns.push((self.limb_count, Vec::new()));
            carry /= GROUP;
        }
        for ((_, column), &group) in self.columns.iter_mut().zip(&self.latest) {
            column.push(group);
        }
        self.limb_count += 1;
    }

    /// Fills all of `text`, with leading zeros. Its length is a whole number of groups.
    fn convert(&mut self, limbs: &[u64], text: &mut [u8]) {
        while self.limb_count < limbs.len() {
            self.add_limb();
        }
        let (groups, _) = text.as_chunks_mut();
        let mut carry = 0u128;
        for (place, digits) in groups.iter_mut().rev().enumerate() {
            let (mut sum, mut overflows) = (carry, 0);
            if let Some((first, column)) = self.columns.get(place) {
                for (&limb, &group) in limbs.get(*first..).unwrap_or_default().iter().zip(column) {
                    let overflowed;
                    (sum, overflowed) = sum.overflowing_add(u128::from(limb) * u128::from(group));
                    overflows += u64::from(overflowed);
                }
            }
            let (high, rest) = GROUP_DIVISOR.divide(overflows, (sum >> 64) as u64);
            let (low, group) = GROUP_DIVISOR.divide(rest, sum as u64);
            carry = u128::from(high) << 64 | u128::from(low);
            write_group(group, digits);
        }
    }
}

/// Halves every field of a word three times over: into four digits, two, and one.
fn eight_digits(value: u64) -> [u8; 8] {
    let fours = (value / 10_000) | ((value % 10_000) << 32);
    let hundreds = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
    let twos = hundreds | ((fours - 100 * hundreds) << 16);
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    (tens | ((twos - 10 * tens) << 8) | u64::from_le_bytes([b'0'; 8])).to_le_bytes()
}

fn write_group(group: u64, digits: &mut [u8; LIMB_DIGITS as usize]) {
    const EIGHT: u64 = 100_000_000;
    digits[..3].copy_from_slice(&eight_digits(group / (EIGHT * EIGHT))[5..]);
    digits[3..11].copy_from_slice(&eight_digits(group / EIGHT % EIGHT));
    digits[11..].copy_from_slice(&eight_digits(group % EIGHT));
}

fn write(value: &Natural, text: &mut [u8]) {
    let limbs = value.as_limbs_asc();
    if limbs.len() <= TABLE_LIMBS {
        return WEIGHTS.with_borrow_mut(|weights| weights.convert(limbs, text));
    }
    // Few different lengths, so that their powers of ten stay in the cache.
    let low_length = (limbs.len() / 2).next_multiple_of(32) * LIMB_DIGITS as usize;
    let (high, low) = tens::split_digits(value, low_length as u64);
    let (high_text, low_text) = text.split_at_mut(text.len() - low_length);
    write(&high, high_text);
    write(&low, low_text);
}

pub fn digits(value: &Natural) -> String {
    let is_repaid = || {
        CONVERSIONS.set(CONVERSIONS.get().saturating_add(1));
        CONVERSIONS.get() > CONVERSIONS_WITHOUT_TABLE
    };
    if !(2..=MOST_LIMBS).contains(&value.as_limbs_asc().len()) || !is_repaid() {
        return value.to_string();
    }
    let length = tens::digits_in_bits(value.significant_bits()).next_multiple_of(LIMB_DIGITS);
    let mut text = vec![0; length as usize];
    write(value, &mut text);
    text.drain(..text.iter().take_while(|&&digit| digit == b'0').count());
    String::from_utf8(text).expect("digits are ASCII")
}
