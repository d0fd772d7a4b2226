//! Each check can fail. A sound transcript is doctored as a faulty 340 would have left it.

use std::sync::LazyLock;

use crate::checker::{Rule, check};
use crate::desk::{Desk, GLANCE};
use crate::site::Site;
use crate::site_files::Kind;
use crate::time::{MINUTE, SECOND};
use crate::transcript::{Deed, Level, Line, Look, Press, State, Transcript};

static SOUND: LazyLock<(Site, Transcript)> = LazyLock::new(sound_case);

const PT1: usize = 0;
const PT2: usize = 1;
const PT3: usize = 2;

fn pass(desk: &mut Desk, time: u64) {
    for _ in 0..time / GLANCE {
        desk.wait(GLANCE);
    }
}

fn press(desk: &mut Desk, press: Press) {
    desk.perform(Deed::Press(press));
    pass(desk, 15 * SECOND);
}

fn drive(desk: &mut Desk, point: usize, state: State, value: i64) {
    desk.perform(Deed::Drive(point, Level { state, value }));
}

fn rest(desk: &mut Desk, time: u64) {
    pass(desk, time);
    desk.list_off_scan();
    desk.perform(Deed::Rest);
    desk.wait(GLANCE);
}

/// A made-up site in which PT1 has priority 1, PT2 has 3, and neither they nor PT3 have a delay.
fn sound_case() -> (Site, Transcript) {
    let folder = tempfile::tempdir().unwrap();
    Kind::Plain.write(folder.path(), 1);
    let path = folder.path().join("points.csv");
    let table = std::fs::read_to_string(&path).unwrap();
    let mut rows: Vec<String> = table.lines().map(String::from).collect();
    for (number, priority) in [(1, 1), (2, 3), (3, 2)] {
        rows[number] = format!("PT{number},PSI,steady,0,1000,1,250,750,5,{priority},");
    }
    std::fs::write(&path, rows.join("\n")).unwrap();

    let site = Site::read(folder.path(), Kind::Plain);
    let mut desk = Desk::new(&site, folder.path());
    rest(&mut desk, 10 * SECOND);
    raise_alarms(&mut desk);
    make_entries(&mut desk);
    reload_and_audit(&mut desk);
    end_the_shift(&mut desk);
    let transcript = desk.transcript;
    (site, transcript)
}

fn raise_alarms(desk: &mut Desk) {
    drive(desk, PT1, State::High, 9500);
    drive(desk, PT2, State::Low, 500);
    pass(desk, 30 * SECOND);
    drive(desk, PT1, State::Normal, 4000);
    desk.perform(Deed::HandTrip);
    rest(desk, MINUTE);
}

fn make_entries(desk: &mut Desk) {
    press(desk, Press::request(35, 1, 7777));
    press(desk, Press::request(77, 0, 0));
    press(desk, Press::request(21, 0, 0));
    press(desk, Press::request(13, 4, 20_000));
    press(desk, Press::request(37, 4, 0));
    press(desk, Press::request(51, 3, 100));
    rest(desk, MINUTE);
}

fn reload_and_audit(desk: &mut Desk) {
    desk.perform(Deed::Reload);
    rest(desk, MINUTE);
    press(desk, Press::request(52, 0, 0));
    rest(desk, MINUTE);
    press(desk, Press::request(12, 1, 0));
    press(desk, Press::cancel(12, 1, 0));
    rest(desk, MINUTE);
}

fn end_the_shift(desk: &mut Desk) {
    press(desk, Press::request(34, 0, 155_730));
    drive(desk, PT3, State::Normal, 6000);
    rest(desk, 12 * MINUTE);
}

#[track_caller]
fn assert_breaks(rule: Rule, words: &str, doctor: impl FnOnce(&mut Transcript)) {
    let (site, sound) = &*SOUND;
    let mut transcript = sound.clone();
    doctor(&mut transcript);
    let breaches = check(site, &transcript);
    let mut of_the_rule = breaches.iter().filter(|breach| breach.rule == rule);
    let is_found = of_the_rule.any(|breach| breach.what.contains(words));
    assert!(is_found, "no {rule:?} with {words:?} in {breaches:#?}");
}

