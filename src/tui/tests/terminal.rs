//! The terminal guard, in a copy of this test program that runs on a pseudo-terminal.

use crate::testing::pty;

use crate::tui::terminal::Screen;

const IN_CHILD: &str = "BCX_TEST_PANICS";

#[test]
fn a_panic_restores_the_terminal_and_one_on_another_thread_leaves_the_screen_alone() {
    if std::env::var_os(IN_CHILD).is_some() {
        let mut screen = Screen::open().unwrap();
        screen.draw(true, |_| ()).unwrap();
        std::thread::spawn(|| panic!("on another thread"))
            .join()
            .unwrap_err();
        // Only the hook is to restore the terminal, and before the message is printed.
        std::mem::forget(screen);
        panic!("on the drawing thread");
    }
    let (program, home) = (
        std::env::current_exe().unwrap(),
        tempfile::tempdir().unwrap(),
    );
    let command = [
        program.to_str().unwrap(),
        "--nocapture",
        "a_panic_restores_the_terminal",
    ];
    let mut terminal = pty::Terminal::start(&command, home.path(), &[(IN_CHILD, "1")], (200, 50));
    assert_eq!((terminal.finish(), terminal.is_restored()), (101, true));
    assert!(
        terminal
            .screen()
            .contents()
            .contains("on the drawing thread")
    );
    assert!(!String::from_utf8_lossy(&terminal.raw).contains("on another thread"));
}
