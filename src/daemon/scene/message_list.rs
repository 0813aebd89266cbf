//! The messages of one display: their lifetimes, their turns, and which covers which.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, BTreeSet},
};

use super::{
    Time,
    layer::Layer,
    message::{Ended, Message, Post, Rank, Reason, Slot},
    stopwatch::Stopwatch,
};
use crate::common::setting::{Refusal, quote};

const MAX_MESSAGES: usize = 256;

#[derive(Default)]
pub struct MessageList {
    /// In order of first posting.
    messages: Vec<Message>,
    /// One for each slot in use, as of the last [`MessageList::assign`].
    turns: BTreeMap<Slot, Turn>,
    next_serial: u64,
    ended: Vec<Ended>,
}

/// The current turn in one slot: a priority and zone, whose messages form one rotation.
struct Turn {
    order: i32,
    serial: u64,
    index: usize,
    /// Whether another message waits for the slot.
    contested: bool,
    /// Paused while higher priorities cover the whole slot, so that an alert uses up no turn.
    lasted: Stopwatch,
    over: bool,
}

impl MessageList {
    pub fn all(&self) -> &[Message] {
        &self.messages
    }

    pub fn all_mut(&mut self) -> &mut [Message] {
        &mut self.messages
    }

    pub fn take_ended(&mut self) -> Vec<Ended> {
        std::mem::take(&mut self.ended)
    }

    pub fn report_ended(&mut self, key: String, reason: Reason) {
        self.ended.push(Ended { key, reason });
    }

    pub fn post(&mut self, post: Post, layer: Layer, now: Time) -> Result<(), Refusal> {
        let mut messages = self.messages.iter_mut();
        if let Some(old) = messages.find(|old| old.post.key == post.key) {
            old.replace(post, layer, now);
        } else if self.messages.len() < MAX_MESSAGES {
            self.next_serial += 1;
            self.messages
                .push(Message::new(post, layer, self.next_serial, now));
        } else {
            return Err(Refusal::Limit(format!(
                "message {} is one more than the {MAX_MESSAGES} that a display holds; withdraw another",
                quote(&post.key)
            )));
        }
        Ok(())
    }

    pub fn end(&mut self, reason: Reason, mut which: impl FnMut(&Message) -> bool) {
        let gone = self.messages.extract_if(.., |message| which(message));
        self.ended.extend(gone.map(|message| Ended {
            key: message.post.key,
            reason,
        }));
    }

    /// Ends the turns and messages that are due. Returns whether a turn counted towards `repeat`.
    pub fn advance(&mut self, now: Time) -> bool {
        let mut counted = false;
        let mut finished = Vec::new();
        for turn in self.turns.values_mut() {
            let message = &mut self.messages[turn.index];
            turn.over = turn.ends(message, now).is_some_and(|end| end <= now);
            if turn.over && message.count_turn(now) {
                counted = true;
                finished.extend(message.is_finished().then_some(message.serial));
            }
        }
        self.end(Reason::Expired, |message| {
            message.expires.is_some_and(|expiry| expiry <= now)
        });
        self.end(Reason::Finished, |message| {
            finished.contains(&message.serial)
        });
        counted
    }

    pub fn next_event(&self, now: Time) -> Option<Time> {
        let turns = self
            .turns
            .values()
            .filter_map(|turn| turn.ends(&self.messages[turn.index], now));
        turns
            .chain(self.messages.iter().filter_map(|message| message.expires))
            .min()
    }

    /// Chooses the message for each slot and the owner of each cell. Call it after every change.
    pub fn assign(&mut self, owners: &mut [Option<usize>], now: Time) {
        self.hand_out_turns(now);
        let mut ranked: Vec<(&Slot, &mut Turn)> = self.turns.iter_mut().collect();
        ranked.sort_unstable_by_key(|(slot, turn)| Reverse((slot.priority, turn.serial)));
        owners.fill(None);
        let mut visible = vec![false; self.messages.len()];
        for (slot, turn) in ranked {
            let cells = &mut owners[slot.start..slot.end];
            // Only a higher priority pauses the turn. A message of equal priority may hide this one
            // but not the next in the rotation, so the rotation must keep going.
            let outranks =
                |index: usize| self.messages[index].post.options.priority > slot.priority;
            turn.lasted
                .run(!cells.iter().all(|owner| owner.is_some_and(outranks)), now);
            for owner in cells.iter_mut().filter(|owner| owner.is_none()) {
                *owner = Some(turn.index);
                visible[turn.index] = true;
            }
        }
        for (message, visible) in self.messages.iter_mut().zip(visible) {
            message.set_visible(visible, now);
        }
    }

    fn hand_out_turns(&mut self, now: Time) {
        let mut slots: BTreeMap<Slot, Vec<usize>> = BTreeMap::new();
        for (index, message) in self.messages.iter().enumerate() {
            slots.entry(message.slot()).or_default().push(index);
        }
        let mut before = std::mem::take(&mut self.turns);
        let running = before.values().filter(|turn| !turn.over);
        let running = BTreeSet::from_iter(running.map(|turn| turn.serial));
        for (slot, mut members) in slots {
            members.sort_by_key(|&index| self.messages[index].rank());
            let last = before.remove(&slot);
            let next = last.as_ref().and_then(|last| self.next_up(last, &members));
            let index = next.unwrap_or(members[0]);
            let message = &mut self.messages[index];
            let lasted = match last.filter(|last| last.serial == message.serial) {
                Some(last) if !last.over => last.lasted,
                Some(_) => Stopwatch::default(),
                // It was reposted with another priority or zone, so it keeps its scroll position.
                None if running.contains(&message.serial) => Stopwatch::default(),
                None => {
                    message.layer.rewind(now);
                    Stopwatch::default()
                }
            };
            let contested = members.len() > 1;
            self.turns.insert(
                slot,
                Turn {
                    order: message.post.options.order,
                    serial: message.serial,
                    index,
                    contested,
                    lasted,
                    over: false,
                },
            );
        }
    }

    /// Returns which of a slot's sorted `members` continues or follows the `last` turn, or `None`
    /// to restart the rotation from its first member.
    fn next_up(&self, last: &Turn, members: &[usize]) -> Option<usize> {
        let rank = |index: usize| -> Rank { self.messages[index].rank() };
        let mut members = members.iter().copied();
        let holder = members.clone().find(|&index| rank(index).1 == last.serial);
        if holder.is_some() && !last.over {
            return holder;
        }
        let previous = holder.map_or((last.order, last.serial), rank);
        members.find(|&index| rank(index) > previous)
    }
}

impl Turn {
    /// Returns when this turn of `message` ends, or `None` if it is paused or its end has no
    /// effect.
    fn ends(&self, message: &Message, now: Time) -> Option<Time> {
        let length = message.turn_length();
        let over = self.lasted.reaches(length, now);
        if self.contested {
            return over;
        }
        // With no other message waiting, the turn lasts until it counts towards `repeat`.
        let seen = message.seen.reaches(length, now)?;
        over.filter(|_| message.post.options.repeat > 0)
            .map(|over| over.max(seen))
    }
}
