//! Which action each key runs.

use crossterm::event::{KeyCode, KeyModifiers};

use super::action::{ACTIONS, Action, Group};
use super::key::Key;
use crate::store::{BadSetting, Config, SettingsFile};

pub struct Keymap {
    /// For each action, in the order of [`ACTIONS`].
    keys: Vec<Vec<Key>>,
    /// Those that the config names.
    chosen: Vec<Key>,
    pub is_vi: bool,
}

impl Default for Keymap {
    fn default() -> Self {
        let parse = |name: &&str| Key::parse(name).expect("the default keys are sound");
        Self {
            keys: ACTIONS
                .iter()
                .map(|spec| spec.keys.iter().map(parse).collect())
                .collect(),
            chosen: Vec::new(),
            is_vi: false,
        }
    }
}

impl Keymap {
    /// A key that the config gives to an action is taken from any other. One that is unknown, or
    /// could never fire, is left out.
    pub fn new(config: &Config, file: &SettingsFile, is_vi: bool) -> (Self, Vec<BadSetting>) {
        let mut keymap = Self {
            is_vi,
            ..Self::default()
        };
        let (mut bindings, mut warnings) = (Vec::new(), Vec::new());
        for (name, key_names) in &config.keys {
            let mut warn = |message: &str| warnings.push(file.bad_setting(name.span(), message));
            let Some(index) = ACTIONS.iter().position(|spec| spec.name == name.as_ref()) else {
                warn("there is no such command");
                continue;
            };
            let mut keys = Vec::new();
            for text in key_names.as_slice() {
                match (Key::parse(text), Key::obstacle(text)) {
                    (None, _) => warn(&format!("`{text}` is not a key")),
                    (_, Some(cause)) => warn(&format!("`{text}` cannot be used: {cause}")),
                    (Some(key), None) => keys.push(key),
                }
            }
            keymap.chosen.extend(&keys);
            if !keys.is_empty() || key_names.as_slice().is_empty() {
                bindings.push((index, keys));
            }
        }
        for usual in &mut keymap.keys {
            usual.retain(|key| !keymap.chosen.contains(key));
        }
        for (index, keys) in bindings {
            keymap.keys[index] = keys;
        }
        (keymap, warnings)
    }

    pub fn keys(&self, action: Action) -> &[Key] {
        &self.keys[action.index()]
    }

    /// The action of `key` in the first of `groups` that has it. As in readline, a capital with
    /// Ctrl or Alt that has none takes that of its small letter.
    pub fn action(&self, key: Key, groups: &[Group]) -> Option<Action> {
        let own = groups.iter().find_map(|&group| {
            let mut bindings = ACTIONS.iter().zip(&self.keys);
            let found = bindings.find(|(spec, keys)| spec.group == group && keys.contains(&key));
            found.map(|(spec, _)| spec.action)
        });
        own.or_else(|| self.action(key.unshifted()?, groups))
    }

    /// A quick Esc and another key arrive as that key with Alt. With vi's keys that is what it
    /// means, unless the config says otherwise; this gives the other key.
    pub fn key_after_escape(&self, key: Key) -> Option<Key> {
        let is_ambiguous = key.modifiers == KeyModifiers::ALT
            && matches!(
                key.code,
                KeyCode::Char(_) | KeyCode::Enter | KeyCode::Backspace
            );
        (self.is_vi && is_ambiguous && !self.chosen.contains(&key)).then_some(Key {
            modifiers: KeyModifiers::NONE,
            ..key
        })
    }

    /// How to press it.
    pub fn name(&self, key: Key) -> String {
        match (
            self.key_after_escape(key),
            self.keys(Action::AltPrefix).first(),
        ) {
            (Some(plain), Some(prefix)) => format!("{prefix} {plain}"),
            _ => key.to_string(),
        }
    }

    /// How to press it on any keyboard. On a Mac, Alt types a character unless it is set up not to.
    pub fn offered_name(&self, key: Key) -> String {
        let plain = Key {
            modifiers: KeyModifiers::NONE,
            ..key
        };
        match self.keys(Action::AltPrefix).first() {
            Some(prefix) if key.modifiers == KeyModifiers::ALT && !self.chosen.contains(&key) => {
                format!("{prefix} {plain}")
            }
            _ => key.to_string(),
        }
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
