//! The tables of the `show` command.

use strum::IntoEnumIterator;

use super::pdp14::on_or_off;
use super::{Condition, Installation, Shelved, modbus};
use crate::command::{Device, Table};
use crate::cpu340::{Address, Mark};
use crate::pc20::Op;
use crate::pdp14::ladder::{Coil, Rung, Step};
use crate::pdp14::{Contact, Word12};
use crate::plant::along;
use crate::subsystems::analog_out::SetPointStation;
use crate::text::{columns, parse};

const HISTORY_ROWS: usize = 32;

type Row = Vec<String>;

fn heading(table: Table) -> &'static [&'static str] {
    match table {
        Table::Points => &[
            "No", "Tag", "Name", "Sensor", "Unit", "Low", "High", "State",
        ],
        Table::Alarms => &[
            "",
            "Since",
            "Tag",
            "Name",
            "Condition",
            "Priority",
            "Reading",
            "Shelved",
        ],
        Table::Faults => &["Fault", "", "What happens"],
        Table::Contacts => &["Address", "Tag", "Name", "State"],
        Table::Signals => &["Signal", "From", "Value"],
        Table::Breaks => &["Kind", "Address", "Label"],
        Table::History => &["Address", "Label", "Word", "Instruction"],
        Table::Load => &["Processor busy", "Share"],
        Table::Devices => &["Device", "Rated", "File", "State"],
        Table::Stations => &["No", "Tag", "Name", "Set point", "Stops", "Lamps"],
        Table::Ladder => &["Address", "Output", "State", "Logic"],
        Table::Pc20 => &["Line", "No", "Word", "Holds", "Name"],
        Table::Programs => &[
            "No", "Name", "Every", "Priority", "Last run", "Took", "Runs", "State",
        ],
        Table::Modbus => &["Table", "Address", "Tag", "Holds", "Name"],
    }
}

impl Installation {
    pub fn show(&self, table: Table) -> Vec<String> {
        let mut rows = match table {
            Table::Points => points(self),
            Table::Alarms => alarms(self),
            Table::Faults => faults(self),
            Table::Contacts => contacts(self),
            Table::Signals => signals(self),
            Table::Breaks => breaks(self),
            Table::History => history(self),
            Table::Load => load(self),
            Table::Devices => devices(self),
            Table::Stations => stations(self),
            Table::Ladder => ladder(self),
            Table::Pc20 => pc20(self),
            Table::Programs => programs(self),
            Table::Modbus => modbus::rows(&self.site),
        };
        if rows.is_empty() {
            let contents = if table == Table::Pc20 {
                "PC20 program"
            } else {
                table.name()
            };
            return vec![format!("no {contents}")];
        }
        let titles = heading(table).iter().map(|&title| title.into());
        rows.insert(0, titles.collect());
        columns(rows)
    }

    pub fn sensor_text(&self, point: usize) -> String {
        match self.sound_reading(point) {
            Some(value) => self.site.points[point].format(value),
            None => self.lack_of_reading(point).into(),
        }
    }

    /// The 340's reading and its unit, if it has one.
    pub fn scanned_text(&self, number: usize) -> Option<String> {
        let reading = self.scanned(number)?;
        if !reading.condition.has_value() {
            return None;
        }
        let point = &self.site.points[number];
        let text = format!("{} {}", point.format(reading.value), point.unit);
        Some(text.trim_end().into())
    }

    /// How the 340 judges a point, in the alarm list's words.
    pub fn condition_text(&self, number: usize) -> String {
        let Some(reading) = self.scanned(number) else {
            return String::new();
        };
        let shown = |limit: Option<f64>| self.site.points[number].format(limit.unwrap_or_default());
        match reading.condition {
            Condition::Normal => "normal".into(),
            Condition::High => format!("above {}", shown(reading.high)),
            Condition::Low => format!("below {}", shown(reading.low)),
            Condition::Bad => "bad sensor".into(),
            Condition::OffScan => "off scan".into(),
            Condition::NoValue => "no value yet".into(),
        }
    }

    /// The program in a state saved before release 0.3 has none.
    pub fn has_shelf(&self) -> bool {
        self.names().label("SHELF").is_some()
    }
}

impl Shelved {
    pub fn time_left(&self) -> String {
        format!("{} min left", self.seconds_left.div_ceil(60).max(1))
    }
}

