//! What each part of src/ must not know.

use std::collections::BTreeSet;

use crate::source::{Module, Tree};

/// The only modules that may depend on a part's protocol. CONTRIBUTING.md lists them too.
const PROTOCOL_HOMES: [&str; 5] = [
    "common::part",
    "ctl::commands::test::advice",
    "daemon::chip",
    "daemon::emulator",
    "daemon::wire",
];

fn is_in(module: &Module, folder: &str) -> bool {
    module.starts_with(&Vec::from_iter(folder.split("::").map(str::to_owned)))
}

/// The modules of `folder`, and all that they use, directly or not.
fn reached_from(tree: &Tree, folder: &str) -> BTreeSet<Module> {
    let imports = Vec::from_iter(tree.imports());
    let modules = tree.words().map(|(module, _)| module);
    let mut ahead = Vec::from_iter(modules.filter(|it| is_in(it, folder)));
    assert!(!ahead.is_empty(), "there is no {folder}");
    let mut reached = BTreeSet::new();
    while let Some(module) = ahead.pop() {
        if reached.insert(module.clone()) {
            let own = imports.iter().filter(|(user, _)| user == module);
            ahead.extend(own.map(|(_, used)| used));
        }
    }
    reached
}

/// Whether the word picks out a protocol, or a part by its number or the start of that.
fn singles_out_a_chip(word: &str) -> bool {
    let is_part = |text: &str| {
        let prefixes = ["HCMS", "LTP", "MAX7", "PLCD", "SCD", "SCE", "SCF", "SDA"];
        prefixes.iter().any(|it| text.starts_with(it)) && !text.contains(' ')
    };
    ["Protocol", "protocol"].contains(&word) || word.strip_prefix('"').is_some_and(is_part)
}

#[test]
fn the_core_has_no_zbus() {
    let tree = Tree::read();
    let has_zbus = |folder| {
        let reached = reached_from(&tree, folder);
        let mut words = tree.words();
        let found = words.find(|&(module, word)| word == "zbus" && reached.contains(module));
        found.map(|(module, _)| module.join("::"))
    };
    assert_eq!(has_zbus("daemon::core"), None);
    assert_eq!(has_zbus("daemon::state"), None);
    assert!(has_zbus("daemon::dbus").is_some());
}

#[test]
fn the_adapters_use_the_core_and_not_each_other() {
    let tree = Tree::read();
    let uses = |user, used| reached_from(&tree, user).iter().any(|it| is_in(it, used));
    let (core, dbus, state) = ("daemon::core", "daemon::dbus", "daemon::state");
    for (adapter, other) in [(dbus, state), (state, dbus)] {
        assert!(uses(adapter, core), "{adapter} does not use the core");
        assert!(!uses(adapter, other), "{adapter} uses {other}");
        assert!(!uses(core, adapter), "the core uses {adapter}");
    }
}

#[test]
fn the_programs_share_only_the_client_and_common() {
    for (user, used) in Tree::read().imports() {
        let (from, to) = (user.join("::"), used.join("::"));
        // dotmatrixctl prints the daemon's man page too.
        if ["", "fuzzing"].contains(&&*from) || to == "daemon::flags" {
            continue;
        }
        for program in ["ctl", "daemon"] {
            let crosses = is_in(&used, program) && !is_in(&user, program);
            assert!(!crosses, "{from} uses {to}");
        }
    }
}

#[test]
fn only_the_hardware_folders_tell_chips_apart() {
    let tree = Tree::read();
    let (at_home, astray): (Vec<_>, Vec<_>) = tree
        .words()
        .filter(|(_, word)| singles_out_a_chip(word))
        .partition(|(module, _)| PROTOCOL_HOMES.iter().any(|home| is_in(module, home)));
    assert!(at_home.iter().any(|(_, word)| *word == "Protocol"));
    assert!(at_home.iter().any(|(_, word)| word.starts_with("\"PLCD")));
    assert!(astray.is_empty(), "ask the part's table: {astray:#?}");
}
