/// What a display shows at one moment.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// A byte for each row of each cell. Cells run from the left, and each cell's rows from the
    /// top. Bit 0 is the right dot, so the left one is bit 4, or bit 7 on a continuous matrix.
    pub dots: Vec<u8>,
    /// The brightness of the lit dots, in percent; 0 while the display is dark.
    pub brightness: f64,
}
