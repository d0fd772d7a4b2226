//! The `help` command, built from the tables that the commands themselves use.

use strum::IntoEnumIterator;

use super::{
    CommandError, Device, EXPORTS, LOG_WORDS, Page, PanelButton, STATION_USAGE, TREND_WORDS, Table,
    VERBS, verbs,
};
use crate::pc20::pu20::MODES;
use crate::pc20::pu20::keys::FUNCTION_KEYS;
use crate::subsystems::operator_panel::Button;
use crate::subsystems::switches::Switch;
use crate::text::{closest, columns};

const TARGETS: [(&str, &str); 13] = [
    (
        "1000  1000-1007  START+3",
        "Core, by octal address, range or label",
    ),
    (
        "drum:57-132  drum:57",
        "A word of the drum, or a whole track",
    ),
    ("A B C F M Q  LIGHTS", "Registers, and the panel's neons"),
    ("X I1 I2 I3 N R G FC V Z", "The 14-bit registers"),
    ("OVERFLOW CARRY INHIBIT RUN", "0 or 1"),
    (
        "TIME  HASH",
        "Simulated microseconds; a hash of the whole state",
    ),
    ("DISPLAY  OUTPUTS  lamp:alarm", "The operator's panel"),
    (
        "TI101  TI101.mv  TI101.HIGH",
        "A sensor, its millivolts, its limit in core",
    ),
    (
        "p14:200  p14:PC1  p14:OUTPUT",
        "The PDP-14's ROM and registers",
    ),
    ("p14:X15  p14:Y7  p14:TEST", "Its inputs, outputs and flags"),
    (
        "pc20:0065  pc20:0100.3",
        "The PC20's scratchpad, in decimal",
    ),
    ("pc20:L12  pc20:RR  pc20:A", "Its program and registers"),
    ("pu20:DISPLAY  pu20:BUSY", "Its programming unit"),
];

pub fn help(topic: Option<&str>) -> Result<Vec<String>, CommandError> {
    let Some(topic) = topic else {
        let mut lines = two_columns(VERBS.iter().map(|verb| (verb.usage(), verb.about)));
        lines.push(
            "Addresses and words are octal, except on the PC20. For details: help COMMAND".into(),
        );
        return Ok(lines);
    };
    let Some(verb) = verbs::named(topic) else {
        let hint = closest(topic, VERBS.iter().map(|verb| verb.name));
        return Err(CommandError::Name(format!(
            "there is no command {topic:?}{hint}"
        )));
    };
    let mut lines = vec![verb.usage(), format!("{}.", verb.about)];
    for line in (verb.details)() {
        lines.push(format!("  {line}"));
    }
    Ok(lines)
}

fn two_columns<'a>(rows: impl IntoIterator<Item = (impl Into<String>, &'a str)>) -> Vec<String> {
    let rows = rows
        .into_iter()
        .map(|(name, about)| vec![name.into(), about.into()]);
    columns(rows.collect())
}

pub(super) fn targets() -> Vec<String> {
    two_columns(TARGETS)
}

/// What follows a switch's name.
pub fn switch_positions(switch: Switch) -> &'static str {
    match switch {
        Switch::Function => "CODE",
        Switch::DataWheels | Switch::PointWheels => "DIGITS",
        Switch::Data => "WORD",
        Switch::Address => "ADDRESS",
        Switch::Store | Switch::ParityStop | Switch::Cas | Switch::IncrementN => "on|off",
        Switch::Register => "NAME",
        Switch::Step => "instruction|cycle|clock|branch",
        Switch::Interrupts => "normal|off|continuous",
        Switch::PowerOn => "restart|stop",
        Switch::Guard => "AREA on|off",
    }
}

