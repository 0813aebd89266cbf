//! The pin-level models themselves. Before they may judge the daemon, they must read the
//! datasheets' examples and another project's driver rightly, and reject bad signals.

#[allow(dead_code, reason = "the rig uses the rest")]
#[path = "../models/mod.rs"]
mod models;

mod hcms;
mod is31fl3730;
mod max7219;
mod parallel;
mod serial;
mod socket;
