//! The functional programs of `site.toml`, which the 340's executive runs by itself.

use std::ops::{Range, RangeInclusive};

use serde::Deserialize;
use toml::Spanned;

use super::Site;
use super::checker::{Checker, Text};
use super::words::{plain_name, typable};
use crate::cpu340::{BLOCK_WORDS, MAX_CORE_WORDS};
use crate::subsystems::drum::MAX_DRUM_WORDS;
use crate::text::parse::{HOUR, MINUTE, SECOND};

const MAX_PROGRAMS: usize = 10;
const MAX_MODES: usize = 9;
const MAX_MODE_LENGTH: usize = 24;
const DURATIONS: RangeInclusive<u64> = SECOND..=24 * HOUR;
const PRIORITIES: RangeInclusive<i64> = 1..=99;
/// The function codes that the standard program leaves to a site.
pub const FREE_CODES: [u8; 16] = [
    47, 57, 61, 62, 63, 64, 65, 66, 67, 71, 72, 73, 74, 75, 76, 77,
];
const DEFAULT_PRIORITY: usize = 5;
/// What the standard program keeps of a drum that the programs would otherwise fill.
const LEAST_STANDARD_DRUM: usize = 8 * BLOCK_WORDS;

#[derive(Debug, thiserror::Error)]
enum Mistake {
    #[error("a site has at most {MAX_PROGRAMS} programs")]
    TooMany,
    #[error("an earlier program has this name")]
    NameTaken,
    #[error(r#"programs need program = "standard" under [computer]"#)]
    NoExecutive,
    #[error("a priority is from 1, the most urgent, to 99")]
    Priority,
    #[error(r#"expected a time of day, such as "02:30""#)]
    TimeOfDay,
    #[error("this needs a period, such as every = \"4h\"")]
    NoPeriod,
    #[error("the codes that are free for programs are 47, 57, 61 to 67 and 71 to 77")]
    Code,
    #[error("an earlier program has this code")]
    CodeTaken,
    #[error("a program has from 1 to {MAX_MODES} modes, beside off")]
    ModeCount,
    #[error("modes need a function that sets them, such as function = 47")]
    NoFunction,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WrittenProgram {
    name: Text,
    file: Text,
    every: Option<Text>,
    at: Option<Text>,
    priority: Option<Spanned<i64>>,
    limit: Option<Text>,
    function: Option<Spanned<i64>>,
    modes: Option<Spanned<Vec<Text>>>,
}

/// An operator's function that sets a program's mode from S21.
#[derive(Clone)]
pub struct ModeSwitch {
    /// As the thumbwheels show it.
    pub code: u8,
    /// The names of the modes from 1 on. Mode 0 is off.
    pub modes: Vec<String>,
}

impl ModeSwitch {
    /// Such as `0 off, 1 advise`.
    pub fn choices(&self) -> String {
        let mut choices = String::from("0 off");
        for (mode, name) in (1..).zip(&self.modes) {
            choices += &format!(", {mode} {}", name.to_lowercase());
        }
        choices
    }
}

/// Times are in microseconds.
#[derive(Clone)]
pub struct FunctionalProgram {
    pub name: String,
    /// Its source, among the site's files.
    pub file: String,
    pub period: Option<u64>,
    /// The time of day that its periods count from.
    pub at: Option<u64>,
    pub priority: usize,
    /// The longest that a run may take.
    pub limit: Option<u64>,
    pub switch: Option<ModeSwitch>,
    /// Where `site.toml` names its file.
    pub span: Range<usize>,
}

impl FunctionalProgram {
    /// The writers have no underscore.
    pub fn typed_name(&self) -> String {
        self.name.to_ascii_uppercase().replace('_', "-")
    }
}

impl WrittenProgram {
    pub fn checked(&self, site: &Site, checker: &mut Checker<'_>) -> Option<FunctionalProgram> {
        let name = checker.check(&self.name, |name| plain_name(name));
        if let Some(name) = &name {
            checker.check(&self.name, |_| check_room(name, site));
        }
        let file = checker.file(&self.file);
        let at = checker.optional(&self.at, |text| match self.every {
            Some(_) => time_of_day(text),
            None => Err(Mistake::NoPeriod),
        });
        let priority = checker.optional(&self.priority, |&number| priority(number));
        let period = checker.time(&self.every, DURATIONS);
        let limit = checker.time(&self.limit, DURATIONS);
        let switch = self.switch(site, checker);
        Some(FunctionalProgram {
            name: name?,
            file: file?.name,
            period,
            at,
            priority: priority.unwrap_or(DEFAULT_PRIORITY),
            limit,
            switch,
            span: self.file.span(),
        })
    }

    fn switch(&self, site: &Site, checker: &mut Checker<'_>) -> Option<ModeSwitch> {
        let code = checker.optional(&self.function, |&code| free_code(code, site));
        let Some(written) = &self.modes else {
            return Some(ModeSwitch {
                code: code?,
                modes: vec!["ON".into()],
            });
        };
        checker.check(written, |modes| match modes.len() {
            _ if self.function.is_none() => Err(Mistake::NoFunction),
            1..=MAX_MODES => Ok(()),
            _ => Err(Mistake::ModeCount),
        })?;
        let mut modes = Vec::new();
        for mode in written.get_ref() {
            modes.extend(checker.check(mode, |text| typable(text, MAX_MODE_LENGTH)));
        }
        Some(ModeSwitch { code: code?, modes })
    }
}

fn check_room(name: &str, site: &Site) -> Result<(), Mistake> {
    if site.programs.iter().any(|other| other.name == name) {
        Err(Mistake::NameTaken)
    } else if site.programs.len() >= MAX_PROGRAMS {
        Err(Mistake::TooMany)
    } else if !site.runs_standard_program {
        Err(Mistake::NoExecutive)
    } else {
        Ok(())
    }
}

fn priority(number: i64) -> Result<usize, Mistake> {
    if !PRIORITIES.contains(&number) {
        return Err(Mistake::Priority);
    }
    Ok(number as usize)
}

fn time_of_day(text: &str) -> Result<u64, Mistake> {
    let (hours, minutes) = text.split_once(':').ok_or(Mistake::TimeOfDay)?;
    match (hours.parse::<u64>(), minutes.parse::<u64>()) {
        (Ok(hours @ 0..24), Ok(minutes @ 0..60)) => Ok(hours * HOUR + minutes * MINUTE),
        _ => Err(Mistake::TimeOfDay),
    }
}

fn free_code(code: i64, site: &Site) -> Result<u8, Mistake> {
    let free = FREE_CODES.into_iter().find(|&free| code == i64::from(free));
    let code = free.ok_or(Mistake::Code)?;
    if site.program_with_code(code).is_some() {
        return Err(Mistake::CodeTaken);
    }
    Ok(code)
}

/// Gives a site that has programs the core and drum for them.
///
/// The drum's size does not depend on what the programs compile to, so that a saved state still
/// fits its site after the compiler has changed.
pub fn fit_memories(site: &mut Site) {
    if site.programs.is_empty() {
        return;
    }
    site.core_words = MAX_CORE_WORDS;
    // Operations control, its settings, and each program as compiled and as rolled out.
    let wanted = (2 + 2 * site.programs.len()) * BLOCK_WORDS;
    site.drum_words = (site.drum_words + wanted).min(MAX_DRUM_WORDS);
    let left = site.drum_words.saturating_sub(wanted);
    site.standard_drum_words = site.standard_drum_words.min(left.max(LEAST_STANDARD_DRUM));
}
