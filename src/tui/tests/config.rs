//! The config, themes and keys.

use super::Bench;
use crate::store::tests::fixtures;
use crate::store::{Config, theme_names};
use crate::tui::action::{ACTIONS, Action, Group};
use crate::tui::key::Key;
use crate::tui::keymap::Keymap;
use crate::tui::terminal::Colours;
use crate::tui::theme::Theme;
use crate::workbench::command::Verb;

#[test]
fn config_and_theme_of_version_1_open_whole() {
    let file = Config::file(None, Some(&fixtures())).unwrap();
    let config: Config = file.parse().unwrap();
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
    let keymap = Keymap::new(&config, &file, false).0;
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
fn a_bad_config_or_theme_is_explained_and_costs_that_key_alone() {
    let warning = |files: &[(&str, &str)]| {
        let bench = Bench::with_files(files);
        assert!(bench.app.context.workbench.snapshot().machine.has_library());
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
        ("config.toml", "mathlib = true\ntheme = \"own\""),
        ("themes/own.toml", "\nerror = \"bold crimson\""),
    ]);
    assert!(
        theme.contains("own.toml:2: key `error`: `crimson` is neither a colour nor a text style"),
        "{theme}"
    );
    Bench::with_files(&[("config.toml", "mathlib = true")]).shows("scale auto");
}

#[test]
fn an_unknown_key_neither_turns_the_history_on_nor_blocks_set() {
    let mut bench = Bench::with_files(&[("config.toml", "colour = 1\nhistory_size = 0\n")]);
    bench
        .enter("4242\n:set grouping on")
        .shows("4,242")
        .reopen();
    assert!(!bench.home.path().join("history").exists());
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

#[test]
fn every_key_is_read_as_the_help_spells_it() {
    let keymap = Keymap::default();
    let defaults = ACTIONS.iter().flat_map(|spec| keymap.keys(spec.action));
    for key in defaults.copied().chain(Key::parse("alt-shift-g")) {
        assert_eq!(Key::parse(&key.to_string()), Some(key));
        assert_eq!(Key::obstacle(&key.to_string()), None);
    }
    assert_eq!(Key::parse("Alt-G"), Key::parse("alt-g"));
    let config = "[keys]\ngrouping = \"alt-G\"";
    let mut bench = Bench::with_files(&[("config.toml", config)]);
    assert!(bench.press("alt-g").app.context.display().grouping);
    assert!(!bench.press("alt-shift-g").app.context.display().grouping);
}

#[test]
fn a_key_that_cannot_fire_is_passed_over_when_stored_and_refused_when_new() {
    let config = "mathlib = true\n[keys]\ncopy = \"ctrl-m\"";
    let mut bench = Bench::with_files(&[("config.toml", config)]);
    assert!(bench.records()[0].contains("`ctrl-m` cannot be used: terminals send it as Enter"));
    bench
        .shows("scale auto")
        .enter(":set keys.view shift-f3")
        .shows("nothing was changed");
    let stored = std::fs::read_to_string(bench.home.path().join("config.toml")).unwrap();
    assert_eq!(stored, config);
}

#[test]
fn every_action_has_a_way_without_function_keys_or_alt() {
    use crossterm::event::KeyCode;
    let keymap = Keymap::default();
    // Alt is there through its prefix.
    let is_on_a_laptop = |key: &Key| match key.code {
        KeyCode::Char(_) | KeyCode::Enter | KeyCode::Tab | KeyCode::Esc | KeyCode::Backspace => {
            true
        }
        // Ctrl-D does the same.
        KeyCode::Delete => true,
        _ => false,
    };
    for spec in ACTIONS
        .iter()
        .filter(|spec| spec.action.synopsis().is_none())
    {
        assert!(
            keymap.keys(spec.action).iter().any(is_on_a_laptop),
            "{}",
            spec.name
        );
    }
    let mut bench = Bench::new();
    assert_eq!(
        bench
            .type_text("one two")
            .press("ctrl-g b ctrl-g d")
            .typed(),
        "one "
    );
    assert_eq!(bench.press("ctrl-g ctrl-c").typed(), "");
}

#[test]
fn every_theme_stays_legible_with_few_colours() {
    for name in theme_names(None) {
        for colours in [
            Colours::None,
            Colours::Eight,
            Colours::Sixteen,
            Colours::Indexed,
        ] {
            let theme = Theme::load(&name, None).unwrap().fitted(colours);
            for role in [
                theme.muted,
                theme.border,
                theme.error,
                theme.result,
                theme.focus,
            ] {
                let style = theme.text.patch(role);
                assert!(
                    style.fg.is_none() || style.fg != style.bg,
                    "{name} {colours:?}"
                );
            }
            for role in [theme.selection, theme.current_line] {
                assert_ne!(theme.text.patch(role), theme.text, "{name} {colours:?}");
            }
        }
    }
}
