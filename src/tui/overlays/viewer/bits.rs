//! A whole number as a machine word: two's complement, and its bits in groups with their positions.

use ratatui::text::{Line, Span};

use crate::number::Number;
use crate::tui::draw::wrap;
use crate::tui::theme::Theme;
use ratatui::style::Style;

pub const LABEL_WIDTH: usize = 9;

const WIDTHS: [u32; 5] = [8, 16, 32, 64, 128];
const GROUP: u32 = 4;

/// Its bits, and the smallest usual width that holds them.
fn word(value: &Number) -> Option<(u128, u32)> {
    const LONGEST: u64 = 100;
    let digits = (value.rough_length() <= LONGEST)
        .then(|| value.whole_value())??
        .to_string();
    let (bits, needed) = match digits.parse::<u128>() {
        Ok(bits) => (bits, u128::BITS - bits.leading_zeros()),
        Err(_) => {
            let negative = digits.parse::<i128>().ok()?;
            (negative as u128, u128::BITS + 1 - negative.leading_ones())
        }
    };
    Some((bits, WIDTHS.into_iter().find(|&width| width >= needed)?))
}

fn low_bits(bits: u128, width: u32) -> u128 {
    bits & (u128::MAX >> (u128::BITS - width))
}

/// Empty for a fraction, or a number past 128 bits.
pub fn rows(value: &Number, columns: usize, theme: &Theme) -> Vec<Line<'static>> {
    let Some((bits, width)) = word(value) else {
        return Vec::new();
    };
    let labelled = |label: &str, text: Span<'static>| {
        Line::from(vec![
            Span::styled(format!("{label:LABEL_WIDTH$}"), theme.focus),
            text,
        ])
    };
    let mut rows = Vec::new();
    // A negative number has another pattern in each width, and a positive one is negative in one.
    let widest = if value.is_negative() {
        width.max(64)
    } else {
        width
    };
    for width in WIDTHS
        .into_iter()
        .filter(|own| (width..=widest).contains(own))
    {
        let unsigned = low_bits(bits, width);
        let spare = u128::BITS - width;
        let other = match ((unsigned << spare) as i128) >> spare {
            _ if value.is_negative() => format!("  unsigned {unsigned}"),
            signed @ ..0 => format!("  as two's complement {signed}"),
            _ => String::new(),
        };
        let text = format!(
            "{unsigned:0digits$X}{other}",
            digits = (width / GROUP) as usize
        );
        let lines = wrap::prose(Span::default(), &text, Style::new(), columns);
        for (index, line) in lines.into_iter().enumerate() {
            let label = if index == 0 {
                format!("{width} bits")
            } else {
                String::new()
            };
            rows.push(labelled(&label, Span::raw(line.to_string())));
        }
    }
    let fits = |&per_row: &u32| (per_row / GROUP * (GROUP + 1)) as usize <= columns + 1;
    let per_row = [64, 32, 16].into_iter().find(fits).unwrap_or(8).min(width);
    for lowest in (0..width).step_by(per_row as usize).rev() {
        let groups = (lowest..lowest + per_row).step_by(GROUP as usize).rev();
        let digits: Vec<_> = groups
            .clone()
            .map(|position| format!("{:04b}", low_bits(bits >> position, GROUP)))
            .collect();
        let positions: Vec<_> = groups.map(|position| format!("{position:4}")).collect();
        rows.push(labelled(
            if lowest + per_row == width {
                "bits"
            } else {
                ""
            },
            Span::raw(digits.join(" ")),
        ));
        rows.push(labelled("", Span::styled(positions.join(" "), theme.muted)));
    }
    rows
}
