//! The operator's guide as a table: what each press should make the 340 type.

use super::paper::Typed;
use crate::site::Site;
use crate::transcript::{Button, Press, Writer};

/// The words by which a line is known.
#[derive(PartialEq)]
pub enum Reply {
    /// A line of writer 1 that answers one press, and opens with these words.
    Own(String),
    /// A line of either writer that holds these words. It serves all who asked before it.
    Shared(String),
}

pub enum Expected {
    /// The display answers, and nothing is typed.
    Silence,
    Refusal,
    /// One of these lines.
    Obedience(Vec<Reply>),
    /// The guide does not say whether these settings will do.
    Either(Vec<Reply>),
}

impl Reply {
    pub fn fits(&self, line: &Typed) -> bool {
        match self {
            Self::Own(words) => line.writer == Writer::One && opens_with(&line.text, words),
            Self::Shared(words) => line.text.contains(words),
        }
    }
}

fn opens_with(text: &str, words: &str) -> bool {
    let rest = text.strip_prefix(words);
    rest.is_some_and(|rest| rest.is_empty() || rest.starts_with([' ', ',']))
}

fn own(words: impl Into<String>) -> Vec<Reply> {
    vec![Reply::Own(words.into())]
}

fn shared(choices: &[&str]) -> Vec<Reply> {
    let reply = |words: &&str| Reply::Shared((*words).into());
    choices.iter().map(reply).collect()
}

/// The point that S31-36 name, if there is one.
pub fn point_of(site: &Site, press: &Press) -> Option<usize> {
    let number = press.subject as usize;
    (1..=site.points).contains(&number).then(|| number - 1)
}

/// The seconds since midnight that S21-26 give, if they are a time of day.
pub fn second_of_day(press: &Press) -> Option<u64> {
    let [hours, minutes, seconds] = [press.count(), press.data / 100 % 100, press.data % 100];
    let is_a_time = hours < 24 && minutes < 60 && seconds < 60;
    is_a_time.then_some(hours * 3600 + minutes * 60 + seconds)
}

pub fn expected(site: &Site, press: &Press) -> Expected {
    let names_a_point = matches!(press.code, 11 | 12 | 13 | 15 | 35 | 36 | 37 | 51);
    match (press.button, point_of(site, press)) {
        _ if site.is_reactor() && matches!(press.code, 47 | 53..=56) => of_program_press(press),
        (Button::Request, Some(point)) if names_a_point => of_point_request(site, press, point),
        (Button::Request, None) if press.code == 12 => Expected::Either(shared(&[""])),
        (Button::Request, _) => of_request(site, press),
        (Button::Cancel, point) => of_cancel(site, press, point),
    }
}

/// The reactor's programs. The operator gives periods of under a minute.
fn of_program_press(press: &Press) -> Expected {
    let name = match (press.code, press.subject) {
        (47, _) | (_, 1) => "OPTIMISER",
        (_, 2) => "PROFIT",
        _ => return Expected::Refusal,
    };
    let news = |words: &str| Reply::Own(format!("PROGRAM {name} {words}"));
    let mode = press.data / 100_000;
    Expected::Obedience(match (press.button, press.code) {
        (Button::Cancel, 47) => vec![news("OFF")],
        (Button::Request, 47) if mode == 0 => vec![news("OFF")],
        (Button::Request, 47) if mode <= 2 => vec![news(&format!("MODE {mode}"))],
        (Button::Request, 53) => ["STARTED", "IS OFF", "IS ALREADY RUNNING"].map(news).into(),
        (Button::Cancel, 53) | (Button::Request, 54) => vec![news("STOPPED")],
        (Button::Request, 55) if press.data == 0 => vec![news("ON DEMAND")],
        (Button::Request, 55) => vec![news(&format!("EVERY {} S", press.data))],
        (Button::Request, 56) => vec![news(&format!("PRIORITY {}", press.data))],
        _ => return Expected::Refusal,
    })
}

