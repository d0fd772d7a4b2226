//! The panes that pages are made of. Each draws from the installation without changing it, and
//! lists its own keys.

mod alarm_report;
mod alarms;
mod briefing;
mod channels;
mod code;
mod contacts;
mod controls;
mod devices;
mod diagram;
mod digits;
mod drills;
mod editor;
mod field;
mod interrupts;
mod keyboard;
mod log;
mod maintenance;
mod memory;
mod operator;
mod pc20;
mod pdp14;
mod points;
mod programs;
mod registers;
mod stations;
mod trend;
mod writers;

pub use alarm_report::ReportCache;
pub use briefing::{Briefing, guided_step};
pub use editor::TYPING_KEYS;
pub use log::room as log_room;
pub use pdp14::ladder::LadderCache;
pub use points::{SEARCH_KEYS, narrow_search};
use strum::{Display, EnumIter, EnumString};

use super::canvas::{Canvas, Click, wrap};
use super::keys::{Binding, Key};
use super::theme::{FAINT, STRONG};
use super::view::View;
use crate::installation::Installation;

/// A list drops its minor columns before it cuts names shorter than this.
const MIN_NAME_WIDTH: usize = 12;

/// The variants' names are stored in saved states.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug, Display, EnumIter, EnumString)]
pub enum Pane {
    Operator,
    Alarms,
    AlarmReport,
    Writer1,
    Writer2,
    Keyboard,
    Editor,
    Devices,
    Maintenance,
    Registers,
    Code,
    History,
    Core,
    Drum,
    /// The interrupt lines.
    Lines,
    Channels,
    Diagram,
    /// The plant's own dials and buttons.
    Controls,
    Points,
    Trend,
    /// The set point stations and resistance dividers.
    Stations,
    /// The plant's pushbuttons and faults.
    Field,
    Contacts,
    /// The 340's functional programs.
    Programs,
    // The PDP-14's panes.
    Ladder,
    Inputs,
    Outputs,
    Controller,
    Rom,
    // The PC20's panes.
    Pu20,
    Program,
    Terminals,
    Scratchpad,
    DataProcessor,

    Drills,
    Briefing,
    Log,
}

/// Everything that defines a pane.
struct PaneSpec {
    title: &'static str,
    /// What the pane is, for the help.
    about: &'static str,
    keys: &'static [Binding],
    /// A remark for the right end of the top border.
    note: Option<fn(&View, &Installation) -> String>,
    draw: fn(&View, &Installation, &mut Canvas<'_>),
}

impl Pane {
    fn spec(self) -> &'static PaneSpec {
        match self {
            Self::Operator => &operator::PANE,
            Self::Alarms => &alarms::PANE,
            Self::AlarmReport => &alarm_report::PANE,
            Self::Writer1 => &writers::WRITER_1,
            Self::Writer2 => &writers::WRITER_2,
            Self::Keyboard => &keyboard::PANE,
            Self::Editor => &editor::PANE,
            Self::Devices => &devices::PANE,
            Self::Maintenance => &maintenance::PANE,
            Self::Registers => &registers::PANE,
            Self::Code => &code::CODE,
            Self::History => &code::HISTORY,
            Self::Core => &memory::CORE,
            Self::Drum => &memory::DRUM,
            Self::Lines => &interrupts::PANE,
            Self::Channels => &channels::PANE,
            Self::Diagram => &diagram::PANE,
            Self::Controls => &controls::PANE,
            Self::Points => &points::PANE,
            Self::Trend => &trend::PANE,
            Self::Stations => &stations::PANE,
            Self::Field => &field::PANE,
            Self::Contacts => &contacts::PANE,
            Self::Programs => &programs::PANE,
            Self::Ladder => &pdp14::ladder::PANE,
            Self::Inputs => &pdp14::terminals::INPUTS,
            Self::Outputs => &pdp14::terminals::OUTPUTS,
            Self::Controller => &pdp14::control_unit::PANE,
            Self::Rom => &pdp14::rom::PANE,
            Self::Pu20 => &pc20::pu20::PANE,
            Self::Program => &pc20::program::PANE,
            Self::Terminals => &pc20::terminals::PANE,
            Self::Scratchpad => &pc20::scratchpad::PANE,
            Self::DataProcessor => &pc20::processor::PANE,
            Self::Drills => &drills::PANE,
            Self::Briefing => &briefing::PANE,
            Self::Log => &log::PANE,
        }
    }

    pub fn title(self) -> &'static str {
        self.spec().title
    }

    pub fn about(self) -> &'static str {
        self.spec().about
    }

    pub fn keys(self) -> &'static [Binding] {
        self.spec().keys
    }

    pub fn note(self, view: &View, installation: &Installation) -> String {
        match self.spec().note {
            Some(note) => note(view, installation),
            None => String::new(),
        }
    }

    pub fn draw(self, view: &View, installation: &Installation, canvas: &mut Canvas<'_>) {
        (self.spec().draw)(view, installation, canvas);
    }

    /// Makes a drawn row of a list selectable, and marks it if the cursor is on it. One click moves
    /// the cursor to the row, and a second presses Enter.
    fn list_row(self, view: &View, row: &mut Canvas<'_>, place: usize, cursor: usize) {
        row.on_click(Click::select_or_press(self, place, Key::Enter));
        if place == cursor && view.is_focused(self) {
            row.text(0, 0, "▶", STRONG);
            row.highlight(0, STRONG);
        }
    }
}

/// Says, in the middle of a pane, why it is empty.
fn draw_placeholder(canvas: &mut Canvas<'_>, text: &str) {
    let width = canvas.width().saturating_sub(2);
    let lines: Vec<String> = text.lines().flat_map(|line| wrap(line, width)).collect();
    let top = canvas.height().saturating_sub(lines.len()) / 2;
    for (y, line) in (top..).zip(lines) {
        canvas.middle(y, line, FAINT);
    }
}

/// The word for a command that turns a switch to its other position.
fn opposite(is_on: bool) -> &'static str {
    if is_on { "off" } else { "on" }
}
