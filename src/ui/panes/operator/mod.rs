//! The operator's control panel: data display, thumbwheels, function matrix and seven lit buttons.

mod meaning;
mod wheels;

use std::ops::RangeInclusive;
use std::time::Duration;

use strum::IntoEnumIterator;
use strum::VariantArray;

use super::{Pane, PaneSpec, digits};
use crate::host::Context;
use crate::installation::Installation;
use crate::standard::{FAST_SCAN_NAME, FAST_SCAN_USAGE, FUNCTIONS, PROGRAM_FUNCTIONS};
use crate::subsystems::operator_panel::{Button, Lamp};
use crate::ui::canvas::{Canvas, Click, REST, fit};
use crate::ui::keys::{BACKSPACE, Binding, ESCAPE, Key, Keys, LEFT_RIGHT, SPACE, UP_DOWN};
use crate::ui::theme::{ALARM, CAUTION, CURSOR, FAINT, NEON, PLAIN, RUNNING, STRONG, lit};
use crate::ui::view::View;
use wheels::{Row, selected_wheel};

const DISPLAY_WIDTH: usize = 27;
const PANEL_ROWS: usize = 9;
const BUTTONS_WIDTH: usize = 76;
const MATRIX_ROWS: u8 = 7;
const SHELF_CODES: [u8; 2] = [51, 52];
/// The most letters that a program's square has room for, and how many a longer name keeps.
const PROGRAM_NAME_WIDTH: usize = 7;
const SHORT_NAME_WIDTH: usize = 5;
/// How long an unlit button shows that it has been pressed.
const PRESS_TIME: Duration = Duration::from_millis(250);

pub static PANE: PaneSpec = PaneSpec {
    title: "Operator's panel",
    about: "set a function, then request it",
    keys: KEYS,
    note: None,
    draw,
};

static KEYS: &[Binding] = &[
    Keys::chars("0123456789")
        .labelled("0-9")
        .calls(wheels::type_digit)
        .keeping_entry()
        .hint("set")
        .help("Set the wheel and move on; on S26 or S36, type a whole number"),
    UP_DOWN
        .calls(wheels::change_row)
        .hint("row")
        .help("Function, data or point wheels"),
    Keys::listed("r", &[Key::Char('r'), Key::Enter])
        .calls(wheels::request)
        .hint("request")
        .help("REQUEST the function; Enter does the same"),
    Keys::chars("a")
        .runs("press alarm")
        .keeping_entry()
        .hint("ack"),
    Keys::chars("c")
        .runs("press cancel")
        .hint("cancel")
        .help("CANCEL the function"),
    BACKSPACE
        .calls(wheels::take_back_digit)
        .keeping_entry()
        .hint("erase")
        .help("Delete a digit; Esc starts the number again"),
    ESCAPE.calls(wheels::end_number),
    LEFT_RIGHT
        .calls(wheels::next_wheel)
        .hint("wheel")
        .help("Next wheel"),
    Keys::chars("n")
        .runs("press connect")
        .hint("connect")
        .help("CONNECT the outputs, after a lineup (function 14)"),
    Keys::chars("f")
        .runs("press freeze")
        .hint("freeze")
        .help("FREEZE the outputs"),
    Keys::chars("m")
        .calls(turn_card)
        .hint("card")
        .help("Show the other card of function codes"),
    SPACE
        .calls(wheels::turn_wheel)
        .help("Turn the wheel one place"),
    Keys::chars("sS")
        .labelled("s S")
        .calls(press_spare_button)
        .help("The unassigned buttons S3 and S4"),
];

/// A card of the function matrix. The second is chosen.
#[derive(Clone, Copy)]
enum Card {
    First,
    Second,
}

impl Card {
    /// The card follows the first function wheel.
    fn showing(installation: &Installation) -> Self {
        let [tens, ..] = installation.io.operator.wheels;
        if Self::Second.columns().contains(&tens) {
            Self::Second
        } else {
            Self::First
        }
    }

    fn other(self) -> Self {
        match self {
            Self::First => Self::Second,
            Self::Second => Self::First,
        }
    }

    /// The first digits of its codes.
    fn columns(self) -> RangeInclusive<u8> {
        match self {
            Self::First => 1..=4,
            Self::Second => 5..=7,
        }
    }

    /// Such as `11-47`.
    fn span(self) -> String {
        let (first, last) = self.columns().into_inner();
        format!("{first}1-{last}{MATRIX_ROWS}")
    }

