//! The devices that take tapes, cards and plotting paper (System Manual, section XV).
//!
//! A medium is part of the installation's state, so a run never depends on a file. What a device
//! adds to its medium is also kept aside for the host to write out.

pub mod cards;
pub mod frames;
mod magnetic_tape;
mod paper_tape;
mod plotter;
pub mod reel_image;

use serde::{Deserialize, Serialize};
use strum::{EnumCount, EnumIter, IntoEnumIterator};

pub use magnetic_tape::{MagneticTape, Record};
pub use plotter::Plotter;

use super::NEVER;
use super::device::{Device, EnableOrder, Wiring};
use super::interrupts::Line;
use super::master_io::{Access, RETRY_TIME, code};
use crate::cpu340::Word;
use cards::{CardPunch, CardReader};
use paper_tape::{Punch, Reader};

/// The contact group whose lines tell which devices are ready (chosen).
pub const STATUS_GROUP: u8 = 0o102;

/// In the order of their channels, which is part of the saved state.
#[derive(Clone, Copy, PartialEq, Eq, EnumCount, EnumIter)]
enum Unit {
    CardReader,
    CardPunch,
    TapeReader,
    TapePunch,
    TeletypeReader,
    MagneticTape,
    Plotter,
}

impl Unit {
    fn with_code(code: u8) -> Option<Self> {
        Self::iter().find(|unit| unit.code() == code)
    }

    fn code(self) -> u8 {
        match self {
            Self::CardReader => code::CARD_READER,
            Self::CardPunch => code::CARD_PUNCH,
            Self::TapeReader => code::TAPE_READER,
            Self::TapePunch => code::TAPE_PUNCH,
            Self::TeletypeReader => code::TELETYPE_INPUT,
            Self::MagneticTape => code::MAGNETIC_TAPE,
            Self::Plotter => code::PLOTTER,
        }
    }

    /// The line that it holds true while it waits for cards or tape.
    fn empty_line(self) -> Option<Line> {
        match self {
            Self::CardReader => Some(Line::CardReader),
            Self::CardPunch => Some(Line::CardPunch),
            Self::TapePunch => Some(Line::LowPaper),
            Self::TapeReader | Self::TeletypeReader | Self::MagneticTape | Self::Plotter => None,
        }
    }
}

/// How a unit's turn went.
#[derive(PartialEq, Eq)]
enum Progress {
    /// It has more to do after this many microseconds.
    Again(u64),
    Finished,
    /// It is jammed or has no medium, and waits until that changes or it is disabled.
    Waiting,
}

