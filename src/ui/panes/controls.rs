//! The plant's own controls, as the site lays them out: a reading, a dial, lamps and buttons to a row.

use super::{Pane, PaneSpec, contacts, points};
use crate::host::Context;
use crate::installation::Installation;
use crate::plant::share;
use crate::site::{Dial, PlantControl};
use crate::ui::canvas::{Canvas, Click, columns, fit, window};
use crate::ui::keys::{Binding, ENTER, Key, Keys, LEFT_RIGHT, SCROLLING};
use crate::ui::shape::widest;
use crate::ui::theme::{self, ALARM, FAINT, NEON, PLAIN, RUNNING, STRONG, lit};
use crate::ui::view::{Tone, View};

const COARSE_STEPS: isize = 10;
const LONGEST_NAME: usize = 20;
/// A dial's track, where there is room for one, is between these lengths.
const SHORTEST_TRACK: usize = 7;
const LONGEST_TRACK: usize = 21;

pub static PANE: PaneSpec = PaneSpec {
    title: "Controls",
    about: "the plant's manual controls",
    keys: KEYS,
    note: Some(note),
    draw,
};

static KEYS: &[Binding] = &[
    SCROLLING
        .calls(scroll)
        .hint("control")
        .help("Choose a control"),
    LEFT_RIGHT
        .calls(turn)
        .hint("step")
        .help("Turn its dial one step"),
    Keys::chars("[]")
        .calls(turn)
        .hint("ten")
        .help("Turn its dial ten steps"),
    Keys::chars("1234")
        .labelled("1-4")
        .calls(press)
        .hint("button")
        .help("Press the button with that number"),
    ENTER
        .calls(type_setting)
        .hint("type")
        .help("Type a setting for its dial"),
];

fn scroll(view: &mut View, context: &Context<'_>, key: Key) -> Option<String> {
    let count = context.installation.site.controls.len();
    view.move_cursor(Pane::Controls, key.distance(), count);
    None
}

fn cursor(view: &View, installation: &Installation) -> usize {
    view.cursor_within(Pane::Controls, installation.site.controls.len())
}

fn selected<'a>(view: &View, installation: &'a Installation) -> Option<&'a PlantControl> {
    installation.site.controls.get(cursor(view, installation))
}

/// Says so if the selected control has none.
fn selected_dial<'a>(view: &mut View, installation: &'a Installation) -> Option<&'a Dial> {
    let control = selected(view, installation)?;
    if control.dial.is_none() {
        view.say(Tone::Reply, format!("{} has no dial.", control.name));
    }
    control.dial.as_ref()
}

fn setting(dial: &Dial, installation: &Installation) -> f64 {
    installation.field.signal(&installation.site, dial.signal)
}

/// The command that sets a dial, without its value.
fn set_command(dial: &Dial, installation: &Installation) -> String {
    format!("set {}", installation.site.signals.names()[dial.signal])
}

fn turn(view: &mut View, context: &Context<'_>, key: Key) -> Option<String> {
    let installation = context.installation;
    let dial = selected_dial(view, installation)?;
    let steps = match key {
        Key::Char('[') => -COARSE_STEPS,
        Key::Char(']') => COARSE_STEPS,
        _ => key.distance(),
    };
    let value = dial.stepped(setting(dial, installation), steps);
    Some(format!("{} {value}", set_command(dial, installation)))
}

fn type_setting(view: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    let dial = selected_dial(view, context.installation)?;
    view.open_prompt(&format!("{} ", set_command(dial, context.installation)))
}

fn press(view: &mut View, context: &Context<'_>, key: Key) -> Option<String> {
    let installation = context.installation;
    let control = selected(view, installation)?;
    let number = usize::from(key.digit()?);
    let Some(&button) = control.buttons.get(number - 1) else {
        view.say(
            Tone::Reply,
            format!("{} has no button {number}.", control.name),
        );
        return None;
    };
    Some(press_command(button, installation))
}

fn press_command(button: usize, installation: &Installation) -> String {
    format!(
        "press {}",
        installation.site.contacts[button].tag.to_lowercase()
    )
}

fn note(view: &View, installation: &Installation) -> String {
    let count = installation.site.controls.len();
    format!("{} of {count}", cursor(view, installation) + 1)
}

fn reading_text(control: &PlantControl, installation: &Installation) -> String {
    let Some(point) = control.shows else {
        return String::new();
    };
    let unit = &installation.site.points[point].unit;
    format!("{} {unit}", installation.sensor_text(point))
}

/// The columns that the longest reading of a control could take.
fn reading_width(control: &PlantControl, installation: &Installation) -> usize {
    let Some(point) = control.shows.map(|point| &installation.site.points[point]) else {
        return 0;
    };
    let (min, max) = point.range;
    point.format(min).len().max(point.format(max).len()) + 1 + point.unit.len()
}

fn setting_width(dial: &Dial) -> usize {
    let (low, high) = dial.range;
    dial.format(low).len().max(dial.format(high).len()) + 1 + columns(&dial.unit)
}

