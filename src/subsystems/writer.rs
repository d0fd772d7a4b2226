//! What types: the two output writers with their red and black ribbons, the teletype and the line
//! printer (System Manual, section XV).

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::device::{Device, EnableOrder, Wiring};
use super::master_io::{Access, RETRY_TIME, code};
use super::{NEVER, charset, writer_of};

/// Ten characters a second. A ribbon shift or a carriage return takes as long as a letter (chosen).
const CHARACTER_TIME: u64 = 100_000;
/// The line printer does 300 lines a minute, however long they are.
const PRINTED_LINE_TIME: u64 = 200_000;
const TAB_STOP: usize = 8;
/// Lines of paper that are kept.
const PAPER_LINES: usize = 1000;

#[derive(Clone, Default, PartialEq, Eq, Debug, Serialize, Deserialize)]
pub struct TypedLine {
    /// Runs of text, each with whether it is red.
    pub runs: Vec<(bool, String)>,
}

impl TypedLine {
    pub fn text(&self) -> String {
        self.runs.iter().map(|(_, text)| text.as_str()).collect()
    }

    pub fn is_red(&self) -> bool {
        self.runs.iter().any(|(red, _)| *red)
    }

    pub fn width(&self) -> usize {
        self.runs.iter().map(|(_, text)| text.len()).sum()
    }

    fn push(&mut self, character: char, red: bool) {
        match self.runs.last_mut() {
            Some((run_is_red, text)) if *run_is_red == red => text.push(character),
            _ => self.runs.push((red, character.into())),
        }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Writer {
    pub(super) device: u8,
    pub paper: VecDeque<TypedLine>,
    /// The line under the carriage.
    pub line: TypedLine,
    red: bool,
    unpacked: bool,
    /// What is left of the word being typed.
    held: VecDeque<u8>,
    /// When the mechanism can strike again.
    ready: u64,
    due: u64,
}

impl Default for Writer {
    fn default() -> Self {
        Self::new(code::WRITER_1)
    }
}

impl Writer {
    pub(super) fn new(device: u8) -> Self {
        Self {
            device,
            paper: VecDeque::new(),
            line: TypedLine::default(),
            red: false,
            unpacked: false,
            held: VecDeque::new(),
            ready: 0,
            due: NEVER,
        }
    }

    pub fn is_busy(&self) -> bool {
        self.due != NEVER
    }

    /// A writer's 16-inch carriage holds 14 characters to the inch. The other two widths are
    /// chosen.
    fn line_width(&self) -> usize {
        match self.device {
            code::TELETYPE => 72,
            code::PRINTER => 120,
            _ => 224,
        }
    }

    fn has_red_ribbon(&self) -> bool {
        matches!(self.device, code::WRITER_1 | code::WRITER_2)
    }

    fn next_key(&mut self, access: &mut Access<'_>) -> Option<u8> {
        while self.held.is_empty() {
            let word = access.take(self.device)?;
            self.held.extend(charset::keys(word, self.unpacked));
        }
        self.held.pop_front()
    }

    /// Types a key, and gives the line if that finishes one.
    fn strike(&mut self, key: u8) -> Option<TypedLine> {
        if key == charset::NEW_LINE {
            return Some(self.feed_paper());
        }
        // A full line ends only when more comes, so that its own carriage return adds no empty one.
        let mut finished = None;
        if self.line.width() >= self.line_width() {
            finished = Some(self.feed_paper());
        }
        match key {
            charset::RED => self.red = self.has_red_ribbon(),
            charset::BLACK => self.red = false,
            charset::TAB => {
                for _ in self.line.width() % TAB_STOP..TAB_STOP {
                    self.line.push(' ', self.red);
                }
            }
            _ => {
                if let Some(character) = charset::decode(key) {
                    self.line.push(character, self.red);
                }
            }
        }
        finished
    }

    fn strike_time(&self, finishes_line: bool) -> u64 {
        if self.device != code::PRINTER {
            CHARACTER_TIME
        } else if finishes_line {
            PRINTED_LINE_TIME
        } else {
            0
        }
    }

    fn feed_paper(&mut self) -> TypedLine {
        let line = std::mem::take(&mut self.line);
        if self.paper.len() >= PAPER_LINES {
            self.paper.pop_front();
        }
        self.paper.push_back(line.clone());
        line
    }
}

impl Device for Writer {
    #[inline]
    fn next_event(&self) -> u64 {
        self.due
    }

    fn serve(&mut self, access: &mut Access<'_>, wiring: &mut Wiring<'_>) {
        if access.is_jammed(self.device) {
            self.due = access.now + RETRY_TIME;
            return;
        }
        let Some(key) = self.next_key(access) else {
            self.due = NEVER;
            access.finish(self.device);
            return;
        };
        let finished = self.strike(key);
        self.ready = access.now + self.strike_time(finished.is_some());
        self.due = self.ready;
        if let Some(line) = finished
            && let Some(number) = writer_of(self.device)
        {
            wiring.served.typed.push((number, line));
        }
    }

    fn has_code(&self, code: u8) -> bool {
        code == self.device
    }

    fn enable(&mut self, order: EnableOrder, access: &mut Access<'_>) {
        self.unpacked = order.is_unpacked();
        self.due = self.ready.max(access.now + 1);
    }

    fn disable(&mut self, _code: u8, _access: &mut Access<'_>) {
        self.held.clear();
        self.due = NEVER;
    }
}
