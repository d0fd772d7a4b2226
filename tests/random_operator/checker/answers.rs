//! Pairs each press with the line that answers it. A line such as `ILLEGAL CODE` does not say
//! which press it is for, so this looks for any pairing that leaves no press out.

use super::Case;
use super::paper::Typed;
use super::replies::{Expected, Reply, expected};
use super::uptime::Cause;
use crate::time::Span;
use crate::transcript::{Button, Press, Writer};

const SHELF_PLACES: usize = 16;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Outcome {
    Obeyed,
    /// Its settings were wrong, and the 340 said so.
    Refused,
    /// It was answered or lost, in a way that does not tell whether it took effect.
    Unsure,
    Unanswered,
}

pub struct Request {
    pub at: u64,
    pub press: Press,
    pub outcome: Outcome,
    /// When the line that answers it alone was finished.
    pub answered_at: Option<u64>,
}

/// One round's presses, and which of its lines could answer each.
pub struct Pairing<'a> {
    presses: Vec<(u64, Press)>,
    /// A line that refuses several requests is here once for each.
    pub answers: Vec<&'a Typed>,
    /// For each press, the answers that fit it. Those that confirm it come first.
    choices: Vec<Vec<usize>>,
    /// For each answer, the press that has it.
    pub owners: Vec<Option<usize>>,
}

pub fn match_answers(case: &Case) -> Vec<Request> {
    let mut requests = Vec::new();
    for round in &case.rounds {
        let pairing = Pairing::new(case, round);
        let numbers = 0..pairing.presses.len();
        requests.extend(numbers.map(|number| pairing.request(case, number, round)));
    }
    requests
}

impl<'a> Pairing<'a> {
    pub fn new(case: &'a Case, round: &Span) -> Self {
        let presses = case.transcript.presses();
        let presses: Vec<_> = presses.filter(|(at, _)| round.contains(at)).collect();
        let lines = case.paper.on(Writer::One, round);
        let answers: Vec<_> = lines
            .flat_map(|line| vec![line; presses_answered(line)])
            .collect();
        let choices = |&(at, press): &(u64, Press)| choices(case, at, &press, &answers, round);
        let mut pairing = Self {
            choices: presses.iter().map(choices).collect(),
            owners: vec![None; answers.len()],
            presses,
            answers,
        };
        // A press that has an answer keeps one, so those that need one go first. Among them the
        // latest do, since they have the least choice, and so the right press is blamed.
        let mut order: Vec<usize> = (0..pairing.presses.len()).rev().collect();
        order.sort_by_key(|&number| {
            let (at, press) = pairing.presses[number];
            needs_no_line(case, at, &press, round)
        });
        for number in order {
            pairing.find_answer(number, &mut vec![false; pairing.answers.len()]);
        }
        pairing.use_up_sound_answers();
        pairing
    }

    /// Takes a free answer, or one whose owner can find another.
    fn find_answer(&mut self, press: usize, tried: &mut [bool]) -> bool {
        let mut choices = self.choices[press].clone();
        choices.sort_by_key(|&answer| self.owners[answer].is_some());
        for answer in choices {
            if std::mem::replace(&mut tried[answer], true) {
                continue;
            }
            if self.owners[answer].is_none_or(|owner| self.find_answer(owner, tried)) {
                self.owners[answer] = Some(press);
                return true;
            }
        }
        false
    }

    /// Moves presses from answers that could have come unasked to those that could not.
    fn use_up_sound_answers(&mut self) {
        for answer in 0..self.answers.len() {
            if self.owners[answer].is_none() && needs_a_press(self.answers[answer]) {
                self.find_owner(answer, &mut vec![false; self.presses.len()]);
            }
        }
    }

    fn find_owner(&mut self, answer: usize, tried: &mut [bool]) -> bool {
        for press in 0..self.presses.len() {
            if !self.choices[press].contains(&answer) || std::mem::replace(&mut tried[press], true)
            {
                continue;
            }
            if let Some(old) = self.answer_of(press) {
                if !needs_a_press(self.answers[old]) {
                    self.owners[old] = None;
                } else if !self.find_owner(old, tried) {
                    continue;
                }
            }
            self.owners[answer] = Some(press);
            return true;
        }
        false
    }

    fn answer_of(&self, press: usize) -> Option<usize> {
        self.owners.iter().position(|&owner| owner == Some(press))
    }

    fn is_confirmed(&self, case: &Case, number: usize) -> bool {
        let line = self.answer_of(number).map(|answer| self.answers[answer]);
        line.is_some_and(|line| confirms(case, &self.presses[number].1, line))
    }

    /// A restart may have doubled the confirmation of a like press, and a shelving ends by itself.
    fn may_have_failed(&self, case: &Case, number: usize, round: &Span) -> bool {
        let (at, press) = self.presses[number];
        let lines = || self.choices[number].iter().map(|&line| self.answers[line]);
        let may_be_unasked = |line: &Typed| line.is_doubtful || line.rest() == "UNSHELVED";
        let may_be_refused = lines().any(|line| line.text.starts_with("BUSY, REQUEST"));
        lines().any(|line| may_be_unasked(line) && confirms(case, &press, line))
            && (may_be_refused || needs_no_line(case, at, &press, round))
    }

