//! The daemon.

fn main() -> std::process::ExitCode {
    dotmatrixd::daemon_main()
}
