use crate::client::{self, Display};
use crate::ctl::flags::Layout;
use crate::ctl::{Outcome, Target, output, values};

/// Set the resting text, which shows where no message is
///
/// The flags set the display's own layout, so they hold for later texts too.
#[derive(clap::Args)]
pub struct Args {
    /// The text; it may begin with a dash
    #[arg(allow_hyphen_values = true, value_parser = values::text())]
    text: String,
    #[command(flatten)]
    layout: Layout,
}

pub async fn run(args: Args, target: &Target) -> Outcome {
    let display = target.display().await?;
    // The text goes first, so that if it is refused nothing has changed.
    display.set_text(&args.text).await?;
    set_layout(&display, &args.layout).await?;
    display.flush().await?;
    Ok(note_if_hidden(&display).await?)
}

pub async fn set_layout(display: &Display, layout: &Layout) -> client::Result<()> {
    if let Some(step) = &layout.scroll_step {
        display.set_scroll_step(step.clone()).await?;
    }
    if let Some(align) = &layout.align {
        display.set_align(align.clone()).await?;
    }
    if let Some(scroll) = &layout.scroll {
        display.set_scroll(scroll.clone()).await?;
    }
    if let Some(speed) = layout.scroll_speed {
        display.set_scroll_speed(speed).await?;
    }
    Ok(())
}

/// Says why a change to the resting content is not to be seen, if it is not.
pub async fn note_if_hidden(display: &Display) -> client::Result<()> {
    let messages = display.messages().await?;
    let keys: Vec<_> = messages.iter().map(|m| output::printable(&m.key)).collect();
    if !keys.is_empty() {
        output::note(&format!(
            "messages cover the resting text: {}\n  `dotmatrixctl withdraw KEY` removes one.",
            keys.join(", ")
        ));
    }
    let properties = display.properties().await?;
    if !properties.powered {
        output::note("the display is powered down; `dotmatrixctl power on` wakes it");
    } else if properties.effective_brightness == 0.0 {
        output::note("the brightness is 0; `dotmatrixctl brightness 53` raises it");
    } else if properties.lamp_test {
        output::note("a lamp test covers the resting text");
    }
    Ok(())
}
