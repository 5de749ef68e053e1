//! The one setting that bcx takes from readline's file: `editing-mode`.

use std::env;
use std::path::{Path, PathBuf};

use super::files::expand_home;
use crate::text::read_file;

/// A file may include itself.
const MOST_INCLUDES: usize = 20;
/// The one whose reading of the file this follows.
const READLINE_VERSION: (u32, u32) = (8, 2);

struct Scan<'a> {
    term: &'a str,
    is_vi: bool,
    files_read: usize,
}

/// Reads the first of the files that readline would.
pub fn wants_vi() -> bool {
    let chosen = env::var("INPUTRC").ok().filter(|path| !path.is_empty());
    let own = expand_home(chosen.as_deref().unwrap_or("~/.inputrc"));
    let path = if chosen.is_some() || own.exists() {
        own
    } else {
        PathBuf::from("/etc/inputrc")
    };
    says_vi(&path, &env::var("TERM").unwrap_or_default())
}

fn says_vi(path: &Path, term: &str) -> bool {
    let mut scan = Scan {
        term,
        is_vi: false,
        files_read: 0,
    };
    scan.read(path);
    scan.is_vi
}

impl Scan<'_> {
    fn read(&mut self, path: &Path) {
        self.files_read += 1;
        let Ok(bytes) = read_file(path) else { return };
        // For each open `$if`, whether its present branch applies.
        let mut branches = Vec::new();
        for line in String::from_utf8_lossy(&bytes).lines() {
            let applies = !branches.contains(&false);
            let lowered = line.to_lowercase();
            match lowered.split_whitespace().collect::<Vec<_>>()[..] {
                ["$if", ref test @ ..] => branches.push(self.holds(&test.concat())),
                ["$else", ..] => {
                    if let Some(branch) = branches.last_mut() {
                        *branch = !*branch;
                    }
                }
                ["$endif", ..] => drop(branches.pop()),
                ["$include", ..] if applies && self.files_read <= MOST_INCLUDES => {
                    let name = line.trim().split_once(char::is_whitespace);
                    self.read(&expand_home(name.map_or("", |(_, name)| name.trim())));
                }
                // Readline goes by the start of the value, and ignores one that it does not know.
                ["set", "editing-mode", mode, ..] if applies => {
                    match mode.trim_start_matches('"') {
                        mode if mode.starts_with("vi") => self.is_vi = true,
                        mode if mode.starts_with("emacs") => self.is_vi = false,
                        _ => {}
                    }
                }
                _ => {}
            }
        }
    }

    fn holds(&self, test: &str) -> bool {
        const OPERATORS: [char; 4] = ['=', '!', '<', '>'];
        let (name, rest) = test.split_at(test.find(OPERATORS).unwrap_or(test.len()));
        let value = rest.trim_start_matches(OPERATORS);
        let operator = &rest[..rest.len() - value.len()];
        let mode = if self.is_vi { "vi" } else { "emacs" };
        match (name, operator) {
            ("mode", "=") | ("editing-mode", "=" | "==") => value == mode,
            ("editing-mode", "!=") => value != mode,
            ("term", "=") => value == self.term || self.term.split('-').next() == Some(value),
            ("version", _) => holds_for_version(operator, value).unwrap_or(false),
            _ => test == "bc" || test == "bcx",
        }
    }
}

fn holds_for_version(operator: &str, version: &str) -> Option<bool> {
    let (major, minor) = version.split_once('.').unwrap_or((version, "0"));
    let order = READLINE_VERSION.cmp(&(major.parse().ok()?, minor.parse().unwrap_or(0)));
    Some(match operator {
        "=" | "==" => order.is_eq(),
        "!=" => order.is_ne(),
        "<" => order.is_lt(),
        "<=" => order.is_le(),
        ">" => order.is_gt(),
        ">=" => order.is_ge(),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn conditions_and_includes_count_as_in_readline() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("inputrc");
        let other = folder.path().join("Other");
        std::fs::write(&other, "set editing-mode vi").unwrap();
        for (text, is_vi) in [
            ("  Set Editing-Mode vi # mine", true),
            ("# set editing-mode vi", false),
            ("set editing-mode \"vi\"", true),
            ("set editing-mode vi-insert\nset editing-mode other", true),
            ("$if version >= 7.0\nset editing-mode vi\n$endif", true),
            ("$if version > 9\nset editing-mode vi\n$endif", false),
            ("$if version < 9\nset editing-mode vi\n$endif", true),
            (
                "$if editing-mode == emacs\nset editing-mode vi\n$endif",
                true,
            ),
            (
                "$if editing-mode != emacs\nset editing-mode vi\n$endif",
                false,
            ),
            ("set editing-mode vi\nset editing-mode emacs", false),
            ("$if Bash\nset editing-mode vi\n$endif", false),
            ("$if Bash\n$else\nset editing-mode vi\n$endif", true),
            (
                "$if bc\n$if term=xterm\nset editing-mode vi\n$endif\n$endif",
                true,
            ),
            (&format!("$include {}", other.display()), true),
            (
                &format!("$include {0}\n$include {0}", path.display()),
                false,
            ),
        ] {
            std::fs::write(&path, text).unwrap();
            assert_eq!(says_vi(&path, "xterm-256color"), is_vi, "{text}");
        }
    }
}
