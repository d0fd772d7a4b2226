//! The PDP-14's input and output lamps, by name.

use ratatui::text::Span;

use super::ladder;
use crate::host::Context;
use crate::installation::Installation;
use crate::pdp14::Circuit;
use crate::site::{Terminal, Wiring};
use crate::text::parse::show_duration;
use crate::ui::canvas::{Canvas, fit, window};
use crate::ui::keys::{Binding, ENTER_OR_SPACE, Key, Keys, SCROLLING};
use crate::ui::panes::{Pane, PaneSpec, contacts};
use crate::ui::shape::widest;
use crate::ui::theme::{ALARM, CAUTION, FAINT, NEON, PLAIN};
use crate::ui::view::View;

/// Terminals with no names are this narrow, so that several columns of them fit.
const BARE_WIDTH: usize = 9;
/// A list that is too long for its pane is set in columns of at least this width.
const NAMED_WIDTH: usize = 38;

pub static INPUTS: PaneSpec = PaneSpec {
    title: "Inputs",
    about: "the state of each PDP-14 input",
    keys: INPUT_KEYS,
    note: Some(|view, installation| Side::Inputs.note(view, installation)),
    draw: |view, installation, canvas| draw(Side::Inputs, view, installation, canvas),
};

pub static OUTPUTS: PaneSpec = PaneSpec {
    title: "Outputs",
    about: "the PDP-14's outputs, storage, timers and retentive memories",
    keys: OUTPUT_KEYS,
    note: Some(|view, installation| Side::Outputs.note(view, installation)),
    draw: |view, installation, canvas| draw(Side::Outputs, view, installation, canvas),
};

static INPUT_KEYS: &[Binding] = &[
    SCROLLING
        .calls(scroll_inputs)
        .hint("choose")
        .help("Move through the list"),
    ENTER_OR_SPACE
        .calls(operate_input)
        .hint("press or force")
        .help("Press a button; force a switch, or release it"),
    Keys::chars("r")
        .calls(repair_input)
        .hint("repair")
        .help("Repair the switch"),
];

static OUTPUT_KEYS: &[Binding] = &[
    SCROLLING
        .calls(scroll_outputs)
        .hint("why")
        .help("Choose an output; the ladder says why it is off"),
    ENTER_OR_SPACE
        .calls(go_to_rung)
        .hint("to its rung")
        .help("Go to its rung"),
];

#[derive(Clone, Copy)]
enum Side {
    Inputs,
    Outputs,
}

/// One terminal in a list.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    /// Its X or Y number.
    number: u8,
    /// The index of the site's contact that is wired to it.
    contact: Option<usize>,
}

impl Side {
    fn pane(self) -> Pane {
        match self {
            Self::Inputs => Pane::Inputs,
            Self::Outputs => Pane::Outputs,
        }
    }

    fn terminal(self, number: u8) -> Terminal {
        match self {
            Self::Inputs => Terminal::X(number),
            Self::Outputs => Terminal::Y(number),
        }
    }

    fn is_on(self, number: u8, installation: &Installation) -> bool {
        let boxes = installation.pdp14.boxes();
        match self {
            Self::Inputs => boxes.input(number),
            Self::Outputs => boxes.output(number, installation.now()),
        }
    }

    /// The terminals that the site wires, in order. If it wires none, every terminal.
    fn entries(self, installation: &Installation) -> Vec<Entry> {
        let mut entries = Vec::new();
        for (index, contact) in installation.site.contacts.iter().enumerate() {
            if let Terminal::X(number) | Terminal::Y(number) = contact.terminal
                && contact.terminal == self.terminal(number)
            {
                entries.push(Entry {
                    number,
                    contact: Some(index),
                });
            }
        }
        if entries.is_empty() {
            let bare = |number| Entry {
                number,
                contact: None,
            };
            return (0..=u8::MAX).map(bare).collect();
        }
        entries.sort_unstable();
        entries
    }

    fn selected(self, view: &View, installation: &Installation) -> Option<Entry> {
        let cursor = view.cursor(self.pane());
        self.entries(installation).get(cursor).copied()
    }

    /// Says how long the list is, since a small pane shows only part of it.
    fn note(self, view: &View, installation: &Installation) -> String {
        let count = self.entries(installation).len();
        format!("{} of {count}", view.cursor_within(self.pane(), count) + 1)
    }

    fn move_cursor(self, view: &mut View, installation: &Installation, key: Key) {
        let count = self.entries(installation).len();
        view.move_cursor(self.pane(), key.distance(), count);
    }
}

