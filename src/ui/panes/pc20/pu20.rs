//! The PU20 programming unit: its display, lamps, switches and keys.

use strum::{IntoEnumIterator, VariantArray};

use crate::host::Context;
use crate::installation::Installation;
use crate::pc20::pu20::keys::{FUNCTION_KEYS, Key as UnitKey};
use crate::pc20::pu20::{FIELDS, LAMPS, MODES, Readout};
use crate::pc20::{Op, Pu20};
use crate::ui::canvas::{Canvas, Click, REST, fit};
use crate::ui::keys::{BACKSPACE, Binding, ENTER, ESCAPE, Key, Keys, SPACE};
use crate::ui::panes::{Pane, PaneSpec, digits, opposite};
use crate::ui::theme::{ALARM, CAUTION, CURSOR, FAINT, PLAIN, RED, STRONG};
use crate::ui::view::{Tone, View};

const WIDTH: usize = 78;
/// From this height there is a blank row between the parts of the unit.
const SPACED_HEIGHT: usize = 15;
const INSTRUCTIONS_PER_ROW: usize = 11;
const INSTRUCTION_KEY_WIDTH: usize = 7;
const LAMP_COLUMN: usize = 60;
const LAMP_WIDTH: usize = 9;
const DIGIT_KEYS: &str = "0123456789.";

pub static PANE: PaneSpec = PaneSpec {
    title: "PU20 programming unit",
    about: "watches and changes the PC20's program and scratchpad",
    keys: KEYS,
    note: Some(note),
    draw,
};

static KEYS: &[Binding] = &[
    Keys::chars("s")
        .calls(start)
        .hint("start")
        .help("START the selected mode; in modes 3 and 4, one cycle or line"),
    Keys::chars("l")
        .runs("pu20 line")
        .hint("line")
        .help("LINE, before a line number"),
    Keys::listed("←→", &[Key::Right, Key::Left, Key::Up, Key::Down])
        .calls(select_instruction)
        .hint("choose")
        .help("Choose an instruction key; up and down change the row"),
    SPACE
        .calls(press_instruction)
        .hint("press")
        .help("Press the chosen instruction key"),
    Keys::chars("k")
        .calls(turn_key_switch)
        .hint("key")
        .help("Turn the key switch"),
    Keys::chars("fb")
        .labelled("f b")
        .calls(turn_selector)
        .hint("mode")
        .help("Turn the mode selector forward or back"),
    Keys::chars("m")
        .runs("pu20 sma")
        .hint("sma")
        .help("SMA, before a scratchpad address"),
    Keys::chars(DIGIT_KEYS)
        .labelled("0-9 .")
        .calls(press_digit)
        .help("The digit keys"),
    ENTER.runs("pu20 enter").help("ENTER"),
    BACKSPACE.calls(explain_correction),
    Keys::chars("i")
        .calls(|view, _, _| view.open_prompt("pu20 "))
        .hint("type keys")
        .help("Type the names of keys, such as: and 4.0 enter"),
    Keys::chars(")(")
        .labelled("()")
        .calls(step_line)
        .hint("S- S+")
        .help("S- and S+: the line before, or the next"),
    Keys::chars("c")
        .runs("pu20 cha")
        .hint("cha")
        .help("CHA, to change a word or the scratchpad"),
    Keys::chars("t").runs("pu20 data").help("DATA"),
    Keys::chars("n")
        .runs("pu20 ins")
        .help("INS, to insert a word"),
    Keys::chars("d")
        .runs("pu20 del")
        .help("DEL, to delete words"),
    Keys::chars("u")
        .runs("pu20 udc")
        .help("UDC, to see the data of a line that is not executed"),
    Keys::chars("v")
        .runs("pu20 vfy")
        .help("VFY, to compare instead of loading"),
    Keys::chars("x").runs("pu20 stop").help("STOP"),
    ESCAPE
        .runs("pu20 esc")
        .help("ESC, before choosing another mode"),
    Keys::chars("R").runs("pu20 reset").help("RESET the unit"),
    Keys::chars("e")
        .runs("edit pc20")
        .help("Open the PC20's program in the editor"),
];

/// A mode that loads or dumps asks for its file.
fn start(view: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    match context.installation.pu20.awaited_transfer() {
        Some(transfer) => view.open_prompt(&format!("pu20 {} ", transfer.name())),
        None => Some("pu20 start".into()),
    }
}

