//! The whole texts that are in view, for programs such as status bars to show.

use super::{Scene, compose::runs};
use crate::common::string::truncate;

const MAX_BYTES: usize = 256;

impl Scene {
    /// The texts from the left, joined by spaces. It does not change as they scroll or blink.
    pub fn showing(&self) -> &str {
        self.showing.get_or_init(|| {
            // A text is listed once, even if another message's zone splits it.
            let mut owners = Vec::new();
            for (owner, cells) in runs(&self.owners, 0) {
                let is_in_view = self.layer(owner).has_text_in(self.columns_of(cells));
                if is_in_view && !owners.contains(&owner) {
                    owners.push(owner);
                }
            }
            let text = |owner: Option<usize>| match owner {
                Some(index) => self.messages.all()[index].post.text.as_str(),
                None => &self.settings.text,
            };
            let mut showing = String::new();
            for text in owners.into_iter().map(text) {
                showing += if showing.is_empty() { "" } else { " " };
                showing += truncate(text, MAX_BYTES);
            }
            truncate(&showing, MAX_BYTES).to_owned()
        })
    }
}