/// The place of the first line that opens with these words.
fn place(transcript: &Transcript, words: &str) -> usize {
    let mut lines = transcript.lines.iter();
    let place = lines.position(|line| line.text.starts_with(words));
    place.unwrap_or_else(|| panic!("no {words:?} in\n{transcript}"))
}

fn remove(transcript: &mut Transcript, words: &str) -> Line {
    transcript.lines.remove(place(transcript, words))
}

fn retype(transcript: &mut Transcript, words: &str, text: &str) {
    let place = place(transcript, words);
    transcript.lines[place].text = text.into();
}

fn double(transcript: &mut Transcript, words: &str) {
    let place = place(transcript, words);
    let line = transcript.lines[place].clone();
    transcript.lines.insert(place, line);
}

fn delay(transcript: &mut Transcript, words: &str, time: u64) {
    let mut line = remove(transcript, words);
    line.finished = line.finished.start + time..line.finished.end + time;
    transcript.lines.push(line);
    transcript.lines.sort_by_key(|line| line.finished.end);
}

/// Retypes the row that lies this far below a title.
fn retype_row(transcript: &mut Transcript, title: &str, row: usize, text: &str) {
    let place = place(transcript, title) + row;
    transcript.lines[place].text = text.into();
}

/// The looks from some time after a deed, for a while.
fn looks_after(
    transcript: &mut Transcript,
    deed: Deed,
    span: [u64; 2],
) -> impl Iterator<Item = &mut Look> {
    let at = transcript.times(deed).next().unwrap();
    let looks = transcript.looks.iter_mut();
    looks.filter(move |look| (at + span[0]..at + span[1]).contains(&look.at))
}

fn request(code: u64, subject: u64, data: u64) -> Deed {
    Deed::Press(Press::request(code, subject, data))
}

#[test]
fn the_sound_transcript_breaks_no_rule() {
    let (site, transcript) = &*SOUND;
    let breaches = check(site, transcript);
    assert!(breaches.is_empty(), "{breaches:#?}\n{transcript}");
}

#[test]
fn a_trip_that_is_late_or_does_not_hold_breaks_rule_1() {
    for (span, words) in [
        ([0, SECOND], "did not trip"),
        ([SECOND, MINUTE], "nobody had reset"),
    ] {
        assert_breaks(Rule::Protection, words, |transcript| {
            for look in looks_after(transcript, Deed::HandTrip, span) {
                look.is_tripped = false;
            }
        });
    }
}

#[test]
fn an_alarm_that_is_lost_or_untrue_breaks_rule_2() {
    assert_breaks(Rule::Alarms, "at least 1", |it| {
        _ = remove(it, "PT1 HIGH 9")
    });
    assert_breaks(Rule::Alarms, "at most 1", |it| double(it, "PT1 HIGH 9"));
    assert_breaks(Rule::Alarms, "never so", |it| {
        retype(it, "PT1 HIGH 9", "PT1 HIGH 960.0 PSI")
    });
    assert_breaks(Rule::Alarms, "last line", |it| _ = remove(it, "PT1 NORMAL"));
}

#[test]
fn an_urgent_alarm_that_waits_breaks_rule_2() {
    assert_breaks(Rule::Alarms, "within 10 s", |it| {
        delay(it, "UZ101", 9 * SECOND)
    });
    assert_breaks(Rule::Alarms, "went ahead of PT1", |transcript| {
        delay(transcript, "PT2 LOW", 10 * SECOND);
        delay(transcript, "PT1 HIGH 9", 20 * SECOND);
    });
}

#[test]
fn an_answer_that_is_missing_or_unasked_for_breaks_rule_3() {
    assert_breaks(Rule::Requests, "no fitting answer", |it| {
        _ = remove(it, "ILLEGAL CODE")
    });
    assert_breaks(Rule::Requests, "fits no press", |it| {
        double(it, "ILLEGAL CODE")
    });
    assert_breaks(Rule::Requests, "no fitting answer", |it| {
        retype(it, "PT4 OFF SCAN", "NO ENTRY")
    });
    assert_breaks(Rule::Requests, "was not typed", |it| {
        retype(it, "TREND POINTS", "NO ENTRY")
    });
    assert_breaks(Rule::Requests, "never ends", |it| {
        it.deeds.push((MINUTE, Deed::NoRest))
    });
}

