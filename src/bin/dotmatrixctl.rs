//! The command-line client.

fn main() -> std::process::ExitCode {
    dotmatrixd::ctl_main()
}
