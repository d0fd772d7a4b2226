//! Plays a journal back, and says whether it went as it was recorded.

use std::path::Path;

use super::{Event, Runtime};
use crate::command::{Command, FileCommand, PlantCommand, Speed, ViewCommand};
use crate::drill::Origin;
use crate::host::Error;
use crate::host::journal::{Difference, Entry, RELEASE, Reader, State, Verifier};
use crate::host::logs::AlarmHistory;

#[derive(Debug, thiserror::Error)]
pub enum ReplayError {
    #[error("a journal is playing; until it ends you can only look")]
    ReadOnly,
    #[error("this is earlier than the entry before it")]
    OutOfOrder,
    #[error("this rewind goes forward")]
    Forward,
    #[error("the replay has diverged: {0}")]
    Strayed(Difference),
}

/// A journal that is being played.
pub(super) struct Replay {
    journal: Reader,
    /// The entry that is waiting for its time. There is none after the last.
    next: Option<Entry>,
    pub verifier: Verifier,
    has_met_end: bool,
}

/// Whether a command may be given while a journal plays. None of these can make it stray.
fn is_allowed_in_replay(command: &Command) -> bool {
    match command {
        // The editor and the drills are no part of a journal.
        Command::View(command) => !matches!(
            command,
            ViewCommand::Edit
                | ViewCommand::EditLogic { .. }
                | ViewCommand::Hint
                | ViewCommand::Debrief
        ),
        Command::Plant(command) => matches!(
            command,
            PlantCommand::Wait(_)
                | PlantCommand::Expect { .. }
                | PlantCommand::Speed(_)
                | PlantCommand::Pause
        ),
        Command::Service(_) => true,
        Command::File(command) => {
            matches!(
                command,
                FileCommand::Save { .. } | FileCommand::Export { .. }
            )
        }
    }
}

impl Runtime {
    pub const END_OF_JOURNAL: &str = "the journal ends here";

    /// A runtime that plays the journal in a file.
    pub fn replaying(path: &Path) -> Result<Self, Error> {
        let (mut journal, start) = Reader::open(path)?;
        let mut verifier = Verifier::new(journal.release.clone());
        verifier.start_from(start.installation.now(), start.section_names);
        let mut runtime = Self::new(start.installation, Speed::Times(1.0));
        runtime.replay = Some(Replay {
            next: journal.next_entry()?,
            journal,
            verifier,
            has_met_end: false,
        });
        Ok(runtime)
    }

    pub fn is_replaying(&self) -> bool {
        self.replay.is_some()
    }

    /// The simulated time at which the journal that is playing will end.
    pub fn replay_end(&self) -> Option<u64> {
        self.replay.as_ref()?.journal.end_time
    }

    /// Where the replay first differed from its journal, if it did.
    pub fn replay_difference(&self) -> Option<&Error> {
        self.replay_difference.as_ref()
    }

    pub(super) fn admit_to_replay(&self, command: &Command) -> Result<(), ReplayError> {
        if self.is_replaying() && !is_allowed_in_replay(command) {
            return Err(ReplayError::ReadOnly);
        }
        Ok(())
    }

    /// The simulated time of the next entry. After the last, the end is due at once.
    pub(super) fn replay_due(&self) -> u64 {
        match &self.replay {
            Some(replay) => replay.next.as_ref().and_then(Entry::time).unwrap_or(0),
            None => u64::MAX,
        }
    }

    /// An entry that cannot be read or carried out ends the replay.
    pub(super) fn play_due_entries(&mut self) -> Result<(), Error> {
        while self.replay_due() <= self.installation.now() {
            if let Err(error) = self.play_next_entry() {
                self.replay = None;
                return Err(error);
            }
        }
        Ok(())
    }

