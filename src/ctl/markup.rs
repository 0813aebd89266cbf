//! Plain text from Pango or HTML markup, as notifications and status bars carry it.

use html_escape::decode_html_entities_to_string;

/// Elements that separate words, so that each of their tags leaves a space.
const BLOCK_ELEMENTS: &str = "address article aside blockquote body br caption center dd details \
    dialog div dl dt fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 head header hgroup \
    hr html legend li main menu nav ol option p pre section summary table tbody td tfoot th thead \
    title tr ul";
/// The other elements of Pango and HTML. Any other name, as in `<Enter>`, is part of the text.
const INLINE_ELEMENTS: &str = "a abbr acronym area audio b base bdi bdo big blink button canvas \
    cite code col colgroup data del dfn em embed font i iframe img input ins kbd label link map \
    mark markup marquee meta meter nobr noscript object optgroup output picture progress q rp rt \
    ruby s samp script select small source span strike strong style sub sup svg textarea time \
    track tt u var video wbr";

#[derive(clap::Args, Clone, Copy, Default)]
pub struct Markup {
    /// Drop Pango and HTML tags from the text, and decode entities such as &amp;
    #[arg(long = "markup")]
    pub is_on: bool,
}

impl Markup {
    /// Strips the markup from `text` if `--markup` was given.
    pub fn apply(self, text: String) -> String {
        if self.is_on { strip(&text) } else { text }
    }
}

/// Drops tags and comments, and decodes entities. A `<` or `&` that begins none of them stays.
fn strip(markup: &str) -> String {
    let last_comment_end = markup.rfind("-->").unwrap_or(0);
    let mut plain = String::new();
    let (mut copied, mut needs_space) = (0, false);
    for (at, _) in markup.match_indices('<') {
        let rest = &markup[at..];
        let found = match rest.strip_prefix("<!--") {
            _ if at < copied => None,
            Some(comment) if at < last_comment_end => comment.find("-->").map(|n| (n + 7, false)),
            _ => tag(rest),
        };
        if let Some((length, is_block)) = found {
            append(&mut plain, &markup[copied..at], &mut needs_space);
            needs_space |= is_block;
            copied = at + length;
        }
    }
    append(&mut plain, &markup[copied..], &mut needs_space);
    plain
}

fn append(plain: &mut String, text: &str, needs_space: &mut bool) {
    if text.is_empty() {
        return;
    }
    let is_word = |character: char| !character.is_whitespace();
    if std::mem::take(needs_space) && plain.ends_with(is_word) && text.starts_with(is_word) {
        plain.push(' ');
    }
    decode_html_entities_to_string(text, plain);
}

/// If `text` begins with a tag: its length, and whether it belongs to a block element.
fn tag(text: &str) -> Option<(usize, bool)> {
    let inside = text.strip_prefix("</").unwrap_or(&text[1..]);
    let (name, attributes) = inside.split_at(inside.find(|c: char| !c.is_ascii_alphanumeric())?);
    let is_in = |list: &str| list.split(' ').any(|it| it.eq_ignore_ascii_case(name));
    let is_block = is_in(BLOCK_ELEMENTS);
    let ends_name = attributes.starts_with(|c: char| c.is_whitespace() || c == '/' || c == '>');
    if !ends_name || !(is_block || is_in(INLINE_ELEMENTS)) {
        return None;
    }
    let end = closing_bracket(attributes)?;
    // Words with no value, as in `a<b and c>d`, are more likely a sentence than attributes.
    let words = attributes[..end].trim_end_matches('/').trim();
    let length = text.len() - attributes.len() + end + 1;
    (words.is_empty() || words.contains('=')).then_some((length, is_block))
}

/// Where the tag ends. A quoted value may have a `>`.
fn closing_bracket(attributes: &str) -> Option<usize> {
    let (mut quote, mut previous) = (None, ' ');
    for (at, character) in attributes.char_indices() {
        match (character, quote) {
            ('<', _) => return None,
            ('>', None) => return Some(at),
            ('"' | '\'', None) if previous == '=' => quote = Some(character),
            _ if quote == Some(character) => quote = None,
            _ => {}
        }
        if !character.is_whitespace() {
            previous = character;
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tags_are_dropped_and_entities_are_decoded() {
        for (markup, plain) in [
            (
                r#"<b>Kim</b> &amp; Lee: <a href="https://example.org/">a link</a>"#,
                "Kim & Lee: a link",
            ),
            ("<span font = 'a>b' size=9>Song</SPAN >", "Song"),
            (
                "<p>one</p><p>two<br/>three <br>four</p>",
                "one two three four",
            ),
            ("a<!-- <b> -->b<img src=x.png />", "ab"),
            ("21&deg;C&nbsp;&#8364;&#x1F514;", "21°C\u{a0}€🔔"),
            ("&lt;b&gt; &amp;amp;", "<b> &amp;"),
            ("1 < 2 <i>and</i> 3 > 2", "1 < 2 and 3 > 2"),
            ("R & D &amp; more", "R & D & more"),
        ] {
            assert_eq!(strip(markup), plain);
        }
    }

    #[test]
    fn text_that_is_not_markup_is_kept() {
        for text in [
            "a < b & c",
            "a<b and c>d",
            "Kim <a@example.org> says <3",
            "press <Enter>",
            "AT&T &nonesuch; ?a=1&copy=2 &#xD800; &#0;",
            "<b <!-- <é> <",
        ] {
            assert_eq!(strip(text), text);
        }
    }
}
