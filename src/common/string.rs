//! Strings that must fit a limit in bytes.

/// The longest start of `text` that has whole characters and at most `max_bytes`.
pub fn truncate(text: &str, max_bytes: usize) -> &str {
    let mut ends = (0..=text.len().min(max_bytes)).rev();
    ends.find_map(|end| text.get(..end)).unwrap_or_default()
}
