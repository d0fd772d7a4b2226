//! A number that is being typed, kept digit by digit so that Backspace can take one back.

use super::panes::Pane;
use super::view::{Tone, View};

struct Typed {
    digit: char,
    /// Where the pane's cursor was.
    cursor: usize,
    /// The command that puts back what the digit changed.
    undo: Option<String>,
}

#[derive(Default)]
pub struct Entry(Vec<Typed>);

impl Entry {
    /// As if `digits` had just been typed at `cursor`. `set` gives the command for a number.
    pub fn of(digits: &str, cursor: usize, set: impl Fn(&str) -> String) -> Self {
        let significant = digits.trim_start_matches('0');
        let mut entry = Self::default();
        for digit in significant.chars() {
            let before = if entry.is_empty() {
                "0".into()
            } else {
                entry.digits()
            };
            entry.push(digit, cursor, Some(set(&before)));
        }
        entry
    }

    pub fn push(&mut self, digit: char, cursor: usize, undo: Option<String>) {
        self.0.push(Typed {
            digit,
            cursor,
            undo,
        });
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn digits(&self) -> String {
        self.0.iter().map(|typed| typed.digit).collect()
    }

    /// Where the cursor was for the first digit.
    pub fn start(&self) -> Option<usize> {
        self.0.first().map(|typed| typed.cursor)
    }
}

/// Takes back the last digit typed in a pane, and gives the command that undoes it.
pub fn take_back(view: &mut View, pane: Pane) -> Option<String> {
    let Some(typed) = view.entry.0.pop() else {
        view.say(Tone::Reply, "There is no digit to delete.");
        return None;
    };
    view.set_cursor(pane, typed.cursor);
    typed.undo
}

/// Refuses a digit for which a row has no room. There is no command to run.
pub fn refuse_digit(view: &mut View, why: &str) -> Option<String> {
    let text = format!("{why}. Backspace deletes a digit; Esc starts again.");
    view.say(Tone::Error, text);
    None
}
