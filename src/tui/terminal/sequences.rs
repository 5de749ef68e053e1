//! Keys that crossterm misreads.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};

fn key(code: KeyCode, modifiers: KeyModifiers) -> Event {
    Event::Key(KeyEvent::new(code, modifiers))
}

pub fn is_escape(event: &Event) -> bool {
    *event == key(KeyCode::Esc, KeyModifiers::NONE)
}

/// What a key was before the terminal's line editing got to it.
pub fn uncooked(event: Event) -> Event {
    if event == key(KeyCode::Char('j'), KeyModifiers::CONTROL) {
        key(KeyCode::Enter, KeyModifiers::NONE)
    } else if event == key(KeyCode::Char(' '), KeyModifiers::CONTROL) {
        // Linux leaves a NUL for an end of file.
        key(KeyCode::Char('d'), KeyModifiers::CONTROL)
    } else {
        event
    }
}

fn character(event: &Event) -> Option<char> {
    let key = event.as_key_event()?;
    key.code
        .as_char()
        .filter(|_| (key.modifiers - KeyModifiers::SHIFT).is_empty())
}

/// rxvt and some macOS terminals send Alt with a special key as Esc and that key's own sequence.
/// crossterm takes both Escs for one, and the rest for text. This reads that text from `next`, which
/// gives the events that came together with the Esc.
pub fn after_escape(mut next: impl FnMut() -> Option<Event>) -> Vec<Event> {
    let mut events = vec![key(KeyCode::Esc, KeyModifiers::NONE)];
    let mut sequence = String::new();
    while let Some(event) = next() {
        let character = character(&event);
        events.push(event);
        let Some(character) = character else { break };
        sequence.push(character);
        let code = match sequence.strip_prefix(['[', 'O']) {
            Some("" | "3" | "5" | "6") => continue,
            Some("A") => KeyCode::Up,
            Some("B") => KeyCode::Down,
            Some("C") => KeyCode::Right,
            Some("D") => KeyCode::Left,
            Some("H") => KeyCode::Home,
            Some("F") => KeyCode::End,
            Some("Z") => KeyCode::BackTab,
            Some("3~") => KeyCode::Delete,
            Some("5~") => KeyCode::PageUp,
            Some("6~") => KeyCode::PageDown,
            _ => break,
        };
        return vec![key(code, KeyModifiers::ALT)];
    }
    events
}
