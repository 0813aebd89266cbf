//! The real daemon on stand-in devices, judged by what reaches the modules' pins.

#[allow(dead_code, reason = "the benchmarks use the rest")]
#[path = "../rig/mod.rs"]
mod rig;
#[path = "../support/mod.rs"]
mod support;

mod clients;
mod daisy_chain;
mod device_trees;
mod economy;
mod faults;
mod gpio;
mod i2c;
mod lifecycle;
mod matrix;
mod noise;
mod protocol;
mod rewiring;
mod seams;
mod stall;
mod stand_in;
mod stuck;
mod time;
mod transitions;
mod wirings;
