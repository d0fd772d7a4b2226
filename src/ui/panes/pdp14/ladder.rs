//! The live ladder: the ROM's rungs, with what conducts lit, and why the selected output is off.

use ratatui::style::Style;

use super::rung::{self, Picture};
use super::{control_unit, terminals};
use crate::host::Context;
use crate::installation::Installation;
use crate::pdp14::ladder::{Ladder, Rung, Step};
use crate::pdp14::{Contact, Word12};
use crate::ui::canvas::{Canvas, Click, REST, fit, wrap};
use crate::ui::keys::{Binding, ENTER_OR_SPACE, Key, Keys, LEFT_RIGHT, SCROLLING};
use crate::ui::panes::{Pane, PaneSpec, draw_placeholder};
use crate::ui::shape::widest;
use crate::ui::theme::{FAINT, PLAIN, STRONG};
use crate::ui::view::View;

/// The cursor's mark, the address and the power rail.
const GUTTER: usize = 7;
const PAN_COLUMNS: isize = 16;
/// The rows at the foot that say why an output is off.
const REASON_ROWS: usize = 2;
/// Above this height there is a blank row between rungs.
const SPACED_HEIGHT: usize = 20;

pub static PANE: PaneSpec = PaneSpec {
    title: "Ladder",
    about: "closed contacts and live wires are bold; / is normally closed, ! forced",
    keys: KEYS,
    note: Some(note),
    draw,
};

static KEYS: &[Binding] = &[
    SCROLLING.calls(scroll).hint("rung").help("Choose a rung"),
    Keys::chars("e")
        .runs("edit p14")
        .hint("edit")
        .help("Edit the equations; j there loads them"),
    Keys::chars("f")
        .calls(force)
        .hint("force")
        .help("Force an input, starting from one that blocks this rung"),
    control_unit::STOP,
    control_unit::CONTINUE,
    control_unit::START,
    ENTER_OR_SPACE
        .calls(explain)
        .help("Explain in full why the output is off"),
    LEFT_RIGHT.calls(pan).help("Scroll a wide rung sideways"),
];

/// The ladder recovered from the ROM, kept until the ROM changes.
#[derive(Default)]
pub struct LadderCache {
    rom: Vec<Word12>,
    ladder: Option<Ladder>,
}

impl LadderCache {
    pub fn update(&mut self, installation: &Installation) {
        let rom = installation.pdp14.rom();
        if self.ladder.is_none() || self.rom != rom {
            self.rom = rom.into();
            self.ladder = Some(installation.ladder());
        }
    }
}

fn selected_rung<'a>(view: &View, ladder: &'a Ladder) -> Option<&'a Rung> {
    match ladder.steps.get(view.cursor(Pane::Ladder))? {
        Step::Rung(rung) => Some(rung),
        Step::Plain(_) | Step::Unreached(_) => None,
    }
}

/// Brings the ladder to the front, at an output's rung.
pub fn show_rung(output: u8, view: &mut View, installation: &Installation) {
    let drives_output = |step: &Step| matches!(step, Step::Rung(rung) if rung.output == output);
    if let Some(place) = installation.ladder().steps.iter().position(drives_output) {
        view.set_cursor(Pane::Ladder, place);
    }
    view.raise(Pane::Ladder);
}

fn scroll(view: &mut View, context: &Context<'_>, key: Key) -> Option<String> {
    let count = context.installation.ladder().steps.len();
    view.move_cursor(Pane::Ladder, key.distance(), count);
    view.pan = 0;
    None
}

fn force(view: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    let command = unblocking_command(view, context.installation);
    view.open_prompt(command.as_deref().unwrap_or("force "))
}

/// The command that sets the first input that blocks the selected rung.
fn unblocking_command(view: &View, installation: &Installation) -> Option<String> {
    let ladder = installation.ladder();
    let rung = selected_rung(view, &ladder)?;
    let blockage = rung
        .logic
        .blockage(&|contact| installation.is_on(contact))?;
    let (input, needed) = blockage.first_input()?;
    let needed = u8::from(needed);
    Some(match installation.wired_contact(Contact::X(input)) {
        Some((_, wired)) => format!("force {} {needed}", wired.tag),
        None => format!("deposit p14:X{input:o} {needed}"),
    })
}

fn explain(view: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    let ladder = context.installation.ladder();
    Some(format!("why Y{:o}", selected_rung(view, &ladder)?.output))
}

fn pan(view: &mut View, _: &Context<'_>, key: Key) -> Option<String> {
    view.pan = view.pan.saturating_add_signed(PAN_COLUMNS * key.distance());
    None
}

fn note(_: &View, installation: &Installation) -> String {
    if installation.pdp14.is_running() {
        String::new()
    } else {
        "stopped".into()
    }
}

