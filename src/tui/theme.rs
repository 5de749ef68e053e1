//! Styles by meaning. `themes/default.toml` explains each role.

use std::collections::BTreeMap;

use ratatui::style::{Color, Modifier, Style};
use toml::Spanned;

use super::terminal::{Colours, palette};
use crate::store::{Folders, Problem, SettingsFile, theme_file};

macro_rules! theme {
    ($($role:ident),*) => {
        #[derive(Clone, Debug, Default, PartialEq, Eq)]
        pub struct Theme { $(pub $role: Style,)* }

        impl Theme {
            const ROLES: &[&str] = &[$(stringify!($role)),*];

            fn role(&mut self, name: &str) -> Option<&mut Style> {
                match name { $(stringify!($role) => Some(&mut self.$role),)* _ => None }
            }
        }
    };
}

theme!(
    text,
    muted,
    border,
    focus,
    result,
    wrong_digits,
    error,
    warning,
    hint,
    changed,
    selection,
    current_line,
    breakpoint,
    plot,
    keyword,
    function,
    number,
    string,
    comment,
    bracket
);

impl Theme {
    pub fn load(name: &str, folders: Option<&Folders>) -> Result<Self, Problem> {
        Self::default()
            .overlaid(&theme_file("default", None)?)?
            .overlaid(&theme_file(name, folders)?)
    }

    /// In the colours that the terminal has, with every role still told from its background.
    pub fn fitted(mut self, colours: Colours) -> Self {
        match colours {
            Colours::None => return Self::load("mono", None).expect("it is built in"),
            Colours::Rgb => return self,
            Colours::Eight | Colours::Sixteen | Colours::Indexed => {}
        }
        let wanted_text = self.text;
        let text = fit_style(self.text, colours);
        for name in Self::ROLES {
            let style = self.role(name).expect("it is a role");
            let wanted = *style;
            *style = fit_style(wanted, colours);
            if wanted.bg.is_some() && wanted.bg != wanted_text.bg && style.bg == text.bg {
                *style = style.add_modifier(Modifier::REVERSED);
            }
            if style.fg.is_some_and(|own| own != Color::Reset) && style.fg == style.bg.or(text.bg) {
                style.fg = None;
                *style = style.add_modifier(Modifier::DIM);
            }
        }
        self
    }

    /// The style of a selected row.
    pub fn selected_row(&self) -> Style {
        // Reversing many colours would stripe the bar.
        if self.selection.add_modifier.contains(Modifier::REVERSED) {
            Style::reset().patch(self.text).patch(self.selection)
        } else {
            self.selection
        }
    }

    fn overlaid(mut self, file: &SettingsFile) -> Result<Self, Problem> {
        for (role, text) in file.parse::<BTreeMap<Spanned<String>, String>>()? {
            let problem = |message: String| file.problem(role.span(), &message);
            let style = self.role(role.as_ref()).ok_or_else(|| {
                problem(format!(
                    "unknown role; the roles are {}",
                    Self::ROLES.join(", ")
                ))
            })?;
            *style = parse_style(&text).map_err(|word| {
                problem(format!("`{word}` is neither a colour nor a text style"))
            })?;
        }
        Ok(self)
    }
}

fn fit_style(mut style: Style, colours: Colours) -> Style {
    style.fg = style.fg.map(|colour| palette::nearest(colour, colours));
    style.bg = style.bg.map(|colour| palette::nearest(colour, colours));
    if colours == Colours::Indexed {
        return style;
    }
    // Dark grey is missing from eight colours, and is the background in some sets of sixteen.
    if style.fg == Some(Color::DarkGray) {
        style.fg = None;
        style = style.add_modifier(Modifier::DIM);
    }
    if colours == Colours::Eight {
        let plain = style.fg.map(palette::without_brightness);
        if plain != style.fg {
            style = style.add_modifier(Modifier::BOLD);
        }
        (style.fg, style.bg) = (plain, style.bg.map(palette::without_brightness));
    }
    style
}

/// Fails with the word that it does not know.
fn parse_style(text: &str) -> Result<Style, &str> {
    fn colour(word: &str) -> Result<Color, &str> {
        // The library's parser slices by bytes.
        if word == "default" {
            Ok(Color::Reset)
        } else {
            word.is_ascii()
                .then(|| word.parse().ok())
                .flatten()
                .ok_or(word)
        }
    }
    let mut style = Style::new();
    let mut words = text.split_whitespace();
    while let Some(word) = words.next() {
        style = match word {
            "bold" => style.add_modifier(Modifier::BOLD),
            "dim" => style.add_modifier(Modifier::DIM),
            "italic" => style.add_modifier(Modifier::ITALIC),
            "underline" => style.add_modifier(Modifier::UNDERLINED),
            "reverse" => style.add_modifier(Modifier::REVERSED),
            "on" => style.bg(colour(words.next().ok_or(word)?)?),
            _ => style.fg(colour(word)?),
        };
    }
    Ok(style)
}
