//! What the operator does to the reactor's optimiser, and to the stations that it moves.

use super::Operator;
use crate::time::{MINUTE, SECOND};
use crate::transcript::{Deed, Level, Press, State};

const CLOSED_LOOP: u64 = 200_000;
/// The optimiser's, in seconds.
const PERIOD: u64 = 10;
/// The held points that the optimiser reads, each with a value that it will work with.
const SOUND_READINGS: [(&str, i64); 2] = [("TI101", 126), ("FI101", 264)];
/// Long enough for a plant that was stopped to come back, and for the optimiser to resume.
const RECOVERY: u64 = 20 * MINUTE;

impl Operator<'_, '_> {
    /// Puts right all that it stands down for, and closes the loop far from the best point.
    pub(super) fn hand_over(&mut self) {
        self.chatter.clear();
        for (tag, value) in SOUND_READINGS {
            let point = self.site.source(tag).unwrap();
            let state = State::Normal;
            self.states[point] = state;
            self.desk
                .perform(Deed::Drive(point, Level { state, value }));
            self.press(Press::cancel(37, point as u64 + 1, 0));
        }
        self.press(Press::request(55, 1, PERIOD));
        self.desk.perform(Deed::TripReset);
        self.desk.perform(Deed::ResetStations);
        self.pass(3 * SECOND);
        self.connect();
        self.press(Press::request(47, 0, CLOSED_LOOP));
    }

    /// The reactor has two programs, and the optimiser has two modes.
    pub(super) fn press_for_a_program(&mut self) {
        let program = self.dice.pick(&[1, 1, 2, 2, 2, 3]);
        let mode = self.dice.pick(&[0, 1, 2, 2, 2, 3]) * 100_000;
        let period = self.dice.pick(&[0, 2, 3, 5, 30]);
        let priority = self.dice.within(1..=3);
        let press = self.dice.weighted(&[
            (4, Press::request(47, 0, mode)),
            (1, Press::cancel(47, 0, mode)),
            (5, Press::request(53, program, 0)),
            (1, Press::cancel(53, program, 0)),
            (1, Press::request(54, program, 0)),
            (4, Press::request(55, program, period)),
            (2, Press::request(56, program, priority)),
        ]);
        self.press(press);
    }

    /// Aims at a program that is on its way from the drum, or under way.
    pub(super) fn upset_a_program(&mut self) {
        let program = self.dice.within(1..=2);
        let presses = [
            Press::request(47, 0, CLOSED_LOOP),
            Press::request(53, program, 0),
        ];
        let press = self.dice.pick(&presses);
        self.press(press);
        self.upset_soon();
    }

    pub(super) fn take_or_give_a_station(&mut self) {
        let tag = self.dice.pick(&["TIC101", "FIC101"]);
        let switch = self.dice.pick(&["on", "on", "off"]);
        let command = format!("set {tag} computer {switch}");
        self.desk.perform(Deed::Aside(command));
    }

    /// Whatever it has been through, the optimiser must take the plant again.
    pub(super) fn leave_it_to_the_optimiser(&mut self) {
        self.hand_over();
        self.desk.perform(Deed::Entrust);
        self.pass(RECOVERY);
        self.rest();
    }
}