/// The selected output, while the Outputs pane is focused.
pub fn focused_output(view: &View, installation: &Installation) -> Option<u8> {
    if !view.is_focused(Pane::Outputs) {
        return None;
    }
    Some(Side::Outputs.selected(view, installation)?.number)
}

fn scroll_inputs(view: &mut View, context: &Context<'_>, key: Key) -> Option<String> {
    Side::Inputs.move_cursor(view, context.installation, key);
    None
}

fn operate_input(view: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    let installation = context.installation;
    let entry = Side::Inputs.selected(view, installation)?;
    if let Some(contact) = entry.contact {
        return Some(contacts::operate_command(installation, contact));
    }
    let other_state = u8::from(!Side::Inputs.is_on(entry.number, installation));
    Some(format!("deposit p14:X{:o} {other_state}", entry.number))
}

fn repair_input(view: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    let installation = context.installation;
    let contact = Side::Inputs.selected(view, installation)?.contact?;
    Some(format!(
        "repair {}",
        installation.site.contacts[contact].tag
    ))
}

fn scroll_outputs(view: &mut View, context: &Context<'_>, key: Key) -> Option<String> {
    let installation = context.installation;
    Side::Outputs.move_cursor(view, installation, key);
    let output = focused_output(view, installation)?;
    ladder::show_rung(output, view, installation);
    None
}

fn go_to_rung(view: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    let installation = context.installation;
    let output = focused_output(view, installation)?;
    ladder::show_rung(output, view, installation);
    view.set_focus(Pane::Ladder);
    None
}

fn draw(side: Side, view: &View, installation: &Installation, canvas: &mut Canvas<'_>) {
    let entries = side.entries(installation);
    let cursor = view.cursor_within(side.pane(), entries.len());
    let tag_width = widest(&entries, |entry| match entry.contact {
        Some(index) => installation.site.contacts[index].tag.len(),
        None => 0,
    });
    let rows = canvas.height().max(1);
    let width = if tag_width == 0 {
        BARE_WIDTH
    } else {
        named_width(entries.len().div_ceil(rows), canvas.width())
    };
    let columns = (canvas.width() / width).max(1);
    for (index, place) in window(cursor, entries.len(), rows * columns).enumerate() {
        let row = &mut canvas.part(index / rows * width, index % rows, width, 1);
        draw_entry(side, entries[place], tag_width, installation, row);
        side.pane().list_row(view, row, place, cursor);
    }
}

/// The width of a column, when as many of the wanted columns as fit share the room.
fn named_width(wanted_columns: usize, room: usize) -> usize {
    let columns = wanted_columns.min(room / NAMED_WIDTH).max(1);
    (room / columns).max(1)
}

fn draw_entry(
    side: Side,
    entry: Entry,
    tag_width: usize,
    installation: &Installation,
    row: &mut Canvas<'_>,
) {
    let is_on = side.is_on(entry.number, installation);
    let x = row.text(3, 0, format!("{:4}", side.terminal(entry.number)), FAINT);
    let Some(index) = entry.contact else {
        row.lamp(1, 0, is_on, NEON);
        return;
    };
    let contact = &installation.site.contacts[index];
    let in_alarm = contacts::is_alarm_state(contact, is_on);
    row.lamp(1, 0, is_on, if in_alarm { ALARM } else { NEON });
    let tag_style = if in_alarm { ALARM } else { PLAIN };
    let x = row.text(x, 0, format!("{:tag_width$} ", contact.tag), tag_style);

    let end = row.width().saturating_sub(1);
    let remark = remark(entry.number, index, installation);
    let remark_width = remark.as_ref().map_or(0, |remark| remark.content.len() + 2);
    let name = fit(&contact.name, row.width().saturating_sub(x + remark_width));
    row.text(x, 0, name, PLAIN);
    if let Some(remark) = remark {
        row.right(end, 0, &remark.content, remark.style);
    }
}

/// What is special about the contact at `index`, which is wired to terminal `number`.
fn remark(number: u8, index: usize, installation: &Installation) -> Option<Span<'static>> {
    if installation.field.is_contact_forced(index) {
        return Some(Span::styled("forced", CAUTION));
    }
    let Wiring::Accessory(circuit) = installation.site.contacts[index].wiring else {
        return None;
    };
    let Circuit::Timer(delay) = circuit else {
        return Some(Span::styled("retentive", FAINT));
    };
    let boxes = installation.pdp14.boxes();
    Some(match boxes.time_left(number, installation.now()) {
        Some(left) => Span::styled(format!("{:.1}s to go", left as f64 / 1e6), CAUTION),
        None => Span::styled(show_duration(delay), FAINT),
    })
}
