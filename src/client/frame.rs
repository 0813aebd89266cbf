//! The dots of a display.

/// What a display shows at one moment.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// A byte for each row of each cell: cell by cell from the left, each cell's rows from
    /// the top, bit 4 the left dot.
    pub dots: Vec<u8>,
    /// The level at which they shine, in percent; 0 while the display is dark.
    pub brightness: f64,
}
