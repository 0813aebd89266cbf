//! The man pages that `dotmatrixctl manual` prints have an entry for each command and option of
//! `--help`, and no others.

use std::collections::{BTreeMap, BTreeSet};

use crate::{CLIENT, DAEMON, output};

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

/// An option is the tag of a `.TP` paragraph, under a heading such as `.SS text <TEXT>`.
fn from_manual(page: &str) -> Options {
    let fonts = [r"\fB", r"\fI", r"\fR"].iter();
    let page = fonts.fold(page.replace(r"\-", "-"), |page, font| {
        page.replace(font, " ")
    });
    let mut options = Options::new();
    let mut command = "";
    let mut lines = page.lines();
    while let Some(line) = lines.next() {
        let mut tag = "";
        match line.split(' ').collect::<Vec<_>>()[..] {
            [".SH", ..] => command = "",
            [".SS", name, ..] => command = name,
            [".TP"] => tag = lines.next().unwrap(),
            _ => continue,
        }
        let listed = options.entry(command.into()).or_default();
        listed.extend(options_in(tag));
    }
    options
}

#[test]
fn the_pages_agree_with_the_help() {
    for (name, program) in [("dotmatrixd", DAEMON), ("dotmatrixctl", CLIENT)] {
        let page = output(CLIENT, &["manual", name]);
        assert_eq!(from_manual(&page), from_help(program), "{page}");
    }
}
