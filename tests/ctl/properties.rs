//! No property of the interface XML is forgotten elsewhere.

use std::fs;

use roxmltree::{Document, ParsingOptions};
use serde_json::Value;

use crate::site::Site;
use crate::support::{ONE_DISPLAY, project_file};

struct Property {
    name: String,
    signature: String,
    writable: bool,
}

fn properties() -> Vec<Property> {
    let xml = fs::read_to_string(project_file("dbus/io.dotmatrix1.Display.xml")).unwrap();
    let options = ParsingOptions {
        allow_dtd: true,
        ..ParsingOptions::default()
    };
    let document = Document::parse_with_options(&xml, options).unwrap();
    let nodes = document.descendants();
    let found = Vec::from_iter(nodes.filter(|it| it.has_tag_name("property")).map(|it| {
        let attribute = |name| it.attribute(name).unwrap().to_owned();
        Property {
            name: attribute("name"),
            signature: attribute("type"),
            writable: attribute("access") == "readwrite",
        }
    }));
    assert!(found.iter().any(|it| it.name == "Text" && it.writable));
    found
}

#[test]
fn each_has_a_row_with_its_type_in_the_reference() {
    let page = fs::read_to_string(project_file("docs/dbus.md")).unwrap();
    for property in properties() {
        let name = format!("`{}`", property.name);
        let is_its_row = |line: &str| match Vec::from_iter(line.split('|'))[..] {
            ["", names, signature, ..] => {
                names.contains(&name) && signature.trim() == property.signature
            }
            _ => false,
        };
        assert!(page.lines().any(is_its_row), "docs/dbus.md lacks {name}");
    }
}

#[test]
fn each_writable_one_is_in_the_status_for_programs() {
    let site = Site::new(ONE_DISPLAY);
    let status: Value = serde_json::from_str(&site.ctl("status --json").ok()).unwrap();
    let fields = status["displays"][0].as_object().unwrap();
    for Property { name, .. } in properties().iter().filter(|it| it.writable) {
        let is_its_key = |key: &str| {
            let words = key.trim_end_matches("_ms").replace('_', "");
            words.eq_ignore_ascii_case(name)
        };
        let (_, value) = (fields.iter().find(|(key, _)| is_its_key(key)))
            .unwrap_or_else(|| panic!("status --json lacks {name}"));
        assert_eq!(*value, site.get(name), "{name}");
    }
}
