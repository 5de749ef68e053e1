//! Handing the terminal to the user's editor or shell.

use std::env;
use std::path::Path;
use std::process::Command;

use crate::text::reason;

/// Opens `path` at `line` in `$VISUAL` or `$EDITOR`, and waits.
pub fn edit(path: &Path, line: u64) -> Result<(), String> {
    let chosen = ["VISUAL", "EDITOR"]
        .into_iter()
        .find_map(|name| env::var(name).ok().filter(|value| !value.trim().is_empty()));
    let chosen = chosen.unwrap_or_else(|| if cfg!(windows) { "notepad" } else { "vi" }.to_owned());
    let words = if Path::new(&chosen).is_file() {
        vec![chosen.clone()]
    } else {
        shlex::split(&chosen).unwrap_or_default()
    };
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
    match Command::new(program).args(arguments).args(place).status() {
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

/// Stops the whole job, as Ctrl-Z does outside raw mode, and returns when it is continued.
pub fn suspend() {
    #[cfg(unix)]
    rustix::process::kill_current_process_group(rustix::process::Signal::TSTP).ok();
}
