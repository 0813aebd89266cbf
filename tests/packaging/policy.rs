//! The bus policy against the interfaces. The emulated board tries it on a real system bus.

use std::collections::BTreeSet;

use roxmltree::{Document, ParsingOptions};

use crate::read;

fn parse(xml: &str) -> Document<'_> {
    let options = ParsingOptions {
        allow_dtd: true,
        ..ParsingOptions::default()
    };
    Document::parse_with_options(xml, options).unwrap()
}

#[test]
fn only_root_is_allowed_methods_that_no_rule_names() {
    let policy = read("dbus/io.dotmatrix1.conf");
    for rule in parse(&policy).descendants() {
        if rule.has_tag_name("allow")
            && !rule.has_attribute("own")
            && rule.parent().unwrap().attribute("user") != Some("root")
        {
            assert!(
                rule.has_attribute("send_interface") && rule.has_attribute("send_member"),
                "{rule:?} is too wide"
            );
        }
    }
}

#[test]
fn every_display_method_is_given_to_readers_or_to_writers() {
    let interface = read("dbus/io.dotmatrix1.Display.xml");
    let policy = read("dbus/io.dotmatrix1.conf");
    let (interface, policy) = (parse(&interface), parse(&policy));
    let methods: BTreeSet<_> = interface
        .descendants()
        .filter(|node| node.has_tag_name("method"))
        .map(|method| method.attribute("name"))
        .collect();
    let listed: BTreeSet<_> = policy
        .descendants()
        .filter(|rule| rule.attribute("send_interface") == Some("io.dotmatrix1.Display"))
        .map(|rule| rule.attribute("send_member"))
        .collect();
    assert_eq!(methods, listed);
}
