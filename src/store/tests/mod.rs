mod editing;

use std::fs;
use std::path::Path;

use tempfile::{TempDir, tempdir};

use super::workspace::{Condition, Header, header, is_safe_to_replace, trailer};
use super::*;

/// What the first release stored. It must open in every later one.
pub fn fixtures() -> Folders {
    Folders::inside(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/v1"))
}

fn home_with(name: &str, bytes: impl AsRef<[u8]>) -> (TempDir, Folders) {
    let home = tempdir().unwrap();
    fs::write(home.path().join(name), bytes).unwrap();
    let folders = Folders::inside(home.path());
    (home, folders)
}

#[test]
fn history_of_version_1_opens_whole() {
    let (entries, file, problem) = HistoryFile::open(&fixtures());
    assert_eq!(
        entries,
        [
            "1 + 1",
            "define f(x) {\n  print \"é\\n\"\n}",
            ":plot x^2, -3, 3"
        ]
    );
    assert_eq!((file.is_some(), problem), (true, None));
}

#[test]
fn damaged_history_keeps_every_readable_entry_and_every_byte() {
    let damaged = b"bcx history 1\n\"one\"\n\xff\x00garbage\n\"two\"\n\"torn";
    let (home, folders) = home_with("history", damaged);
    let (entries, file, problem) = HistoryFile::open(&folders);
    assert_eq!(entries, ["one", "two"]);
    assert!(
        problem
            .unwrap()
            .ends_with("history has 2 damaged lines, from line 3; every other entry was loaded")
    );
    file.unwrap().append("three\nlines").unwrap();
    assert_eq!(
        HistoryFile::open(&folders).0,
        ["one", "two", "three\nlines"]
    );
    assert!(
        fs::read(home.path().join("history"))
            .unwrap()
            .starts_with(damaged)
    );
}

#[test]
fn erasing_from_the_history_takes_every_copy_and_nothing_else() {
    let text = b"bcx history 1\n\"pin = 1\"\n\"two\"\ngarbage\n\"pin = 1\"\n\"pin = 12\"\n";
    let (home, folders) = home_with("history", text);
    let file = HistoryFile::open(&folders).1.unwrap();
    file.erase("pin = 1").unwrap();
    assert_eq!(
        fs::read_to_string(home.path().join("history")).unwrap(),
        "bcx history 1\n\"two\"\ngarbage\n\"pin = 12\"\n"
    );
}

#[test]
fn newer_history_is_read_but_not_written() {
    let (_home, folders) = home_with("history", "bcx history 2\n\"one\"\n{\"new\": 1}\n");
    let (entries, file, problem) = HistoryFile::open(&folders);
    assert!(entries == ["one"] && file.is_none() && problem.unwrap().contains("newer version"));
}

#[test]
fn a_home_that_cannot_be_written_is_a_problem_not_a_failure() {
    let (home, _) = home_with("file", "");
    let folders = Folders::inside(&home.path().join("file/inside"));
    assert!(
        HistoryFile::open(&folders)
            .1
            .unwrap()
            .append("1")
            .unwrap_err()
            .starts_with("cannot save history to")
    );
    assert!(session::SessionStore::new(&folders).create().is_err());
}

#[test]
fn the_example_config_is_the_default_and_names_every_key() {
    let example = include_str!("../../../config.example.toml");
    assert_eq!(
        SettingsFile::new("example", example.as_bytes())
            .parse::<Config>()
            .unwrap(),
        Config::default()
    );
    let documented: toml::Table = toml::from_str(example).unwrap();
    for (key, _) in Config::default().settings() {
        let value = match key.split_once('.') {
            Some((table, key)) => documented[table].get(key),
            None => documented.get(&key),
        };
        assert!(value.is_some(), "{key}");
    }
}

#[test]
fn config_loads_alike_in_every_encoding() {
    let text = "\u{feff}theme = \"dark\"\r\n[panes]\r\nwidth = 30\r\n";
    let forms = [
        text.into(),
        text.replace('\n', "").into_bytes(),
        text.encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<u8>>(),
    ];
    for bytes in forms {
        let file = Config::file(None, Some(&home_with("config.toml", bytes).1)).unwrap();
        let config: Config = file.parse().unwrap();
        assert_eq!(
            (config.theme.as_ref().as_str(), config.panes.width),
            ("dark", 30)
        );
    }
}

#[test]
fn a_bad_config_names_file_line_and_key() {
    let problem = |text: &str| {
        SettingsFile::new("my.toml", text.as_bytes())
            .parse::<Config>()
            .unwrap_err()
    };
    assert!(
        problem("hints = true\nmouse = \"yes\"\n").starts_with(
            "my.toml:2: key `mouse`: invalid type: string \"yes\", expected a boolean"
        )
    );
    assert!(problem("[panes]\n\nwdith = 3").starts_with("my.toml:3: key `wdith`: unknown field"));
    assert!(
        problem("startup = [\n  \"a\",\n  7,\n]")
            .starts_with("my.toml:3: key `startup`: invalid type")
    );
    assert!(problem("theme = dark").starts_with("my.toml:1: key `theme`: "));
}

#[test]
fn a_bad_setting_costs_that_setting_alone() {
    for mistake in [
        "colour = 1",
        "mouse = \"yes\"",
        "theme = dark",
        "theme = \"é",
        "history_size = 7",
        "startup = [\n  \"a\",\n  7,\n]",
        "startup = [\"a\"",
        "!!!",
        "words alone",
    ] {
        let text = format!(
            "history_size = 0\n{mistake}\nhints = false\n[other]\nrecap = false\n\
             [panes]\nwdith = 3\nwidth = 30\n"
        );
        let (config, bad) = SettingsFile::new("my.toml", text.as_bytes()).parse_each::<Config>();
        let mut expected = Config {
            history_size: 0,
            hints: false,
            ..Config::default()
        };
        expected.panes.width = 30;
        assert_eq!((config, bad.len()), (expected, 3), "{mistake}: {bad:?}");
    }
}

#[test]
fn a_workspace_knows_when_it_was_altered() {
    let body = header(false) + "x = 1\n";
    let intact = body.clone() + &trailer(body.as_bytes());
    let texts = [
        intact.clone(),
        intact.replace("x = 1", "x = 2"),
        intact[..30].to_owned(),
        intact.replace("workspace 1", "workspace 2"),
        "x = 1".into(),
    ];
    let conditions = texts
        .each_ref()
        .map(|text| Header::of(text.as_bytes()).condition);
    assert_eq!(
        conditions,
        [
            Condition::Intact,
            Condition::Altered,
            Condition::Altered,
            Condition::Newer,
            Condition::Foreign
        ]
    );
    assert_eq!(
        texts.map(|text| is_safe_to_replace(&home_with("a.bc", text).0.path().join("a.bc"))),
        [true, false, false, false, false]
    );
}
