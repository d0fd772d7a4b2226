//! The names of targets, and of ranges of them.

use std::ops::RangeInclusive;
use std::str::FromStr;

use strum::IntoEnumIterator;

use super::Names;
use crate::command::{
    CommandError, NamedTarget, Pc20Register, Pc20Target, Pdp14Register, Pdp14Target, Pu20Target,
    Target,
};
use crate::pc20::pu20::{FIELDS, LAMPS};
use crate::pc20::{LINES, Place};
use crate::pdp14::Word12;
use crate::site::reserved::Status;
use crate::subsystems::drum::SECTORS;
use crate::subsystems::operator_panel::Button;
use crate::subsystems::registers::Register;
use crate::text::parse;

impl Names<'_> {
    /// Every target that has a name.
    pub fn target_names(&self) -> Vec<String> {
        let mut names: Vec<String> = Vec::new();
        names.extend(names_of::<Register>().map(String::from));
        names.extend(names_of::<Status>().map(String::from));
        names.extend(self.site.tags().map(String::from));
        names.extend(Button::iter().map(|button| format!("lamp:{}", button.name())));
        let pdp14 = names_of::<Pdp14Register>().chain(["TEST", "RUN"]);
        names.extend(pdp14.map(|name| format!("p14:{name}")));
        names.extend(names_of::<Pc20Register>().map(|name| format!("pc20:{name}")));
        names.extend(pu20_parts().iter().map(|(name, _)| format!("pu20:{name}")));
        names.extend(self.site.counters.iter().map(|counter| counter.tag.clone()));
        names.extend(self.symbols.0.keys().cloned());
        names.extend(self.site.signals.names().iter().cloned());
        names
    }

    /// Each target that `text` names. There is at least one.
    pub fn targets(&self, text: &str) -> Result<Vec<NamedTarget>, CommandError> {
        let upper = text.to_ascii_uppercase();
        if let Some((prefix, rest)) = upper.split_once(':') {
            return match prefix {
                "DRUM" => self.drum_targets(rest),
                "P14" => pdp14_targets(rest),
                "PC20" => pc20_targets(rest),
                "PU20" => Ok(vec![pu20_target(rest)?]),
                "LAMP" => Ok(vec![lamp_target(rest)?]),
                _ => Err(CommandError::Name(format!(
                    "a target's prefix is drum:, p14:, pc20:, pu20: or lamp:, not {}:",
                    prefix.to_lowercase()
                ))),
            };
        }
        if let Some(target) = self.plain_target(text)? {
            return Ok(vec![target]);
        }
        let places = range(text, |text| self.core_place(text))?;
        let named = |place| NamedTarget::new(format!("{place:o}"), Target::Core(place));
        Ok(places.map(named).collect())
    }

    /// A name with no prefix. Where two things share it, the earlier kind here is meant.
    fn plain_target(&self, text: &str) -> Result<Option<NamedTarget>, CommandError> {
        let site = self.site;
        let upper = text.to_ascii_uppercase();
        let measured = upper
            .strip_suffix(".MV")
            .and_then(|tag| site.point_named(tag));
        let counter = site
            .counters
            .iter()
            .position(|counter| counter.tag == upper);
        let named = if let Ok(register) = text.parse() {
            NamedTarget::new(upper, Target::Register(register))
        } else if let Ok(status) = text.parse() {
            NamedTarget::new(upper, Target::Status(status))
        } else if let Some(point) = site.point_named(text) {
            NamedTarget::new(upper, Target::Point(point))
        } else if let Some(point) = measured {
            NamedTarget::new(
                format!("{}.mv", site.points[point].tag),
                Target::Millivolts(point),
            )
        } else if let Some(contact) = site.contact_named(text) {
            NamedTarget::new(upper, Target::Contact(contact))
        } else if let Some(counter) = counter {
            NamedTarget::new(upper, Target::Counter(counter))
        } else if self.label(text).is_some() {
            NamedTarget::new(upper, Target::Core(self.core_place(text)?))
        } else if let Some(signal) = site.signals.find(text) {
            NamedTarget::new(&site.signals.names()[signal], Target::Signal(signal))
        } else {
            return Ok(None);
        };
        Ok(Some(named))
    }

    /// `57` is a track, `57-132` a word, `57-130-137` some sectors, and `57-170-60-7` a run across
    /// tracks.
    fn drum_targets(&self, text: &str) -> Result<Vec<NamedTarget>, CommandError> {
        let mut numbers = Vec::new();
        for part in text.split('-') {
            numbers.push(parse::octal(part, 27)? as usize);
        }
        let [first_track, first_sector, last_track, last_sector] = match numbers[..] {
            [track] => [track, 0, track, SECTORS - 1],
            [track, sector] => [track, sector, track, sector],
            [track, from, to] => [track, from, track, to],
            [track, from, last_track, to] => [track, from, last_track, to],
            _ => {
                return Err(CommandError::Name(
                    "a drum address is a track and a sector, such as drum:57-132".into(),
                ));
            }
        };
        let tracks = self.site.drum_words / SECTORS;
        if first_track.max(last_track) >= tracks || first_sector.max(last_sector) >= SECTORS {
            return Err(CommandError::Name(format!(
                "there is no drum:{text}; tracks run to {:o} and sectors to 177",
                tracks.saturating_sub(1)
            )));
        }
        let places = first_track * SECTORS + first_sector..=last_track * SECTORS + last_sector;
        if places.is_empty() {
            return Err(CommandError::Name(format!(
                "the range drum:{text} runs backward"
            )));
        }
        let named = |place: usize| {
            let name = format!("drum:{:o}-{:o}", place / SECTORS, place % SECTORS);
            NamedTarget::new(name, Target::Drum(place))
        };
        Ok(places.map(named).collect())
    }
}

