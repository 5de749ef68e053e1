//! The terminal guard, in a copy of this test program that runs on a pseudo-terminal.

use crate::testing::pty;

use crate::tui::terminal::{Capabilities, Charset, CursorShape, FrameSettings, Screen};

const IN_CHILD: &str = "BCX_TEST_PANICS";

fn open_screen() -> Screen {
    let mut screen = Screen::open(Capabilities::default()).unwrap();
    let settings = FrameSettings {
        wants_mouse: true,
        cursor_shape: CursorShape::Bar,
        charset: Charset::Unicode,
    };
    screen.draw(settings, |_| None).unwrap();
    screen
}

fn run_in_child(test: &str) -> (u32, pty::Terminal) {
    let program = std::env::current_exe().unwrap();
    let home = tempfile::tempdir().unwrap();
    let command = [program.to_str().unwrap(), "--nocapture", test];
    let mut terminal = pty::Terminal::start(&command, home.path(), &[(IN_CHILD, "1")], (200, 50));
    (terminal.finish(), terminal)
}

#[test]
fn a_failed_allocation_restores_the_terminal_and_says_so() {
    if std::env::var_os(IN_CHILD).is_some() {
        let _screen = open_screen();
        std::hint::black_box(Vec::<u8>::with_capacity(isize::MAX.unsigned_abs()));
    }
    let (status, terminal) = run_in_child("a_failed_allocation_restores");
    assert!(status != 0 && terminal.is_restored());
    assert!(terminal.screen().contents().contains("lack of memory"));
}

#[test]
fn a_panic_restores_the_terminal_and_one_on_another_thread_leaves_the_screen_alone() {
    if std::env::var_os(IN_CHILD).is_some() {
        let screen = open_screen();
        std::thread::spawn(|| panic!("on another thread"))
            .join()
            .unwrap_err();
        // Only the hook is to restore the terminal, and before the message is printed.
        std::mem::forget(screen);
        panic!("on the drawing thread");
    }
    let (status, terminal) = run_in_child("a_panic_restores_the_terminal");
    assert_eq!((status, terminal.is_restored()), (101, true));
    assert!(
        terminal
            .screen()
            .contents()
            .contains("on the drawing thread")
    );
    assert!(!String::from_utf8_lossy(&terminal.raw).contains("on another thread"));
}