fn of_point_request(site: &Site, press: &Press, point: usize) -> Expected {
    let tag = site.tag(point);
    let decimals = site.scale(point).decimals;
    let value = press.data as f64 / 10f64.powi(decimals);
    let value = format!("{value:.*}", decimals as usize);
    Expected::Obedience(match press.code {
        11 => return Expected::Silence,
        // The trend log has no title. Its rows are checked when it is typed alone.
        12 => shared(&[""]),
        13 => return Expected::Either(own("TREND POINTS")),
        15 => shared(&["COUNT "]),
        35 => own(format!("{tag} HIGH LIMIT {value}")),
        36 => own(format!("{tag} LOW LIMIT {value}")),
        37 => own(format!("{tag} OFF SCAN")),
        51 if (1..=480).contains(&press.data) => {
            own(format!("{tag} SHELVED FOR {} MIN", press.data))
        }
        _ => return Expected::Refusal,
    })
}

fn of_request(site: &Site, press: &Press) -> Expected {
    let Press { subject, data, .. } = *press;
    let is_octal = !subject.to_string().contains(['8', '9']);
    Expected::Obedience(match press.code {
        25..=27 | 45 | 46 if !site.has_pdp14() => {
            return Expected::Either(shared(&[
                "NO PDP-14 PROGRAM",
                "PDP-14 STOPPED",
                "0 PDP-14 INPUTS",
            ]));
        }
        14 if !site.is_reactor() => return Expected::Either(shared(&["LINEUP COMPLETE"])),
        14 => shared(&["LINEUP COMPLETE", "NO LINEUP", "LINEUP CANCELLED"]),
        16 if site.is_reactor() && subject == 2 => shared(&[
            "FIC101 SET POINT",
            "FIC101 DID NOT FOLLOW",
            "MOVES CANCELLED",
            "OUTPUTS FROZEN",
        ]),
        17 if site.is_reactor() && data <= 255 => {
            return Expected::Either(own(format!("SC101 {data} OF 255")));
        }
        21 => return Expected::Silence,
        22 => shared(&["DEMAND LOG"]),
        23 => shared(&["ALARM SUMMARY"]),
        24 => shared(&["OUT-OF-LIMITS LOG"]),
        25 => shared(&["PDP-14 RUNNING"]),
        26 => own("RESET REQUESTED"),
        27 => shared(&["INPUTS CHECKED"]),
        31 if is_octal => return Expected::Silence,
        32 if is_octal => shared(&[&format!("{subject:05} ")]),
        33 if is_octal => own(format!("{subject:05} {data:010o} WAS")),
        34 if second_of_day(press).is_some() => own("TIME ENTERED"),
        41 => shared(&["PROCESSOR TEST PASSED"]),
        // These two may come upon a fault that the operator has put there.
        42 => shared(&["CORE TEST"]),
        43 => shared(&["DRUM TEST"]),
        44 => shared(&["I/O TEST PASSED"]),
        45 => shared(&["ROM READ BACK, CORRECT"]),
        46 if is_octal => shared(&[&format!("ROM {subject:04} ")]),
        52 => shared(&["SHELVED POINTS"]),
        _ => return Expected::Refusal,
    })
}

fn of_cancel(site: &Site, press: &Press, point: Option<usize>) -> Expected {
    let or_nothing =
        |words: String| vec![Reply::Own(words), Reply::Own("NOTHING TO CANCEL".into())];
    let cancelled = or_nothing(format!("FUNCTION {} CANCELLED", press.code));
    Expected::Obedience(match (press.code, point) {
        (11 | 21 | 31, _) | (35 | 36, Some(_)) => return Expected::Silence,
        (12, _) => shared(&["TREND LOG CANCELLED", "NOTHING TO CANCEL"]),
        (13, _) => return Expected::Either(own("TREND POINTS")),
        (14, _) => return Expected::Either(own("LINEUP CANCELLED")),
        (16, _) => return Expected::Either(own("SET POINT MOVES CANCELLED")),
        (37, Some(point)) => own(format!("{} ON SCAN", site.tag(point))),
        (51, Some(point)) => or_nothing(format!("{} UNSHELVED", site.tag(point))),
        (25 | 27 | 45 | 46, _) if !site.has_pdp14() => return Expected::Either(cancelled),
        (15 | 22..=25 | 27 | 32 | 41..=46 | 52, _) => cancelled,
        _ => return Expected::Refusal,
    })
}
