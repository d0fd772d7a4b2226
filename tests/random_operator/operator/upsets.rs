//! Stops, power failures, parity errors and reloads, aimed at the moments when races are likely.

use super::{Move, Operator};
use crate::desk::GLANCE;
use crate::time::{MINUTE, MS, SECOND};
use crate::transcript::{Deed, Line, Press};

impl<'a, 'site> Operator<'a, 'site> {
    pub(super) fn upset_after_a_request(&mut self) {
        // These two are the functions that take hold of the PDP-14.
        let press = match self.dice.within(1..=8) {
            1 => Press::request(45, 0, 0),
            2 => Press::request(26, 0, 0),
            _ => self.any_press(),
        };
        self.press(press);
        self.upset_soon();
    }

    pub(super) fn upset_after_an_alarm(&mut self) {
        let source = self.any_source();
        self.change(source);
        if source < self.site.points {
            let trap = format!("watch {}.VALUE", self.site.tag(source));
            self.desk.wait_for(&trap, self.site.reading_time());
        } else {
            self.desk.wait_for("break TICK", SECOND);
        }
        self.upset_soon();
    }

    pub(super) fn upset_after_a_minute(&mut self) {
        self.pass(MINUTE - self.desk.last_look().clock % MINUTE);
        if self.dice.percent(70) {
            self.desk.wait_for("break TICK", SECOND);
        }
        self.upset_soon();
    }

    pub(super) fn upset_soon(&mut self) {
        let pause = match self.dice.within(1..=4) {
            1 | 2 => self.dice.within(1..=4 * MS),
            3 => self.dice.any_size(MS..=3 * SECOND),
            _ => self.dice.within(1..=1500 * MS),
        };
        self.pass(pause);
        let upsets: [(u64, Move<'a, 'site>); 5] = [
            (10, Self::cut_power),
            (5, Self::halt),
            (4, Self::strike),
            (2, Self::reload),
            (1, Self::hang),
        ];
        self.dice.weighted(&upsets)(self);
    }

    fn cut_power(&mut self) {
        self.desk.perform(Deed::PowerOff);
        self.stay_down();
        self.desk.perform(Deed::PowerOn);
        if self.dice.percent(25) {
            let pause = self.dice.any_size(10..=2 * SECOND);
            self.pass(pause);
            self.cut_power();
        }
        self.pass(GLANCE);
    }

    fn halt(&mut self) {
        self.desk.perform(Deed::Halt);
        self.stay_down();
        self.desk.perform(Deed::Go);
        self.pass(GLANCE);
    }

    fn hang(&mut self) {
        self.desk.perform(Deed::Hang);
        self.stay_down();
        self.reload();
    }

    /// The plant goes on meanwhile.
    fn stay_down(&mut self) {
        let spans = [
            (3, 1..=SECOND),
            (5, SECOND..=10 * SECOND),
            (1, MINUTE..=3 * MINUTE),
        ];
        let span = self
            .dice
            .weighted(&spans.each_ref().map(|(weight, span)| (*weight, span)));
        let time = self.dice.any_size(span.clone());
        self.pass(time / 2);
        match self.dice.within(1..=5) {
            1 | 2 if self.site.has_pdp14() => self.desk.perform(Deed::HandTrip),
            3 => self.change_a_source(),
            4 => self.press_in_vain(),
            _ => {}
        }
        self.pass(time - time / 2);
    }

    /// A word can be mended only from a drum that reads.
    fn strike(&mut self) {
        let labels = self.site.struck_labels();
        let label = match self.dice.within(1..=3) {
            1 => &labels[0],
            _ => &labels[self.dice.index(labels.len())],
        };
        if !self.is_drum_failing && !self.desk.is_struck(label) {
            self.desk.perform(Deed::Strike(label.clone()));
        }
    }

    fn reload(&mut self) {
        self.mend_drum();
        self.desk.perform(Deed::Reload);
        self.booting_since = Some(self.desk.now);
        self.attend_boot();
    }

    /// Often upsets the boot, and then waits for its first line.
    pub(super) fn attend_boot(&mut self) {
        if self.dice.percent(60) {
            let early = self.dice.any_size(1..=SECOND);
            let late = self.dice.within(1..=3 * SECOND);
            let pause = self.dice.pick(&[early, late]);
            self.pass(pause);
            let upsets: [(u64, Move<'a, 'site>); 3] = [
                (4, Self::cut_power),
                (1, Self::halt),
                (1, Self::press_in_vain),
            ];
            self.dice.weighted(&upsets)(self);
        }
        let deadline = self.desk.now + MINUTE;
        while self.is_booting() && self.desk.now < deadline {
            self.pass(GLANCE);
        }
        self.booting_since = None;
    }

    fn is_booting(&self) -> bool {
        let Some(since) = self.booting_since else {
            return false;
        };
        let lines = self.desk.transcript.lines.iter().rev();
        let mut lines = lines.take_while(|line| line.finished.start >= since);
        !lines.any(Line::tells_of_a_start)
    }

    pub(super) fn switch_drum_fault(&mut self) {
        let labels = self.site.struck_labels();
        if self.is_drum_failing {
            self.mend_drum();
        } else if !labels.iter().any(|label| self.desk.is_struck(label)) {
            self.is_drum_failing = true;
            self.desk.perform(Deed::DrumFails);
        }
    }

    pub(super) fn mend_drum(&mut self) {
        if self.is_drum_failing {
            self.is_drum_failing = false;
            self.desk.perform(Deed::DrumRecovers);
        }
    }
}
