//! The command line of `dotmatrixd`.

use std::path::PathBuf;

use clap::Parser;

/// Drives LED dot-matrix displays for other programs, over D-Bus
#[derive(Parser)]
#[command(name = "dotmatrixd", version)]
pub struct Flags {
    /// The configuration file
    #[arg(
        long,
        value_name = "FILE",
        default_value = "/etc/dotmatrixd/dotmatrixd.toml"
    )]
    pub config: PathBuf,
    /// Connect to the system bus (the default)
    #[arg(long, conflicts_with = "session")]
    pub system: bool,
    /// Connect to the session bus
    #[arg(long)]
    pub session: bool,
    /// Emulate every display, whatever its wiring, and open no device
    #[arg(long)]
    pub emulate: bool,
    /// Check the configuration, open no device, and exit with 0 or 1
    #[arg(long)]
    pub check: bool,
    /// Save what clients set in this file, and restore it at start
    #[arg(long, value_name = "FILE")]
    pub state_file: Option<PathBuf>,
    /// Draw emulated displays in the terminal; needs no configuration, hardware or running bus
    #[arg(long, conflicts_with_all = ["config", "system", "check"])]
    pub demo: bool,
}
