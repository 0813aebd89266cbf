//! How a board wires the dots of an 8x8 module to its chip's eight registers.

use crate::common::dots::{Column, rows_of};

/// The config's `module-rotation` and `module-mirror`. The default is the common FC-16 board.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ModuleLayout {
    /// One of [`ModuleLayout::ROTATIONS`].
    pub rotation: u32,
    pub mirror: bool,
}

impl ModuleLayout {
    /// In degrees.
    pub const ROTATIONS: [u32; 4] = [0, 90, 180, 270];

    /// The values of the registers that make a module show these eight columns.
    pub fn registers(self, cell: &[Column]) -> [u8; 8] {
        let columns = std::array::from_fn(|x| cell[if self.mirror { 7 - x } else { x }]);
        let registers = match self.rotation % 180 {
            0 => rows_of(&columns),
            _ => columns,
        };
        match self.rotation {
            ..180 => registers,
            // Half a turn reverses both the registers and the bits in each.
            _ => u64::from_le_bytes(registers).reverse_bits().to_le_bytes(),
        }
    }
}
