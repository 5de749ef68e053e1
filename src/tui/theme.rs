//! Styles by meaning. `themes/default.toml` explains each role.

use std::collections::BTreeMap;

use ratatui::style::{Color, Modifier, Style};
use toml::Spanned;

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
    let (mut style, mut words) = (Style::new(), text.split_whitespace());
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
