//! The names of buttons and switches, and the positions that each switch takes.

use std::ops::RangeInclusive;

use strum::IntoEnumIterator;

use super::Names;
use crate::command::{CommandError, Control, PanelButton, STATION_USAGE, Setting, StationControl};
use crate::cpu340::{Address, Word};
use crate::plant::share;
use crate::site::{Contact, Dial, Wiring};
use crate::subsystems::drum::AREA_WORDS;
use crate::subsystems::maintenance_panel::POWER_ON_MODES;
use crate::subsystems::operator_panel::{Button, wheel_positions};
use crate::subsystems::registers::Register;
use crate::subsystems::switches::{Switch, wheel_run};
use crate::text::{closest_or, parse};

impl Names<'_> {
    pub fn button_names(&self) -> Vec<String> {
        let mut names: Vec<String> = Button::iter().map(|button| button.name().into()).collect();
        names.extend(PanelButton::iter().map(|button| button.name().into()));
        let pushbuttons = self
            .site
            .contacts
            .iter()
            .filter(|contact| is_pushbutton(contact));
        names.extend(pushbuttons.map(|contact| contact.tag.to_lowercase()));
        names
    }

    pub fn control(&self, name: &str) -> Result<Control, CommandError> {
        if let Some(button) = Button::named(name) {
            return Ok(Control::Operator(button));
        }
        if let Ok(button) = name.parse() {
            return Ok(Control::Panel(button));
        }
        if let Some(contact) = self.site.contact_named(name)
            && is_pushbutton(&self.site.contacts[contact])
        {
            return Ok(Control::Field(contact));
        }
        let hint = closest_or(name, self.button_names(), "help press lists them");
        Err(CommandError::Name(format!(
            "there is no button {name:?}{hint}"
        )))
    }

    pub fn switch_names(&self) -> Vec<String> {
        let mut names: Vec<String> = Switch::iter().map(|switch| switch.name().into()).collect();
        names.extend(self.site.stations.iter().map(|station| station.tag.clone()));
        for (signal, name) in self.site.signals.names().iter().enumerate() {
            if self.site.signals.is_settable(signal) || self.site.dial_of(signal).is_some() {
                names.push(name.clone());
            }
        }
        names
    }

    pub(super) fn setting(&self, name: &str, value: &str) -> Result<Setting, CommandError> {
        let name = name.to_ascii_lowercase();
        if let Ok(switch) = name.parse() {
            return self.position(switch, value);
        }
        if let Some(run) = wheel_run(&name) {
            return wheels(run, value);
        }
        let mut stations = self.site.stations.iter();
        if let Some(number) = stations.position(|station| station.tag.eq_ignore_ascii_case(&name)) {
            return Ok(Setting::Station(
                number,
                self.station_control(number, value)?,
            ));
        }
        if let Some(signal) = self.site.signals.find(&name) {
            return Ok(Setting::Signal(signal, self.signal_value(signal, value)?));
        }
        let hint = closest_or(&name, self.switch_names(), "help set lists them");
        Err(CommandError::Name(format!(
            "there is no switch {name:?}{hint}"
        )))
    }

    fn position(&self, switch: Switch, value: &str) -> Result<Setting, CommandError> {
        Ok(match switch {
            Switch::Function => wheels(0..=1, value)?,
            Switch::DataWheels => wheels(2..=7, value)?,
            Switch::PointWheels => wheels(8..=13, value)?,
            Switch::Data => Setting::Data(Word::new(parse::octal(value, 28)?)),
            Switch::Address => Setting::Address(self.toggled_address(value)?),
            Switch::Store => Setting::Store(parse::switch(value)?),
            Switch::Register => Setting::Register(selectable_register(value)?),
            Switch::ParityStop => Setting::ParityStop(parse::switch(value)?),
            Switch::Step => Setting::Step(parse::keyword(value)?),
            Switch::Cas => Setting::StopAtAddress(parse::switch(value)?),
            Switch::IncrementN => Setting::IncrementN(parse::switch(value)?),
            Switch::Interrupts => Setting::Interrupts(parse::keyword(value)?),
            Switch::PowerOn => Setting::AutoRestart(parse::choice(value, &POWER_ON_MODES)?),
            Switch::Guard => self.guard(value)?,
        })
    }

    fn toggled_address(&self, text: &str) -> Result<Address, CommandError> {
        match parse::octal(text, 14) {
            Ok(bits) => Ok(Address::new(bits)),
            Err(error) => self.symbols.address_of(text).ok_or(error.into()),
        }
    }

    fn guard(&self, text: &str) -> Result<Setting, CommandError> {
        let Some((area, on)) = text.split_once(char::is_whitespace) else {
            return Err(CommandError::value(
                "expected an area and on or off, as in set guard 2 on",
            ));
        };
        let on = parse::switch(on.trim())?;
        let drum_words = self.site.drum_words;
        match area.parse::<u8>().map(usize::from) {
            Ok(area) if area * AREA_WORDS < drum_words => Ok(Setting::Guard { area, on }),
            _ => Err(CommandError::Value(format!(
                "the areas are 0 to {}",
                drum_words / AREA_WORDS - 1
            ))),
        }
    }

    fn station_control(&self, number: usize, text: &str) -> Result<StationControl, CommandError> {
        let point = &self.site.points[self.site.stations[number].feedback];
        let dial =
            |text| parse::measurement(text, &point.unit).map(|value| share(point.range, value));
        let text = text.to_ascii_lowercase();
        let words: Vec<&str> = text.split_whitespace().collect();
        match words[..] {
            ["computer", on] => Ok(StationControl::Computer(parse::switch(on)?)),
            ["bypass", on] => Ok(StationControl::Bypass(parse::switch(on)?)),
            ["knob", value] | ["knob", value, _] => Ok(StationControl::Knob(dial(value)?)),
            ["stops", low, high] => {
                let low = dial(low)?;
                let high = dial(high)?;
                if low >= high {
                    return Err(CommandError::value(
                        "give the low stop first, and keep both within the dial's range",
                    ));
                }
                Ok(StationControl::Stops { low, high })
            }
            _ => Err(CommandError::Value(format!(
                "a station's controls are {STATION_USAGE}"
            ))),
        }
    }

    pub(super) fn signal_value(&self, signal: usize, text: &str) -> Result<f64, CommandError> {
        let signals = &self.site.signals;
        if let Some(dial) = self.site.dial_of(signal) {
            return dial_setting(dial, &signals.names()[signal], text);
        }
        if !signals.is_settable(signal) {
            return Err(CommandError::Name(format!(
                "{} comes from a {}; only a constant or a modbus signal can be set, \
                 but a point can be forced",
                signals.names()[signal],
                signals.source(signal)
            )));
        }
        if text.eq_ignore_ascii_case("bad") || text.eq_ignore_ascii_case("nan") {
            return Ok(f64::NAN);
        }
        Ok(parse::number(text)?)
    }
}