fn names_of<T: IntoEnumIterator + Into<&'static str>>() -> impl Iterator<Item = &'static str> {
    T::iter().map(Into::into)
}

/// One place, or all from the first to the second.
fn range(
    text: &str,
    place: impl Fn(&str) -> Result<usize, CommandError>,
) -> Result<RangeInclusive<usize>, CommandError> {
    let (first, last) = match text.split_once('-') {
        Some((first, last)) if !first.is_empty() => (first, last),
        _ => (text, text),
    };
    let places = place(first)?..=place(last)?;
    if places.is_empty() {
        return Err(CommandError::Name(format!(
            "the range {text} runs backward"
        )));
    }
    Ok(places)
}

fn lamp_target(text: &str) -> Result<NamedTarget, CommandError> {
    let Some(button) = Button::named(text) else {
        let names: Vec<&str> = Button::iter().map(Button::name).collect();
        return Err(CommandError::Name(format!(
            "the lamps are {}",
            names.join(", ")
        )));
    };
    Ok(NamedTarget::new(
        format!("lamp:{}", button.name()),
        Target::Lamp(button),
    ))
}

/// Here and below, `text` is in capitals and without its prefix.
fn pdp14_targets(text: &str) -> Result<Vec<NamedTarget>, CommandError> {
    if text.starts_with(|c: char| c.is_ascii_digit()) {
        let addresses = range(text, |text| Ok(parse::octal(text, 12)? as usize))?;
        let named = |address: usize| {
            let target = Pdp14Target::Rom(Word12::new(address as u16));
            NamedTarget::new(format!("p14:{address:o}"), Target::Pdp14(target))
        };
        return Ok(addresses.map(named).collect());
    }
    let target = if let Ok(register) = text.parse() {
        Pdp14Target::Register(register)
    } else if text == "TEST" {
        Pdp14Target::Test
    } else if text == "RUN" {
        Pdp14Target::Run
    } else if let Some(digits) = text.strip_prefix('X') {
        Pdp14Target::Input(parse::octal(digits, 8)? as u8)
    } else if let Some(digits) = text.strip_prefix('Y') {
        Pdp14Target::Output(parse::octal(digits, 8)? as u8)
    } else {
        let registers: Vec<&str> = names_of::<Pdp14Register>().collect();
        return Err(CommandError::Name(format!(
            "p14: is followed by an address, X or Y and a number, TEST, RUN or {}",
            registers.join(" ")
        )));
    };
    Ok(vec![NamedTarget::new(
        format!("p14:{text}"),
        Target::Pdp14(target),
    )])
}

