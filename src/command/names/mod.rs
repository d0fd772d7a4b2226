//! Looks up the names in a command. Nothing that carries a command out matches a name again.

mod actions;
mod commands;
mod controls;
mod deposits;
mod targets;

use crate::command::{CommandError, Sensor};
use crate::cpu340::Address;
use crate::lang::Symbols;
use crate::site::{Site, Terminal};
use crate::standard::FarSymbols;
use crate::text::{closest, closest_or, parse};

/// What an installation's names are: its site's tags, and the labels of what is in core.
#[derive(Clone, Copy)]
pub struct Names<'a> {
    pub site: &'a Site,
    pub symbols: &'a Symbols,
    pub far_symbols: &'a FarSymbols,
}

impl Names<'_> {
    /// The place of a label, which may be in a switched block.
    pub fn label(&self, label: &str) -> Option<usize> {
        match self.far_symbols.get(&label.to_ascii_uppercase()) {
            Some(&place) => Some(place as usize),
            None => self.symbols.address_of(label).map(Address::index),
        }
    }

    /// An octal address, or a label with an optional octal offset, such as `START+3`.
    pub fn core_place(&self, text: &str) -> Result<usize, CommandError> {
        let place = if text.starts_with(|c: char| c.is_ascii_digit()) {
            parse::octal(text, 27)? as usize
        } else {
            let (label, offset) = text.split_once('+').unwrap_or((text, "0"));
            let Some(base) = self.label(label) else {
                let hint = closest(label, self.target_names());
                return Err(CommandError::Name(format!(
                    "nothing is called {label:?}{hint}"
                )));
            };
            base + parse::octal(offset, 14)? as usize
        };
        let last = self.site.core_words - 1;
        if place > last {
            return Err(CommandError::Name(format!(
                "there is no core at {text}; it ends at {last:o}"
            )));
        }
        Ok(place)
    }

    /// A place in core that the processor can branch to.
    fn address(&self, text: &str) -> Result<Address, CommandError> {
        match self.core_place(text)? {
            place @ ..=0o37777 => Ok(Address::new(place as u32)),
            _ => Err(CommandError::Name(format!(
                "{text} is in a block that the processor reaches at 20000-27777, after SCA"
            ))),
        }
    }

    pub fn fault(&self, name: &str) -> Result<usize, CommandError> {
        let names = || self.site.faults.iter().map(|fault| &fault.name);
        names()
            .position(|known| known.eq_ignore_ascii_case(name))
            .ok_or_else(|| {
                let hint = closest_or(name, names(), "show faults lists them");
                CommandError::Name(format!("the site has no fault {name:?}{hint}"))
            })
    }

    /// A point or an input, by its tag or as `p14:X15`.
    fn sensor(&self, tag: &str) -> Result<Sensor, CommandError> {
        if let Some(point) = self.site.point_named(tag) {
            if self.site.points[point].is_calculated() {
                return Err(CommandError::Name(format!(
                    "{tag} is calculated by a 340 program, and has no sensor; force one of its inputs"
                )));
            }
            return Ok(Sensor::Point(point));
        }
        let Some(contact) = self
            .site
            .contact_named(tag)
            .or_else(|| self.pdp14_input(tag))
        else {
            let hint = closest(tag, self.site.tags());
            return Err(CommandError::Name(format!(
                "the site has no point or contact {tag:?}{hint}"
            )));
        };
        if !self.site.contacts[contact].terminal.is_input() {
            return Err(CommandError::Name(format!(
                "{tag} is an output, and only inputs can be forced"
            )));
        }
        Ok(Sensor::Contact(contact))
    }

    fn pdp14_input(&self, name: &str) -> Option<usize> {
        let upper = name.to_ascii_uppercase();
        let number = u8::from_str_radix(upper.strip_prefix("P14:X")?, 8).ok()?;
        self.site
            .contacts
            .iter()
            .position(|contact| contact.terminal == Terminal::X(number))
    }

    /// An output of the PDP-14, by its tag or as `Y7`.
    fn pdp14_output(&self, name: &str) -> Result<u8, CommandError> {
        let output = match self.site.contact_named(name) {
            Some(contact) => match self.site.contacts[contact].terminal {
                Terminal::Y(output) => Some(output),
                _ => None,
            },
            None => {
                let upper = name.to_uppercase();
                let digits = upper.trim_start_matches("P14:").trim_start_matches('Y');
                u8::from_str_radix(digits, 8).ok()
            }
        };
        output.ok_or_else(|| {
            let hint = closest(name, self.site.tags());
            CommandError::Name(format!("{name} is not an output of the PDP-14{hint}"))
        })
    }
}
