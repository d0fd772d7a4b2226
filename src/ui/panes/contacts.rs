//! Every contact and its state, for a site that lacks a flow diagram or a ladder to show them.

use super::{Pane, PaneSpec};
use crate::host::Context;
use crate::installation::Installation;
use crate::site::{Contact, Wiring};
use crate::ui::canvas::{Canvas, fit, window};
use crate::ui::keys::{Binding, Key, Keys, SCROLLING};
use crate::ui::theme::{ALARM, CAUTION, FAINT, NEON, PLAIN};
use crate::ui::view::View;

/// The last column, which has the terminal or the word "forced".
const TERMINAL_WIDTH: usize = 8;

pub static PANE: PaneSpec = PaneSpec {
    title: "Contacts",
    about: "a lit lamp is a closed contact",
    keys: KEYS,
    note: Some(note),
    draw,
};

static KEYS: &[Binding] = &[
    SCROLLING
        .calls(scroll)
        .hint("contact")
        .help("Choose a contact"),
    Keys::chars("f")
        .calls(force_or_release)
        .hint("force")
        .help("Force it to the opposite state, or release it"),
];

fn scroll(view: &mut View, context: &Context<'_>, key: Key) -> Option<String> {
    let count = context.installation.site.contacts.len();
    view.move_cursor(Pane::Contacts, key.distance(), count);
    None
}

fn force_or_release(view: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    let installation = context.installation;
    let number = selected(view, installation);
    let contact = installation.site.contacts.get(number)?;
    if installation.field.is_contact_forced(number) {
        Some(format!("release {}", contact.tag))
    } else {
        view.open_prompt(&force_command(installation, number))
    }
}

/// The command that presses a button, forces a switch over, or releases a forced one.
pub fn operate_command(installation: &Installation, number: usize) -> String {
    let contact = &installation.site.contacts[number];
    if installation.field.is_contact_forced(number) {
        format!("release {}", contact.tag)
    } else if contact.wiring == Wiring::Button {
        format!("press {}", contact.tag)
    } else {
        force_command(installation, number)
    }
}

/// The command that forces a contact to its other state.
fn force_command(installation: &Installation, number: usize) -> String {
    let tag = &installation.site.contacts[number].tag;
    let other_state = u8::from(!installation.is_contact_on(number));
    format!("force {tag} {other_state}")
}

/// Whether the site reports this state of a contact as an alarm.
pub fn is_alarm_state(contact: &Contact, is_on: bool) -> bool {
    let report = contact.report.as_ref();
    report.is_some_and(|report| report.alarm == Some(is_on))
}

fn selected(view: &View, installation: &Installation) -> usize {
    view.cursor_within(Pane::Contacts, installation.site.contacts.len())
}

fn note(view: &View, installation: &Installation) -> String {
    let count = installation.site.contacts.len();
    format!("{} of {count}", selected(view, installation) + 1)
}

fn draw(view: &View, installation: &Installation, canvas: &mut Canvas<'_>) {
    let cursor = selected(view, installation);
    let count = installation.site.contacts.len();
    for (y, number) in window(cursor, count, canvas.height()).enumerate() {
        let row = &mut canvas.row(y);
        draw_contact(number, view, installation, row);
        Pane::Contacts.list_row(view, row, number, cursor);
    }
}

fn draw_contact(number: usize, view: &View, installation: &Installation, row: &mut Canvas<'_>) {
    let contact = &installation.site.contacts[number];
    let is_on = installation.is_contact_on(number);
    let in_alarm = is_alarm_state(contact, is_on);
    let style = if in_alarm { ALARM } else { PLAIN };
    let words = match &contact.report {
        Some(report) if is_on => &report.on,
        Some(report) => &report.off,
        None => "",
    };
    let flag = if in_alarm { "! " } else { "" };
    let state = format!("{flag}{}", fit(words, row.width() / 3));
    let terminal_column = row.width().saturating_sub(TERMINAL_WIDTH);

    row.lamp(2, 0, is_on, if in_alarm { ALARM } else { NEON });
    let tag_width = view.shape.contact_tag_width;
    let x = row.text(4, 0, format!("{:tag_width$} ", contact.tag), style);
    let name_width = terminal_column.saturating_sub(x + state.len() + 2);
    row.text(x, 0, fit(&contact.name, name_width), PLAIN);
    row.right(terminal_column.saturating_sub(1), 0, state, style);
    if installation.field.is_contact_forced(number) {
        row.text(terminal_column, 0, "forced", CAUTION);
    } else {
        row.text(terminal_column, 0, contact.terminal.to_string(), FAINT);
    }
}
