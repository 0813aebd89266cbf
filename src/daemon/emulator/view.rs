//! What the models have in common.

use crate::daemon::chip::Burst;

/// What one module shows.
#[derive(Clone, Debug, PartialEq)]
pub struct View {
    /// In the layout of a D-Bus frame. A parallel part is drawn with the built-in font.
    pub dots: Vec<u8>,
    pub brightness: f64,
    /// The digits that the module blinks by itself.
    pub flashing: Vec<usize>,
}

/// Everything that one LOAD or CE selects: a module, or a daisy chain of them.
pub trait Model: Send {
    fn receive(&mut self, burst: &Burst);

    /// One for each module, from the left.
    fn views(&self) -> Vec<View>;
}
