//! Converts display messages and their options to and from D-Bus dictionaries.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};
use zbus::Variant;
use zbus::{Signature, Type, as_variant};

use crate::common::setting::{OPTIONS, Options, Refusal, Setting, Value, quote};
use crate::common::variant;
use crate::daemon::scene::Post;

pub fn read_options(given: &BTreeMap<&str, Variant<'_>>) -> Result<Options, Refusal> {
    let mut options = Options::default();
    for (&name, value) in given {
        let option = Setting::find(OPTIONS, name).ok_or_else(|| {
            let names = Vec::from_iter(OPTIONS.iter().map(|option| option.name)).join(", ");
            Refusal::Invalid(format!("option {} is not one of {names}", quote(name)))
        })?;
        options.set(option, variant::decode(&option.kind, name, value)?)?;
    }
    Ok(options)
}

/// Describes a message for `ListMessages`. Options inherited from the display are left out.
pub fn describe(
    post: &Post,
    visible: bool,
    characters: usize,
) -> BTreeMap<&'static str, AsVariant> {
    let rest = characters as u32 - post.options.start;
    let always = [
        ("key", Value::Text(post.key.clone())),
        ("text", Value::Text(post.text.clone())),
        ("visible", Value::Switch(visible)),
        ("width", Value::Unsigned(rest)),
    ];
    let options = post.options.values();
    let options = options.filter_map(|(option, value)| Some((option.name, value?)));
    let mut described = BTreeMap::new();
    for (name, value) in always.into_iter().chain(options) {
        described.insert(name, AsVariant(value));
    }
    described
}

/// Serializes as [`variant::encode`] would, without first making a variant of each item in a list.
pub struct AsVariant(pub Value);

impl Type for AsVariant {
    const SIGNATURE: &Signature = &Signature::Variant;
}

impl Serialize for AsVariant {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.0 {
            Value::Positions(cells) => as_variant::serialize(cells, serializer),
            Value::Bytes(bytes) => as_variant::serialize(bytes, serializer),
            single => variant::encode(single.clone()).serialize(serializer),
        }
    }
}
