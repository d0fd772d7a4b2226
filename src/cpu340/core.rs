//! Core memory: 4K to 32K, with parity and block switching (System Manual, section VIII).

use serde::{Deserialize, Serialize};

use super::forms::Shortcut;
use super::{Address, Word, unlikely};

pub const BLOCK_WORDS: usize = 4096;
pub const MAX_CORE_WORDS: usize = 8 * BLOCK_WORDS;
/// What a 14-bit address reaches.
const WINDOW_WORDS: usize = 4 * BLOCK_WORDS;
/// Blocks above 16K stand in for the third.
const SWITCHED: std::ops::Range<usize> = 2 * BLOCK_WORDS..3 * BLOCK_WORDS;

/// The blocks of the window that are never switched.
const FIXED_BLOCKS: usize = 3;

/// Line n's re-entry cell is 2n past this.
const REENTRY_BASE: u32 = 0o37376;
const INTERRUPT_LINES: u32 = 28;
/// From line 1's re-entry cell, past a gap, to that of the panel's continuous interrupt.
const CONTINUOUS_REENTRY_OFFSET: u32 = 64;

/// What a cell carries beside its 28 bits.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
#[repr(u32)]
pub enum Mark {
    BadParity = 1 << 28,
    Watch = 1 << 29,
    Break = 1 << 30,
}

/// Where no core is fitted the sense lines give all zeros, which is even parity, and a write is
/// lost.
const ABSENT: u32 = 1 << 31;
const KEPT_ON_WRITE: u32 = Mark::Watch as u32 | Mark::Break as u32 | ABSENT;

/// A word, its marks, and its decoded form if it has been executed since it was written.
///
/// It is one integer, so that the fast loop can fetch it and note it in the history whole. The word
/// and its marks have the low 32 bits. Above them are the cell's own address, and its shortcut.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cell(u64);

impl Cell {
    const MISSING: Self = Self::new(ABSENT | Mark::BadParity as u32);
    const ADDRESS_SHIFT: u32 = 32;
    const SHORTCUT_SHIFT: u32 = 56;

    /// Not decoded.
    pub const fn new(bits: u32) -> Self {
        Self(bits as u64)
    }

    pub const fn decoded(self, address: Address, shortcut: Shortcut) -> Self {
        let address = (address.bits() as u64) << Self::ADDRESS_SHIFT;
        let shortcut = (shortcut.0 as u64) << Self::SHORTCUT_SHIFT;
        Self(self.bits() as u64 | address | shortcut)
    }

    const fn bits(self) -> u32 {
        self.0 as u32
    }

    pub const fn word(self) -> Word {
        Word::new(self.bits())
    }

    pub const fn has(self, mark: Mark) -> bool {
        self.bits() & mark as u32 != 0
    }

    pub const fn address(self) -> Address {
        Address::new((self.0 >> Self::ADDRESS_SHIFT) as u32)
    }

    pub const fn shortcut(self) -> Shortcut {
        Shortcut((self.0 >> Self::SHORTCUT_SHIFT) as u8)
    }
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(into = "StoredCore", try_from = "StoredCore")]
pub struct Core {
    /// The 16K that addresses reach now. Switching copies a block in, so an access never translates
    /// its address.
    window: Box<[Cell; WINDOW_WORDS]>,
    /// The third block and those above 16K, by designator. The selected one's copy is stale.
    parked: Vec<Vec<Cell>>,
    designator: u8,
    size: usize,
    first_reentry_cell: Address,
    watch_hit: Option<Address>,
}

/// Where a place in the whole of core is kept at present.
enum Location {
    Window(usize),
    Parked { designator: usize, offset: usize },
}