fn with_forcing(state: &str, is_forced: bool) -> String {
    let forced = if is_forced { " forced" } else { "" };
    format!("{state}{forced}").trim().into()
}

fn points(installation: &Installation) -> Vec<Row> {
    let mut rows = Vec::new();
    for (number, point) in installation.site.points.iter().enumerate() {
        let (low, high) = installation.limits(number);
        let limit = |limit: Option<f64>| limit.map_or("-".into(), |limit| point.format(limit));
        let scanned = installation.scanned(number);
        let state = scanned.map_or("", |reading| reading.condition.word());
        rows.push(vec![
            (number + 1).to_string(),
            point.tag.clone(),
            point.name.clone(),
            installation.sensor_text(number),
            point.unit.clone(),
            limit(low),
            limit(high),
            with_forcing(state, installation.field.is_point_forced(number)),
        ]);
    }
    rows
}

fn programs(installation: &Installation) -> Vec<Row> {
    let mut rows = Vec::new();
    for (number, status) in (1..).zip(installation.programs()) {
        rows.push(vec![
            format!("{number}"),
            status.program.name.clone(),
            status.period_text(),
            status.priority.to_string(),
            status.last_run_text(),
            status.time_taken_text(),
            status.runs.to_string(),
            status.state_text(),
        ]);
    }
    rows
}

fn alarms(installation: &Installation) -> Vec<Row> {
    let mut rows = Vec::new();
    for alarm in installation.alarms() {
        let state = if alarm.is_new { "NEW" } else { "ACK" };
        let since = parse::show_clock(alarm.second_of_day);
        let reading = alarm
            .point()
            .and_then(|point| installation.scanned_text(point));
        rows.push(vec![
            state.into(),
            since,
            alarm.tag,
            alarm.name,
            alarm.detail,
            alarm.priority.number().to_string(),
            reading.unwrap_or_default(),
        ]);
    }
    for shelved in installation.shelved() {
        let point = &installation.site.points[shelved.point];
        rows.push(vec![
            "SHELVED".into(),
            "-".into(),
            point.tag.clone(),
            point.name.clone(),
            installation.condition_text(shelved.point),
            point.alarm.priority.number().to_string(),
            installation.scanned_text(shelved.point).unwrap_or_default(),
            shelved.time_left(),
        ]);
    }
    rows
}

fn faults(installation: &Installation) -> Vec<Row> {
    let mut rows = Vec::new();
    for (number, fault) in installation.site.faults.iter().enumerate() {
        let state = if installation.field.has_fault(number) {
            "ACTIVE"
        } else {
            ""
        };
        rows.push(vec![fault.name.clone(), state.into(), fault.about.clone()]);
    }
    rows
}

fn contacts(installation: &Installation) -> Vec<Row> {
    let mut rows = Vec::new();
    for (number, contact) in installation.site.contacts.iter().enumerate() {
        let state = on_or_off(installation.is_contact_on(number));
        rows.push(vec![
            contact.terminal.to_string(),
            contact.tag.clone(),
            contact.name.clone(),
            with_forcing(state, installation.field.is_contact_forced(number)),
        ]);
    }
    rows
}

fn signals(installation: &Installation) -> Vec<Row> {
    let site = &installation.site;
    let mut rows = Vec::new();
    for (number, name) in site.signals.names().iter().enumerate() {
        let value = installation.field.signal(site, number);
        let shown = if value.is_nan() {
            "bad".into()
        } else {
            format!("{value:.3}")
        };
        rows.push(vec![
            name.clone(),
            site.signals.source(number).into(),
            shown,
        ]);
    }
    rows
}

fn breaks(installation: &Installation) -> Vec<Row> {
    let mut rows = Vec::new();
    for (kind, mark) in [("break", Mark::Break), ("watch", Mark::Watch)] {
        for place in installation.core.marked(mark) {
            let label = match place {
                ..=0o37777 => installation.symbols.name_of(Address::new(place as u32)),
                _ => None,
            };
            rows.push(vec![
                kind.into(),
                format!("{place:05o}"),
                label.unwrap_or_default(),
            ]);
        }
    }
    rows
}

