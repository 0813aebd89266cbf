//! What both `dotmatrixd` and `dotmatrixctl` use.

pub mod frame;
pub mod mutex;
pub mod part;
pub mod preview;
pub mod setting;
pub mod stats;
pub mod sysfs;
pub mod variant;