/// A button is known by the end of its tag, since its row's name says the rest.
fn button_label(number: usize, button: usize, installation: &Installation) -> String {
    let tag = &installation.site.contacts[button].tag;
    let end = tag.rsplit('-').next().unwrap_or(tag);
    format!("[{number} {}]", end.to_lowercase())
}

/// The columns that a control's buttons and lamps take.
fn contacts_width(control: &PlantControl, installation: &Installation) -> usize {
    let tag_width = |&lamp: &usize| installation.site.contacts[lamp].tag.len() + 2;
    let label_width = |&button: &usize| button_label(1, button, installation).len() + 1;
    let lamps: usize = control.lamps.iter().map(tag_width).sum();
    lamps + control.buttons.iter().map(label_width).sum::<usize>()
}

/// The widths that every row shares.
struct Columns {
    name: usize,
    reading: usize,
    setting: usize,
    /// Zero where there is no room for the dials' tracks.
    track: usize,
}

impl Columns {
    fn fitting(width: usize, installation: &Installation) -> Self {
        let controls = &installation.site.controls;
        let name = widest(controls, |control| columns(&control.name)).min(LONGEST_NAME);
        let reading = widest(controls, |control| reading_width(control, installation));
        let setting = widest(controls, |control| {
            control.dial.as_ref().map_or(0, setting_width)
        });
        let beside_dials = widest(controls, |control| match control.dial {
            Some(_) => contacts_width(control, installation),
            None => 0,
        });
        // The margins, and the arrows at the track's ends.
        let room = width.saturating_sub(name + reading + setting + beside_dials + 9);
        let track = if room < SHORTEST_TRACK {
            0
        } else {
            room.min(LONGEST_TRACK)
        };
        Self {
            name,
            reading,
            setting,
            track,
        }
    }
}

fn draw(view: &View, installation: &Installation, canvas: &mut Canvas<'_>) {
    let controls = &installation.site.controls;
    let columns = Columns::fitting(canvas.width(), installation);
    let cursor = cursor(view, installation);
    for (y, place) in window(cursor, controls.len(), canvas.height()).enumerate() {
        let control = &controls[place];
        let row = &mut canvas.row(y);
        row.on_click(Click::select(Pane::Controls, place));
        row.text(1, 0, fit(&control.name, columns.name), PLAIN);
        let mut x = 2 + columns.name + columns.reading;
        let is_in_alarm = control
            .shows
            .is_some_and(|point| points::is_in_alarm(installation, point));
        let style = if is_in_alarm { ALARM } else { STRONG };
        row.right(x, 0, reading_text(control, installation), style);
        x += 2;
        if let Some(dial) = &control.dial {
            x = draw_dial(dial, place, &columns, installation, row, x);
        }
        draw_contacts(control, installation, row, x);
        if place == cursor && view.is_focused(Pane::Controls) {
            row.text(0, 0, "▶", STRONG);
            row.highlight(0, STRONG);
        }
    }
}

/// Returns the column after it.
fn draw_dial(
    dial: &Dial,
    place: usize,
    columns: &Columns,
    installation: &Installation,
    row: &mut Canvas<'_>,
    left: usize,
) -> usize {
    let value = setting(dial, installation);
    let click = |key| Click::select_and_press(Pane::Controls, place, key);
    let track = row.button(left, 0, "←", PLAIN, click(Key::Left));
    let end = row.text(track, 0, "─".repeat(columns.track), FAINT);
    if columns.track > 0 {
        let along = share(dial.range, value).clamp(0.0, 1.0) * (columns.track - 1) as f64;
        row.text(track + along.round() as usize, 0, "●", STRONG);
    }
    let x = row.button(end, 0, "→", PLAIN, click(Key::Right)) + 1;
    row.text(x, 0, format!("{} {}", dial.format(value), dial.unit), NEON);
    let end = x + columns.setting;
    row.part(left, 0, end - left, 1)
        .name_control(&set_command(dial, installation));
    end + 1
}

fn draw_contacts(
    control: &PlantControl,
    installation: &Installation,
    row: &mut Canvas<'_>,
    mut x: usize,
) {
    for (number, &button) in (1..).zip(&control.buttons) {
        let style = if installation.is_contact_on(button) {
            lit(NEON)
        } else {
            PLAIN
        };
        let click = Click::Command(press_command(button, installation));
        x = row.button(
            x,
            0,
            button_label(number, button, installation),
            style,
            click,
        ) + 1;
    }
    for &number in &control.lamps {
        let contact = &installation.site.contacts[number];
        let is_on = installation.is_contact_on(number);
        let lamp = theme::lamp(is_on.into(), RUNNING);
        let style = if contacts::is_alarm_state(contact, is_on) {
            ALARM
        } else {
            lamp.style
        };
        x = row.text(x, 0, format!("{lamp}{} ", contact.tag), style);
    }
}