impl Core {
    /// Zeroed core of `size` words, rounded to whole blocks within the machine's limits.
    pub fn new(size: usize) -> Self {
        let size = size
            .next_multiple_of(BLOCK_WORDS)
            .clamp(BLOCK_WORDS, MAX_CORE_WORDS);
        let mut window = Box::new([Cell::MISSING; WINDOW_WORDS]);
        window[..size.min(WINDOW_WORDS)].fill(Cell::new(0));
        let switched_blocks = if size > WINDOW_WORDS {
            size / BLOCK_WORDS - FIXED_BLOCKS
        } else {
            0
        };
        let parked = vec![vec![Cell::new(0); BLOCK_WORDS]; switched_blocks];
        Self {
            window,
            parked,
            designator: 0,
            size,
            first_reentry_cell: dedicated(size, REENTRY_BASE + 2),
            watch_hit: None,
        }
    }

    pub fn size(&self) -> usize {
        self.size
    }

    /// A dedicated cell, given by its address in a 16K machine. These float to the top of a smaller
    /// core.
    pub fn dedicated(&self, address: u32) -> Address {
        dedicated(self.size, address)
    }

    /// The even cell of an interrupt line (1 to 28).
    pub fn reentry_cell(&self, line: u8) -> Address {
        self.dedicated(REENTRY_BASE).plus(2 * u32::from(line))
    }

    pub(super) fn is_reentry_cell(&self, address: Address) -> bool {
        let offset = address.minus(self.first_reentry_cell.bits()).bits();
        let belongs_to_line = offset < 2 * INTERRUPT_LINES && offset.is_multiple_of(2);
        belongs_to_line || offset == CONTINUOUS_REENTRY_OFFSET
    }

    #[inline(always)]
    pub(super) fn cell(&self, address: Address) -> Cell {
        self.window[address.index()]
    }

    /// The same, for an address in the low 14 bits of a number.
    #[inline(always)]
    pub(super) fn cell_at(&self, number: usize) -> Cell {
        self.window[number % WINDOW_WORDS]
    }

    pub(super) fn cell_mut(&mut self, address: Address) -> &mut Cell {
        &mut self.window[address.index()]
    }

    /// The word at `address`, whatever its parity.
    pub fn read(&self, address: Address) -> Word {
        self.cell(address).word()
    }

    pub fn is_marked(&self, address: Address, mark: Mark) -> bool {
        self.cell(address).has(mark)
    }

    /// Stores a word with good parity.
    pub fn write(&mut self, address: Address, word: Word) {
        self.store(address, Cell::new(word.bits()));
    }

    /// Stores a cell. Tells whether its place is watched or has no core, or holds a breakpoint.
    #[inline(always)]
    pub(super) fn store(&mut self, address: Address, new: Cell) -> bool {
        let cell = &mut self.window[address.index()];
        if cell.bits() & KEPT_ON_WRITE == 0 {
            *cell = new;
            return false;
        }
        unlikely();
        overwrite(cell, new.word());
        if cell.has(Mark::Watch) {
            self.watch_hit = Some(address);
        }
        true
    }

    pub(super) fn first_reentry_cell(&self) -> Address {
        self.first_reentry_cell
    }

    pub(super) fn take_watch_hit(&mut self) -> Option<Address> {
        self.watch_hit.take()
    }

    /// Puts the block of table 8-1's designator at 20000-27777. Up to 16K the switch is not fitted.
    pub fn select_block(&mut self, designator: u8) {
        if self.parked.is_empty() || designator == self.designator {
            return;
        }
        if let Some(block) = self.parked.get_mut(usize::from(self.designator)) {
            block.copy_from_slice(&self.window[SWITCHED]);
        }
        match self.parked.get(usize::from(designator)) {
            Some(block) => self.window[SWITCHED].copy_from_slice(block),
            None => self.window[SWITCHED].fill(Cell::MISSING),
        }
        self.designator = designator;
    }

