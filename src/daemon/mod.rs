//! The `dotmatrixd` program: its flags, its start and its exit.

mod chip;
pub(crate) mod config;
mod connection;
mod core;
mod dbus;
mod demo;
mod dimming;
mod emulator;
mod event_loop;
pub(crate) mod flags;
mod forecast;
mod frame;
mod liveness;
mod log;
pub(crate) mod scene;
pub(crate) mod state;
mod systemd;
pub(crate) mod text;
mod wire;

use std::{
    io::{self, Write},
    process::ExitCode,
};

use clap::Parser;

use config::ConfigFile;
use connection::BusChoice;
use event_loop::Setup;
use flags::Flags;

/// Why the daemon cannot start or continue.
#[derive(Debug, thiserror::Error)]
enum Error {
    #[error(transparent)]
    Config(#[from] config::Error),
    #[error(
        "cannot connect to the {bus} bus: {cause}\n  Start that bus, choose the other with --system or --session, or try --demo."
    )]
    NoBus {
        bus: &'static str,
        cause: zbus::Error,
    },
    #[error(
        "io.dotmatrix1 is taken: another dotmatrixd serves this bus\n  Stop it first; if it is the service, with `systemctl stop dotmatrixd`."
    )]
    NameTaken,
    #[error(
        "the bus refuses us the name io.dotmatrix1: {0}\n  Install dbus/io.dotmatrix1.conf in /usr/share/dbus-1/system.d and run as root or as the user dotmatrixd, or use --session."
    )]
    NameRefused(String),
    #[error("lost the connection to the bus: {0}")]
    BusLost(#[from] zbus::Error),
    #[error(
        "there is no session bus, and dbus-run-session does not start one: {0}\n  Install D-Bus (Debian package dbus-daemon)."
    )]
    NoPrivateBus(io::Error),
    #[error("cannot create a thread, timer or signal handler: {0}")]
    System(#[from] io::Error),
}

/// Runs `dotmatrixd` with the arguments of this process.
pub fn daemon_main() -> ExitCode {
    let flags = Flags::parse();
    let log = log::start(flags.demo);
    exit_on_panic();
    match run(flags) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            log.fatal(&error);
            ExitCode::FAILURE
        }
    }
}

fn run(flags: Flags) -> Result<(), Error> {
    let config_file = ConfigFile::OnDisk {
        path: flags.config,
        emulate: flags.emulate,
    };
    if flags.check {
        return check(&config_file);
    }
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()?;
    if flags.demo {
        return runtime.block_on(demo::run(flags.state_file));
    }
    let bus = if flags.session {
        BusChoice::Session
    } else {
        BusChoice::System
    };
    let setup = Setup {
        config_file,
        bus,
        state_file: flags.state_file,
    };
    runtime.block_on(event_loop::run(setup, |_| {}, std::future::pending()))
}

fn check(config_file: &ConfigFile) -> Result<(), Error> {
    for display in config_file.load()? {
        let chain = &display.panel.chain;
        let parts = chain.part_numbers();
        let (name, wiring) = (&display.name, display.wiring.as_ref());
        if let Some(warning) = wiring.and_then(|wiring| wiring.warning()) {
            tracing::warn!("display {name:?}: {warning}");
        }
        let wiring = wiring.map_or("emulated", |wiring| wiring.describe());
        let size = match chain.geometry().is_continuous {
            true => chain.geometry().describe(chain.characters()),
            false => format!("{} characters", chain.characters()),
        };
        let parts = parts.join(" ");
        // Ignore a write error, since the exit status carries the result.
        writeln!(io::stdout(), "{name}: {size}, {wiring}: {parts}").ok();
    }
    Ok(())
}

/// With a dead thread the daemon would answer calls but show nothing, so it exits to be restarted.
fn exit_on_panic() {
    std::panic::set_hook(Box::new(|panic| {
        tracing::error!("exiting after an internal error in dotmatrixd: {panic}");
        std::process::exit(1);
    }));
}

#[cfg(test)]
mod tests {
    use std::{env, process::Command, thread};

    /// Runs itself in a child process, where a thread panics.
    #[test]
    fn a_panic_in_any_thread_exits_with_1() {
        if env::var_os("PANIC_NOW").is_some() {
            super::exit_on_panic();
            thread::spawn(|| panic!("on purpose")).join().ok();
            return;
        }
        let mut child = Command::new(env::current_exe().unwrap());
        child
            .arg("a_panic_in_any_thread_exits_with_1")
            .env("PANIC_NOW", "1");
        assert_eq!(child.output().unwrap().status.code(), Some(1));
    }
}
