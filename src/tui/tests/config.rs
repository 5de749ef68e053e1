//! The config, themes and keys.

use super::Bench;
use crate::store::tests::fixtures;
use crate::store::{Config, theme_names};
use crate::tui::action::{ACTIONS, Action, Group};
use crate::tui::keys::{Key, Keymap};
use crate::tui::theme::Theme;
use crate::workbench::command::Verb;

#[test]
fn config_and_theme_of_version_1_open_whole() {
    let (config, file) = Config::load(None, Some(&fixtures())).unwrap();
    assert!(
        config.mathlib
            && config.grouping
            && config.leading_zero
            && config.mouse
            && !config.hints
            && !config.preview
    );
    assert_eq!(
        (
            config.history_size,
            config.panes.functions,
            config.panes.width,
            &*config.startup[0]
        ),
        (500, false, 40, "~/lib.bc")
    );
    let keymap = Keymap::new(&config, &file).unwrap();
    let action = |key| keymap.action(Key::parse(key).unwrap(), &Group::ALL);
    assert_eq!(
        ["ctrl-r", "f11", "ctrl-q", "f2"].map(action),
        [
            Some(Action::Command(Verb::Copy)),
            Some(Action::Command(Verb::Grouping)),
            None,
            None
        ]
    );
    let theme = Theme::load(config.theme.as_ref(), Some(&fixtures())).unwrap();
    assert_eq!(theme.text.bg, Some(ratatui::style::Color::Rgb(16, 16, 16)));
}

#[test]
fn a_bad_config_or_theme_is_explained_and_the_defaults_apply() {
    let warning = |files: &[(&str, &str)]| {
        let bench = Bench::with_files(files);
        assert!(!bench.app.context.workbench.snapshot().machine.has_library());
        bench.records().remove(0)
    };
    assert!(
        warning(&[("config.toml", "mathlib = true\n[keys]\ncopy = \"hyper-c\"")])
            .contains("config.toml:3: key `copy`: `hyper-c` is not a key")
    );
    assert!(
        warning(&[("config.toml", "mathlib = true\ntheme = \"neon\"")])
            .contains("config.toml:2: key `theme`: there is no theme `neon`")
    );
    let theme = warning(&[
        ("config.toml", "theme = \"own\""),
        ("themes/own.toml", "\nerror = \"bold crimson\""),
    ]);
    assert!(
        theme.contains("own.toml:2: key `error`: `crimson` is neither a colour nor a text style"),
        "{theme}"
    );
    Bench::with_files(&[("config.toml", "mathlib = true")]).shows("scale 20");
}

#[test]
fn every_built_in_theme_loads_and_differs() {
    let themes: Vec<Theme> = theme_names(None)
        .iter()
        .map(|name| Theme::load(name, None).unwrap())
        .collect();
    assert_eq!(
        themes.len(),
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/themes"))
            .unwrap()
            .count()
    );
    assert!(
        themes
            .iter()
            .all(|theme| themes.iter().filter(|other| *other == theme).count() == 1)
    );
    assert_eq!(
        Bench::new().enter(":theme mono").app.context.theme.error.fg,
        None
    );
}

#[test]
fn every_default_key_parses_and_is_free_in_its_group() {
    let keymap = Keymap::default();
    for spec in ACTIONS.iter() {
        let keys = keymap.keys(spec.action);
        assert_eq!(keys.len(), spec.keys.len(), "{}", spec.name);
        for &key in keys {
            assert_eq!(
                keymap.action(key, &[spec.group]),
                Some(spec.action),
                "{key}"
            );
        }
        let namesakes = ACTIONS.iter().filter(|other| other.name == spec.name);
        assert_eq!(namesakes.count(), 1, "{}", spec.name);
    }
}