/// Oldest first.
fn history(installation: &Installation) -> Vec<Row> {
    let entries: Vec<_> = installation.cpu.history.entries().collect();
    let first = entries.len().saturating_sub(HISTORY_ROWS);
    let mut rows = Vec::new();
    for &(address, word) in &entries[first..] {
        let label = installation.symbols.name_of(address).unwrap_or_default();
        rows.push(vec![
            address.to_string(),
            label,
            word.to_string(),
            installation.disassemble(word),
        ]);
    }
    rows
}

fn load(installation: &Installation) -> Vec<Row> {
    let row = |span: &str, share: f64| vec![span.into(), format!("{:.1}%", 100.0 * share)];
    let mut rows = Vec::new();
    if let Some(recent) = installation.recorder.recent_load() {
        rows.push(row("in the last minute", recent));
    }
    let elapsed = installation.cpu.time.max(installation.now()).max(1);
    let overall = installation.cpu.busy_time() as f64 / elapsed as f64;
    rows.push(row("since the site was fresh", overall));
    rows
}

fn devices(installation: &Installation) -> Vec<Row> {
    let mut rows = Vec::new();
    for device in Device::iter() {
        let file = installation.media.get(&device).map_or("-", String::as_str);
        rows.push(vec![
            device.name().into(),
            device.rating().into(),
            file.into(),
            installation.device_state(device),
        ]);
    }
    rows
}

fn stations(installation: &Installation) -> Vec<Row> {
    let mut rows = Vec::new();
    for (number, setting) in installation.site.stations.iter().enumerate() {
        let station = &installation.io.stations[number];
        let point = &installation.site.points[setting.feedback];
        let dial = |share| point.format(along(point.range, share));
        let (low, high) = station.stops;
        rows.push(vec![
            (number + 1).to_string(),
            setting.tag.clone(),
            setting.name.clone(),
            format!(
                "{} {}",
                point.format(installation.set_point(number)),
                point.unit
            ),
            format!("{} to {}", dial(low), dial(high)),
            lit_lamps(station, installation.now()).join(", "),
        ]);
    }
    rows
}

fn lit_lamps(station: &SetPointStation, now: u64) -> Vec<&'static str> {
    let lamps = [
        ("COMPUTER", station.follows_computer()),
        ("UPSCALE", station.motion() > 0),
        ("DOWNSCALE", station.motion() < 0),
        ("AT LIMIT", station.is_at_limit(now)),
        ("BYPASS", station.bypassed),
    ];
    let lit = lamps.into_iter().filter(|&(_, is_lit)| is_lit);
    lit.map(|(legend, _)| legend).collect()
}

fn ladder(installation: &Installation) -> Vec<Row> {
    let instruction_row = |address: Word12, state: &str| {
        vec![
            address.to_string(),
            "-".into(),
            state.into(),
            installation.rom_instruction(address),
        ]
    };
    let mut rows = Vec::new();
    for step in &installation.ladder().steps {
        rows.push(match step {
            Step::Rung(rung) => rung_row(installation, rung),
            Step::Plain(address) => instruction_row(*address, ""),
            Step::Unreached(address) => instruction_row(*address, "unreached"),
        });
    }
    rows
}

fn rung_row(installation: &Installation, rung: &Rung) -> Row {
    let term = |contact, on| {
        let negation = if on { "" } else { "/" };
        format!("{negation}{}", installation.contact_tag(contact))
    };
    let logic = rung.logic.written(&term, [" * ", " + "]);
    let logic = match rung.coil {
        Coil::Plain => logic,
        Coil::Latch => format!("latched by {logic}"),
        Coil::Unlatch => format!("unlatched by {logic}"),
    };
    let output = Contact::Y(rung.output);
    let state = on_or_off(installation.is_on(output));
    vec![
        rung.address.to_string(),
        installation.contact_tag(output),
        state.into(),
        logic,
    ]
}

fn pc20(installation: &Installation) -> Vec<Row> {
    let controller = &installation.pc20;
    let mut rows = Vec::new();
    for (line, word) in controller.program().iter().enumerate() {
        if word.op() == Op::Nop {
            continue;
        }
        let place = word.place();
        let value = place.map(|place| controller.read(place, installation.now()).to_string());
        let name = place.and_then(|place| installation.place_name(place));
        rows.push(vec![
            format!("{line:04}"),
            format!("{:02}", word.op().number()),
            word.to_string(),
            value.unwrap_or_default(),
            name.unwrap_or_default().into(),
        ]);
    }
    rows
}