fn explain_correction(view: &mut View, _: &Context<'_>, _: Key) -> Option<String> {
    let text = "The PU20 cannot delete a digit. Begin again from LINE, SMA or CHA.";
    view.say(Tone::Reply, text);
    None
}

fn select_instruction(view: &mut View, _: &Context<'_>, key: Key) -> Option<String> {
    let by = match key {
        Key::Up | Key::Down => key.distance() * INSTRUCTIONS_PER_ROW as isize,
        _ => key.distance(),
    };
    view.move_cursor(Pane::Pu20, by, Op::VARIANTS.len());
    None
}

fn press_instruction(view: &mut View, _: &Context<'_>, _: Key) -> Option<String> {
    Some(press_command(selected_instruction(view).mnemonic()))
}

fn turn_key_switch(_: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    Some(key_switch_command(&context.installation.pu20))
}

/// Modes count from 1, and the selector turns right round.
fn turn_selector(_: &mut View, context: &Context<'_>, key: Key) -> Option<String> {
    let index = usize::from(context.installation.pu20.selector()) - 1;
    let by = if key == Key::Char('b') {
        MODES.len() - 1
    } else {
        1
    };
    Some(format!("pu20 mode {}", (index + by) % MODES.len() + 1))
}

fn press_digit(_: &mut View, _: &Context<'_>, key: Key) -> Option<String> {
    Some(format!("pu20 {}", key.character()?))
}

fn step_line(_: &mut View, _: &Context<'_>, key: Key) -> Option<String> {
    let legend = if key == Key::Char('(') { "S-" } else { "S+" };
    Some(press_command(legend))
}

fn selected_instruction(view: &View) -> Op {
    Op::VARIANTS[view.cursor(Pane::Pu20) % Op::VARIANTS.len()]
}

/// The command that presses the key with this legend.
fn press_command(legend: &str) -> String {
    format!("pu20 {}", legend.to_lowercase())
}

fn key_switch_command(unit: &Pu20) -> String {
    format!("pu20 key {}", opposite(unit.has_key()))
}

fn note(_: &View, installation: &Installation) -> String {
    if installation.pc20.is_running() {
        "PC20 running".into()
    } else {
        "PC20 halted".into()
    }
}

fn draw(view: &View, installation: &Installation, canvas: &mut Canvas<'_>) {
    let unit = &installation.pu20;
    let gap = usize::from(canvas.height() >= SPACED_HEIGHT);
    let canvas = &mut canvas.centred(WIDTH);

    let readout = installation.pu20_readout();
    draw_display(&readout, view.theme.ascii, canvas);
    draw_lamps(&readout, canvas);
    let mut y = 4 + gap;
    draw_switches(unit, &mut canvas.row(y));
    y += 1 + gap;
    draw_function_keys(&mut canvas.part(0, y, REST, 2));
    y += 2 + gap;
    draw_instruction_keys(view, &mut canvas.part(0, y, REST, 3));
    y += 3 + gap;
    match unit.fault() {
        Some(fault) => canvas.text(1, y, fit(&fault.to_string(), WIDTH - 1), ALARM),
        None => canvas.text(1, y, fit(unit.advice(), WIDTH - 1), FAINT),
    };
}

/// Each field has its name above it, and its number at its right.
fn draw_display(readout: &Readout, ascii: bool, canvas: &mut Canvas<'_>) {
    let mut x = 1;
    for ((name, width), text) in FIELDS.into_iter().zip(&readout.fields) {
        canvas.text(x, 0, name, FAINT);
        let is_sma = name == "SMA";
        if is_sma && text.starts_with(|c: char| c.is_ascii_digit()) {
            x = draw_address(text, x, ascii, canvas);
        } else {
            x = draw_digits(&format!("{text:>width$}").to_lowercase(), x, ascii, canvas);
            // The SMA field keeps the column of its point.
            x += usize::from(is_sma);
        }
        x += 2;
    }
}

/// Four digits of a scratchpad address, a point, and a digit for the bit.
fn draw_address(text: &str, x: usize, ascii: bool, canvas: &mut Canvas<'_>) -> usize {
    let (address, bit) = text.split_once('.').unwrap_or((text, ""));
    let characters = format!("{address:>4}{bit:1}");
    let (before_point, after_point) = characters.split_at(4);
    let point = if text.contains('.') { "." } else { " " };
    let x = draw_digits(before_point, x, ascii, canvas);
    let x = canvas.text(x, digits::SIZE, point, RED);
    draw_digits(after_point, x, ascii, canvas)
}

