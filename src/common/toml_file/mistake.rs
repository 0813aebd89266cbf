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

    /// Adds a "Did you mean" remedy with the word in `valid` that is closest to `typed`.
    pub fn suggest(self, typed: &str, valid: impl IntoIterator<Item = String>) -> Mistake {
        let typed: String = typed.to_lowercase().chars().take(64).collect();
        let likeness = |word: &String| strsim::jaro_winkler(&typed, &word.to_lowercase());
        let distance = |word: &String| strsim::damerau_levenshtein(&typed, &word.to_lowercase());
        // Prefer a word within two edits; beyond that, and for ties, use Jaro-Winkler similarity.
        let nearest = valid.into_iter().min_by(|a, b| {
            let edits = distance(a).min(3).cmp(&distance(b).min(3));
            edits.then(likeness(b).total_cmp(&likeness(a)))
        });
        self.remedy(format!("Did you mean {:?}?", nearest.unwrap_or_default()))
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
