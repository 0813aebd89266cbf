//! Every released command and flag is still there.

use std::process::Command;

use crate::support::{CTL, DAEMON};
use crate::{RELEASES, record};

#[test]
fn in_the_help() {
    // Each line is a command, a colon and its flags.
    for line in record(RELEASES[1], "flags.txt").lines() {
        let (command, flags) = line.split_once(": ").unwrap();
        let mut words = command.split(' ');
        let program = if words.next() == Some("dotmatrixd") {
            DAEMON
        } else {
            CTL
        };
        let help = Command::new(program)
            .args(words)
            .arg("-h")
            .output()
            .unwrap();
        let help = String::from_utf8(help.stdout).unwrap();
        for flag in flags.split(' ') {
            assert!(
                help.split([' ', ',', '\n']).any(|it| it == flag),
                "{command} {flag}"
            );
        }
    }
}
