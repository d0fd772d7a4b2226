//! Reads one variant of a drill, and places each mistake in its file.

use std::collections::BTreeSet;
use std::ops::Range;

use toml::Spanned;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::commands::check_line;
use super::schema::{Text, WrittenBand, WrittenDrill, WrittenEvent, WrittenNever, WrittenStep};
use crate::command::{Page, WrittenCommand};
use crate::drill::condition::Condition;
use crate::drill::conduct::USABLE_COMMANDS;
use crate::drill::written_condition::WrittenCondition;
use crate::drill::{Band, Drill, Event, Lines, Never, RuleError, Step};
use crate::installation::Installation;
use crate::text::parse::{self, HOUR, SECOND};
use crate::text::{Diagnostic, closest, one_line, printable, toml_file};

const LONGEST_DRILL: u64 = 8 * HOUR;
const MOST_CHARTED: usize = 4;

pub struct Reader<'a> {
    pub file: &'a str,
    pub text: &'a str,
    pub installation: &'a Installation,
    pub seed: u64,
}

impl Reader<'_> {
    pub fn drill(&self) -> Result<Drill, Diagnostic> {
        let written: WrittenDrill = toml_file::read(self.file, self.text)?;
        self.check_no_placeholder_is_left()?;
        if written.step.get_ref().is_empty() {
            return Err(self.error(written.step.span(), "a drill has at least one step"));
        }
        let events = (0..)
            .zip(&written.event)
            .map(|(number, event)| self.event(number, event));
        let steps = (1..)
            .zip(written.step.get_ref())
            .map(|(number, step)| self.step(number, step));
        let nevers = written.never.iter().map(|never| self.never(never));
        Ok(Drill {
            file: self.file.into(),
            name: self.check(&written.name, drill_name)?,
            title: prose(&written.title),
            level: written.level.unwrap_or(1),
            briefing: prose(&written.briefing),
            seed: self.seed,
            key: self.optional(&written.key, |tag| self.key(tag))?,
            chart: self.chart(&written)?,
            band: written
                .band
                .as_ref()
                .map(|band| self.band(band))
                .transpose()?,
            limit: self.check(&written.limit, time_limit)?,
            uses: self.uses(&written.uses)?,
            start: self.optional(&written.start, |name| {
                let site = &self.installation.site;
                site.start_named(name).map(|_| name.to_owned())
            })?,
            setup: match &written.setup {
                Some(text) => self.lines(text)?,
                None => Lines::default(),
            },
            answer: self.lines(&written.answer)?,
            events: events.collect::<Result<_, _>>()?,
            steps: steps.collect::<Result<_, _>>()?,
            nevers: nevers.collect::<Result<_, _>>()?,
        })
    }

    fn error(&self, span: Range<usize>, why: impl ToString) -> Diagnostic {
        Diagnostic::within(self.file, self.text, span, why.to_string())
    }

    fn check<T, E: ToString>(
        &self,
        text: &Text,
        read: impl FnOnce(&str) -> Result<T, E>,
    ) -> Result<T, Diagnostic> {
        read(text.get_ref()).map_err(|why| self.error(text.span(), why))
    }

    fn optional<T, E: ToString>(
        &self,
        text: &Option<Text>,
        read: impl FnOnce(&str) -> Result<T, E>,
    ) -> Result<Option<T>, Diagnostic> {
        match text {
            Some(text) => self.check(text, read).map(Some),
            None => Ok(None),
        }
    }

    fn check_no_placeholder_is_left(&self) -> Result<(), Diagnostic> {
        for (start, _) in self.text.match_indices('{') {
            let Some((name, _)) = self.text[start + 1..].split_once('}') else {
                break;
            };
            if !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
                let span = start..start + name.len() + 2;
                return Err(self.error(span, format!("no variant gives {{{name}}} here")));
            }
        }
        Ok(())
    }

    fn key(&self, tag: &str) -> Result<String, RuleError> {
        match self.installation.site.point_named(tag) {
            Some(_) => Ok(tag.to_uppercase()),
            None => Err(RuleError::UnknownPoint(tag.into())),
        }
    }

    fn chart(&self, written: &WrittenDrill) -> Result<Vec<String>, Diagnostic> {
        let room = MOST_CHARTED - usize::from(written.key.is_some());
        if let Some(extra) = written.chart.get(room) {
            return Err(self.error(extra.span(), RuleError::ChartIsFull(MOST_CHARTED)));
        }
        let tags = written.chart.iter();
        tags.map(|tag| self.check(tag, |tag| self.key(tag)))
            .collect()
    }

    fn band(&self, written: &Spanned<WrittenBand>) -> Result<Band, Diagnostic> {
        let band = written.get_ref();
        let is_sound = band.low.is_finite() && band.high.is_finite() && band.low < band.high;
        if !is_sound {
            return Err(self.error(written.span(), RuleError::BadBand));
        }
        Ok(Band {
            point: self.check(&band.point, |tag| self.key(tag))?,
            low: band.low,
            high: band.high,
            cost: band.cost,
            why: prose(&band.why),
        })
    }

    fn uses(&self, listed: &[Text]) -> Result<BTreeSet<String>, Diagnostic> {
        let names = self.installation.names();
        let mut known = names.button_names();
        known.extend(names.switch_names());
        known.extend(USABLE_COMMANDS.map(String::from));
        let mut uses = BTreeSet::new();
        for text in listed {
            let name = text.get_ref();
            if !known.iter().any(|known| known.eq_ignore_ascii_case(name)) {
                let error = RuleError::UnknownButton {
                    name: name.clone(),
                    hint: closest(name, &known),
                };
                return Err(self.error(text.span(), error));
            }
            uses.insert(name.to_lowercase());
        }
        Ok(uses)
    }

    fn condition(&self, text: &str) -> Result<WrittenCondition, RuleError> {
        let written = WrittenCondition::parse(text)?;
        let condition = Condition::resolve(&written, self.installation.names())?;
        condition.check_values(self.installation)?;
        Ok(written)
    }

    /// How many lines of the file come before a text's first.
    fn lines_before(&self, text: &Text) -> usize {
        let breaks = self.text[..text.span().start].matches('\n').count();
        // TOML drops a line break that follows the opening quotes.
        let inside = self.text[text.span()].trim_start_matches(['"', '\'']);
        breaks + usize::from(inside.starts_with('\n'))
    }

    fn commands(&self, text: &Text) -> Result<Vec<WrittenCommand>, Diagnostic> {
        let mut commands = Vec::new();
        for (number, line) in (self.lines_before(text) + 1..).zip(text.get_ref().lines()) {
            match check_line(line, self.installation) {
                Ok(Some(command)) => commands.push(command),
                Ok(None) => {}
                Err(why) => {
                    return Err(Diagnostic::error(
                        self.file,
                        number,
                        line,
                        0..line.len(),
                        why.to_string(),
                    ));
                }
            }
        }
        Ok(commands)
    }

    fn lines(&self, text: &Text) -> Result<Lines, Diagnostic> {
        self.commands(text)?;
        Ok(Lines {
            before: self.lines_before(text),
            text: text.get_ref().clone(),
        })
    }

    fn event(&self, number: u64, event: &WrittenEvent) -> Result<Event, Diagnostic> {
        let mut actions = Vec::new();
        for command in self.commands(&event.r#do)? {
            let WrittenCommand::Action(action) = command else {
                return Err(self.error(event.r#do.span(), RuleError::EventDoesNotAct));
            };
            actions.push(action);
        }
        let trigger = self.optional(&event.when, |text| self.condition(text))?;
        let delay = self.optional(&event.after, |text| self.delay(text, number))?;
        Ok(Event {
            trigger,
            delay: delay.unwrap_or(0),
            actions,
        })
    }

    /// `20s..40s` gives a whole second between the two, by the seed and the event's number.
    fn delay(&self, text: &str, event: u64) -> Result<u64, RuleError> {
        let (least, most) = text.split_once("..").unwrap_or((text, text));
        let least = parse::duration(least.trim())?;
        let most = parse::duration(most.trim())?;
        let spread = most.checked_sub(least).ok_or(RuleError::BackwardDelay)?;
        let choices = spread / SECOND + 1;
        let chance = xxh3_64_with_seed(&event.to_le_bytes(), self.seed);
        Ok(least + chance % choices * SECOND)
    }

    /// A file counts its steps from one.
    fn earlier_steps(
        &self,
        number: usize,
        listed: &[Spanned<usize>],
    ) -> Result<Vec<usize>, Diagnostic> {
        let mut steps = Vec::new();
        for needed in listed {
            if !(1..number).contains(needed.get_ref()) {
                return Err(self.error(needed.span(), RuleError::NotAnEarlierStep(number)));
            }
            steps.push(needed.get_ref() - 1);
        }
        Ok(steps)
    }

    fn step(&self, number: usize, step: &WrittenStep) -> Result<Step, Diagnostic> {
        let page = self.optional(&step.page, Page::named)?;
        let mut controls = Vec::new();
        for control in &step.controls {
            controls.push(self.lines(control)?.text);
        }
        Ok(Step {
            task: prose(&step.task),
            hint: prose(&step.hint),
            page: page.map(|page| page.name().into()),
            controls,
            why: prose(&step.why),
            done: self.check(&step.done, |text| self.condition(text))?,
            hold: self.optional(&step.hold, parse::duration)?.unwrap_or(0),
            within: self.optional(&step.within, parse::duration)?,
            after: match &step.after {
                Some(listed) => Some(self.earlier_steps(number, listed)?),
                None => None,
            },
        })
    }

    fn never(&self, never: &WrittenNever) -> Result<Never, Diagnostic> {
        Ok(Never {
            what: prose(&never.what),
            why: prose(&never.why),
            when: self.check(&never.when, |text| self.condition(text))?,
            hold: self.optional(&never.hold, parse::duration)?.unwrap_or(0),
            cost: never.cost,
        })
    }
}

fn drill_name(name: &str) -> Result<String, RuleError> {
    let is_reserved = ["", "list", "end", "leave"].contains(&name);
    if is_reserved || !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-') {
        return Err(RuleError::BadName);
    }
    Ok(name.to_lowercase())
}

fn time_limit(text: &str) -> Result<u64, RuleError> {
    match parse::duration(text)? {
        limit @ 1..=LONGEST_DRILL => Ok(limit),
        _ => Err(RuleError::BadLimit),
    }
}

/// One paragraph to a line, whatever the file's own line breaks.
fn prose(text: &str) -> String {
    let paragraphs = text.trim().split("\n\n");
    let lines: Vec<String> = paragraphs
        .map(|paragraph| printable(&one_line(paragraph)))
        .collect();
    lines.join("\n")
}