fn draw_digits(text: &str, mut x: usize, ascii: bool, canvas: &mut Canvas<'_>) -> usize {
    for character in text.chars() {
        digits::draw(canvas, x, 1, character, RED, ascii);
        // A dark digit has a mark, except in ASCII, where that would look like a segment.
        if character == ' ' && !ascii {
            canvas.text(x + 1, digits::SIZE, "_", FAINT);
        }
        x += digits::SIZE;
    }
    x
}

/// The named lamps stand in two columns, above the four DATA lamps.
fn draw_lamps(readout: &Readout, canvas: &mut Canvas<'_>) {
    for (index, (name, is_on)) in LAMPS.into_iter().zip(readout.lamps).enumerate() {
        let x = LAMP_COLUMN + LAMP_WIDTH * (index % 2);
        let y = index / 2;
        canvas.lamp(x, y, is_on, RED);
        canvas.text(x + 2, y, name, PLAIN);
    }
    for (index, weight) in [8, 4, 2, 1].into_iter().enumerate() {
        canvas.lamp(LAMP_COLUMN + 2 * index, 3, readout.data & weight != 0, RED);
    }
    canvas.text(LAMP_COLUMN + LAMP_WIDTH, 3, "DATA", PLAIN);
}

fn draw_switches(unit: &Pu20, row: &mut Canvas<'_>) {
    let mut x = row.text(1, 0, "MODE ", FAINT);
    for mode in 1..=MODES.len() as u8 {
        let click = Click::Command(format!("pu20 mode {mode}"));
        x = if mode == unit.selector() {
            row.button(x, 0, format!("[{mode}]"), STRONG, click)
        } else {
            row.button(x, 0, format!(" {mode} "), PLAIN, click)
        };
    }
    let (_, mode_name) = MODES[usize::from(unit.selector()) - 1];
    row.text(x + 1, 0, mode_name, PLAIN);

    let x = row.text(LAMP_COLUMN, 0, "KEY SWITCH ", FAINT);
    let click = Click::Command(key_switch_command(unit));
    if unit.has_key() {
        row.button(x, 0, "[ON]", CAUTION, click);
    } else {
        row.button(x, 0, "[OFF]", PLAIN, click);
    }
}

/// The first row has the control keys and the digits. The second has the rest, from LINE on.
fn draw_function_keys(canvas: &mut Canvas<'_>) {
    let line_key = FUNCTION_KEYS
        .iter()
        .position(|(key, ..)| *key == UnitKey::Line);
    let (controls, functions) = FUNCTION_KEYS.split_at(line_key.unwrap_or(0));
    let mut x = 1;
    for (_, legend, _) in controls {
        x = draw_key(legend, x, 0, canvas) + 1;
    }
    x += 4;
    for digit in DIGIT_KEYS.chars() {
        x = draw_key(&digit.to_string(), x, 0, canvas);
    }
    x = 1;
    for (_, legend, _) in functions {
        x = draw_key(legend, x, 1, canvas) + 1;
    }
}

fn draw_key(legend: &str, x: usize, y: usize, canvas: &mut Canvas<'_>) -> usize {
    let text = format!("[{legend}]");
    let command = press_command(legend);
    canvas.part(x, y, text.len(), 1).name_control(&command);
    // START goes through its key, since it may have to ask for a file.
    let click = if legend == "START" {
        Click::Key(Key::Char('s'))
    } else {
        Click::Command(command)
    };
    canvas.button(x, y, text, PLAIN, click)
}

fn draw_instruction_keys(view: &View, canvas: &mut Canvas<'_>) {
    for (index, op) in Op::iter().enumerate() {
        let has_cursor = op == selected_instruction(view) && view.is_focused(Pane::Pu20);
        let style = if has_cursor { CURSOR } else { PLAIN };
        let x = 1 + INSTRUCTION_KEY_WIDTH * (index % INSTRUCTIONS_PER_ROW);
        let y = index / INSTRUCTIONS_PER_ROW;
        let click = Click::Command(press_command(op.mnemonic()));
        canvas.button(x, y, format!(" {:5}", op.mnemonic()), style, click);
    }
}
