//! What the operator does to the plant, and at the programmer's station.

use super::Operator;
use crate::site::{Scale, Sensor};
use crate::time::{MS, SECOND};
use crate::transcript::{Deed, Level, Press, State};

/// A job that counts for ever. It is deposited too, since a failing drum may refuse the ENTER.
const BUSY_JOB: &str = "deposit 3000 0406400001\ndeposit 3001 0000003000
type ENTER 3000 0406400001 0000003000\ntype EXECUTE 3000";
const TYPING_JOB: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/images/examples/squares.s340");

impl Operator<'_, '_> {
    pub(super) fn any_source(&mut self) -> usize {
        let contacts = &self.site.held[self.site.held_points().len()..];
        let groups = [self.site.favourites(), &self.site.held, contacts];
        let group = self.dice.pick(&groups);
        self.dice.pick(group)
    }

    pub(super) fn change_a_source(&mut self) {
        let source = self.any_source();
        self.change(source);
    }

    /// Puts a normal source into alarm, and most others back to normal.
    pub(super) fn change(&mut self, source: usize) {
        let is_normal = self.states[source] == State::Normal;
        let level = match &self.site.sources[source].sensor {
            Sensor::Point(scale) if is_normal || self.dice.percent(15) => {
                self.alarm_level(source, scale)
            }
            Sensor::Point(scale) => self.normal_level(scale),
            Sensor::Contact(_) if is_normal => contact_level(State::Alarm),
            Sensor::Contact(_) => contact_level(State::Normal),
        };
        self.states[source] = level.state;
        self.desk.perform(Deed::Drive(source, level));
    }

    fn normal_level(&mut self, scale: &Scale) -> Level {
        let (least, most) = scale.normal_values().into_inner();
        Level {
            state: State::Normal,
            value: least + self.dice.within(0..=most.abs_diff(least)) as i64,
        }
    }

    fn alarm_level(&mut self, point: usize, scale: &Scale) -> Level {
        let excess = self.dice.within(scale.alarm_excesses()) as i64;
        let can_break = self.site.favourites().contains(&point);
        let (state, value) = self.dice.weighted(&[
            (4, (State::High, scale.high + excess)),
            (3, (State::Low, scale.low - excess)),
            (u64::from(can_break), (State::Bad, 0)),
        ]);
        Level { state, value }
    }

    pub(super) fn start_chatter(&mut self) {
        self.chatter.clear();
        for _ in 0..self.dice.within(1..=6) {
            let source = self.any_source();
            self.chatter.push((source, self.desk.now));
        }
    }

    pub(super) fn keep_chattering(&mut self) {
        for place in 0..self.chatter.len() {
            let (source, due) = self.chatter[place];
            if due <= self.desk.now {
                self.change(source);
                let longest = 2 * self.site.reading_time();
                self.chatter[place].1 = self.desk.now + self.dice.within(300 * MS..=longest);
            }
        }
    }

    pub(super) fn flood(&mut self) {
        let share = self.dice.pick(&[10, 30, 100]);
        for &source in &self.site.held {
            if self.dice.percent(share) {
                self.change(source);
            }
        }
    }

    pub(super) fn trip_or_reset(&mut self) {
        if !self.site.has_pdp14() {
            return;
        }
        if !self.desk.last_look().is_tripped {
            self.desk.perform(Deed::HandTrip);
        } else if self.dice.percent(50) {
            self.press(Press::request(26, 0, 0));
        } else {
            self.desk.perform(Deed::TripReset);
        }
    }

    pub(super) fn connect(&mut self) {
        if self.site.is_reactor() {
            self.press(Press::request(14, 0, 0));
            self.pass(3 * SECOND);
            let buttons = "press connect\npress p101a-start";
            self.desk.perform(Deed::Aside(buttons.into()));
        }
    }

    pub(super) fn work_a_job(&mut self) {
        if self.site.is_reactor() && self.dice.percent(25) {
            return self.desk.load_job(TYPING_JOB);
        }
        let command = if self.site.is_reactor() {
            let dump = "type DUMP 3000 3017";
            self.dice.pick(&[BUSY_JOB, dump, "type HALT"])
        } else {
            "type HELP"
        };
        self.desk.perform(Deed::Aside(command.into()));
    }
}

fn contact_level(state: State) -> Level {
    Level { state, value: 0 }
}