    fn play_next_entry(&mut self) -> Result<(), Error> {
        let Some(replay) = &mut self.replay else {
            return Ok(());
        };
        let Some(entry) = replay.next.take() else {
            self.end_replay();
            return Ok(());
        };
        let place = replay.journal.place();
        replay.has_met_end = matches!(entry, Entry::End(..));
        if matches!(entry, Entry::Typed(..)) && !replay.verifier.has_unmatched_line() {
            // An action of this same moment may have ended the line.
            self.installation.run_until(self.installation.now());
            self.process_notices(Origin::Trainee)?;
        }
        self.verify(&entry, &place);
        self.play(entry).map_err(|error| error.at(place))?;
        if let Some(replay) = &mut self.replay {
            replay.next = replay.journal.next_entry()?;
        }
        Ok(())
    }

    /// A replay that differs goes on, so that the whole journal can still be seen.
    fn verify(&mut self, entry: &Entry, place: &str) {
        let Some(Replay { verifier, .. }) = &mut self.replay else {
            return;
        };
        let Some(difference) = verifier.compare(entry, &self.installation) else {
            return;
        };
        // Another release's HASH alone does not show that it went otherwise.
        if verifier.has_typing() || verifier.other_release().is_none() {
            let error = Error::new(Some(place.into()), ReplayError::Strayed(difference));
            self.announce(Event::Warning(error.to_string()));
            self.replay_difference = Some(error);
        }
    }

    fn play(&mut self, entry: Entry) -> Result<(), Error> {
        if entry.time().is_some_and(|at| at < self.installation.now()) {
            return Err(ReplayError::OutOfOrder.into());
        }
        match entry {
            Entry::State(text) => self.play_state(State::decode(&text)?),
            Entry::Rewind(_, moment) => self.play_rewind(moment)?,
            Entry::Do(_, action) => {
                let shown = action.to_string();
                self.installation.apply_written(action)?;
                self.announce(Event::Shown(shown));
                self.process_notices(Origin::Trainee)?;
            }
            Entry::Release(_) | Entry::Typed(..) | Entry::Check(..) => {}
            Entry::At(_) | Entry::End(..) => {}
        }
        Ok(())
    }

    fn play_state(&mut self, state: State) {
        self.installation = state.installation;
        if let Some(replay) = &mut self.replay {
            let now = self.installation.now();
            replay.verifier.start_from(now, state.section_names);
        }
        self.alarm_history = AlarmHistory::of(&self.installation);
        self.mark_log("the journal jumps to another state");
        self.reset_timeline();
        self.restart_pacing();
    }

    fn play_rewind(&mut self, moment: u64) -> Result<(), Error> {
        let now = self.installation.now();
        let duration = now.checked_sub(moment).ok_or(ReplayError::Forward)?;
        (self.installation, _) = self.timeline.rewind(now, duration)?;
        self.alarm_history.forget_after(moment);
        self.mark_log("the journal is rewound");
        self.restart_pacing();
        Ok(())
    }

    fn end_replay(&mut self) {
        let Some(replay) = self.replay.take() else {
            return;
        };
        let ending = if replay.has_met_end {
            Self::END_OF_JOURNAL
        } else {
            "the journal was cut short, and ends here"
        };
        self.announce(Event::Remark(ending.into()));
        if let Some(verdict) = verdict(&replay) {
            self.announce(Event::Remark(verdict));
        }
        self.set_paused(true);
    }
}

/// What there is to say of a journal that another release recorded.
fn verdict(replay: &Replay) -> Option<String> {
    let verifier = &replay.verifier;
    if !verifier.has_typing() && !replay.has_met_end {
        return Some(
            "the journal was cut short, and is of a release that kept too little to tell whether \
             this replay matched"
                .into(),
        );
    }
    let release = verifier.other_release()?;
    let outcome = if !verifier.has_differed() {
        "matched"
    } else if verifier.has_typing() {
        "did not match"
    } else {
        "ends with another HASH, and that release kept too little to tell why"
    };
    Some(format!(
        "br340 {release} recorded this journal, and its replay by {RELEASE} {outcome}"
    ))
}
