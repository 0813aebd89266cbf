//! Turns the output of `mosquitto_sub -F %j` into updates.

use std::collections::VecDeque;

use serde_json::Value as Json;

use super::json::{JsonReader, Object};
use crate::common::setting::MAX_KEY_BYTES;
use crate::common::string::truncate;
use crate::ctl::publisher::{Address, Update};

/// Enough for four displays full of messages.
const MAX_TOPICS: usize = 1024;

/// The message that each topic posted last, oldest first. Topics are stored as their [`key_of`].
#[derive(Default)]
pub struct Topics(VecDeque<(String, Address)>);

impl Topics {
    pub fn updates(
        &mut self,
        reader: &mut JsonReader,
        envelope: &Object<'_>,
    ) -> Result<Vec<Update>, String> {
        let Some(Json::String(topic)) = envelope.get("topic") else {
            return Err("it has no \"topic\"; run mosquitto_sub with -F %j".into());
        };
        let key = key_of(topic);
        let payload = match envelope.get("payload") {
            Some(Json::String(payload)) => payload,
            // `-F %J` embeds a payload that is JSON.
            Some(_) => envelope.raw_field("payload").unwrap_or_default(),
            None => "",
        };
        let payload = payload.trim_start_matches('\u{FEFF}');
        let updates = if payload.trim().is_empty() {
            let own = || Ok::<_, String>(Address::message(&reader.display(None)?, &key));
            let last = self.0.iter().find(|(topic, _)| *topic == key);
            let address = last.map_or_else(own, |(_, address)| Ok(address.clone()))?;
            let mut withdrawal = Update::withdrawal(address);
            withdrawal.line = Some(reader.line());
            vec![withdrawal]
        } else if let Ok(object) = Object::parse(payload, 0) {
            reader.updates(&object, Some(&key))?
        } else {
            vec![reader.plain_message(payload, &key)?]
        };
        if let [update] = &updates[..]
            && update.address.key().is_some()
        {
            self.remember(key, update);
        }
        Ok(updates)
    }

    /// A message belongs to the topic that posted it last.
    fn remember(&mut self, topic: String, update: &Update) {
        self.0.retain(|(other, address)| {
            *address != update.address && (*other != topic || update.is_withdrawal)
        });
        if !update.is_withdrawal {
            if self.0.len() == MAX_TOPICS {
                self.0.pop_front();
            }
            self.0.push_back((topic, update.address.clone()));
        }
    }
}

/// The topic itself, or if that is too long for a key, its start and a hash of all of it.
fn key_of(topic: &str) -> String {
    if topic.len() <= MAX_KEY_BYTES && !topic.contains('\0') {
        return topic.to_owned();
    }
    // FNV-1a, which unlike Rust's own hashers gives the same key in every release.
    const START: u128 = 0x6c62_272e_07bb_0142_62b8_2175_6295_c58d;
    const PRIME: u128 = (1 << 88) + 0x13b;
    let step = |hash: u128, byte| (hash ^ u128::from(byte)).wrapping_mul(PRIME);
    let hash = format!("~{:032x}", topic.bytes().fold(START, step));
    truncate(&topic.replace('\0', ""), MAX_KEY_BYTES - hash.len()).to_owned() + &hash
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::ctl::lines::Record;
    use crate::ctl::markup::Markup;

    /// Returns `KEY=TEXT` for each post, `-KEY` for each withdrawal, and any notes.
    fn receive(messages: &[(&str, Json)]) -> Vec<String> {
        let mut defaults = Update::default();
        defaults.address.display = "main".into();
        let mut reader = JsonReader::new(defaults, Markup::default());
        let (mut topics, mut results) = (Topics::default(), Vec::new());
        for (topic, payload) in messages {
            let text = Ok(json!({"topic": topic, "qos": 0, "payload": payload}).to_string());
            let record = Record { line: 1, text };
            for update in reader.read(record, |reader, it| topics.updates(reader, it)) {
                let key = update.address.key().unwrap_or("display");
                results.push(match update.is_withdrawal {
                    true => format!("-{key}"),
                    false => format!("{key}={}", update.text),
                });
            }
            results.extend(reader.take_notes());
        }
        results
    }

    #[test]
    fn a_payload_is_an_object_or_else_a_text() {
        let messages = [
            ("a", json!("21.50")),
            ("b", json!("{\n \"text\": \"Hi\"\n}")),
            ("c", json!("{broken")),
            ("d", json!({"text": "Embedded", "key": "own"})),
            ("e", json!(r#"{"power": "off"}"#)),
        ];
        let expected = ["a=21.50", "b=Hi", "c={broken", "own=Embedded", "display="];
        assert_eq!(receive(&messages), expected);
    }

    #[test]
    fn an_empty_payload_withdraws_what_its_topic_posted_last() {
        let door = json!(r#"{"key": "door", "text": "Ding"}"#);
        let messages = [
            ("a", door.clone()),
            ("a", json!(r#"{"brightness": 5}"#)),
            ("a", Json::Null),
            ("a", door.clone()),
            ("b", door),
            ("a", json!("")),
            ("b", json!("\n")),
        ];
        let withdrawals = receive(&messages).into_iter();
        let withdrawals = Vec::from_iter(withdrawals.filter(|it| it.starts_with('-')));
        assert_eq!(withdrawals, ["-door", "-a", "-door"]);
    }

    #[test]
    fn long_topics_get_keys_of_their_own() {
        let longest = "x".repeat(MAX_KEY_BYTES);
        assert_eq!(key_of(&longest), longest);
        let [first, second] = ["1", "2"].map(|end| key_of(&("ü".repeat(40) + end)));
        assert!(first != second && first.len() <= MAX_KEY_BYTES);
        assert!(first.starts_with(&"ü".repeat(15)));
    }
}