    /// Sets the wheels to its first code.
    fn command(self) -> String {
        format!("set function {}1", self.columns().start())
    }
}

fn turn_card(_: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    Some(Card::showing(context.installation).other().command())
}

fn press_spare_button(_: &mut View, _: &Context<'_>, key: Key) -> Option<String> {
    let button = if key == Key::Char('s') { "s3" } else { "s4" };
    Some(format!("press {button}"))
}

fn draw(view: &View, installation: &Installation, canvas: &mut Canvas<'_>) {
    let focused = view.receives_keys(Pane::Operator);

    let mut display = canvas.part(0, 0, DISPLAY_WIDTH, PANEL_ROWS);
    display.frame("Data display", focused);
    draw_display(view, installation, &mut display.inside());
    draw_wheels(view, installation, &mut display.inside());
    draw_meaning(installation, &mut display.row(PANEL_ROWS - 1));

    let mut matrix = canvas.part(DISPLAY_WIDTH, 0, REST, PANEL_ROWS);
    matrix.frame("Function matrix", focused);
    draw_matrix(installation, &mut matrix);
    draw_card_turner(installation, &mut matrix);

    let mut buttons = canvas.row(PANEL_ROWS);
    draw_buttons(view, installation, &mut buttons.centred(BUTTONS_WIDTH));
}

fn draw_display(view: &View, installation: &Installation, canvas: &mut Canvas<'_>) {
    let display = installation.io.display();
    let characters = std::iter::once(display.sign).chain(display.digits);
    for (index, character) in characters.enumerate() {
        let x = 3 + (digits::SIZE + 1) * index;
        let style = if character == 'R' { ALARM } else { CAUTION };
        digits::draw(canvas, x, 0, character, style, view.theme.ascii);
    }
    if display.sign == ' ' {
        canvas.middle(1, "(dark)", FAINT);
    } else {
        let style = if display.legend == "RED DOT" {
            ALARM
        } else {
            STRONG
        };
        canvas.middle(digits::SIZE, display.to_string(), style);
    }
}

fn draw_wheels(view: &View, installation: &Installation, canvas: &mut Canvas<'_>) {
    for (y, row) in (digits::SIZE + 1..).zip(Row::VARIANTS) {
        let has_keys = view.is_focused(Pane::Operator) && *row == Row::of(selected_wheel(view));
        let (mark, style) = if has_keys {
            ('▶', STRONG)
        } else {
            (' ', PLAIN)
        };
        let mut x = canvas.text(0, y, format!("{mark}{}", row.label()), style) + 1;
        let typed = wheels::typed(view);
        for wheel in row.wheels() {
            let position = installation.io.operator.wheels[wheel];
            let has_cursor = wheel == selected_wheel(view) && view.is_focused(Pane::Operator);
            let style = if has_cursor {
                STRONG.patch(CURSOR)
            } else if has_keys && typed.contains(&wheel) {
                STRONG.underlined()
            } else {
                STRONG
            };
            let click = Click::select_or_press(Pane::Operator, wheel, Key::Char(' '));
            canvas.button(x, y, position.to_string(), style, click);
            x += 2;
        }
    }
}

/// Says, on the border under the wheels, what REQUEST would make of them.
fn draw_meaning(installation: &Installation, border: &mut Canvas<'_>) {
    let code = wheels::code(installation);
    if square(installation, code).is_none() {
        return;
    }
    let (text, style) = match meaning::of(code, installation) {
        Ok(None) => return,
        Ok(Some(meaning)) => (format!("= {meaning}"), STRONG),
        Err(flaw) => (format!("! {flaw}"), CAUTION),
    };
    let text = fit(&text, border.width().saturating_sub(4));
    border.text(1, 0, format!(" {text} "), style);
}

/// What is engraved on a square of the matrix, and a line on how its function reads the wheels.
struct Square {
    name: String,
    usage: String,
}

/// Only the standard program gives the squares a meaning.
fn square(installation: &Installation, code: u8) -> Option<Square> {
    let site = &installation.site;
    if !site.runs_standard_program || is_missing(installation, code) {
        return None;
    }
    if let Some(program) = site.program_with_code(code) {
        let mut name = program.typed_name();
        if name.len() > PROGRAM_NAME_WIDTH {
            name.truncate(SHORT_NAME_WIDTH);
        }
        let usage = format!("S21: {}", program.switch.as_ref()?.choices());
        return Some(Square { name, usage });
    }
    if site.logging.fast_scan_code == Some(code) {
        return Some(Square {
            name: FAST_SCAN_NAME.into(),
            usage: FAST_SCAN_USAGE.into(),
        });
    }
    let for_programs = if site.programs.is_empty() {
        &[]
    } else {
        PROGRAM_FUNCTIONS
    };
    let mut functions = FUNCTIONS.iter().chain(for_programs);
    let function = functions.find(|function| function.code == code)?;
    Some(Square {
        name: function.name.into(),
        usage: function.usage.into(),
    })
}

