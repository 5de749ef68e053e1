fn main() -> std::process::ExitCode {
    bcx::run()
}
