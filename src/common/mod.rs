//! What both `dotmatrixd` and `dotmatrixctl` use.

pub mod frame;
pub mod part;
pub mod preview;
pub mod setting;
pub mod stats;
pub mod variant;