    fn request(&self, case: &Case, number: usize, round: &Span) -> Request {
        let (at, press) = self.presses[number];
        let answer = self.answer_of(number);
        // One confirmation for two like presses could be either's.
        let has_rival = (0..self.presses.len()).any(|other| {
            let fits = |answer: usize| confirms(case, &self.presses[other].1, self.answers[answer]);
            answer.is_some_and(fits) && !self.is_confirmed(case, other)
        });
        let is_sure = !has_rival && !self.may_have_failed(case, number, round);
        let outcome = if self.is_confirmed(case, number) && is_sure {
            Outcome::Obeyed
        } else if answer.is_none() && !needs_no_line(case, at, &press, round) {
            Outcome::Unanswered
        } else if matches!(expected(case.site, &press), Expected::Refusal) {
            Outcome::Refused
        } else {
            Outcome::Unsure
        };
        Request {
            at,
            press,
            outcome,
            answered_at: answer.map(|answer| self.answers[answer].at()),
        }
    }
}

fn presses_answered(line: &Typed) -> usize {
    let count = line.text.strip_prefix("BUSY, REQUESTS REFUSED: ");
    count.and_then(|count| count.parse().ok()).unwrap_or(1)
}

/// Whether it is a line that only a press can bring. `OFF SCAN` is not, since it is also a state.
pub fn needs_a_press(line: &Typed) -> bool {
    let marks = [
        "ILLEGAL CODE",
        "NO ENTRY",
        "BUSY,",
        "TIME ENTERED",
        "HIGH LIMIT",
        "LOW LIMIT",
        "ON SCAN",
        "SHELVED FOR",
        "TREND POINTS",
        "RESET REQUESTED",
        "FUNCTION ",
        "PROGRAM OPTIMISER ",
        "PROGRAM PROFIT ",
    ];
    // A restart may name a function that had been answered, but had not yet ended.
    // A program that fails is stopped unasked.
    let endings = ["BY THE RESTART", ", STOPPED"];
    let is_ending = endings.iter().any(|words| line.text.ends_with(words));
    !line.is_doubtful && !is_ending && marks.iter().any(|mark| line.text.contains(mark))
}

fn replies(case: &Case, press: &Press) -> Vec<Reply> {
    match expected(case.site, press) {
        Expected::Obedience(replies) | Expected::Either(replies) => replies,
        Expected::Silence | Expected::Refusal => Vec::new(),
    }
}

fn confirms(case: &Case, press: &Press, line: &Typed) -> bool {
    let is_own = |reply: &Reply| matches!(reply, Reply::Own(_)) && reply.fits(line);
    replies(case, press).iter().any(is_own)
}

fn choices(case: &Case, at: u64, press: &Press, answers: &[&Typed], round: &Span) -> Vec<usize> {
    let later = || (0..answers.len()).filter(|&answer| answers[answer].at() > at);
    let confirming = later().filter(|&answer| confirms(case, press, answers[answer]));
    let refusing = later().filter(|&answer| may_refuse(case, at, press, answers[answer], round));
    confirming.chain(refusing).collect()
}

/// A refusal has to have a reason.
fn may_refuse(case: &Case, at: u64, press: &Press, line: &Typed, round: &Span) -> bool {
    let may_be_wrong = matches!(
        expected(case.site, press),
        Expected::Refusal | Expected::Either(_)
    );
    let shelvings = case
        .transcript
        .presses()
        .take_while(|&(earlier, _)| earlier < at);
    let not_done = format!("FUNCTION {} NOT DONE, THE DRUM CANNOT BE READ", press.code);
    match line.text.as_str() {
        "ILLEGAL CODE" | "NO ENTRY" => may_be_wrong,
        "NO ENTRY, OUTPUTS FROZEN" => matches!(press.code, 16 | 17),
        "NO ENTRY, THE SHELF IS FULL" => {
            let shelvings = shelvings.filter(|(_, earlier)| earlier.is(Button::Request, 51));
            press.is(Button::Request, 51) && shelvings.count() >= SHELF_PLACES
        }
        text if text == not_done => case.uptime.has_drum_fault(round),
        text => text.starts_with("BUSY, REQUEST"),
    }
}

/// Whether a press is accounted for without a line of its own.
fn needs_no_line(case: &Case, at: u64, press: &Press, round: &Span) -> bool {
    let since = at..round.end;
    let lines = case.paper.within(&since);
    let is_served = |reply: &Reply| {
        matches!(reply, Reply::Shared(_)) && lines.iter().any(|line| reply.fits(line))
    };
    let code = press.code;
    let is_cancelled = case
        .paper
        .says(&format!("FUNCTION {code} CANCELLED"), &since)
        && case.transcript.presses().any(|(later, cancel)| {
            since.contains(&later)
                && press.button == Button::Request
                && cancel.is(Button::Cancel, code)
        });
    let is_ended = case
        .paper
        .says(&format!("FUNCTION {code:02} ENDED BY THE RESTART"), &since);
    // Allowance: the line that says so may find the queue full, and is then counted as lost.
    let may_be_ended =
        case.uptime.restarts_in(&since) > 0 && case.paper.says("MESSAGES LOST", &since);
    // Allowance: a reload says that it lost the requests that were waiting.
    let is_lost = case.uptime.last_boot_in(&since).is_some();
    // Allowance: a panel without power can take no press.
    let is_unpowered = case
        .uptime
        .of(Cause::Power)
        .any(|outage| outage.contains(&at));
    matches!(expected(case.site, press), Expected::Silence)
        || replies(case, press).iter().any(is_served)
        || is_cancelled
        || is_ended
        || may_be_ended
        || is_lost
        || is_unpowered
}
