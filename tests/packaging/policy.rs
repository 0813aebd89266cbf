//! The bus policy, tried on every method that the daemon has. The emulated board tries it with
//! real users on a real system bus.

use std::collections::BTreeSet;

use roxmltree::{Document, Node, ParsingOptions};
use zbus::{Connection, connection::Builder, fdo};

use crate::read;
use crate::support::{Bus, Daemon, NAME, ONE_DISPLAY, display_path};

const READING: [&str; 12] = [
    "Get",
    "GetAll",
    "GetFrame",
    "GetMachineId",
    "GetManagedObjects",
    "GetShownText",
    "GetStatistics",
    "Introspect",
    "ListMessages",
    "Ping",
    "Unwatch",
    "Watch",
];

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
            assert!(rule.has_attribute("send_member"), "{rule:?} is too wide");
        }
    }
}

/// A bus on which we have the rights of the installed policies with these attribute values.
fn bus_granting(policies: &[&str]) -> Bus {
    let installed = read("dbus/io.dotmatrix1.conf");
    let is_granted = |it: &Node| it.attributes().any(|it| policies.contains(&it.value()));
    let document = parse(&installed);
    let granted = document.root_element().children().filter(is_granted);
    let rules: String = granted
        .flat_map(|policy| policy.children())
        .map(|rule| &installed[rule.range()])
        .collect();
    Bus::with_config(&format!(
        r#"<policy context="default">
          <deny send_destination="{NAME}" send_type="method_call"/>{rules}
        </policy>"#
    ))
}

/// The path, interface and name of every method.
async fn methods(connection: &Connection) -> Vec<(String, String, String)> {
    let mut methods = Vec::new();
    for path in ["/io/dotmatrix1".into(), display_path("main")] {
        let interface = Some("org.freedesktop.DBus.Introspectable");
        let call = connection.call_method(Some(NAME), &*path, interface, "Introspect", &());
        let xml: String = call.await.unwrap().body().deserialize().unwrap();
        let name = |node: Node| node.attribute("name").unwrap().to_owned();
        for node in parse(&xml).descendants() {
            if node.has_tag_name("method") {
                methods.push((path.clone(), name(node.parent().unwrap()), name(node)));
            }
        }
    }
    methods
}

/// Calls each method with its interface and without.
async fn assert_allows(policies: &[&str], allowed: impl Fn(&str) -> bool) {
    let bus = bus_granting(policies);
    let _daemon = Daemon::start(&bus, ONE_DISPLAY);
    let connection = Builder::address(&*bus.address).build().await.unwrap();
    let methods = methods(&connection).await;
    assert!(methods.len() > 25, "{methods:?}");

    // The policy goes by name alone, so a shared name would share a right.
    let distinct: BTreeSet<_> = methods.iter().map(|(_, of, name)| (name, of)).collect();
    let names: BTreeSet<_> = distinct.iter().map(|(name, _)| name).collect();
    assert_eq!(names.len(), distinct.len(), "{distinct:?}");

    for (path, interface, name) in &methods {
        for interface in [Some(&**interface), None] {
            let call = connection.call_method(Some(NAME), &**path, interface, &**name, &());
            let denied = matches!(call.await, Err(zbus::Error::FDO(error))
                if matches!(*error, fdo::Error::AccessDenied(_)));
            assert_eq!(!denied, allowed(name), "{name} of {interface:?}");
        }
    }
}

#[tokio::test]
async fn anyone_may_read_and_no_more() {
    assert_allows(&["default"], |name| READING.contains(&name)).await;
}

#[tokio::test]
async fn the_group_may_do_all_but_reload() {
    assert_allows(&["default", "dotmatrix"], |name| name != "Reload").await;
}
