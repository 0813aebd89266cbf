//! `dotmatrixctl`, the client library and the examples, against the real daemon.

mod bars;
mod client;
mod dimming;
mod errors;
mod examples;
mod feeds;
mod glyphs;
mod long_running;
mod machines;
mod messages;
mod ownership;
mod pictures;
mod pipe;
mod pipe_json;
mod process;
mod properties;
mod recipes;
mod refusals;
mod screen;
mod screens;
mod screens_commands;
mod selftest;
mod settings;
mod site;
mod stats;
mod status;
#[path = "../support/mod.rs"]
mod support;
mod timer;
mod tray;
