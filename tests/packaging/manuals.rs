//! The man pages have an entry for each command and option of `--help`, and no others.

use std::collections::{BTreeMap, BTreeSet};

use crate::{CLIENT, DAEMON, output, read};

/// The options of each command, with the program's own under the empty name.
type Options = BTreeMap<String, BTreeSet<String>>;

fn options_in(line: &str) -> impl Iterator<Item = String> {
    line.split(|c: char| !c.is_ascii_alphanumeric() && c != '-')
        .filter(|word| word.starts_with('-') && word.ends_with(char::is_alphanumeric))
        .map(String::from)
}

/// The left column of a help text, whose descriptions are indented further.
fn terms(help: &str) -> impl Iterator<Item = &str> {
    help.lines()
        .filter(|line| line.starts_with("  ") && !line.starts_with("       "))
        .filter_map(|line| line.trim().split("  ").next())
}

fn help_options(help: &str) -> BTreeSet<String> {
    terms(help)
        .filter(|term| term.starts_with('-'))
        .flat_map(options_in)
        .collect()
}

fn from_help(program: &str) -> Options {
    let help = output(program, &["--help"]);
    let global = help_options(&help);
    assert!(global.contains("--help"), "cannot make sense of:\n{help}");
    let commands = help
        .split("\n\n")
        .filter(|section| section.starts_with("Commands:"))
        .flat_map(terms)
        .filter(|&command| command != "help");
    let mut options = Options::new();
    for command in commands {
        let all = help_options(&output(program, &[command, "--help"]));
        options.insert(command.into(), &all - &global);
    }
    options.insert(String::new(), global);
    options
}

/// An option is the tag of a `.TP` paragraph, under a heading that names its commands:
/// `.SS text TEXT` or `.SS post, pipe`.
fn from_manual(path: &str) -> Options {
    let page = read(path).replace(r"\-", "-");
    let mut options = Options::new();
    let mut heading = "";
    let mut lines = page.lines();
    while let Some(line) = lines.next() {
        let mut tag = "";
        match line.split_once(' ').unwrap_or((line, "")) {
            (".SH", _) => heading = "",
            (".SS", commands) => heading = commands,
            (".TP", _) => tag = lines.next().unwrap(),
            _ => continue,
        }
        for usage in heading.split(", ") {
            let command = usage.split(' ').next().unwrap();
            let listed = options.entry(command.into()).or_default();
            listed.extend(options_in(tag));
        }
    }
    options
}

fn assert_in_step(path: &str, program: &str) {
    let (manual, help) = (from_manual(path), from_help(program));
    for command in manual.keys().chain(help.keys()) {
        assert_eq!(
            manual.get(command),
            help.get(command),
            "{path} (left) and `{command} --help` (right) disagree"
        );
    }
}

#[test]
fn daemon() {
    assert_in_step("packaging/man/dotmatrixd.8", DAEMON);
}

#[test]
fn client() {
    assert_in_step("packaging/man/dotmatrixctl.1", CLIENT);
}
