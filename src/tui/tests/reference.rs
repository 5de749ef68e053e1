//! The tables in `docs/reference.md` are made from the program's own.

use crate::engine::library::{self, Library};
use crate::tui::action::{ACTIONS, Group};
use crate::tui::keymap::Keymap;

const MARKER: &str = "<!-- The rest is generated: BCX_UPDATE_DOCS=1 cargo test reference -->\n";

fn tables() -> String {
    let keymap = Keymap::default();
    let mut text = String::from("\n## Keys and commands\n");
    let code = |text: &str| format!("`{}`", text.replace('|', "\\|"));
    for group in Group::ALL {
        text += &format!(
            "\n### {}\n\n| Command, or name for the config | Keys | What it does |\n|---|---|---|\n",
            group.title()
        );
        for command in ACTIONS.iter().filter(|command| command.group == group) {
            let keys: Vec<_> = keymap
                .keys(command.action)
                .iter()
                .map(|key| code(&key.to_string()))
                .collect();
            text += &format!(
                "| {} | {} | {} |\n",
                match command.action.synopsis() {
                    Some(synopsis) if synopsis[1..].starts_with(command.name) => code(&synopsis),
                    Some(synopsis) => format!("{}, {}", code(&synopsis), code(command.name)),
                    None => code(command.name),
                },
                keys.join(" "),
                command.help
            );
        }
    }
    text += "\n## Functions\n\nAll but `abs()` and `random()` need `-l`. [The language](language.md#the-math-library) has their rules.\n\n| Function | Result |\n|---|---|\n";
    text.extend(
        library::functions(Library::Full)
            .map(|native| format!("| {} | {} |\n", code(native.signature), native.help)),
    );
    text
}

#[test]
fn the_reference_lists_every_command_and_function() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/reference.md");
    let reference = std::fs::read_to_string(path).unwrap();
    let (written, generated) = reference.split_once(MARKER).unwrap();
    if std::env::var_os("BCX_UPDATE_DOCS").is_some() {
        return std::fs::write(path, [written, MARKER, &tables()].concat()).unwrap();
    }
    assert_eq!(generated, tables());
}
