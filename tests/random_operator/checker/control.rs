//! Rule 6: the optimiser leaves a tripped plant alone, and takes a sound one. No program fails.
//!
//! Only the optimiser moves TIC101, since the operator keeps function 16 to FIC101.

use super::{Case, Rule, Verdict};
use crate::time::{NEVER, SECOND};
use crate::transcript::{Deed, Writer};

/// The optimiser's period, and the step that it may have begun.
const STAND_DOWN_TIME: u64 = 20 * SECOND;

pub fn a_tripped_plant_is_left_alone(case: &Case) -> Verdict {
    let looks = &case.transcript.looks;
    let stretches = looks.chunk_by(|one, next| one.is_tripped == next.is_tripped);
    for trip in stretches.filter(|stretch| stretch[0].is_tripped) {
        let stood_down = case.uptime.after_running(trip[0].at, STAND_DOWN_TIME);
        for pair in trip.windows(2).filter(|pair| pair[0].at > stood_down) {
            let span = pair[0].at..pair[1].at;
            let mut resets = case.transcript.times(Deed::ResetStations);
            if pair[0].set_point != pair[1].set_point && !resets.any(|at| span.contains(&at)) {
                return Rule::Control.broken(span.end, "TIC101 was moved during a trip");
            }
        }
    }
    Ok(())
}

pub fn no_program_fails(case: &Case) -> Verdict {
    for round in &case.rounds {
        let lines = case.paper.on(Writer::One, round);
        for line in lines.filter(|line| line.text.starts_with("PROGRAM")) {
            let has_failed = line.text.ends_with(", STOPPED") || line.text.contains(" LOST");
            // Allowance: programs and their settings are kept on the drum.
            let needs_the_drum = line.text.contains("DRUM") || line.text.contains(" LOST");
            if has_failed && !(needs_the_drum && case.uptime.has_drum_fault(round)) {
                return Rule::Control.broken(line.at(), format!("{:?} had no cause", line.text));
            }
        }
    }
    Ok(())
}

pub fn a_sound_plant_is_taken(case: &Case) -> Verdict {
    for at in case.transcript.times(Deed::Entrust) {
        let end = case.rest_after(at).unwrap_or(NEVER);
        let looks = case.transcript.looks_in(at..end);
        let has_moved = looks
            .iter()
            .any(|look| look.set_point != looks[0].set_point);
        if !has_moved || !case.paper.says("OPTIMISER HAS SET", &(at..end)) {
            return Rule::Control.broken(at, "the optimiser did not take the plant");
        }
    }
    Ok(())
}
