use std::time::Duration;

use png::{ColorType, Compression, Encoder, EncodingError};

use super::picture::Picture;

/// Encodes pictures of equal size, each with its duration. Several make a looping animation.
pub fn encode(
    pictures: impl ExactSizeIterator<Item = (Picture, Duration)>,
) -> Result<Vec<u8>, EncodingError> {
    let size = |size: usize| u32::try_from(size).map_err(|_| EncodingError::LimitsExceeded);
    let count = size(pictures.len())?;
    let mut pictures = pictures.peekable();
    let (width, height) = pictures.peek().map_or((0, 0), |(p, _)| (p.width, p.height));

    let mut file = Vec::new();
    let mut encoder = Encoder::new(&mut file, size(width)?, size(height)?);
    encoder.set_color(ColorType::Rgb);
    encoder.set_compression(Compression::High);
    // The same few dots recur all over, which the compressor finds best in unfiltered rows.
    encoder.set_filter(png::Filter::NoFilter);
    if count > 1 {
        encoder.set_animated(count, 0)?;
    }
    let mut writer = encoder.write_header()?;
    for (picture, time) in pictures {
        if count > 1 {
            writer.set_frame_delay(time.as_millis().try_into().unwrap_or(u16::MAX), 1000)?;
        }
        writer.write_image_data(picture.pixels.as_flattened())?;
    }
    writer.finish()?;
    Ok(file)
}