#[test]
fn an_entry_that_takes_three_seconds_breaks_rule_3() {
    let span = [0, 3 * SECOND];
    assert_breaks(Rule::Requests, "High(0) is 7500", |transcript| {
        for look in looks_after(transcript, request(35, 1, 7777), span) {
            look.limits[0][1] = Some(7500);
        }
    });
    assert_breaks(Rule::Requests, "time was not set", |transcript| {
        for look in looks_after(transcript, request(34, 0, 155_730), span) {
            look.clock = 490 * MINUTE;
        }
    });
    assert_breaks(Rule::Requests, "display ignored", |transcript| {
        for look in looks_after(transcript, request(21, 0, 0), span) {
            look.display = "blank".into();
        }
    });
}

#[test]
fn a_log_that_is_dropped_breaks_rule_3() {
    assert_breaks(Rule::Requests, "no log", |it| _ = remove(it, "HOURLY LOG"));
    assert_breaks(Rule::Requests, "after 9 rows", |it| {
        retype_row(it, "HOURLY LOG", 10, "")
    });
}

#[test]
fn a_log_that_is_untrue_breaks_rule_4() {
    let title = "8-HOUR LOG";
    assert_breaks(Rule::Logs, "can have been read", |it| {
        retype(it, title, "8-HOUR LOG, AVERAGES")
    });
    assert_breaks(Rule::Logs, "minutes", |it| {
        retype(it, title, "8-HOUR LOG, AVERAGES, PARTIAL, 99 MIN")
    });
    assert_breaks(Rule::Logs, "no 8-hour log", |it| _ = remove(it, title));
    assert_breaks(Rule::Logs, "the average was", |it| {
        retype_row(it, title, 3, "PT3 600.0 PSI")
    });
    assert_breaks(Rule::Logs, "readings", |it| {
        retype_row(it, title, 1, "PT1 NO READINGS")
    });
    assert_breaks(Rule::Logs, "not so", |it| {
        retype_row(it, "HOURLY LOG", 1, "PT1 500.0 PSI")
    });
}

#[test]
fn an_entry_that_a_reload_loses_breaks_rule_5() {
    assert_breaks(Rule::Survival, "High(0) is 7500", |transcript| {
        for look in looks_after(transcript, Deed::Reload, [0, MINUTE]) {
            look.limits[0][1] = Some(7500);
        }
    });
    assert_breaks(Rule::Survival, "OffScan(3) is 0", |it| {
        it.off_scan.last_mut().unwrap().1.clear()
    });
    assert_breaks(Rule::Survival, "Shelved(2) is 0", |it| {
        retype_row(it, "SHELVED POINTS", 1, "")
    });
    assert_breaks(Rule::Survival, "the table was", |it| {
        _ = remove(it, "PT5 5")
    });
}

#[test]
fn a_boot_that_is_silent_or_stops_breaks_rule_5() {
    assert_breaks(Rule::Survival, "did not start", |it| {
        _ = remove(it, "SYSTEM STARTED")
    });
    assert_breaks(Rule::Survival, "did not say", |it| {
        _ = remove(it, "RELOADED")
    });
    assert_breaks(Rule::Survival, "by itself", |it| {
        it.looks.last_mut().unwrap().is_running = false
    });
}

#[test]
fn an_optimiser_that_fails_or_moves_at_the_wrong_times_breaks_rule_6() {
    assert_breaks(Rule::Control, "during a trip", |transcript| {
        for look in looks_after(transcript, Deed::HandTrip, [30 * SECOND, MINUTE]) {
            look.set_point = Some(126.0);
        }
    });
    assert_breaks(Rule::Control, "had no cause", |it| {
        retype(it, "ILLEGAL CODE", "PROGRAM PROFIT OVERRAN, STOPPED")
    });
    assert_breaks(Rule::Control, "did not take", |it| {
        it.deeds.push((MINUTE, Deed::Entrust))
    });
}
