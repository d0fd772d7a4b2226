//! The 340's registers, and the code around N.

use super::{Pane, Spec, ask, no_note};
use crate::cpu340::{Address, Mark};
use crate::host::Session;
use crate::station::Station;
use crate::station::registers::{REGISTERS, Register};
use crate::ui::canvas::{Canvas, Click, fit};
use crate::ui::keys::{Binding, CHOOSING, Key, Keys, SCROLLING, UPRIGHT, bind, command};
use crate::ui::theme::{ALARM, CURSOR, FAINT, NEON, PLAIN, STRONG};
use crate::ui::view::View;

pub static REGISTER_PANE: Spec =
    Spec { title: "Registers", about: "in octal", keys: &REGISTER_KEYS, note: no_note, draw: draw_registers };
pub static CODE: Spec =
    Spec { title: "Code", about: "the instructions around N", keys: &CODE_KEYS, note: no_note, draw: draw_code };

static REGISTER_KEYS: [Binding; 3] = [
    bind(UPRIGHT, "↑↓", "register", "Choose a register", |view, _, key| {
        view.move_cursor(Pane::Registers, key.travel(), shown().count());
        None
    }),
    bind(Keys::Of(&[Key::Enter]), "Enter", "change", "Deposit in it", |view, _, _| {
        ask(view, &format!("deposit {} ", chosen(view)?.name))
    }),
    bind(Keys::Chars("e"), "e", "to neons", "Show it on the neons", |view, _, _| {
        Some(format!("set register {}", chosen(view)?.name))
    }),
];

static CODE_KEYS: [Binding; 6] = [
    bind(SCROLLING, "↑↓", "move", "Move away from N; Home returns to it", |view, _, key| {
        let moved = Address::new(view.cursor(Pane::Code) as u32).plus(key.travel() as u32);
        view.set_cursor(Pane::Code, if matches!(key, Key::Home | Key::End) { 0 } else { moved.index() });
        None
    }),
    bind(Keys::Chars("b"), "b", "break", "Set or remove a breakpoint", toggle_breakpoint),
    command("i", "step", "Execute one instruction", "press step"),
    command("g", "go", "Resume", "press resume"),
    command("h", "halt", "Stop", "press stop"),
    bind(CHOOSING, "Enter", "patch", "Deposit an instruction", |view, session, _| {
        ask(view, &format!("deposit -m {:o} ", code_cursor(view, &session.station).bits()))
    }),
];

fn shown() -> impl Iterator<Item = &'static Register> {
    REGISTERS.iter().filter(|register| register.is_selectable())
}

fn chosen(view: &View) -> Option<&'static Register> {
    shown().nth(view.cursor(Pane::Registers))
}

fn draw_registers(view: &View, station: &Station, canvas: &mut Canvas<'_>) {
    let mut rows = [0, 0];
    for (place, register) in shown().enumerate() {
        let side = usize::from(register.bits < 28);
        let (x, y) = ([1, 17][side], rows[side]);
        rows[side] += 1;
        let here = Pane::Registers.has_keys(view) && view.cursor(Pane::Registers) == place;
        canvas.text(
            x,
            y,
            register.name,
            if std::ptr::eq(register, station.selected_register()) { NEON } else { FAINT },
        );
        let click = Click::Cursor { pane: Pane::Registers, place, key: Some(Key::Enter), at_once: false };
        canvas.button(x + 3, y, register.show(station), if here { CURSOR } else { PLAIN }, click);
    }
    if station.io.interrupts.inhibited && !station.cpu.is_running() {
        canvas.text(1, rows[0], "inhibited", NEON);
    }
}

/// The code pane's cursor is how far it is from N.
fn code_cursor(view: &View, station: &Station) -> Address {
    station.cpu.n.plus(view.cursor(Pane::Code) as u32)
}

fn toggle_breakpoint(view: &mut View, session: &Session, _: Key) -> Option<String> {
    let address = code_cursor(view, &session.station);
    let verb = if session.station.core.is_marked(address, Mark::Break) { "nobreak" } else { "break" };
    Some(format!("{verb} {:o}", address.bits()))
}

fn draw_code(view: &View, station: &Station, canvas: &mut Canvas<'_>) {
    let cursor = code_cursor(view, station);
    let first = cursor.minus(canvas.height() as u32 / 3);
    for y in 0..canvas.height() {
        let address = first.plus(y as u32);
        draw_cell(station, address, y, canvas);
        if address == station.cpu.n {
            canvas.text(1, y, "N", NEON);
            canvas.highlight(y, STRONG);
        }
        Pane::Code.list_row(view, canvas, y, address.minus(station.cpu.n.bits()).index(), view.cursor(Pane::Code));
    }
}

/// One cell: its marks, address, word if there is room, label and instruction.
fn draw_cell(station: &Station, address: Address, y: usize, canvas: &mut Canvas<'_>) {
    let word = station.core.read(address);
    for (mark, sign) in [(Mark::Watch, "w"), (Mark::Break, "●")] {
        if station.core.is_marked(address, mark) {
            canvas.text(2, y, sign, ALARM);
        }
    }
    let mut x = canvas.text(3, y, address.to_string(), FAINT) + 1;
    if canvas.width() >= 64 {
        x = canvas.text(x, y, word.to_string(), FAINT) + 2;
    }
    let label_width = (canvas.width().saturating_sub(x) / 3).min(18);
    canvas.text(x, y, fit(&station.symbols.name_of(address).unwrap_or_default(), label_width), PLAIN);
    let room = canvas.width().saturating_sub(x + label_width + 1);
    let is_sound = !station.core.is_marked(address, Mark::BadParity);
    let (text, style) = if is_sound {
        (station.disassemble(word), if word.is_zero() { FAINT } else { PLAIN })
    } else {
        ("bad parity".into(), ALARM)
    };
    canvas.text(x + label_width + 1, y, fit(&text, room), style);
}
