//! Holds a replay against what its journal says was typed, and what the machines held.

use std::collections::VecDeque;

use super::{Entry, RELEASE, hexadecimal};
use crate::installation::{Installation, second_of_day};
use crate::text::parse::show_clock;

/// Each gives a simulated time first.
#[derive(Debug, thiserror::Error)]
pub enum Difference {
    #[error("at {} it typed {typed:?}, where the journal has {recorded:?}", clock(*.at))]
    OtherLine {
        at: u64,
        typed: String,
        recorded: String,
    },
    #[error("by {} it had not typed {recorded:?}", clock(*.at))]
    MissingLine { at: u64, recorded: String },
    #[error("at {} it typed {typed:?}, which the journal does not have then", clock(*.at))]
    ExtraLine { at: u64, typed: String },
    #[error("between {} and {} the machines' states diverged", clock(*.since), clock(*.at))]
    Machines { since: u64, at: u64 },
    #[error("at {} its HASH is {hash}, where the journal has {recorded}", clock(*.at))]
    Hash {
        at: u64,
        hash: String,
        recorded: String,
    },
}

fn clock(time: u64) -> String {
    show_clock(second_of_day(time))
}

pub struct Verifier {
    /// That which recorded it, once that is known.
    release: Option<String>,
    /// False for format 1, which has only its last `HASH`.
    has_typing: bool,
    /// The lines that the replay has typed and the journal has yet to give, with their times.
    typed: VecDeque<(u64, String)>,
    /// When the machines were last known to agree.
    agreed_at: u64,
    /// Those of the journal's last state.
    section_names: Vec<String>,
    has_differed: bool,
}

impl Verifier {
    pub fn new(release: Option<String>) -> Self {
        Self {
            has_typing: release.is_some(),
            release,
            typed: VecDeque::new(),
            agreed_at: 0,
            section_names: Vec::new(),
            has_differed: false,
        }
    }

    /// The release that recorded it, if that is known and is not this one.
    pub fn other_release(&self) -> Option<&str> {
        let release = self.release.as_deref();
        release.filter(|release| *release != RELEASE)
    }

    pub fn has_typing(&self) -> bool {
        self.has_typing
    }

    pub fn has_differed(&self) -> bool {
        self.has_differed
    }

    /// The journal has given a whole state, at this time.
    pub fn start_from(&mut self, now: u64, section_names: Vec<String>) {
        self.agreed_at = now;
        self.section_names = section_names;
    }

    pub fn note_typed(&mut self, now: u64, line: String) {
        if self.has_typing && !self.has_differed {
            self.typed.push_back((now, line));
        }
    }

    pub fn has_unmatched_line(&self) -> bool {
        !self.typed.is_empty()
    }

    /// Called as each entry falls due. Only the first difference is given.
    pub fn compare(&mut self, entry: &Entry, installation: &Installation) -> Option<Difference> {
        if let Entry::End(_, _, release) = entry {
            self.release = Some(release.clone());
        }
        if self.has_differed {
            return None;
        }
        let difference = self.difference(entry, installation)?;
        self.has_differed = true;
        self.typed.clear();
        Some(difference)
    }

    fn difference(&mut self, entry: &Entry, installation: &Installation) -> Option<Difference> {
        let at = installation.now();
        if let Entry::Typed(_, recorded) = entry {
            return self.compare_line(at, recorded.clone());
        }
        // A line of this very moment may still be to come, unless the run ends or jumps here.
        let is_last = matches!(entry, Entry::State(_) | Entry::Rewind(..) | Entry::End(..));
        if let Some((typed_at, typed)) = self.typed.front().cloned()
            && (typed_at < at || is_last)
        {
            return Some(Difference::ExtraLine {
                at: typed_at,
                typed,
            });
        }
        match entry {
            Entry::Check(_, digest) => self.compare_machines(digest, installation),
            Entry::End(_, hash, _) => self.compare_hash(hash, installation),
            Entry::Rewind(_, moment) => {
                self.agreed_at = self.agreed_at.min(*moment);
                None
            }
            _ => None,
        }
    }

    fn compare_line(&mut self, at: u64, recorded: String) -> Option<Difference> {
        match self.typed.pop_front() {
            None => Some(Difference::MissingLine { at, recorded }),
            Some((_, typed)) if typed == recorded => None,
            Some((at, typed)) => Some(Difference::OtherLine {
                at,
                typed,
                recorded,
            }),
        }
    }

    fn compare_machines(
        &mut self,
        digest: &str,
        installation: &Installation,
    ) -> Option<Difference> {
        let at = installation.now();
        let since = std::mem::replace(&mut self.agreed_at, at);
        let is_same = hexadecimal(installation.digest()) == digest;
        (!is_same).then_some(Difference::Machines { since, at })
    }

    /// Another release may lay the same state out otherwise, so its `HASH` is a last resort.
    fn compare_hash(&self, recorded: &str, installation: &Installation) -> Option<Difference> {
        if self.has_typing && self.other_release().is_some() {
            return None;
        }
        let hash = hexadecimal(installation.hash_of_sections(&self.section_names));
        (hash != recorded).then(|| Difference::Hash {
            at: installation.now(),
            hash,
            recorded: recorded.into(),
        })
    }
}
