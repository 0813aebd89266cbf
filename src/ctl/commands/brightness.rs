use crate::client::Properties;
use crate::ctl::levels::{allowed_levels, limit, step};
use crate::ctl::{Outcome, Target, output, values};

/// Print or set the brightness, in percent
#[derive(clap::Args)]
pub struct Args {
    /// 40 or 40% to set it; +10 or -10 to change it, always by at least one hardware level
    #[arg(allow_hyphen_values = true, value_parser = adjustment)]
    value: Option<Adjustment>,
}

#[derive(Clone, Copy)]
enum Adjustment {
    To(f64),
    By(f64),
}

fn adjustment(text: &str) -> Result<Adjustment, String> {
    match text.split_at_checked(1) {
        Some(("+", size)) => values::percent(size).map(Adjustment::By),
        Some(("-", size)) => values::percent(size).map(|size| Adjustment::By(-size)),
        _ => values::percent(text).map(Adjustment::To),
    }
}

pub async fn run(args: Args, target: &Target) -> Outcome {
    let display = target.display().await?;
    let now = display.properties().await?;
    let percent = match args.value {
        None => {
            output::say(&now.brightness.to_string())?;
            note_limit(now.brightness, &now);
            return Ok(());
        }
        Some(Adjustment::To(percent)) => percent,
        Some(Adjustment::By(size)) => step(now.brightness, size, &allowed_levels(&now)),
    };
    display.set_brightness(percent).await?;
    display.flush().await?;
    if percent > now.max_brightness {
        let cap = now.max_brightness;
        output::note(&format!(
            "max-brightness in the configuration caps it at {cap}%"
        ));
    }
    note_limit(percent, &now);
    Ok(())
}

/// Warns if the brightness limit keeps the display below the level nearest to `asked`.
fn note_limit(asked: f64, display: &Properties) {
    let distance = |level: &f64| (level - asked).abs();
    let levels = allowed_levels(display).into_iter();
    let wanted = levels.min_by(|a, b| distance(a).total_cmp(&distance(b)));
    if let Some(limit) = limit(display)
        && asked > 0.0
        && wanted > Some(display.brightness_limit)
    {
        output::note(&format!("for now the brightness is {limit}"));
    }
}
