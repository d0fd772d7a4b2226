//! The maintenance panel: neons and toggles in octal threes, and its switches and buttons.

use ratatui::style::Style;

use super::{Pane, Spec};
use crate::cpu340::{Parity, Word};
use crate::host::Session;
use crate::station::Station;
use crate::station::registers::REGISTERS;
use crate::ui::canvas::{Canvas, Click, fit};
use crate::ui::keys::{Binding, Key, Keys, SIDEWAYS, UPRIGHT, around, bind, command};
use crate::ui::theme::{self, ALARM, CURSOR, FAINT, NEON, PLAIN, RUNNING, STRONG};
use crate::ui::view::View;

/// The cursor counts through the 28 DATA toggles and then the 14 of CORE ADDRESS, from the left.
const TOGGLES: usize = 42;
const WIDTH: usize = 78;

pub static PANE: Spec =
    Spec { title: "Maintenance panel", about: "toggle words into core, and run the 340", keys: &KEYS, note, draw };

static KEYS: [Binding; 14] = [
    bind(Keys::Chars("01234567"), "0-7", "set", "Set three toggles and move on", set_group),
    bind(UPRIGHT, "↑↓", "row", "DATA or CORE ADDRESS toggles", |view, _, _| {
        view.set_cursor(Pane::Maintenance, if toggle(view).0 == Row::Data { 28 } else { 0 });
        None
    }),
    bind(Keys::Chars("s"), "s", "store", "STORE or NON-STORE", |_, session, _| {
        Some(flip("store", session.station.io.maintenance.store))
    }),
    command("c", "cycle", "CYCLE: store the data at the address, or read that cell into F", "press cycle"),
    bind(Keys::Chars(" "), "Space", "flip", "Flip one toggle", |view, session, _| {
        let (row, bit) = toggle(view);
        Some(row.set(row.word(&session.station) ^ Word::bit(bit)))
    }),
    bind(SIDEWAYS, "←→", "toggle", "Next toggle", |view, _, key| {
        view.move_cursor(Pane::Maintenance, key.travel(), TOGGLES);
        None
    }),
    command("h", "stop", "STOP", "press stop"),
    command("g", "resume", "RESUME at the next instruction", "press resume"),
    command("i", "step", "STEP one instruction", "press step"),
    bind(Keys::Chars("eE"), "e E", "register", "Turn REGISTER SELECTION on or back", |_, session, key| {
        Some(select_register(&session.station, if key == Key::Char('e') { 1 } else { -1 }))
    }),
    command("O", "", "START at the origin, which boots from the drum", "press start"),
    command("L", "", "ENTER LOADER: stop, and fetch the bootstrap", "press enter-loader"),
    command("x", "", "PARITY RESET", "press parity-reset"),
    bind(Keys::Chars("X"), "X", "", "PARITY STOP on or off", |_, session, _| {
        Some(flip("parity-stop", session.station.io.maintenance.parity_stop))
    }),
];

#[derive(Clone, Copy, PartialEq)]
enum Row {
    Data,
    Address,
}

impl Row {
    fn bits(self) -> u32 {
        if self == Self::Data { 28 } else { 14 }
    }

    fn word(self, station: &Station) -> Word {
        if self == Self::Data { station.io.maintenance.data } else { station.io.maintenance.address.into() }
    }

    fn set(self, word: Word) -> String {
        if self == Self::Data { format!("set data {word}") } else { format!("set address {}", word.lower()) }
    }

    fn place(self, bit: u32) -> usize {
        (if self == Self::Data { 28 } else { TOGGLES }) - bit as usize
    }
}

fn toggle(view: &View) -> (Row, u32) {
    match view.cursor(Pane::Maintenance) % TOGGLES {
        place @ ..28 => (Row::Data, 28 - place as u32),
        place => (Row::Address, (TOGGLES - place) as u32),
    }
}

fn flip(switch: &str, on: bool) -> String {
    format!("set {switch} {}", if on { "off" } else { "on" })
}

fn select_register(station: &Station, by: isize) -> String {
    let names: Vec<_> =
        REGISTERS.iter().filter(|register| register.is_selectable()).map(|register| register.name).collect();
    format!("set register {}", around(&names, station.selected_register().name, by))
}

/// A row's leftmost group is short, and takes only the low bits of its digit.
fn set_group(view: &mut View, session: &Session, key: Key) -> Option<String> {
    let (row, bit) = toggle(view);
    let shift = (bit - 1) / 3 * 3;
    view.set_cursor(Pane::Maintenance, row.place(if shift == 0 { row.bits() } else { shift }));
    Some(row.set(row.word(&session.station).merge(Word::new(u32::from(key.digit()?) << shift), Word::new(7 << shift))))
}

fn note(_: &View, station: &Station) -> String {
    station.cpu.stop_reason().map_or("running".into(), |stop| format!("stopped: {stop}"))
}

