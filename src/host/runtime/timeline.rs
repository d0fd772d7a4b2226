//! The recent past, for `rewind`: a copy of the installation every ten minutes, and every action
//! since the oldest.

use std::collections::VecDeque;

use crate::command::WrittenAction;
use crate::drill::{Judge, Origin};
use crate::host::Error;
use crate::installation::{Installation, Notice};
use crate::text::parse::{self, MINUTE, SECOND};

const CHECKPOINT_INTERVAL: u64 = 10 * MINUTE;
/// How far back it always reaches, unless the actions since then outgrow [`MAX_ACTION_BYTES`].
pub(super) const REACH: u64 = 60 * MINUTE;
pub(super) const MAX_ACTION_BYTES: usize = 24 << 20;

#[derive(Debug, thiserror::Error)]
pub enum RewindError {
    #[error("not rewound: there is no mistake to undo")]
    NoMistake,
    #[error("not rewound: there is nothing to go back to yet")]
    NoPast,
    #[error("not rewound: it can go back only {}", parse::show_duration(*.reach))]
    TooFar { reach: u64 },
}

struct PastAction {
    at: u64,
    origin: Origin,
    action: WrittenAction,
}

/// A moment before any action of that moment, and the actions from then until the next checkpoint.
struct Checkpoint {
    installation: Installation,
    judge: Option<Judge>,
    actions: Vec<PastAction>,
    /// The size of the actions.
    bytes: usize,
}

impl Checkpoint {
    fn new(installation: &Installation, judge: Option<&Judge>) -> Self {
        Self {
            installation: installation.clone(),
            judge: judge.cloned(),
            actions: Vec::new(),
            bytes: 0,
        }
    }

    fn time(&self) -> u64 {
        self.installation.now()
    }

    /// Drops the actions from `moment` on, and runs a copy up to it through those that are left.
    fn replay_to(&mut self, moment: u64) -> Result<(Installation, Option<Judge>), Error> {
        self.actions.retain(|past| past.at < moment);
        self.bytes = self.actions.iter().map(|past| past.action.size()).sum();
        let mut installation = self.installation.clone();
        let mut judge = self.judge.clone();
        for past in &self.actions {
            run_to(&mut installation, judge.as_mut(), past.at);
            installation.apply_written(past.action.clone())?;
            judge_notices(&mut installation, judge.as_mut(), past.origin);
        }
        run_to(&mut installation, judge.as_mut(), moment);
        Ok((installation, judge))
    }
}

pub struct Timeline {
    /// The oldest first.
    checkpoints: VecDeque<Checkpoint>,
}

impl Timeline {
    pub fn new(installation: &Installation, judge: Option<&Judge>) -> Self {
        Self {
            checkpoints: [Checkpoint::new(installation, judge)].into(),
        }
    }

    /// The simulated time of the next checkpoint.
    pub fn due(&self) -> u64 {
        let last = self.checkpoints.back();
        last.map_or(0, |last| last.time() + CHECKPOINT_INTERVAL)
    }

    /// Called when time has just passed.
    pub fn checkpoint_if_due(&mut self, installation: &Installation, judge: Option<&Judge>) {
        let now = installation.now();
        if now < self.due() {
            return;
        }
        self.checkpoints
            .push_back(Checkpoint::new(installation, judge));
        while let Some(second) = self.checkpoints.get(1)
            && second.time() + REACH <= now
        {
            self.checkpoints.pop_front();
        }
    }

    pub fn record(&mut self, at: u64, origin: Origin, action: WrittenAction) {
        // A drill's own events are not kept, since its judge starts them again.
        if origin != Origin::Drill
            && let Some(last) = self.checkpoints.back_mut()
        {
            last.bytes += action.size();
            last.actions.push(PastAction { at, origin, action });
        }
        while self.action_bytes() > MAX_ACTION_BYTES {
            self.checkpoints.pop_front();
        }
    }

    fn action_bytes(&self) -> usize {
        self.checkpoints.iter().map(|point| point.bytes).sum()
    }

    /// The installation and its judge as they were, before whatever was done at that very moment.
    pub fn rewind(
        &mut self,
        now: u64,
        duration: u64,
    ) -> Result<(Installation, Option<Judge>), Error> {
        let Some(moment) = now.checked_sub(duration) else {
            return Err(self.out_of_reach(now).into());
        };
        let is_early_enough = |checkpoint: &Checkpoint| checkpoint.time() <= moment;
        let Some(index) = self.checkpoints.iter().rposition(is_early_enough) else {
            return Err(self.out_of_reach(now).into());
        };
        self.checkpoints.truncate(index + 1);
        self.checkpoints[index].replay_to(moment)
    }

    fn out_of_reach(&self, now: u64) -> RewindError {
        let oldest = self.checkpoints.front().map_or(now, Checkpoint::time);
        match now - oldest {
            0 => RewindError::NoPast,
            reach @ ..=SECOND => RewindError::TooFar { reach },
            reach => RewindError::TooFar {
                reach: reach / SECOND * SECOND,
            },
        }
    }
}

/// Takes the installation's notices, shows them to the judge, and lets it act if it is due to.
/// Gives all that happened, and who caused it.
pub fn judge_notices(
    installation: &mut Installation,
    judge: Option<&mut Judge>,
    origin: Origin,
) -> Vec<(Origin, Notice)> {
    let mut notices = take_notices(installation, origin);
    let Some(judge) = judge else {
        return notices;
    };
    observe(judge, &notices, installation);
    if judge.due() <= installation.now() {
        judge.tick(installation);
        let caused = take_notices(installation, Origin::Drill);
        observe(judge, &caused, installation);
        notices.extend(caused);
    }
    notices
}

fn take_notices(installation: &mut Installation, origin: Origin) -> Vec<(Origin, Notice)> {
    let notices = installation.take_notices().into_iter();
    notices.map(|notice| (origin, notice)).collect()
}

fn observe(judge: &mut Judge, notices: &[(Origin, Notice)], installation: &Installation) {
    for (origin, notice) in notices {
        judge.observe(notice, *origin, installation);
    }
}

fn run_to(installation: &mut Installation, mut judge: Option<&mut Judge>, time: u64) {
    while installation.now() < time {
        let judge_due = judge.as_deref().map_or(u64::MAX, Judge::due);
        installation.run_until(time.min(judge_due));
        judge_notices(installation, judge.as_deref_mut(), Origin::Drill);
    }
}
