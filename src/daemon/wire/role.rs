//! The purpose of a GPIO line. Displays may share a line only for the same purpose.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// A LOAD or a CE, which is never shared.
    Select,
    Clock,
    Data,
    Address,
    Write,
    Flash,
    RegisterSelect,
    Reset,
}

impl Role {
    pub fn is_active_low(self) -> bool {
        match self {
            Role::Select | Role::Write | Role::Flash | Role::Reset => true,
            Role::Clock | Role::Data | Role::Address | Role::RegisterSelect => false,
        }
    }

    /// Whether this line selects which module accepts data. Such a line cannot be shared.
    pub fn selects_a_module(self, has_select_lines: bool) -> bool {
        match self {
            Role::Select => true,
            Role::Write => !has_select_lines,
            Role::Clock | Role::Data | Role::Address => false,
            Role::Flash | Role::RegisterSelect | Role::Reset => false,
        }
    }
}
