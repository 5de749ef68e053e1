//! The nearest colour that a terminal has.

use ratatui::style::Color;

use super::capabilities::Colours;

pub type Rgb = [u8; 3];

/// In the terminal's order, each as xterm shows it.
pub const NAMED_COLOURS: [(Color, Rgb); 16] = [
    (Color::Black, [0, 0, 0]),
    (Color::Red, [205, 0, 0]),
    (Color::Green, [0, 205, 0]),
    (Color::Yellow, [205, 205, 0]),
    (Color::Blue, [0, 0, 238]),
    (Color::Magenta, [205, 0, 205]),
    (Color::Cyan, [0, 205, 205]),
    (Color::Gray, [229, 229, 229]),
    (Color::DarkGray, [127, 127, 127]),
    (Color::LightRed, [255, 0, 0]),
    (Color::LightGreen, [0, 255, 0]),
    (Color::LightYellow, [255, 255, 0]),
    (Color::LightBlue, [92, 92, 255]),
    (Color::LightMagenta, [255, 0, 255]),
    (Color::LightCyan, [0, 255, 255]),
    (Color::White, [255, 255, 255]),
];

fn of_index(index: u8) -> Rgb {
    const LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];
    match index {
        ..16 => NAMED_COLOURS[usize::from(index)].1,
        16..232 => [36, 6, 1].map(|weight| LEVELS[usize::from((index - 16) / weight % 6)]),
        232.. => [8 + 10 * (index - 232); 3],
    }
}

fn nearest_index(colour: Rgb) -> u8 {
    let distance = |&index: &u8| -> u32 {
        let pairs = of_index(index).into_iter().zip(colour);
        pairs.map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum()
    };
    // The first 16 are the user's to change.
    (16..=255)
        .min_by_key(distance)
        .expect("the range is not empty")
}

/// By hue, as the nearest of so few would turn every soft colour grey.
fn nearest_named(colour: Rgb) -> usize {
    let [low, _, high] = {
        let mut sorted = colour;
        sorted.sort_unstable();
        sorted
    };
    match high {
        _ if high - low >= 64 => {
            let is_on = colour.map(|level| usize::from(level - low > (high - low) / 2));
            is_on[0] + 2 * is_on[1] + 4 * is_on[2] + if high > 224 { 8 } else { 0 }
        }
        ..96 => 0,
        96..192 => 8,
        192.. => 7,
    }
}

/// A terminal with eight colours may still get a bright one, which the caller must deal with.
pub fn nearest(colour: Color, colours: Colours) -> Color {
    match (colour, colours) {
        (_, Colours::None) => Color::Reset,
        (Color::Rgb(red, green, blue), Colours::Indexed) => {
            Color::Indexed(nearest_index([red, green, blue]))
        }
        (_, Colours::Indexed | Colours::Rgb) => colour,
        (Color::Rgb(red, green, blue), _) => NAMED_COLOURS[nearest_named([red, green, blue])].0,
        (Color::Indexed(index @ ..16), _) => NAMED_COLOURS[usize::from(index)].0,
        (Color::Indexed(index), _) => NAMED_COLOURS[nearest_named(of_index(index))].0,
        (named, _) => named,
    }
}

/// The plain one of a bright pair.
pub fn without_brightness(colour: Color) -> Color {
    match NAMED_COLOURS.iter().position(|(own, _)| *own == colour) {
        Some(index) => NAMED_COLOURS[index % 8].0,
        None => colour,
    }
}
