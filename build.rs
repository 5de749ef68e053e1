//! Linker settings. docs/performance.md has what they gain.

use std::env;
use std::path::Path;
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let variable = |name: &str| env::var(name).unwrap_or_default();
    match (
        &*variable("CARGO_CFG_TARGET_OS"),
        &*variable("CARGO_CFG_TARGET_ENV"),
    ) {
        // The parser at its nesting limit needs more than the 1 MiB that Windows gives a program.
        ("windows", "msvc") => println!("cargo::rustc-link-arg-bins=/STACK:16777216"),
        ("windows", "gnu") => println!("cargo::rustc-link-arg-bins=-Wl,--stack,16777216"),
        ("linux", "gnu")
            if variable("HOST") == variable("TARGET")
                && !variable("CARGO_CFG_TARGET_FEATURE").contains("crt-static") =>
        {
            shorten_start_up()
        }
        _ => {}
    }
}

/// Most of a short run is the dynamic loader, so the unwinder is linked in rather than opened.
fn shorten_start_up() {
    let linker = env::var("RUSTC_LINKER").unwrap_or_else(|_| "cc".to_owned());
    let found = Command::new(linker)
        .arg("-print-file-name=libgcc_eh.a")
        .output();
    if found
        .is_ok_and(|found| Path::new(String::from_utf8_lossy(&found.stdout).trim()).is_absolute())
    {
        println!("cargo::rustc-link-lib=static:-bundle=gcc_eh");
    }
}