fn pc20_targets(text: &str) -> Result<Vec<NamedTarget>, CommandError> {
    // The manual writes M/Q.
    if let Ok(register) = text.replace('/', "").parse::<Pc20Register>() {
        let name: &str = register.into();
        let target = Target::Pc20(Pc20Target::Register(register));
        return Ok(vec![NamedTarget::new(format!("pc20:{name}"), target)]);
    }
    if text.starts_with('L') {
        let lines = range(text, |text| pc20_line(text).map(usize::from))?;
        let named = |line: usize| {
            NamedTarget::new(
                format!("pc20:L{line:04}"),
                Target::Pc20(Pc20Target::Word(line as u16)),
            )
        };
        return Ok(lines.map(named).collect());
    }
    if !text.starts_with(|c: char| c.is_ascii_digit()) {
        let registers: Vec<&str> = names_of::<Pc20Register>().collect();
        return Err(CommandError::Name(format!(
            "pc20: is followed by an address such as 0065 or 0100.3, a line such as L12, or {}",
            registers.join(" ")
        )));
    }
    let named = |place| {
        NamedTarget::new(
            format!("pc20:{place}"),
            Target::Pc20(Pc20Target::Scratchpad(place)),
        )
    };
    if text.contains('.') {
        let bits = range(text, scratchpad_bit)?;
        Ok(bits.map(|bit| named(Place::Bit(bit as u16))).collect())
    } else {
        let addresses = range(text, scratchpad_address)?;
        Ok(addresses
            .map(|address| named(Place::Digit(address as u16)))
            .collect())
    }
}

fn scratchpad_bit(text: &str) -> Result<usize, CommandError> {
    match Place::from_str(text).map_err(CommandError::value)? {
        Place::Bit(bit) => Ok(bit.into()),
        Place::Digit(_) => Err(CommandError::value(
            "both ends of a range of bits need a bit number",
        )),
    }
}

fn scratchpad_address(text: &str) -> Result<usize, CommandError> {
    // Source may have a comma for the point, but a target may not.
    let place = Place::from_str(&text.replace(',', "?")).map_err(CommandError::value)?;
    Ok(place.address().into())
}

pub(super) fn pc20_line(text: &str) -> Result<u16, CommandError> {
    match text.trim_start_matches('L').parse() {
        Ok(line) if usize::from(line) < LINES => Ok(line),
        _ => Err(CommandError::Value(format!(
            "a line of the PC20 is decimal, from 0 to {}, not {text:?}",
            LINES - 1
        ))),
    }
}

fn pu20_parts() -> Vec<(&'static str, Pu20Target)> {
    let mut parts = vec![("DISPLAY", Pu20Target::Display), ("KEY", Pu20Target::Key)];
    for (number, (name, _)) in FIELDS.iter().enumerate() {
        parts.push((name, Pu20Target::Field(number)));
    }
    for (number, name) in LAMPS.iter().enumerate() {
        parts.push((name, Pu20Target::Lamp(number)));
    }
    parts
}

fn pu20_target(text: &str) -> Result<NamedTarget, CommandError> {
    let parts = pu20_parts();
    let Some(&(name, part)) = parts.iter().find(|(name, _)| *name == text) else {
        let names: Vec<&str> = parts.iter().map(|(name, _)| *name).collect();
        return Err(CommandError::Name(format!(
            "pu20: is followed by {}",
            names.join(" ")
        )));
    };
    Ok(NamedTarget::new(format!("pu20:{name}"), Target::Pu20(part)))
}
