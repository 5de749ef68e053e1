//! The key events of a Windows console, made like those of a terminal.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

const ALT_GR: KeyModifiers = KeyModifiers::CONTROL.union(KeyModifiers::ALT);

#[derive(Default)]
pub struct ConsoleKeys {
    /// The characters whose keys are down.
    held: Vec<char>,
}

impl ConsoleKeys {
    /// `burst` has the events that came with no pause between them. The console marks no paste, so
    /// text that goes on after an Enter or a Tab is taken for one.
    pub fn interpret(&mut self, burst: Vec<Event>) -> Vec<Event> {
        let events: Vec<Event> = burst
            .into_iter()
            .filter_map(|event| match event {
                Event::Key(key) => self.press(key).map(Event::Key),
                other => Some(other),
            })
            .collect();
        match events.iter().map(character).collect::<Option<String>>() {
            Some(text) if text.trim_end().contains(['\n', '\t']) && text.len() > 3 => {
                vec![Event::Paste(text)]
            }
            _ => events,
        }
    }

    fn press(&mut self, mut key: KeyEvent) -> Option<KeyEvent> {
        let KeyCode::Char(character) = key.code else {
            return (key.kind != KeyEventKind::Release).then_some(key);
        };
        let place = self.held.iter().position(|&held| held == character);
        if key.kind != KeyEventKind::Release {
            if place.is_none() {
                self.held.push(character);
            }
            if key.modifiers.contains(ALT_GR) && !character.is_ascii_alphabetic() {
                key.modifiers -= ALT_GR;
            }
            return Some(key);
        }
        // Shift may have changed since the press, and with it the character.
        if !self.held.is_empty() {
            self.held.remove(place.unwrap_or(0));
            return None;
        }
        // A character that no key has comes only with the release of Alt.
        (!character.is_ascii()).then(|| key.code.into())
    }
}

fn character(event: &Event) -> Option<char> {
    let Event::Key(key) = event else { return None };
    match key.code {
        // A pasted LF is Ctrl-Enter.
        KeyCode::Enter => Some('\n'),
        _ if !(key.modifiers - KeyModifiers::SHIFT).is_empty() => None,
        KeyCode::Tab => Some('\t'),
        KeyCode::Char(character) => Some(character),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn event(character: char, kind: KeyEventKind) -> Event {
        let code = match character {
            '\n' => KeyCode::Enter,
            _ => KeyCode::Char(character),
        };
        Event::Key(KeyEvent::new_with_kind(code, KeyModifiers::NONE, kind))
    }

    /// As the classic console sends it.
    fn sent(text: &str) -> Vec<Event> {
        let events = |own: char| {
            let press = own.is_ascii().then(|| event(own, KeyEventKind::Press));
            press.into_iter().chain([event(own, KeyEventKind::Release)])
        };
        text.chars().flat_map(events).collect()
    }

    fn presses(text: &str) -> Vec<Event> {
        text.chars()
            .map(|own| event(own, KeyEventKind::Press))
            .collect()
    }

    #[test]
    fn a_character_that_comes_on_release_is_typed_once() {
        let mut keys = ConsoleKeys::default();
        assert_eq!(keys.interpret(sent("5−3\n")), presses("5−3\n"));
        let shift_let_go = vec![
            event('2', KeyEventKind::Press),
            event('é', KeyEventKind::Release),
        ];
        assert_eq!(keys.interpret(shift_let_go), presses("2"));
    }

    #[test]
    fn lines_that_come_at_once_are_a_paste() {
        let text = "12.50\n−3\n";
        assert_eq!(
            ConsoleKeys::default().interpret(sent(text)),
            [Event::Paste(text.into())]
        );
    }

    #[test]
    fn alt_gr_types_its_character() {
        let brace = Event::Key(KeyEvent::new(KeyCode::Char('{'), ALT_GR));
        assert_eq!(ConsoleKeys::default().interpret(vec![brace]), presses("{"));
    }
}