fn about_switch(switch: Switch) -> &'static str {
    match switch {
        Switch::Function => "Function selectors S11 and S12",
        Switch::DataWheels => "Data thumbwheels; also s21 alone, s21-22 and so on",
        Switch::PointWheels => "Point or address thumbwheels",
        Switch::Data => "The 28 DATA toggles",
        Switch::Address => "The 14 CORE ADDRESS toggles",
        Switch::Store => "STORE or NON-STORE, for CYCLE",
        Switch::Register => "REGISTER SELECTION, for the neons",
        Switch::ParityStop => "Stop on a core parity error",
        Switch::Step => "How much one press of STEP executes",
        Switch::Cas => "R = CAS: stop at the CORE ADDRESS toggles",
        Switch::IncrementN => "Off repeats one instruction",
        Switch::Interrupts => "The two INTERRUPT toggles",
        Switch::PowerOn => "POWER ON MODE: what happens when power returns",
        Switch::Guard => "Write-protect a 4K area of the drum, numbered from 0",
    }
}

pub(super) fn switches() -> Vec<String> {
    let usage = |switch: Switch| format!("{} {}", switch.name(), switch_positions(switch));
    let mut lines = two_columns(Switch::iter().map(|switch| (usage(switch), about_switch(switch))));
    lines.push(format!("A set point station's tag takes {STATION_USAGE}."));
    lines
}

fn about_button(button: PanelButton) -> &'static str {
    match button {
        PanelButton::Cycle => "One memory cycle at the CORE ADDRESS toggles",
        PanelButton::EnterLoader => "Stop, and load the bootstrap from the drum",
        PanelButton::Start => "Run from the origin, address 0",
        PanelButton::AuxStart => "Run from the auxiliary origin, 40",
        PanelButton::Stop => "Stop the 340",
        PanelButton::Resume => "Run from the next instruction",
        PanelButton::Step => "Execute one step, as chosen by set step",
        PanelButton::ParityReset => "Clear the parity lamps",
        PanelButton::Pdp14Start => "Clear the PDP-14's outputs and run from 0",
        PanelButton::Pdp14Stop => "Stop the PDP-14",
        PanelButton::Pdp14Continue => "Resume the PDP-14",
        PanelButton::Pc20Reset => "Send the PC20 to line 0, with the start-up condition",
    }
}

pub(super) fn buttons() -> Vec<String> {
    let mut rows = Vec::new();
    for button in Button::iter() {
        rows.push((button.name(), "On the operator's panel"));
    }
    for button in PanelButton::iter() {
        rows.push((button.name(), about_button(button)));
    }
    rows.push(("TAG", "A pushbutton in the field; show contacts lists them"));
    two_columns(rows)
}

pub(super) fn devices() -> Vec<String> {
    two_columns(Device::iter().map(|device| (device.name(), device.rating())))
}

pub(super) fn action_words() -> Vec<String> {
    vec!["The line goes to the programmer's station. type HELP lists its commands.".into()]
}

pub(super) fn pu20_keys() -> Vec<String> {
    let mut rows = vec![
        ("key on|off".to_owned(), "The key switch"),
        ("AND, TRIG, SET 0 ...".to_owned(), "The instruction keys"),
    ];
    for (number, (_, purpose)) in (1..).zip(MODES) {
        rows.push((format!("mode {number}"), purpose));
    }
    let mut lines = two_columns(rows);
    let legends: Vec<String> = FUNCTION_KEYS
        .iter()
        .map(|(_, legend, _)| legend.to_lowercase())
        .collect();
    lines.extend(legends.chunks(9).map(|row| row.join("  ")));
    lines.push("For example: pu20 key on mode 1 start line 0 and 4.0 enter".into());
    lines
}

pub(super) fn exports() -> Vec<String> {
    let mut lines = two_columns(EXPORTS);
    lines.push("-f replaces a file that is not an export of the same kind.".into());
    lines
}

pub(super) fn log_words() -> Vec<String> {
    two_columns(LOG_WORDS)
}

pub(super) fn trend_words() -> Vec<String> {
    two_columns(TREND_WORDS)
}

pub(super) fn tables() -> Vec<String> {
    vec![Table::listing()]
}

pub(super) fn pages() -> Vec<String> {
    vec![Page::listing()]
}

pub(super) fn durations() -> Vec<String> {
    vec!["Durations are written like 250us, 100ms, 5s, 2min or 8h.".into()]
}
