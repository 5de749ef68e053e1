//! Handing the terminal to the user's editor.

use std::env;
use std::path::Path;
use std::process::Command;

use crate::platform;
use crate::text::reason;

/// The program's path may have spaces, with or without quotes.
fn command_words(command: &str) -> Vec<String> {
    let mut ends = command
        .match_indices(' ')
        .map(|(index, _)| index)
        .chain([command.len()]);
    let is_program = |path: &Path| path.is_absolute() && path.is_file();
    match ends.rfind(|&end| is_program(Path::new(&command[..end]))) {
        Some(end) => {
            let arguments = platform::split_words(&command[end..]).unwrap_or_default();
            [vec![command[..end].to_owned()], arguments].concat()
        }
        None if Path::new(command).is_file() => vec![command.to_owned()],
        None => platform::split_words(command).unwrap_or_default(),
    }
}

/// Opens `path` at `line` in `$VISUAL` or `$EDITOR`, and waits.
pub fn edit(path: &Path, line: u64) -> Result<(), String> {
    let chosen = ["VISUAL", "EDITOR"]
        .into_iter()
        .find_map(|name| env::var(name).ok().filter(|value| !value.trim().is_empty()));
    let chosen = chosen.unwrap_or_else(|| platform::DEFAULT_EDITOR.to_owned());
    let words = command_words(&chosen);
    let (program, arguments) = words
        .split_first()
        .ok_or_else(|| format!("cannot make sense of the editor command `{chosen}`"))?;
    // A name that starts with a dash or a plus would be taken for an option.
    let path = Path::new(".").join(path).to_string_lossy().into_owned();
    let place = match Path::new(program)
        .file_stem()
        .and_then(|name| name.to_str())
    {
        Some("code" | "codium") => vec!["--goto".to_owned(), format!("{path}:{line}")],
        Some("subl" | "zed" | "hx") => vec![format!("{path}:{line}")],
        Some("notepad") => vec![path],
        _ => vec![format!("+{line}"), path],
    };
    match Command::new(platform::find_program(program))
        .args(arguments)
        .args(place)
        .status()
    {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!(
            "`{chosen}` failed ({status}), so nothing was reloaded"
        )),
        Err(error) => Err(format!(
            "cannot run `{chosen}`: {}; set $VISUAL or $EDITOR",
            reason(&error)
        )),
    }
}

#[test]
fn an_editor_in_a_folder_with_spaces_takes_arguments() {
    let folder = tempfile::tempdir().expect("a folder");
    let editor = folder.path().join("my editor.cmd");
    std::fs::write(&editor, "").expect("a file");
    let editor = editor.to_string_lossy();
    for command in [format!("{editor} -w"), format!("\"{editor}\" -w")] {
        assert_eq!(command_words(&command), [&*editor, "-w"]);
    }
}
