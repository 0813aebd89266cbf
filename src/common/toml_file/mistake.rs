//! A mistake in a file: where it is, its cause and its remedy.

use std::path::Path;

#[derive(Debug)]
pub struct Mistake {
    /// An offset into the file.
    pub at: usize,
    pub cause: String,
    /// `None` if the cause already says what is allowed.
    pub remedy: Option<String>,
}

impl Mistake {
    pub fn new(at: usize, cause: impl ToString) -> Mistake {
        Mistake {
            at,
            cause: cause.to_string(),
            remedy: None,
        }
    }

    pub fn remedy(self, remedy: impl ToString) -> Mistake {
        Mistake {
            remedy: Some(remedy.to_string()),
            ..self
        }
    }

    /// Adds a "Did you mean" remedy with the word in `valid` that is closest to `typed`. If none is
    /// close, the remedy is `otherwise`.
    pub fn suggest(
        self,
        typed: &str,
        valid: impl IntoIterator<Item = String>,
        otherwise: &str,
    ) -> Mistake {
        let typed: String = typed.to_lowercase().chars().take(64).collect();
        // A slip of the fingers ranks first, then a word that is only partly typed or has an
        // addition, then one that is merely alike.
        let ranked = valid.into_iter().filter_map(|word| {
            let lower = word.to_lowercase();
            let edits = strsim::damerau_levenshtein(&typed, &lower);
            let likeness = strsim::jaro_winkler(&typed, &lower);
            let overlaps =
                typed.len() >= 3 && (lower.contains(&typed) || typed.starts_with(&lower));
            let rank = match edits {
                ..=2 if 3 * edits <= typed.len() => edits,
                _ if overlaps => 3,
                _ if likeness >= 0.9 => 4,
                _ => return None,
            };
            Some((rank, likeness, word))
        });
        match ranked.min_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1))) {
            Some((.., word)) => self.remedy(format!("Did you mean {word:?}?")),
            None => self.remedy(otherwise),
        }
    }

    /// Names the table that the mistake is in, such as `display "main"`.
    pub fn within(self, kind: &str, name: &str) -> Mistake {
        Mistake {
            cause: format!("{kind} {name:?}: {}", self.cause),
            ..self
        }
    }

    /// The message for the user. `text` is the content of the file at `path`.
    pub fn describe(self, text: &str, path: &Path) -> String {
        let before = text.bytes().take(self.at);
        let line = 1 + before.filter(|&byte| byte == b'\n').count();
        let remedy = self.remedy.map(|remedy| format!("\n  {remedy}"));
        let (cause, remedy) = (self.cause, remedy.unwrap_or_default());
        format!("{}:{line}: {cause}{remedy}", path.display())
    }
}
