//! The LOAD or CE lines of one display. They are active low.

use super::{lookup::Found, output::Outputs};
use crate::daemon::wire::fault::Fault;

pub struct Selects {
    /// The lines of each GPIO chip, which one call can set.
    chips: Vec<Outputs>,
    /// For each module, the index of its chip and its line's bit there.
    places: Vec<(usize, u64)>,
}

impl Selects {
    /// Takes one line for each module, high.
    pub fn claim(lines: &[Found]) -> Result<Selects, Fault> {
        let mut chips: Vec<Vec<&Found>> = Vec::new();
        let mut places = Vec::new();
        for line in lines {
            let known = chips.iter().position(|on| on[0].id.chip == line.id.chip);
            let chip = known.unwrap_or_else(|| {
                chips.push(Vec::new());
                chips.len() - 1
            });
            places.push((chip, 1 << chips[chip].len()));
            chips[chip].push(line);
        }
        let chips = chips.iter().map(|lines| Outputs::claim(lines, u64::MAX));
        Ok(Selects {
            chips: chips.collect::<Result<_, _>>()?,
            places,
        })
    }

    /// Lowers the lines of `modules` and raises all others, with one call for each chip on which
    /// any changes.
    pub fn select(&mut self, modules: &[usize]) -> Result<(), Fault> {
        for (chip, outputs) in self.chips.iter_mut().enumerate() {
            let places = modules.iter().filter_map(|&module| self.places.get(module));
            let here = places.filter(|(on, _)| *on == chip);
            outputs.set(here.fold(u64::MAX, |levels, (_, bit)| levels & !bit))?;
        }
        Ok(())
    }

    /// Runs `action`, and then raises every line whatever has happened.
    pub fn raise_after(
        &mut self,
        action: impl FnOnce(&mut Selects) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let done = action(self);
        let raised = self.chips.iter_mut().map(Outputs::raise);
        raised.fold(done, Result::and)
    }
}