fn dial_setting(dial: &Dial, name: &str, text: &str) -> Result<f64, CommandError> {
    let value = parse::measurement(text, &dial.unit)?;
    let (low, high) = dial.range;
    if value < low || value > high {
        let why = format!("{name} goes from {low} to {high} {}", dial.unit);
        return Err(CommandError::Name(why.trim_end().into()));
    }
    Ok(value)
}

fn is_pushbutton(contact: &Contact) -> bool {
    contact.wiring == Wiring::Button
}

/// Fewer digits than wheels are taken as a number, with zeros before it.
fn wheels(run: RangeInclusive<usize>, text: &str) -> Result<Setting, CommandError> {
    let first = *run.start();
    let count = run.count();
    let highest = wheel_positions(first) - 1;
    let padded = format!("{text:0>count$}");
    let digits: Vec<u8> = padded
        .bytes()
        .map(|digit| digit.wrapping_sub(b'0'))
        .collect();
    if digits.len() > count || digits.iter().any(|&digit| digit > highest) {
        let wanted = match count {
            1 => "one digit".into(),
            _ => format!("up to {count} digits, each"),
        };
        return Err(CommandError::Value(format!(
            "expected {wanted} from 0 to {highest}, not {text:?}"
        )));
    }
    Ok(Setting::Wheels { first, digits })
}

fn selectable_register(name: &str) -> Result<Register, CommandError> {
    let found = Register::selectable().find(|register| register.name().eq_ignore_ascii_case(name));
    found.ok_or_else(|| {
        let names: Vec<&str> = Register::selectable().map(Register::name).collect();
        CommandError::Value(format!("the switch selects {}", names.join(" ")))
    })
}
