//! A key in one form, however the terminal reports it, and its name.

use std::fmt;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

const NAMED: [(&str, &str, KeyCode); 15] = [
    ("enter", "Enter", KeyCode::Enter),
    ("tab", "Tab", KeyCode::Tab),
    ("esc", "Esc", KeyCode::Esc),
    ("space", "Space", KeyCode::Char(' ')),
    ("backspace", "Backspace", KeyCode::Backspace),
    ("delete", "Delete", KeyCode::Delete),
    ("insert", "Insert", KeyCode::Insert),
    ("up", "Up", KeyCode::Up),
    ("down", "Down", KeyCode::Down),
    ("left", "Left", KeyCode::Left),
    ("right", "Right", KeyCode::Right),
    ("home", "Home", KeyCode::Home),
    ("end", "End", KeyCode::End),
    ("pageup", "PageUp", KeyCode::PageUp),
    ("pagedown", "PageDown", KeyCode::PageDown),
];

const MODIFIERS: [(&str, KeyModifiers); 3] = [
    ("Ctrl-", KeyModifiers::CONTROL),
    ("Alt-", KeyModifiers::ALT),
    ("Shift-", KeyModifiers::SHIFT),
];

/// For a terminal that has the kitty protocol without its base layout: the Russian and the Greek
/// letters on the keys from A to Z.
const OTHER_LAYOUTS: [&str; 2] = ["фисвуапршолдьтщзйкыегмцчня", "αβψδεφγηιξκλμνοπ·ρστθωςχυζ"];

/// Ctrl with `character`, by the name that the config and the help use.
fn with_control(character: char) -> (KeyCode, KeyModifiers) {
    let latin = |layout: &&str| layout.chars().zip('a'..).find(|(own, _)| *own == character);
    let character = match OTHER_LAYOUTS
        .iter()
        .find_map(latin)
        .map_or(character, |(_, latin)| latin)
    {
        'i' => return (KeyCode::Tab, KeyModifiers::NONE),
        'm' => return (KeyCode::Enter, KeyModifiers::NONE),
        '[' | '3' => return (KeyCode::Esc, KeyModifiers::NONE),
        '@' | '2' => ' ',
        '4' => '\\',
        '5' => ']',
        '6' => '^',
        '7' | '/' | '-' => '_',
        other => other,
    };
    (KeyCode::Char(character), KeyModifiers::CONTROL)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Key {
    pub code: KeyCode,
    pub modifiers: KeyModifiers,
}

impl From<KeyEvent> for Key {
    /// Gives one form to keys that terminals report in several.
    fn from(
        KeyEvent {
            code, modifiers, ..
        }: KeyEvent,
    ) -> Self {
        let (code, modifiers) = match code {
            KeyCode::BackTab => (KeyCode::Tab, modifiers | KeyModifiers::SHIFT),
            KeyCode::Char(character) if modifiers == KeyModifiers::CONTROL => {
                with_control(character)
            }
            // The kitty protocol tells these from the plain key, which is what the user means.
            KeyCode::Backspace if modifiers == KeyModifiers::SHIFT => (code, KeyModifiers::NONE),
            // Windows reports AltGr as both.
            KeyCode::Char(character)
                if modifiers.contains(KeyModifiers::CONTROL | KeyModifiers::ALT)
                    && !character.is_ascii_alphanumeric() =>
            {
                (code, KeyModifiers::NONE)
            }
            KeyCode::Char(character) if modifiers.contains(KeyModifiers::SHIFT) => (
                KeyCode::Char(character.to_ascii_uppercase()),
                modifiers - KeyModifiers::SHIFT,
            ),
            _ => (code, modifiers),
        };
        Self { code, modifiers }
    }
}

impl Key {
    pub const ESC: Self = Self {
        code: KeyCode::Esc,
        modifiers: KeyModifiers::NONE,
    };

    pub fn parse(text: &str) -> Option<Self> {
        Self::as_written(text).map(Self::from)
    }

    /// Why a key that the config can name would never be told from another.
    pub fn obstacle(text: &str) -> Option<String> {
        let written = Self::as_written(text)?;
        let (key, modifiers) = (Self::from(written), written.modifiers);
        match written.code {
            KeyCode::F(3) if !modifiers.is_empty() => {
                Some("terminals send it as a report of the cursor's place".to_owned())
            }
            KeyCode::Char('[') if modifiers == KeyModifiers::ALT => {
                Some("it starts the sequences of other keys".to_owned())
            }
            KeyCode::Char('o') if modifiers == KeyModifiers::ALT | KeyModifiers::SHIFT => {
                Some("it starts the sequences of other keys".to_owned())
            }
            KeyCode::Char(character)
                if modifiers.contains(KeyModifiers::SHIFT) && !character.is_alphabetic() =>
            {
                Some("terminals send the character that it types".to_owned())
            }
            KeyCode::Char(_)
                if modifiers.contains(KeyModifiers::CONTROL) && key.modifiers.is_empty() =>
            {
                Some(format!("terminals send it as {key}"))
            }
            _ => None,
        }
    }

    fn as_written(mut text: &str) -> Option<KeyEvent> {
        let mut modifiers = KeyModifiers::NONE;
        while let Some((prefix, modifier)) = MODIFIERS.iter().find(|(prefix, _)| {
            text.get(..prefix.len())
                .is_some_and(|start| start.eq_ignore_ascii_case(prefix))
        }) {
            (text, modifiers) = (&text[prefix.len()..], modifiers | *modifier);
        }
        let code = match text.parse::<char>() {
            // As in `Alt-G`, where the capital is only spelling.
            Ok(character) if !modifiers.is_empty() => KeyCode::Char(character.to_ascii_lowercase()),
            Ok(character) => KeyCode::Char(character),
            Err(_) => match NAMED
                .iter()
                .find(|(name, ..)| name.eq_ignore_ascii_case(text))
            {
                Some(&(.., code)) => code,
                None => KeyCode::F(
                    text.strip_prefix(['f', 'F'])?
                        .parse()
                        .ok()
                        .filter(|number| (1..=24).contains(number))?,
                ),
            },
        };
        Some(KeyEvent::new(code, modifiers))
    }

    /// The same key without Shift, if it is a capital with Ctrl or Alt.
    pub fn unshifted(self) -> Option<Self> {
        match self.code {
            KeyCode::Char(capital @ 'A'..='Z') if !self.modifiers.is_empty() => Some(
                KeyEvent::new(KeyCode::Char(capital.to_ascii_lowercase()), self.modifiers).into(),
            ),
            _ => None,
        }
    }

    pub fn with_alt(self) -> Self {
        Self {
            modifiers: self.modifiers | KeyModifiers::ALT,
            ..self
        }
    }

    /// The character that this key types, if any.
    pub fn character(self) -> Option<char> {
        match self.code {
            KeyCode::Char(character) if self.modifiers.is_empty() => Some(character),
            _ => None,
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        MODIFIERS
            .iter()
            .filter(|(_, modifier)| self.modifiers.contains(*modifier))
            .try_for_each(|(prefix, _)| formatter.write_str(prefix))?;
        match (
            NAMED.iter().find(|(.., code)| *code == self.code),
            self.code,
        ) {
            (Some((_, name, _)), _) => formatter.write_str(name),
            (_, KeyCode::Char(character)) if !self.modifiers.is_empty() => {
                let shift = if character.is_ascii_uppercase() {
                    "Shift-"
                } else {
                    ""
                };
                write!(formatter, "{shift}{}", character.to_ascii_uppercase())
            }
            (_, code) => write!(formatter, "{code}"),
        }
    }
}