impl Progress {
    /// For a unit that goes on until its table is used up.
    fn until_exhausted(access: &Access<'_>, code: u8, time: u64) -> Self {
        if access.is_exhausted(code) {
            Self::Finished
        } else {
            Self::Again(time)
        }
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Channel {
    /// The operand of the `ENA`, with its mode bits.
    order: Word,
    due: u64,
}

impl Channel {
    const IDLE: Self = Self {
        order: Word::ZERO,
        due: NEVER,
    };
}

/// Seven units that are saved as one section, and so are served as one device.
#[derive(Clone, Serialize, Deserialize)]
pub struct Peripherals {
    pub card_reader: CardReader,
    pub card_punch: CardPunch,
    pub reader: Reader,
    pub punch: Punch,
    pub teletype_reader: Reader,
    pub magnetic_tape: MagneticTape,
    pub plotter: Plotter,
    channels: [Channel; Unit::COUNT],
    /// The earliest of the channels' times.
    due: u64,
}

impl Default for Peripherals {
    fn default() -> Self {
        Self {
            card_reader: CardReader::default(),
            card_punch: CardPunch::default(),
            reader: Reader::default(),
            punch: Punch::default(),
            teletype_reader: Reader::default(),
            magnetic_tape: MagneticTape::default(),
            plotter: Plotter::default(),
            channels: [Channel::IDLE; Unit::COUNT],
            due: NEVER,
        }
    }
}

impl Peripherals {
    pub fn is_busy(&self, device: u8) -> bool {
        Unit::with_code(device).is_some_and(|unit| self.channel(unit).due != NEVER)
    }

    /// Lines 1 to 9, as docs/peripherals.md lists them.
    pub(super) fn status(&self) -> Word {
        let tape = &self.magnetic_tape;
        Word::ZERO
            .with(1, self.reader.has_more())
            .with(2, self.punch.is_loaded)
            .with(3, self.card_reader.has_more())
            .with(4, self.card_punch.is_loaded)
            .with(5, self.teletype_reader.has_more())
            .with(6, tape.is_mounted)
            .with(7, tape.is_mounted && !tape.is_protected)
            .with(8, tape.met_trouble)
            .with(9, self.reader.bad_parity)
    }

    fn channel(&self, unit: Unit) -> &Channel {
        &self.channels[unit as usize]
    }

    fn channel_mut(&mut self, unit: Unit) -> &mut Channel {
        &mut self.channels[unit as usize]
    }

    fn earliest(&self) -> u64 {
        let times = self.channels.iter().map(|channel| channel.due);
        times.fold(NEVER, u64::min)
    }

    fn schedule(&mut self, unit: Unit, due: u64) {
        self.channel_mut(unit).due = due;
        self.due = self.earliest();
    }

    /// Gives the time to a unit's first turn. Its work shows at the end of the time that it takes.
    fn start(&mut self, unit: Unit) -> u64 {
        match unit {
            Unit::CardReader => cards::READ_TIME,
            Unit::CardPunch => cards::PUNCH_TIME,
            Unit::TapeReader => paper_tape::READ_TIME,
            Unit::TapePunch => paper_tape::PUNCH_TIME,
            Unit::TeletypeReader => paper_tape::TELETYPE_TIME,
            Unit::MagneticTape => self.magnetic_tape.begin(),
            Unit::Plotter => plotter::STEP_TIME,
        }
    }

    fn take_turn(&mut self, unit: Unit, access: &mut Access<'_>) -> Progress {
        if access.is_jammed(unit.code()) {
            return Progress::Waiting;
        }
        let order = EnableOrder(self.channel(unit).order);
        match unit {
            Unit::CardReader => self.card_reader.read(access, order),
            Unit::CardPunch => self.card_punch.punch(access, order),
            Unit::TapeReader => self.reader.read(access, unit.code(), order.is_unpacked()),
            Unit::TapePunch => self.punch.punch(access, order.is_unpacked()),
            // The teletype always gives one character to a word.
            Unit::TeletypeReader => self.teletype_reader.read(access, unit.code(), true),
            Unit::MagneticTape => self.magnetic_tape.operate(access, order),
            Unit::Plotter => self.plotter.plot(access),
        }
    }
}

impl Device for Peripherals {
    #[inline]
    fn next_event(&self) -> u64 {
        self.due
    }

    fn serve(&mut self, access: &mut Access<'_>, _wiring: &mut Wiring<'_>) {
        for unit in Unit::iter() {
            if self.channel(unit).due > access.now {
                continue;
            }
            let progress = self.take_turn(unit, access);
            if let Some(line) = unit.empty_line() {
                access.set_line(line, progress == Progress::Waiting);
            }
            let due = match progress {
                Progress::Again(time) => access.now + time,
                Progress::Waiting => access.now + RETRY_TIME,
                Progress::Finished => {
                    access.finish(unit.code());
                    NEVER
                }
            };
            self.schedule(unit, due);
        }
    }

    fn has_code(&self, code: u8) -> bool {
        Unit::with_code(code).is_some()
    }

    fn enable(&mut self, order: EnableOrder, access: &mut Access<'_>) {
        let Some(unit) = Unit::with_code(order.code()) else {
            return;
        };
        self.channel_mut(unit).order = order.0;
        let time = self.start(unit);
        self.schedule(unit, access.now + time);
    }

    fn disable(&mut self, code: u8, access: &mut Access<'_>) {
        let Some(unit) = Unit::with_code(code) else {
            return;
        };
        self.schedule(unit, NEVER);
        if let Some(line) = unit.empty_line() {
            access.set_line(line, false);
        }
        match unit {
            Unit::TapeReader => self.reader.stop(access),
            Unit::TapePunch => self.punch.stop(),
            _ => {}
        }
    }

    fn is_valid(&self) -> bool {
        self.due == self.earliest()
    }
}
