//! GPIO lines: finding them, taking them and setting them.

mod lookup;
mod output;
mod selects;
mod shared;
mod uapi;

pub use lookup::{Finder, Found, PinId};
pub use selects::Selects;
pub use shared::{SharedLine, SharedLines};
