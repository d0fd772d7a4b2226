//! A site's starting states: named conditions in which a fresh plant may begin.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

use super::Site;
use super::checker::{Checker, Text};
use super::words::{caption, plain_name};
use crate::plant::LARGEST;
use crate::text::closest;

#[derive(Debug, thiserror::Error)]
enum Mistake {
    #[error("an earlier starting state has this name")]
    NameTaken,
    #[error("this must be a number within {LARGEST:e} of zero")]
    TooLarge,
    #[error("{0} is a recording's, and plays as it was recorded")]
    Recorded(String),
    #[error("this contact is already listed")]
    ListedTwice,
}

#[derive(Debug, thiserror::Error)]
pub enum NoSuchStart {
    #[error("the site {0} names no starting states")]
    NoneNamed(String),
    #[error("the site {site} has no starting state {name:?}{hint}; it has {known}")]
    Unknown {
        site: String,
        name: String,
        hint: String,
        known: String,
    },
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WrittenStart {
    name: Text,
    #[serde(default)]
    about: String,
    #[serde(default)]
    signals: BTreeMap<Text, Spanned<f64>>,
    #[serde(default)]
    on: Vec<Text>,
    #[serde(default)]
    off: Vec<Text>,
}

pub struct Start {
    pub name: String,
    pub about: String,
    pub signals: Vec<(usize, f64)>,
    /// The contacts that begin otherwise than their table says.
    contacts: BTreeMap<usize, bool>,
}

impl WrittenStart {
    pub fn checked(&self, site: &Site, checker: &mut Checker<'_>) -> Option<Start> {
        let name = checker.check(&self.name, |name| plain_name(name));
        if site
            .starts
            .iter()
            .any(|other| Some(&other.name) == name.as_ref())
        {
            checker.refuse(self.name.span(), Mistake::NameTaken);
        }
        let mut signals = Vec::new();
        for (name, value) in &self.signals {
            let signal = checker.check(name, |name| site.signals.named(name));
            if signal.is_some_and(|signal| site.signals.is_recorded(signal)) {
                checker.refuse(name.span(), Mistake::Recorded(name.get_ref().clone()));
            }
            signals.extend(signal.zip(checker.check(value, |&value| finite(value))));
        }
        let mut contacts = BTreeMap::new();
        for (tags, is_on) in [(&self.on, true), (&self.off, false)] {
            for tag in tags {
                if let Some(contact) = checker.check(tag, |tag| site.known_contact(tag))
                    && contacts.insert(contact, is_on).is_some()
                {
                    checker.refuse(tag.span(), Mistake::ListedTwice);
                }
            }
        }
        Some(Start {
            name: name?,
            about: caption(&self.about),
            signals,
            contacts,
        })
    }
}

fn finite(value: f64) -> Result<f64, Mistake> {
    if value.abs() <= LARGEST {
        Ok(value)
    } else {
        Err(Mistake::TooLarge)
    }
}

impl Site {
    pub fn start_named(&self, name: &str) -> Result<usize, NoSuchStart> {
        let names = || self.starts.iter().map(|start| start.name.as_str());
        if self.starts.is_empty() {
            return Err(NoSuchStart::NoneNamed(self.name.clone()));
        }
        let number = names().position(|known| known.eq_ignore_ascii_case(name));
        number.ok_or_else(|| NoSuchStart::Unknown {
            site: self.name.clone(),
            name: name.into(),
            hint: closest(name, names()),
            known: Vec::from_iter(names()).join(", "),
        })
    }

    /// Without a name, a fresh plant begins in the site's first starting state.
    pub fn choose_start(&mut self, name: Option<&str>) -> Result<(), NoSuchStart> {
        if let Some(name) = name {
            self.start = self.start_named(name)?;
        }
        Ok(())
    }

    /// The signals that the chosen starting state sets.
    pub fn starting_signals(&self) -> &[(usize, f64)] {
        self.starts
            .get(self.start)
            .map_or(&[], |start| &start.signals)
    }

    /// Makes the contacts begin as the chosen starting state has them.
    pub fn set_starting_contacts(&mut self) {
        let Some(start) = self.starts.get(self.start) else {
            return;
        };
        for (&contact, &is_on) in &start.contacts {
            self.contacts[contact].starts_on = is_on;
        }
    }
}
