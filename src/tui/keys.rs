//! Keys: their names, and which command each one runs.

use std::fmt;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::action::{ACTIONS, Action, Group};
use crate::store::{Config, Problem, SettingsFile};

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
            KeyCode::Char('7' | '/') if modifiers == KeyModifiers::CONTROL => {
                (KeyCode::Char('_'), modifiers)
            }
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
    pub fn parse(mut text: &str) -> Option<Self> {
        let mut modifiers = KeyModifiers::NONE;
        while let Some((prefix, modifier)) = MODIFIERS.iter().find(|(prefix, _)| {
            text.get(..prefix.len())
                .is_some_and(|start| start.eq_ignore_ascii_case(prefix))
        }) {
            (text, modifiers) = (&text[prefix.len()..], modifiers | *modifier);
        }
        let code = match text.parse::<char>() {
            Ok(character) if modifiers.contains(KeyModifiers::CONTROL) => {
                KeyCode::Char(character.to_ascii_lowercase())
            }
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
        Some(KeyEvent::new(code, modifiers).into())
    }

    /// The character that this key types, if any.
    pub fn character(self) -> Option<char> {
        match self.code {
            KeyCode::Char(character) if self.modifiers.is_empty() => Some(character),
            _ => None,
        }
    }

    /// For the hint bar, where room is short.
    pub fn short_name(self) -> String {
        self.to_string()
            .replace("Ctrl-", "^")
            .replace("Shift-", "⇧")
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
                write!(formatter, "{}", character.to_ascii_uppercase())
            }
            (_, code) => write!(formatter, "{code}"),
        }
    }
}

/// The keys of each action, in the order of [`ACTIONS`].
pub struct Keymap(Vec<Vec<Key>>);

impl Default for Keymap {
    fn default() -> Self {
        let parse = |name: &&str| Key::parse(name).expect("the default keys are sound");
        Self(
            ACTIONS
                .iter()
                .map(|spec| spec.keys.iter().map(parse).collect())
                .collect(),
        )
    }
}

impl Keymap {
    /// A key that the config gives to an action is taken from any other.
    pub fn new(config: &Config, file: &SettingsFile) -> Result<Self, Problem> {
        let mut keymap = Self::default();
        let mut chosen = Vec::new();
        for (name, key_names) in &config.keys {
            let problem = |message: &str| file.problem(name.span(), message);
            let index = ACTIONS.iter().position(|spec| spec.name == name.as_ref());
            let index = index.ok_or_else(|| problem("there is no such command"))?;
            let mut keys = Vec::new();
            for text in key_names.as_slice() {
                keys.push(
                    Key::parse(text).ok_or_else(|| problem(&format!("`{text}` is not a key")))?,
                );
            }
            for others in &mut keymap.0 {
                others.retain(|key| !keys.contains(key));
            }
            chosen.push((index, keys));
        }
        for (index, keys) in chosen {
            keymap.0[index] = keys;
        }
        Ok(keymap)
    }

    pub fn keys(&self, action: Action) -> &[Key] {
        &self.0[action.index()]
    }

    /// The action of `key` in the first of `groups` that has it.
    pub fn action(&self, key: Key, groups: &[Group]) -> Option<Action> {
        groups.iter().find_map(|&group| {
            let mut bindings = ACTIONS.iter().zip(&self.0);
            let found = bindings.find(|(spec, keys)| spec.group == group && keys.contains(&key));
            found.map(|(spec, _)| spec.action)
        })
    }

    /// Whether `key` erases the chosen item of a list that has a query.
    pub fn erases(&self, key: Key) -> bool {
        matches!(
            self.action_while_typing(key),
            Some(Action::Erase | Action::DeleteForward)
        )
    }

    /// The action of `key` where letters are text.
    pub fn action_while_typing(&self, key: Key) -> Option<Action> {
        match key.character() {
            Some(_) => None,
            None => self.action(key, &[Group::General, Group::Editor]),
        }
    }

    /// The key to advertise: a letter where letters work and there is one, or else the first other key.
    pub fn hint(&self, action: Action, prefers_letter: bool) -> Option<Key> {
        let keys = self.keys(action).iter().copied();
        keys.clone()
            .find(|key| prefers_letter && key.character().is_some())
            .or_else(|| keys.into_iter().find(|key| key.character().is_none()))
    }
}