fn draw(view: &View, installation: &Installation, canvas: &mut Canvas<'_>) {
    let Some(ladder) = &view.ladder.ladder else {
        return;
    };
    if ladder.steps.is_empty() {
        let text = "The ROM has no program. e writes one, and load p14 FILE loads one";
        draw_placeholder(canvas, text);
        return;
    }
    draw_reason(ladder, view, installation, canvas);

    let height = canvas.height().saturating_sub(REASON_ROWS);
    let listing = Listing {
        steps: &ladder.steps,
        view,
        installation,
        cursor: view.cursor_within(Pane::Ladder, ladder.steps.len()),
        width: canvas.width().saturating_sub(GUTTER + 1),
        height,
        gap: usize::from(height > SPACED_HEIGHT),
    };
    listing.draw(&mut canvas.part(0, 0, REST, height));
}

/// The reason is for the Outputs pane's selection while that is focused, and else for the rung's.
fn draw_reason(ladder: &Ladder, view: &View, installation: &Installation, canvas: &mut Canvas<'_>) {
    let rung_output = selected_rung(view, ladder).map(|rung| rung.output);
    let Some(output) = terminals::focused_output(view, installation).or(rung_output) else {
        return;
    };
    // Wrapping wastes some columns of each row.
    let room = (REASON_ROWS * canvas.width()).saturating_sub(20);
    let reason = fit(&installation.explain(ladder, output), room);
    let lines = wrap(&reason, canvas.width().saturating_sub(2));
    let top = canvas.height().saturating_sub(lines.len().min(REASON_ROWS));
    canvas.lines(1, top, &lines, STRONG);
}

/// The steps of a ladder, one below another.
struct Listing<'a> {
    steps: &'a [Step],
    view: &'a View,
    installation: &'a Installation,
    cursor: usize,
    /// The columns that a step has, to the right of the gutter.
    width: usize,
    height: usize,
    /// The blank rows after each step.
    gap: usize,
}

impl Listing<'_> {
    fn draw(&self, canvas: &mut Canvas<'_>) {
        let mut y = 0;
        for place in (self.first_shown()..self.steps.len()).take(self.height) {
            let picture = self.picture(place);
            let rows = picture.len() + self.gap;
            self.draw_step(place, &picture, &mut canvas.part(0, y, REST, rows));
            y += rows;
        }
    }

    /// Centres the selected step, unless that would leave blank rows at the foot.
    fn first_shown(&self) -> usize {
        let from_cursor = (self.cursor..self.steps.len()).take(self.height);
        let rows_from_cursor: usize = from_cursor.map(|place| self.rows(place)).sum();
        let to_centre = self.height.saturating_sub(self.rows(self.cursor)) / 2;
        let to_fill = self.height.saturating_sub(rows_from_cursor);

        let mut room_above = to_centre.max(to_fill);
        let mut first = self.cursor;
        while first > 0
            && let Some(left) = room_above.checked_sub(self.rows(first - 1))
        {
            room_above = left;
            first -= 1;
        }
        first
    }

    fn rows(&self, place: usize) -> usize {
        self.picture(place).len() + self.gap
    }

    fn picture(&self, place: usize) -> Picture {
        match &self.steps[place] {
            Step::Rung(rung) => {
                rung::picture(rung, self.installation, self.width, self.view.theme.ascii)
            }
            Step::Plain(address) => self.instruction(*address, "", PLAIN),
            Step::Unreached(address) => self.instruction(*address, "   never reached", FAINT),
        }
    }

    /// An instruction that is part of no rung.
    fn instruction(&self, address: Word12, remark: &str, style: Style) -> Picture {
        let word = self.installation.pdp14.read(address);
        let instruction = self.installation.rom_instruction(address);
        let text = format!(" {word}  {instruction}{remark}");
        vec![rung::cells(&text, style)]
    }

    fn draw_step(&self, place: usize, picture: &Picture, canvas: &mut Canvas<'_>) {
        let address = match &self.steps[place] {
            Step::Rung(rung) => rung.address,
            Step::Plain(address) | Step::Unreached(address) => *address,
        };
        let mut pan = 0;
        if place == self.cursor {
            canvas.text(0, 0, format!("▶{address}"), STRONG);
            let overflow = widest(picture, Vec::len).saturating_sub(self.width);
            pan = self.view.pan.min(overflow);
        } else {
            canvas.text(0, 0, format!(" {address}"), FAINT);
        }
        for y in 0..canvas.height() {
            canvas.text(GUTTER - 1, y, "┃", FAINT);
        }
        for (y, row) in picture.iter().enumerate() {
            for (x, &(character, style)) in (GUTTER..canvas.width()).zip(row.iter().skip(pan)) {
                canvas.character(x, y, character, style);
            }
        }
        canvas.on_click(Click::select(Pane::Ladder, place));
    }
}