fn column(bit: u32) -> usize {
    WIDTH - 2 - 2 * (bit as usize - 1) - (bit as usize - 1) / 3
}

fn draw(view: &View, station: &Station, canvas: &mut Canvas<'_>) {
    let canvas = &mut canvas.centred(WIDTH);
    let (register, running) = (station.selected_register(), station.cpu.is_running());
    canvas.button(1, 0, format!("REGISTER {}", register.name), STRONG, Click::Command(select_register(station, 1)));
    neons(canvas, 0, 1..=28, |bit| view.glow.register(bit));
    canvas.text(1, 1, register.show(station), if running { FAINT } else { NEON });
    canvas.text(1, 2, "OPERATION", PLAIN);
    neons(canvas, 2, 15..=28, |bit| view.glow.instruction(bit));
    canvas.text(
        column(13),
        2,
        fit(&station.disassemble(station.cpu.instruction), WIDTH - column(13)),
        if running { FAINT } else { PLAIN },
    );
    toggles(Row::Data, "DATA", 3, view, station, canvas);
    toggles(Row::Address, "ADDRESS", 5, view, station, canvas);

    let panel = &station.io.maintenance;
    let store = if panel.store { ("[▲ STORE    ]", NEON) } else { ("[▽ NON-STORE]", PLAIN) };
    let x = canvas.button(column(28), 5, store.0, store.1, Click::Command(flip("store", panel.store)));
    buttons(canvas, x + 1, 5, &["cycle"]);
    canvas.text(column(28), 6, format!("that cell holds {}", station.core.read(panel.address)), FAINT);
    indicators(station, canvas, 8);
    let x = buttons(canvas, 1, 9, &["stop", "resume", "step", "start", "enter-loader", "parity-reset"]);
    let parity_stop = if panel.parity_stop { ("[▲ PARITY STOP]", NEON) } else { ("[▽ PARITY STOP]", PLAIN) };
    canvas.button(x, 9, parity_stop.0, parity_stop.1, Click::Command(flip("parity-stop", panel.parity_stop)));
}

fn neons(canvas: &mut Canvas<'_>, y: usize, bits: std::ops::RangeInclusive<u32>, glow: impl Fn(u32) -> f32) {
    for bit in bits {
        let (lamp, style) = theme::lamp(glow(bit), NEON);
        canvas.text(column(bit), y, lamp, style);
    }
}

fn toggles(row: Row, label: &str, y: usize, view: &View, station: &Station, canvas: &mut Canvas<'_>) {
    let word = row.word(station);
    canvas.text(1, y, label, PLAIN);
    canvas.text(1, y + 1, if row == Row::Data { word.to_string() } else { word.lower().to_string() }, STRONG);
    for bit in 1..=row.bits() {
        let (lever, style): (_, Style) = if word.has(bit) { ("▲", STRONG) } else { ("▽", FAINT) };
        let here = Pane::Maintenance.has_keys(view) && toggle(view) == (row, bit);
        canvas.text(column(bit), y, lever, if here { STRONG.patch(CURSOR) } else { style });
        let click =
            Click::Cursor { pane: Pane::Maintenance, place: row.place(bit), key: Some(Key::Char(' ')), at_once: true };
        canvas.part(column(bit), y, 2, 1).on_click(click);
        if bit % 3 == 1 {
            canvas.text(column((bit + 1).min(row.bits())), y + 1, (word.bits() >> (bit - 1) & 7).to_string(), FAINT);
        }
    }
}

fn buttons(canvas: &mut Canvas<'_>, mut x: usize, y: usize, names: &[&str]) -> usize {
    for name in names {
        x = canvas.button(
            x,
            y,
            format!("[{}]", name.to_uppercase().replace('-', " ")),
            PLAIN,
            Click::Command(format!("press {name}")),
        ) + 1;
    }
    x
}

fn indicators(station: &Station, canvas: &mut Canvas<'_>, y: usize) {
    let parity = |kind| station.io.interrupts.parity(kind);
    let lamps = [
        ("RUN ", station.cpu.is_running(), RUNNING),
        ("O/F ", station.cpu.overflow, NEON),
        ("CARRY    PARITY ERROR:", station.cpu.carry, NEON),
        ("INSTR", parity(Parity::Instruction), ALARM),
        ("OPERAND", parity(Parity::Operand), ALARM),
        ("DRUM", parity(Parity::Drum), ALARM),
        ("ACCESS", parity(Parity::DirectAccess), ALARM),
    ];
    let mut x = 1;
    for (label, on, colour) in lamps {
        let (lamp, style) = theme::lamp(on.into(), colour);
        canvas.text(x, y, lamp, style);
        x = canvas.text(x + 2, y, label, PLAIN) + 1;
    }
}
