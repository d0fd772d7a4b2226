//! The parts of a drill that run where nobody sees them: its setup, and the model answer that the
//! debrief compares with.

use std::cell::OnceCell;

use super::Catalog;
use crate::command::{DrillMode, Speed};
use crate::drill::{Drill, Timeline};
use crate::host::runtime::DrillError;
use crate::host::sites;
use crate::host::{Error, Runtime, Seat};
use crate::installation::Installation;
use crate::text::parse::MINUTE;

/// A setup is run all at once, so it may not take longer than this.
const LONGEST_SETUP: u64 = 24 * 60 * MINUTE;
/// So is the model answer.
const LONGEST_MODEL: u64 = 60 * MINUTE;

/// Gives the state from which a drill starts.
pub fn set_up(drill: &Drill, fresh: Installation) -> Result<Installation, DrillError> {
    let fresh = match &drill.start {
        Some(start) => sites::restarted(&fresh, start)
            .map_err(|error| DrillError::SetupFailed(Error::wrong(error)))?,
        None => fresh,
    };
    let mut runtime = Runtime::new(fresh, Speed::Max);
    let mut seat = Seat::new(&mut runtime);
    seat.queue(Some(&drill.file), drill.setup.before, &drill.setup.text);
    while seat.is_busy() {
        seat.advance(&mut runtime, LONGEST_SETUP)
            .map_err(DrillError::SetupFailed)?;
        seat.take_outputs();
        if runtime.installation.now() >= LONGEST_SETUP {
            return Err(DrillError::SetupTooLong {
                file: drill.file.clone(),
                line: drill.setup.before + 1,
            });
        }
    }
    Ok(runtime.installation)
}

/// The model answer of the drill in progress. It is played when a debrief first asks for it.
#[derive(Default)]
pub struct ModelAnswer {
    /// A saved console does not keep this, so a drill that is resumed is set up again.
    start: Option<Installation>,
    timeline: OnceCell<Timeline>,
}

impl ModelAnswer {
    pub fn starting_from(start: Installation) -> Self {
        Self {
            start: Some(start),
            timeline: OnceCell::new(),
        }
    }

    /// Empty if the answer cannot be played, since the debrief stands without it.
    pub fn timeline(&self, drill: &Drill, catalog: &Catalog) -> &Timeline {
        self.timeline
            .get_or_init(|| self.play(drill, catalog).unwrap_or_default())
    }

    /// One that fails on the way gives what it had done by then.
    fn play(&self, drill: &Drill, catalog: &Catalog) -> Result<Timeline, Error> {
        let start = match &self.start {
            Some(start) => start.clone(),
            None => set_up(drill, catalog.fresh_installation()?)?,
        };
        let end = start.now() + drill.limit.min(LONGEST_MODEL);
        let mut runtime = Runtime::new(start.clone(), Speed::Max);
        let mut seat = Seat::new(&mut runtime);
        seat.begin_drill(&mut runtime, drill.clone(), DrillMode::Demo, start)?;
        while seat.is_busy() && runtime.installation.now() < end {
            if seat.advance(&mut runtime, end).is_err() {
                break;
            }
            seat.take_outputs();
        }
        let timeline = runtime.judge().map(|judge| judge.timeline.clone());
        Ok(timeline.unwrap_or_default())
    }
}