    /// Places above 16K run on from 40000.
    fn locate(&self, place: usize) -> Option<Location> {
        if place >= self.size {
            return None;
        }
        let designator = match place / BLOCK_WORDS {
            0 | 1 | 3 => return Some(Location::Window(place)),
            2 => 0,
            extension => extension - FIXED_BLOCKS,
        };
        let offset = place % BLOCK_WORDS;
        if designator == usize::from(self.designator) {
            Some(Location::Window(SWITCHED.start + offset))
        } else {
            Some(Location::Parked { designator, offset })
        }
    }

    fn place(&self, place: usize) -> Option<Cell> {
        match self.locate(place)? {
            Location::Window(index) => Some(self.window[index]),
            Location::Parked { designator, offset } => Some(self.parked[designator][offset]),
        }
    }

    fn place_mut(&mut self, place: usize) -> Option<&mut Cell> {
        match self.locate(place)? {
            Location::Window(index) => Some(&mut self.window[index]),
            Location::Parked { designator, offset } => Some(&mut self.parked[designator][offset]),
        }
    }

    /// The word at a place in the whole of core, whichever block is selected.
    pub fn examine(&self, place: usize) -> Option<Word> {
        self.place(place).map(Cell::word)
    }

    /// Stores from outside the machine, so no watch fires. `None` where no core is fitted.
    pub fn deposit(&mut self, place: usize, word: Word) -> Option<()> {
        overwrite(self.place_mut(place)?, word);
        Some(())
    }

    pub fn set_mark(&mut self, place: usize, mark: Mark, on: bool) -> Option<()> {
        let cell = self.place_mut(place)?;
        let unmarked = cell.bits() & !(mark as u32);
        let bits = if on { unmarked | mark as u32 } else { unmarked };
        *cell = Cell::new(bits);
        Some(())
    }

    /// A dead cell acts as one that is not fitted. Repair leaves it zero.
    pub fn set_dead(&mut self, place: usize, dead: bool) -> Option<()> {
        let cell = self.place_mut(place)?;
        *cell = if dead { Cell::MISSING } else { Cell::new(0) };
        Some(())
    }

    pub fn marked(&self, mark: Mark) -> Vec<usize> {
        (0..self.size)
            .filter(|&place| self.place(place).is_some_and(|cell| cell.has(mark)))
            .collect()
    }
}

fn dedicated(core_size: usize, address: u32) -> Address {
    let missing_words = WINDOW_WORDS.saturating_sub(core_size);
    Address::new(address).minus(missing_words as u32)
}

#[inline(always)]
fn overwrite(cell: &mut Cell, word: Word) {
    if cell.bits() & ABSENT == 0 {
        *cell = Cell::new(cell.bits() & KEPT_ON_WRITE | word.bits());
    }
}

/// Core as it is saved: each word with its marks, in order of place.
#[derive(Serialize, Deserialize)]
struct StoredCore {
    cells: Vec<u32>,
    designator: u8,
    watch_hit: Option<Address>,
}

impl From<Core> for StoredCore {
    fn from(core: Core) -> Self {
        let cells = (0..core.size)
            .filter_map(|place| core.place(place))
            .map(|cell| cell.bits())
            .collect();
        Self {
            cells,
            designator: core.designator,
            watch_hit: core.watch_hit,
        }
    }
}

#[derive(Debug, thiserror::Error)]
#[error("no 340 has {0} words of core")]
struct ImpossibleSize(usize);

impl TryFrom<StoredCore> for Core {
    type Error = ImpossibleSize;

    fn try_from(stored: StoredCore) -> Result<Self, ImpossibleSize> {
        let mut core = Self::new(stored.cells.len());
        if core.size != stored.cells.len() {
            return Err(ImpossibleSize(stored.cells.len()));
        }
        for (place, bits) in stored.cells.into_iter().enumerate() {
            if let Some(cell) = core.place_mut(place) {
                *cell = Cell::new(bits);
            }
        }
        core.select_block(stored.designator);
        core.watch_hit = stored.watch_hit;
        Ok(core)
    }
}