/// Whether this is a function that the older program in a saved state lacks.
fn is_missing(installation: &Installation, code: u8) -> bool {
    let is_standard = installation.site.runs_standard_program;
    is_standard && SHELF_CODES.contains(&code) && !installation.has_shelf()
}

fn square_label(installation: &Installation, code: u8) -> String {
    let name = square(installation, code).map_or(String::new(), |square| square.name);
    format!("{code} {name}")
}

/// The function codes down one column of the matrix.
fn column_codes(column: u8) -> impl Iterator<Item = u8> {
    (1..=MATRIX_ROWS).map(move |row| 10 * column + row)
}

/// The lamp behind a square follows the selector switches alone.
fn draw_matrix(installation: &Installation, canvas: &mut Canvas<'_>) {
    let selected = wheels::code(installation);

    // An unused column is kept narrow, so that the engraved ones fit at 80 columns.
    let columns = Card::showing(installation).columns();
    let label_width = |column| {
        let widths = column_codes(column).map(|code| square_label(installation, code).len());
        widths.max().unwrap_or(0)
    };
    let label_widths: Vec<usize> = columns.clone().map(label_width).collect();
    let needed: usize = label_widths.iter().map(|width| width + 1).sum();
    let padding = canvas.width().saturating_sub(2 + needed) / label_widths.len();

    let mut x = 1;
    for (column, label_width) in columns.zip(label_widths) {
        let width = label_width + padding;
        for (y, code) in (1..).zip(column_codes(column)) {
            let mark = if code == selected { '▶' } else { ' ' };
            let style = if code == selected {
                STRONG.patch(CURSOR)
            } else if square(installation, code).is_some() {
                PLAIN
            } else {
                FAINT
            };
            let text = format!("{mark}{:width$}", square_label(installation, code));
            let click = Click::Command(format!("set function {code}"));
            canvas.button(x, y, text, style, click);
        }
        x += 1 + width;
    }
    if let Some(usage) = usage(installation, selected) {
        let usage = fit(&usage, canvas.width().saturating_sub(4));
        canvas.text(1, PANEL_ROWS - 1, format!(" {usage} "), PLAIN);
    }
}

fn usage(installation: &Installation, code: u8) -> Option<String> {
    if is_missing(installation, code) {
        return Some("Not in this saved program; --fresh has it".into());
    }
    square(installation, code).map(|square| square.usage)
}

/// The button on the matrix's border that turns to the other card.
fn draw_card_turner(installation: &Installation, canvas: &mut Canvas<'_>) {
    let other = Card::showing(installation).other();
    let text = format!(" [m] turn to card {} ", other.span());
    let x = canvas.width().saturating_sub(text.len() + 1);
    canvas.button(x, 0, &text, PLAIN, Click::Command(other.command()));
    // A drill that asks for a code on the other card points here.
    let mut button = canvas.part(x, 0, text.len(), 1);
    for code in other.columns().flat_map(column_codes) {
        button.name_control(&format!("set function {code}"));
    }
}

/// S1 is on the right, as on the panel. A lit button has stars as well as colour.
fn draw_buttons(view: &View, installation: &Installation, row: &mut Canvas<'_>) {
    let mut x = 0;
    for button in Button::iter().rev() {
        let colour = match button {
            Button::Alarm => ALARM,
            Button::Connect => RUNNING,
            _ => NEON,
        };
        let command = format!("press {}", button.name());
        let (mark, style) = match installation.io.lamp(button) {
            Lamp::Flashing => ('!', view.flashing(colour)),
            Lamp::On => ('*', lit(colour)),
            Lamp::Off if was_just_given(view, &command) => (' ', CURSOR),
            Lamp::Off => (' ', PLAIN),
        };
        let text = format!("[{mark}{}{mark}]", button.name().to_uppercase());
        x = row.button(x, 0, text, style, Click::Command(command)) + 2;
    }
}

fn was_just_given(view: &View, command: &str) -> bool {
    let Some(message) = &view.message else {
        return false;
    };
    message.text == command && view.clock - message.shown_at < PRESS_TIME
}
