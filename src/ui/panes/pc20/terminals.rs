//! The PC20's wiring: the counts that it gives the 340, then its inputs and outputs.

use ratatui::text::Span;

use crate::host::Context;
use crate::installation::Installation;
use crate::site::{Counter, Site, Terminal, Wiring};
use crate::ui::canvas::{Canvas, fit, window};
use crate::ui::keys::{Binding, ENTER_OR_SPACE, Key, Keys, SCROLLING};
use crate::ui::panes::{Pane, PaneSpec, contacts};
use crate::ui::theme::{CAUTION, FAINT, NEON, PLAIN};
use crate::ui::view::View;

/// From this width the list has room for names.
const WIDE: usize = 60;
/// A switch that closes here follows a signal that is only ever 0 or 1.
const ON_OFF_THRESHOLD: f64 = 0.5;

pub static PANE: PaneSpec = PaneSpec {
    title: "Wiring",
    about: "the PC20's inputs and outputs, and the counts that it gives the 340",
    keys: KEYS,
    note: None,
    draw,
};

static KEYS: &[Binding] = &[
    SCROLLING
        .calls(scroll)
        .hint("choose")
        .help("Move through the list"),
    ENTER_OR_SPACE
        .calls(operate)
        .hint("press or force")
        .help("Press a button; force a switch, or release it"),
    Keys::chars("r")
        .calls(repair)
        .hint("repair")
        .help("Repair the switch"),
];

#[derive(Clone, Copy)]
enum Entry<'a> {
    Counter(&'a Counter),
    /// An index into the site's contacts.
    Contact(usize),
}

fn entries(site: &Site) -> Vec<Entry<'_>> {
    let mut entries: Vec<_> = site.counters.iter().map(Entry::Counter).collect();
    for (number, contact) in site.contacts.iter().enumerate() {
        if matches!(contact.terminal, Terminal::Pc20 { .. }) {
            entries.push(Entry::Contact(number));
        }
    }
    entries
}

/// The selected contact, if it is an input.
fn selected_input(view: &View, site: &Site) -> Option<usize> {
    match *entries(site).get(view.cursor(Pane::Terminals))? {
        Entry::Contact(number) if site.contacts[number].terminal.is_input() => Some(number),
        _ => None,
    }
}

fn scroll(view: &mut View, context: &Context<'_>, key: Key) -> Option<String> {
    let count = entries(&context.installation.site).len();
    view.move_cursor(Pane::Terminals, key.distance(), count);
    None
}

fn operate(view: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    let installation = context.installation;
    let number = selected_input(view, &installation.site)?;
    Some(contacts::operate_command(installation, number))
}

fn repair(view: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    let site = &context.installation.site;
    let number = selected_input(view, site)?;
    Some(format!("repair {}", site.contacts[number].tag))
}

fn draw(view: &View, installation: &Installation, canvas: &mut Canvas<'_>) {
    let entries = entries(&installation.site);
    let cursor = view.cursor_within(Pane::Terminals, entries.len());
    for (y, place) in window(cursor, entries.len(), canvas.height()).enumerate() {
        let row = &mut canvas.row(y);
        match entries[place] {
            Entry::Counter(counter) => draw_counter(counter, installation, row),
            Entry::Contact(number) => draw_contact(number, installation, row),
        }
        Pane::Terminals.list_row(view, row, place, cursor);
    }
}

fn draw_counter(counter: &Counter, installation: &Installation, row: &mut Canvas<'_>) {
    let address = format!("to I{:o}", counter.group);
    let count = format!("{} {}", installation.counter_value(counter), counter.unit);
    draw_row(
        &address,
        &counter.tag,
        &counter.name,
        &Span::styled(count, PLAIN),
        row,
    );
}

fn draw_contact(number: usize, installation: &Installation, row: &mut Canvas<'_>) {
    let contact = &installation.site.contacts[number];
    let address = contact.terminal.to_string();
    let remark = contact_remark(number, installation);
    row.lamp(1, 0, installation.is_contact_on(number), NEON);
    draw_row(&address, &contact.tag, &contact.name, &remark, row);
}

/// Says that a contact is forced, or how near a rising signal is to closing it.
fn contact_remark(number: usize, installation: &Installation) -> Span<'static> {
    let site = &installation.site;
    if installation.field.is_contact_forced(number) {
        return Span::styled("forced", CAUTION);
    }
    match site.contacts[number].wiring {
        Wiring::Switch {
            signal,
            closes,
            rising: true,
            ..
        } if closes != ON_OFF_THRESHOLD => {
            let value = installation.field.signal(site, signal);
            Span::styled(format!("{value:.0} of {closes}"), PLAIN)
        }
        _ => Span::default(),
    }
}

fn draw_row(address: &str, tag: &str, name: &str, remark: &Span<'_>, row: &mut Canvas<'_>) {
    let width = row.width();
    let x = row.text(3, 0, format!("{address:9}"), FAINT);
    let x = row.text(x, 0, format!("{tag:13}"), PLAIN);
    if width >= WIDE {
        let room = width.saturating_sub(x + remark.content.len() + 2);
        row.text(x, 0, fit(name, room), PLAIN);
    }
    row.right(width.saturating_sub(1), 0, &remark.content, remark.style);
}
