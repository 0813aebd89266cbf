//! Every released method, signal and property is still there, and declared alike.

use std::collections::BTreeSet;
use std::fs;

use roxmltree::{Document, Node, ParsingOptions};

use crate::support::{Bus, Daemon, NAME, display_path, project_file};
use crate::{RELEASES, record};

/// One line for each member: all that a generated binding depends on.
fn members(xml: &str) -> BTreeSet<String> {
    let options = ParsingOptions {
        allow_dtd: true,
        ..ParsingOptions::default()
    };
    let document = Document::parse_with_options(xml, options).unwrap();
    let describe = |node: Node| {
        let attributes = ["name", "type", "direction", "access", "value"];
        let words = attributes.iter().filter_map(|&name| node.attribute(name));
        words.fold(node.tag_name().name().to_owned(), |all, it| all + " " + it)
    };
    let in_interface = |node: &Node| node.parent().is_some_and(|it| it.has_tag_name("interface"));
    let members = document.descendants().filter(Node::is_element);
    members
        .filter(in_interface)
        .map(|member| {
            let parts = member.descendants().filter(Node::is_element);
            let all = member.parent().into_iter().chain(parts);
            all.map(describe).collect::<Vec<_>>().join(", ")
        })
        .collect()
}

fn assert_released_members_are_in(documents: [String; 2]) {
    let present = documents.iter().flat_map(|xml| members(xml)).collect();
    for release in RELEASES {
        let released = members(&record(release, "interfaces.xml"));
        assert!(released.len() > 35, "{released:#?}");
        let lost = &released - &present;
        assert!(lost.is_empty(), "lost or changed: {lost:#?}");
    }
}

#[test]
fn in_the_installed_files() {
    assert_released_members_are_in(
        ["Manager", "Display"].map(|name| {
            fs::read_to_string(project_file(&format!("dbus/{NAME}.{name}.xml"))).unwrap()
        }),
    );
}

#[test]
fn on_the_bus() {
    let bus = Bus::start();
    let _daemon = Daemon::start(&bus, &record(RELEASES[0], "config.toml"));
    assert_released_members_are_in(["/io/dotmatrix1", &display_path("main")].map(|path| {
        let mut busctl = bus.command("busctl");
        busctl.args(["introspect", "--xml-interface", NAME, path]);
        String::from_utf8(busctl.output().unwrap().stdout).unwrap()
    }));
}
