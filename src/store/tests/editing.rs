//! Changing files that belong to the user.

use std::fs;

use super::home_with;
use crate::store::replace::remove_stale_temporaries;
use crate::store::{ConfigEdit, write_user_file};

fn after_setting(config: &str, key: &str, value: &str) -> Result<String, String> {
    let (home, _) = home_with("config.toml", config);
    let path = home.path().join("config.toml");
    ConfigEdit::new(Some(&path), key, value)?.write()?;
    Ok(fs::read_to_string(path).unwrap())
}

#[test]
fn a_setting_changes_its_value_and_nothing_else() {
    let config = "# Mine.\nhints   =   true  # for now\n\n[panes] # narrow\nwidth = 30\n";
    assert_eq!(
        after_setting(config, "hints", "off").unwrap(),
        config.replace("true", "false")
    );
    assert_eq!(
        after_setting(config, "panes.width", "44").unwrap(),
        config.replace("30", "44")
    );
    assert_eq!(
        after_setting(config, "leading-zero", "on").unwrap(),
        config.replace("now\n", "now\nleading_zero = true\n")
    );
    let from_windows = format!("\u{feff}{}", config.replace('\n', "\r\n"));
    assert_eq!(
        after_setting(&from_windows, "hints", "no").unwrap(),
        from_windows.replace("true", "false")
    );
}

#[test]
fn a_bad_setting_is_refused_with_its_cause() {
    let problem = |config, key, value| after_setting(config, key, value).unwrap_err();
    assert_eq!(
        problem("", "hnits", "on"),
        "there is no setting `hnits`; did you mean hints?"
    );
    assert_eq!(
        problem("", "hints", "maybe"),
        "hints takes on or off, not `maybe`"
    );
    assert!(problem("theme = \n", "hints", "on").contains("config.toml:1"));
}

#[test]
fn a_read_only_file_and_a_missing_folder_are_refused() {
    let (home, _) = home_with("a.bc", "mine");
    let path = home.path().join("a.bc");
    let mut permissions = fs::metadata(&path).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    assert!(write_user_file(&path, b"new").is_err());
    assert_eq!(fs::read(&path).unwrap(), b"mine");
    #[cfg(unix)]
    assert_eq!(
        crate::text::reason(&write_user_file(&home.path().join("no/a.bc"), b"new").unwrap_err()),
        "No such file or directory"
    );
}

#[cfg(unix)]
#[test]
fn writing_keeps_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let (home, _) = home_with("target", "a longer old text");
    let path = |name| home.path().join(name);
    fs::set_permissions(path("target"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("target", path("soft")).unwrap();
    write_user_file(&path("soft"), b"through a link").unwrap();
    assert!(path("soft").is_symlink());
    assert_eq!(fs::read(path("target")).unwrap(), b"through a link");

    fs::hard_link(path("target"), path("hard")).unwrap();
    write_user_file(&path("hard"), b"both").unwrap();
    assert_eq!(fs::read(path("target")).unwrap(), b"both");
    assert_eq!(
        fs::metadata(path("target")).unwrap().permissions().mode() & 0o777,
        0o640
    );

    symlink("future", path("dangling")).unwrap();
    write_user_file(&path("dangling"), b"new").unwrap();
    assert_eq!(fs::read(path("future")).unwrap(), b"new");
}

#[test]
fn only_temporary_files_that_nobody_is_writing_are_cleared() {
    let (home, _) = home_with(".bcx-stale1", "left by a crash");
    let path = |name| home.path().join(name);
    for name in [".bcx-inuse1", ".bcx-notes.txt"] {
        fs::write(path(name), "text").unwrap();
    }
    let in_use = fs::File::open(path(".bcx-inuse1")).unwrap();
    in_use.lock().unwrap();
    remove_stale_temporaries(home.path());
    assert_eq!(
        [".bcx-stale1", ".bcx-inuse1", ".bcx-notes.txt"].map(|name| path(name).exists()),
        [false, true, true]
    );
}
