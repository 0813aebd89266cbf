//! The results, printed as a Markdown table.

use std::time::Duration;

pub struct Table {
    pub missed: usize,
}

impl Table {
    pub fn begin() -> Self {
        println!("| Figure | dotmatrixd | Compared with | Target | Result |");
        println!("|---|---|---|---|---|");
        Self { missed: 0 }
    }

    pub fn judge(
        &mut self,
        figure: &str,
        measured: String,
        reference: String,
        target: &str,
        met: bool,
    ) {
        self.missed += usize::from(!met);
        let verdict = if met { "met" } else { "**missed**" };
        println!("| {figure} | {measured} | {reference} | {target} | {verdict} |");
    }

    pub fn report(&self, figure: &str, measured: String, reference: String) {
        println!("| {figure} | {measured} | {reference} | | |");
    }
}

/// The value that this share of the samples does not exceed.
pub fn quantile(samples: &[f64], share: f64) -> f64 {
    let mut sorted = samples.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted[((sorted.len() - 1) as f64 * share).round() as usize]
}

pub fn median(samples: &[f64]) -> f64 {
    quantile(samples, 0.5)
}

pub fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1e3
}

pub fn megabytes(kb: u64) -> f64 {
    kb as f64 * 1024.0 / 1e6
}
