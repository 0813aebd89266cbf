//! No modules of src/ import each other in a circle.
//!
//! Modules are compared with their siblings, each together with all that it contains. An item
//! belongs to the module that defines it, so a re-export hides nothing. A module and its own
//! children may use each other, and tests may use anything.

use std::collections::{BTreeMap, BTreeSet};

use crate::source::{Module, Tree};

/// For each module, the siblings that it uses, and a file that does so.
type Graph = BTreeMap<Module, BTreeMap<Module, Module>>;

fn siblings(tree: &Tree) -> Graph {
    let mut graph = Graph::new();
    for (user, used) in tree.imports() {
        let shared = user.iter().zip(&used).take_while(|(a, b)| a == b).count();
        if let (Some(from), Some(to)) = (user.get(..=shared), used.get(..=shared)) {
            let uses = graph.entry(from.to_vec()).or_default();
            uses.insert(to.to_vec(), user);
        }
    }
    graph
}

fn leads_to(graph: &Graph, start: &Module, goal: &Module) -> bool {
    let (mut seen, mut ahead) = (BTreeSet::new(), vec![start]);
    while let Some(module) = ahead.pop() {
        if seen.insert(module) {
            ahead.extend(graph.get(module).into_iter().flat_map(BTreeMap::keys));
        }
    }
    seen.contains(goal)
}

/// Each import that is part of a circle.
fn circles(tree: &Tree) -> Vec<String> {
    let graph = siblings(tree);
    let mut found = Vec::new();
    for (from, uses) in &graph {
        for (to, user) in uses {
            if leads_to(&graph, to, from) {
                found.push(format!("{} uses {}", user.join("::"), to.join("::")));
            }
        }
    }
    found
}

#[test]
fn the_source_has_no_circle() {
    let tree = Tree::read();
    assert!(siblings(&tree).len() > 20, "the source was not understood");
    let found = circles(&tree);
    assert!(found.is_empty(), "in circles:\n{}", found.join("\n"));
}

#[test]
fn a_circle_is_found_however_it_is_written() {
    let with = |source: &str| {
        let mut tree = Tree::default();
        tree.add(&[], "pub use a::A as Alias;");
        tree.add(&["a"], "use crate::b::B; pub struct A(B);");
        tree.add(&["b"], "pub struct B;");
        tree.add(&["b", "inner"], source);
        circles(&tree)
    };
    for source in [
        "use crate::a::A;",
        "use crate::{b::B, a::{self}};",
        "use super::super::a::*;",
        "use crate::Alias;",
        "fn f() { vec![crate::a::A::new()]; }",
        "#[cfg(test)] mod tests; use crate::a::A;",
    ] {
        assert_eq!(with(source), ["a uses b", "b::inner uses a"], "{source}");
    }
    for source in [
        "use super::B;",
        "/// [`crate::a::A`]\nconst A: &str = \"crate::a::A\";",
        "#[cfg(test)] mod tests { use crate::a::A; }",
    ] {
        assert!(with(source).is_empty(), "{source}");
    }
}
