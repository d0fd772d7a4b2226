//! The input keyboard (System Manual, section XV). Each character goes into a word of its own.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::device::{Device, EnableOrder, Wiring};
use super::master_io::{Access, RETRY_TIME, code};
use super::{NEVER, charset};
use crate::cpu340::Word;

/// How fast the keys of a typed line reach core (chosen).
const KEY_TIME: u64 = 10_000;
/// Keys that may wait for the program to ask for them.
const MAX_WAITING: usize = 65_536;

#[derive(Clone, Serialize, Deserialize)]
pub struct Keyboard {
    waiting: VecDeque<u8>,
    enabled: bool,
    due: u64,
}

impl Default for Keyboard {
    fn default() -> Self {
        Self {
            waiting: VecDeque::new(),
            enabled: false,
            due: NEVER,
        }
    }
}

impl Keyboard {
    pub fn is_enabled(&self) -> bool {
        self.enabled
    }

    pub fn waiting(&self) -> usize {
        self.waiting.len()
    }

    /// Queues a line and its carriage return, or none of it.
    pub fn type_line(&mut self, text: &str, now: u64) -> Result<(), String> {
        let mut keys = Vec::new();
        for character in text.chars() {
            let Some(key) = charset::encode(character) else {
                return Err(format!("the input keyboard has no key for {character:?}"));
            };
            keys.push(key);
        }
        if self.waiting.len() + keys.len() >= MAX_WAITING {
            return Err(format!(
                "the input keyboard holds at most {MAX_WAITING} keys that the 340 has not read"
            ));
        }
        self.waiting.extend(keys);
        self.waiting.push_back(charset::NEW_LINE);
        self.schedule(now);
        Ok(())
    }

    /// A key that is already on its way is not put back.
    fn schedule(&mut self, now: u64) {
        self.due = if self.enabled && !self.waiting.is_empty() {
            self.due.min(now + KEY_TIME)
        } else {
            NEVER
        };
    }
}

impl Device for Keyboard {
    #[inline]
    fn next_event(&self) -> u64 {
        self.due
    }

    /// Stores one key. A block ends with its count, or early with a carriage return (chosen).
    fn serve(&mut self, access: &mut Access<'_>, _wiring: &mut Wiring<'_>) {
        if access.is_jammed(code::KEYBOARD) {
            self.due = access.now + RETRY_TIME;
            return;
        }
        let mut ends_line = false;
        if let Some(address) = access.count_off(code::KEYBOARD) {
            let key = self.waiting.pop_front().unwrap_or(charset::IDLE);
            access.write(
                address,
                access.carried(code::KEYBOARD, Word::new(key.into())),
            );
            ends_line = key == charset::NEW_LINE;
        }
        let is_finished = ends_line || access.is_exhausted(code::KEYBOARD);
        if is_finished {
            access.finish(code::KEYBOARD);
        }
        self.enabled = !is_finished;
        self.due = NEVER;
        self.schedule(access.now);
    }

    fn has_code(&self, code: u8) -> bool {
        code == code::KEYBOARD
    }

    fn enable(&mut self, _order: EnableOrder, access: &mut Access<'_>) {
        self.enabled = true;
        self.schedule(access.now);
    }

    fn disable(&mut self, _code: u8, _access: &mut Access<'_>) {
        self.enabled = false;
        self.due = NEVER;
    }
}
