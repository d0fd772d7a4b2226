//! The random operator. He works in bursts, and after each he rests until the writers are silent.

mod optimiser;
mod plant;
mod presses;
mod upsets;

use crate::desk::{Desk, GLANCE};
use crate::dice::Dice;
use crate::site::Site;
use crate::site_files::Kind;
use crate::time::{HOUR, MINUTE, SECOND, SHIFT};
use crate::transcript::{Deed, Press, State};

/// Longer than any delay of an alarm, and than any function is silent for.
const SILENCE: u64 = 50 * SECOND;
/// Longer than the longest logs take, one after another.
const LONGEST_WAIT_FOR_SILENCE: u64 = 6 * HOUR;

#[derive(Clone, Copy)]
pub enum Stint {
    /// A few bursts, perhaps across the end of a shift.
    Quick,
    Shifts(u64),
}

/// How far a burst may go.
#[derive(Clone, Copy, PartialEq)]
enum Mood {
    /// Nothing that could make a shift partial.
    Careful,
    Rough,
}

type Move<'a, 'site> = fn(&mut Operator<'a, 'site>);

pub struct Operator<'a, 'site> {
    desk: &'a mut Desk<'site>,
    site: &'site Site,
    dice: Dice,
    mood: Mood,
    states: Vec<State>,
    /// The sources that are chattering, and when each next changes.
    chatter: Vec<(usize, u64)>,
    is_drum_failing: bool,
    /// When the boot that is under way began.
    booting_since: Option<u64>,
}

impl<'a, 'site> Operator<'a, 'site> {
    pub fn new(desk: &'a mut Desk<'site>, seed: u64) -> Self {
        let site = desk.site;
        Self {
            desk,
            site,
            dice: Dice::new(seed.wrapping_mul(5) + site.kind as u64),
            mood: Mood::Rough,
            states: vec![State::Normal; site.sources.len()],
            chatter: Vec::new(),
            is_drum_failing: false,
            booting_since: Some(0),
        }
    }

    pub fn work(&mut self, stint: Stint) {
        self.attend_boot();
        match stint {
            Stint::Quick => self.work_briefly(),
            Stint::Shifts(shifts) => self.work_shifts(shifts),
        }
        self.rest();
        self.audit();
        if self.site.kind == Kind::ClosedLoop {
            self.leave_it_to_the_optimiser();
        }
    }

    fn work_briefly(&mut self) {
        self.burst();
        if self.dice.percent(50) {
            self.set_clock_near_shift_end();
        }
        self.burst();
        self.audit();
        self.burst();
    }

    fn work_shifts(&mut self, shifts: u64) {
        for shift in 1..=shifts {
            self.mood = self.dice.pick(&[Mood::Careful, Mood::Rough]);
            while self.desk.now < shift * SHIFT {
                self.burst();
                if self.dice.percent(30) {
                    self.audit();
                }
                self.stay_calm();
            }
        }
    }

    /// A calm often ends just short of an hour, and none runs over the end of a shift.
    fn stay_calm(&mut self) {
        let clock = self.desk.last_look().clock;
        let lead = self.dice.within(SECOND..=MINUTE);
        let calm = if self.dice.percent(30) {
            (HOUR - clock % HOUR).saturating_sub(lead)
        } else {
            self.dice.within(MINUTE..=40 * MINUTE)
        };
        let end = self.desk.now + calm.min((SHIFT - clock % SHIFT).saturating_sub(lead));
        while self.desk.now < end {
            self.desk.wait((end - self.desk.now).min(15 * SECOND));
        }
    }

    fn burst(&mut self) {
        let rough = u64::from(self.mood == Mood::Rough);
        let closed_loop = u64::from(self.site.kind == Kind::ClosedLoop);
        if self.site.kind == Kind::ClosedLoop {
            self.hand_over();
        }
        let mut moves: [(u64, Move<'a, 'site>); 17] = [
            (40, Self::press_anything),
            (2, Self::press_in_a_hurry),
            (1, Self::fill_the_shelf),
            (20, Self::change_a_source),
            (4, Self::start_chatter),
            (2, Self::flood),
            (6, Self::trip_or_reset),
            (2, Self::work_a_job),
            (2, Self::connect),
            (closed_loop * 6, Self::hand_over),
            (closed_loop * 15, Self::press_for_a_program),
            (closed_loop * rough * 6, Self::upset_a_program),
            (closed_loop * 3, Self::take_or_give_a_station),
            (rough * 2, Self::switch_drum_fault),
            (rough * 8, Self::upset_after_a_request),
            (rough * 5, Self::upset_after_an_alarm),
            (rough * 2, Self::upset_after_a_minute),
        ];
        // Each burst leaves some moves out, so that those of one kind do not hide another's faults.
        for (weight, _) in &mut moves[1..] {
            *weight *= self.dice.pick(&[0, 1, 2]);
        }
        for _ in 0..self.dice.within(10..=50) {
            self.dice.weighted(&moves)(self);
            let pause = self.dice.any_size(GLANCE..=8 * SECOND);
            self.pass(pause);
        }
        self.rest();
    }

    /// Lets time pass, while the chatter goes on.
    fn pass(&mut self, time: u64) {
        let end = self.desk.now + time;
        while self.desk.now < end {
            self.keep_chattering();
            self.desk.wait(GLANCE.min(end - self.desk.now));
        }
    }

    fn rest(&mut self) {
        self.chatter.clear();
        self.mend_drum();
        self.pass(12 * SECOND);
        let began = self.desk.now;
        loop {
            let last_line = self.desk.transcript.lines.last();
            let silent_since = last_line.map_or(0, |line| line.finished.end).max(began);
            if self.desk.now > silent_since + SILENCE {
                self.desk.list_off_scan();
                self.desk.perform(Deed::Rest);
                return self.desk.wait(GLANCE);
            }
            if self.desk.now > began + LONGEST_WAIT_FOR_SILENCE {
                return self.desk.perform(Deed::NoRest);
            }
            self.desk.wait(SECOND);
        }
    }

    /// Has the shelf and the trend table typed, with nothing else going on.
    fn audit(&mut self) {
        self.press(Press::request(52, 0, 0));
        self.rest();
        self.press(Press::request(12, 1, 0));
        self.pass(MINUTE);
        self.press(Press::cancel(12, 1, 0));
        self.rest();
    }

    /// He waits for the last press to be taken before he moves the wheels, as the guide says to.
    fn press(&mut self, press: Press) {
        let deadline = self.desk.now + MINUTE;
        while self.desk.is_press_waiting && self.desk.now < deadline {
            self.pass(GLANCE);
        }
        self.pass(GLANCE);
        self.desk.perform(Deed::Press(press));
    }
}
