//! The last instructions that the processor executed.

use serde::{Deserialize, Serialize};

use super::core::Cell;
use super::forms::Shortcut;
use super::{Address, Word};

const PLACES: usize = 256;

/// A ring of the cells that were fetched, so that noting one is a single store.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(into = "StoredHistory", from = "StoredHistory")]
pub struct History {
    /// A place that has never been used is not decoded.
    cells: [Cell; PLACES],
    pub(super) latest: u8,
}

impl Default for History {
    fn default() -> Self {
        Self {
            cells: [Cell::new(0); PLACES],
            latest: 0,
        }
    }
}

/// How an instruction was decoded makes no difference.
impl PartialEq for History {
    fn eq(&self, other: &Self) -> bool {
        let is_same_at = |place| self.entry(place) == other.entry(place);
        self.latest == other.latest && (0..=u8::MAX).all(is_same_at)
    }
}

impl Eq for History {}

impl History {
    #[inline(always)]
    pub(super) fn note(&mut self, place: u8, cell: Cell) {
        self.cells[usize::from(place)] = cell;
    }

    fn entry(&self, place: u8) -> Option<(Address, Word)> {
        let cell = self.cells[usize::from(place)];
        (cell.shortcut() != Shortcut::UNDECODED).then_some((cell.address(), cell.word()))
    }

    #[inline(always)]
    pub(super) fn address(&self, place: u8) -> Address {
        self.cells[usize::from(place)].address()
    }

    /// Whether the entry at `place` only repeats the one before it.
    #[inline(always)]
    pub(super) fn repeats(&self, place: u8) -> bool {
        self.entry(place) == self.entry(place.wrapping_sub(1))
    }

    /// The last instruction fetched. FC is its upper half.
    pub fn instruction(&self) -> Word {
        self.entry(self.latest).map_or(Word::ZERO, |(_, word)| word)
    }

    /// Oldest first. A wait in a branch to itself is one entry.
    pub fn entries(&self) -> impl Iterator<Item = (Address, Word)> {
        (0..u8::MAX)
            .rev()
            .filter_map(|age| self.entry(self.latest.wrapping_sub(age)))
    }
}

/// The history as it is saved. Each entry is an address over its word.
#[derive(Default, Serialize, Deserialize)]
struct StoredHistory {
    /// In rows, because serde and `Default` stop at arrays of 32.
    entries: [[u64; 16]; 16],
    latest: u8,
}

/// Tells an entry from a place that has never been used.
const USED: u64 = 1 << 48;

impl From<History> for StoredHistory {
    fn from(history: History) -> Self {
        let mut stored = Self {
            latest: history.latest,
            ..Self::default()
        };
        for (place, entry) in (0..=u8::MAX).zip(stored.entries.as_flattened_mut()) {
            if let Some((address, word)) = history.entry(place) {
                *entry = USED | u64::from(address.bits()) << 32 | u64::from(word.bits());
            }
        }
        stored
    }
}

impl From<StoredHistory> for History {
    fn from(stored: StoredHistory) -> Self {
        let mut history = Self {
            latest: stored.latest,
            ..Self::default()
        };
        for (cell, &entry) in history.cells.iter_mut().zip(stored.entries.as_flattened()) {
            if entry != 0 {
                let address = Address::new((entry >> 32) as u32);
                *cell = Cell::new(entry as u32).decoded(address, Shortcut::NONE);
            }
        }
        history
    }
}
