//! Resolves an object path to an object.

use super::names::{DISPLAYS, ROOT};
use crate::daemon::core::{Core, Display};

#[derive(Clone, Copy)]
pub enum Node {
    /// An ancestor of the manager's path, with the name of its one child.
    Folder(&'static str),
    Manager,
    Displays,
    Display(usize),
    Unknown,
}

impl Node {
    pub fn at(path: &str, core: &Core) -> Node {
        match path {
            "/" => Node::Folder("io"),
            "/io" => Node::Folder("dotmatrix1"),
            ROOT => Node::Manager,
            DISPLAYS => Node::Displays,
            _ => path
                .strip_prefix(DISPLAYS)
                .and_then(|rest| core.find(rest.strip_prefix('/')?))
                .map_or(Node::Unknown, Node::Display),
        }
    }

    pub fn children(self, core: &Core) -> Vec<&str> {
        match self {
            Node::Folder(child) => vec![child],
            Node::Manager => vec!["displays"],
            Node::Displays => core.displays().iter().map(Display::name).collect(),
            Node::Display(_) | Node::Unknown => vec![],
        }
    }
}
