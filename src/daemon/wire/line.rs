//! A GPIO line as the config spells it.

use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    /// Without one, an offset is on a Raspberry Pi's header and a name is looked up on all chips.
    pub chip: Option<GpioChip>,
    pub id: LineId,
}

/// A chip's path, name or label.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GpioChip(pub String);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LineId {
    Name(String),
    Offset(u32),
}

impl GpioChip {
    /// Chip numbers move between kernels, but these labels stay.
    const PI_HEADERS: [&str; 3] = ["pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1"];

    pub fn is_pi_header(label: &str) -> bool {
        GpioChip::PI_HEADERS.contains(&label)
    }
}

impl LineId {
    /// The offset that this stands for on a Pi's header chip. There `GPIO4` is line 4 even where
    /// the device tree calls that `GPIO_GCLK`.
    pub fn pi_offset(&self) -> Option<u32> {
        match self {
            LineId::Offset(offset) => Some(*offset),
            LineId::Name(name) => {
                let (prefix, digits) = name.split_at_checked(4)?;
                let numbered = prefix.eq_ignore_ascii_case("GPIO") && !digits.starts_with('+');
                digits.parse().ok().filter(|_| numbered)
            }
        }
    }
}

impl Line {
    /// Its offset, if the spelling alone puts it on a Pi's header.
    pub fn on_pi_header(&self) -> Option<u32> {
        self.id.pi_offset().filter(|_| self.other_chip().is_none())
    }

    /// Equal for two spellings of one line, where that can be determined without opening a device.
    pub fn identity(&self) -> (Option<&str>, String) {
        let id = match (self.on_pi_header(), &self.id) {
            (Some(offset), _) | (None, &LineId::Offset(offset)) => offset.to_string(),
            (None, LineId::Name(name)) => name.to_uppercase(),
        };
        (self.other_chip(), id)
    }

    /// The chip, if one is given, unless it is given as the label of a Pi's header chip.
    fn other_chip(&self) -> Option<&str> {
        let chip = self.chip.as_ref()?.0.trim_start_matches("/dev/");
        Some(chip).filter(|chip| !GpioChip::is_pi_header(chip))
    }
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(GpioChip(chip)) = &self.chip {
            write!(f, "{chip}:")?;
        }
        match &self.id {
            LineId::Name(name) => f.write_str(name),
            LineId::Offset(offset) => write!(f, "{offset}"),
        }
    }
}
