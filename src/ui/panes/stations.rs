//! The analog outputs: set point stations with their dials and lamps, then resistance dividers.

use super::{Pane, PaneSpec, opposite};
use crate::host::Context;
use crate::installation::Installation;
use crate::site::{Point, StationSetting};
use crate::subsystems::analog_out::{SetPointStation, divider_output};
use crate::ui::canvas::{Canvas, fit, window};
use crate::ui::keys::{Binding, Key, Keys, LEFT_RIGHT, SCROLLING};
use crate::ui::theme::{self, ALARM, FAINT, NEON, PLAIN, STRONG};
use crate::ui::view::View;

const DIAL_WIDTH: usize = 15;
/// The room to the right of a dial.
const LAMPS_WIDTH: usize = 25;

pub static PANE: PaneSpec = PaneSpec {
    title: "Set points",
    about: "the 340's analog outputs",
    keys: KEYS,
    note: Some(note),
    draw,
};

static KEYS: &[Binding] = &[
    SCROLLING
        .calls(scroll)
        .hint("output")
        .help("Choose an output"),
    Keys::chars("c")
        .calls(toggle_computer)
        .hint("computer")
        .help("Switch between computer and manual control"),
    LEFT_RIGHT
        .calls(turn_knob)
        .hint("knob")
        .help("Turn the knob a hundredth of the dial"),
    Keys::chars("b")
        .calls(toggle_bypass)
        .hint("bypass")
        .help("Bypass the limit stops, for the knob alone"),
    Keys::chars("s")
        .calls(move_stops)
        .hint("stops")
        .help("Move the limit stops"),
];

/// A set point station, with what the site says of it.
struct Station<'a> {
    setting: &'a StationSetting,
    unit: &'a SetPointStation,
    /// The point that reads the station back, and gives its dial a scale.
    feedback: &'a Point,
}

impl<'a> Station<'a> {
    fn numbered(number: usize, installation: &'a Installation) -> Option<Self> {
        let setting = installation.site.stations.get(number)?;
        Some(Self {
            setting,
            unit: installation.io.stations.get(number)?,
            feedback: &installation.site.points[setting.feedback],
        })
    }

    /// None while the cursor is on a divider, which has no controls.
    fn selected(view: &View, installation: &'a Installation) -> Option<Self> {
        Self::numbered(view.cursor(Pane::Stations), installation)
    }
}

/// The value that lies a share of the way through a range.
fn value_at(share: f64, (min, max): (f64, f64)) -> f64 {
    min + share * (max - min)
}

fn output_count(installation: &Installation) -> usize {
    installation.site.stations.len() + installation.site.dividers.len()
}

fn scroll(view: &mut View, context: &Context<'_>, key: Key) -> Option<String> {
    let count = output_count(context.installation);
    view.move_cursor(Pane::Stations, key.distance(), count);
    None
}

fn toggle_computer(view: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    let station = Station::selected(view, context.installation)?;
    let position = opposite(station.unit.computer_on);
    Some(format!("set {} computer {position}", station.setting.tag))
}

fn turn_knob(view: &mut View, context: &Context<'_>, key: Key) -> Option<String> {
    let installation = context.installation;
    let station = Station::selected(view, installation)?;
    let share = station.unit.position(installation.now()) + key.distance() as f64 / 100.0;
    let value = value_at(share, station.feedback.range);
    Some(format!("set {} knob {value:.2}", station.setting.tag))
}

fn toggle_bypass(view: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    let station = Station::selected(view, context.installation)?;
    let position = opposite(station.unit.bypassed);
    Some(format!("set {} bypass {position}", station.setting.tag))
}

fn move_stops(view: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    let station = Station::selected(view, context.installation)?;
    view.open_prompt(&format!("set {} stops ", station.setting.tag))
}

fn note(_: &View, installation: &Installation) -> String {
    if installation.io.fail_safe.connected {
        "connected".into()
    } else {
        "frozen: request 14, then CONNECT".into()
    }
}

fn draw(view: &View, installation: &Installation, canvas: &mut Canvas<'_>) {
    let count = output_count(installation);
    let cursor = view.cursor_within(Pane::Stations, count);
    for (y, place) in window(cursor, count, canvas.height()).enumerate() {
        let row = &mut canvas.row(y);
        if let Some(divider) = place.checked_sub(installation.site.stations.len()) {
            draw_divider(divider, installation, row);
        } else if let Some(station) = Station::numbered(place, installation) {
            draw_station(&station, installation.now(), row);
        }
        Pane::Stations.list_row(view, row, place, cursor);
    }
}

fn draw_station(station: &Station<'_>, now: u64, row: &mut Canvas<'_>) {
    let Station {
        setting,
        unit,
        feedback,
    } = station;
    let share = unit.position(now);
    let value = feedback.format(value_at(share, feedback.range));
    let dial = Dial {
        tag: &setting.tag,
        name: &setting.name,
        reading: format!("{value} {}", feedback.unit),
        share,
        stops: if unit.bypassed {
            None
        } else {
            Some(unit.stops)
        },
    };
    let mut x = dial.draw(row);

    let control = if unit.bypassed {
        ("BYPS", true, ALARM)
    } else {
        ("COMP", unit.follows_computer(), NEON)
    };
    let lamps = [
        control,
        ("UP", unit.motion() > 0, STRONG),
        ("DOWN", unit.motion() < 0, STRONG),
        ("LIMIT", unit.is_at_limit(now), ALARM),
    ];
    for (label, is_on, colour) in lamps {
        let lamp = theme::lamp(is_on.into(), colour);
        x = row.text(x, 0, format!("{lamp}{label} "), lamp.style);
    }
}

fn draw_divider(number: usize, installation: &Installation, row: &mut Canvas<'_>) {
    let divider = &installation.site.dividers[number];
    let share = divider_output(&installation.io.contact_out, number as u8);
    let dial = Dial {
        tag: &divider.tag,
        name: &divider.name,
        reading: format!("{:.0} {}", value_at(share, divider.range), divider.unit),
        share,
        stops: None,
    };
    let x = dial.draw(row);
    let milliamps = 4.0 + 16.0 * share;
    row.text(x, 0, format!("divider, {milliamps:.1} mA"), FAINT);
}

struct Dial<'a> {
    tag: &'a str,
    name: &'a str,
    reading: String,
    /// Where the pointer is, from 0 to 1.
    share: f64,
    /// The low and high limit stops, on the same scale.
    stops: Option<(f64, f64)>,
}

impl Dial<'_> {
    /// Returns the column after the dial.
    fn draw(&self, row: &mut Canvas<'_>) -> usize {
        let left = row.width().saturating_sub(DIAL_WIDTH + LAMPS_WIDTH);
        let label = format!("{:6} {}", self.tag, self.name);
        let label_width = left.saturating_sub(self.reading.len().max(8) + 3);
        row.text(1, 0, fit(&label, label_width), PLAIN);
        row.right(left.saturating_sub(1), 0, &self.reading, STRONG);

        row.text(left, 0, "─".repeat(DIAL_WIDTH), FAINT);
        if let Some((low, high)) = self.stops {
            row.text(left + dial_column(low), 0, "[", PLAIN);
            row.text(left + dial_column(high), 0, "]", PLAIN);
        }
        row.text(left + dial_column(self.share), 0, "●", STRONG);
        left + DIAL_WIDTH + 1
    }
}

fn dial_column(share: f64) -> usize {
    (share.clamp(0.0, 1.0) * (DIAL_WIDTH - 1) as f64).round() as usize
}
