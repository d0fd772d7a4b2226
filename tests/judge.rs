//! The judge against right and wrong ways of doing each drill, and what its debrief holds.

mod desk;

use std::fs;

use desk::{Desk, for_every_drill};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// A right way may include one small slip.
const LEAST_RIGHT_SCORE: u32 = 85;

/// One way of doing a drill, from its file in `tests/drill_ways/SITE`.
struct Way {
    heading: String,
    is_right: bool,
    seed: String,
    script: String,
}

/// Each opens with such a line as `=== right, seed 2: the clock is set last`.
fn ways(site: &str, drill: &str) -> Vec<Way> {
    let text = fs::read_to_string(format!("tests/drill_ways/{site}/{drill}.txt")).unwrap();
    let way = |part: &str| {
        let (heading, script) = part.split_once('\n').unwrap();
        let (verdict, rest) = heading.split_once(", seed ").unwrap();
        Way {
            heading: heading.into(),
            is_right: verdict == "right",
            seed: rest.split_once(':').unwrap().0.into(),
            script: script.into(),
        }
    };
    text.split("=== ").skip(1).map(way).collect()
}

impl Desk {
    fn attempt(&self, drill: &str, script: &str, more: &[&str]) -> (i32, String) {
        let arguments = [&["drill", drill, "--script", "script"], more].concat();
        self.put("script", script).br340(&arguments)
    }
}

fn check_ways(site: &str, drill: &str) {
    let desk = Desk::new();
    let ways = ways(site, drill);
    let right = ways.iter().filter(|way| way.is_right).count();
    assert!(right >= 2 && ways.len() - right >= 3, "{drill}");
    for way in ways {
        let options = ["--site", site, "--exam", "--seed", &way.seed];
        let (code, printed) = desk.attempt(drill, &way.script, &options);
        let heading = way.heading;
        let wanted = if way.is_right { 0 } else { 1 };
        assert_eq!(code, wanted, "{drill}: {heading}\n{printed}");
        assert!(!printed.contains("stopped at an error"), "{printed}");
        let is_marked_down = way.is_right && score(&printed) < LEAST_RIGHT_SCORE;
        assert!(!is_marked_down, "{drill}: {heading}\n{printed}");
    }
}

fn score(debrief: &str) -> u32 {
    let (_, rest) = debrief.split_once("score: ").unwrap();
    let (score, _) = rest.split_once('/').unwrap();
    score.parse().unwrap()
}

#[test]
fn every_drill_passes_its_right_ways_and_fails_its_wrong_ones() {
    for_every_drill(check_ways);
}

const HEAD: &str = "format = 1\nname = 'own'\ntitle = 'Own'\nbriefing = 'Do.'\nlimit = '1min'\n";

/// A drill whose steps are to set the data toggles to 1, 2 and so on.
fn toggling_drill(afters: &[&str]) -> String {
    let mut text = format!("{HEAD}answer = ''\n");
    for (number, after) in (1..).zip(afters) {
        text += &format!("[[step]]\ntask = 'Set {number}'\n");
        text += &format!("done = 'did \"set data {number}\"'\n{after}\n");
    }
    text
}

fn toggling(order: &[u32]) -> String {
    let line = |number| format!("wait 1s\nset data {number}\n");
    order.iter().map(line).collect()
}

proptest! {
    #![proptest_config(Config {
        cases: 24,
        rng_seed: RngSeed::Fixed(340),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn only_the_order_that_a_drill_states_matters(
        order in Just(vec![1, 2, 3, 4]).prop_shuffle()
    ) {
        let desk = Desk::new();
        let afters = ["after = []", "after = []", "after = [1]", "after = []"];
        desk.put("own.toml", toggling_drill(&afters));
        let (_, printed) = desk.attempt("own.toml", &toggling(&order), &[]);
        let place = |step| order.iter().position(|&other| other == step);
        let is_in_order = place(1) < place(3);
        prop_assert_eq!(printed.contains("100/100"), is_in_order, "{}", printed);
        prop_assert_eq!(printed.contains("OUT OF ORDER: Set 3"), !is_in_order);
        prop_assert!(!printed.contains("MISSED"));
    }
}

#[test]
fn steps_that_state_no_order_keep_that_of_their_file() {
    let desk = Desk::new();
    desk.put("own.toml", toggling_drill(&["", "", ""]));
    let (code, printed) = desk.attempt("own.toml", &toggling(&[2, 1]), &[]);
    assert_eq!(code, 1);
    let too_early = "OUT OF ORDER: Set 2. It counts only after \"Set 1\".";
    assert!(printed.contains(too_early), "{printed}");
    assert!(printed.contains("MISSED: Set 3"), "{printed}");
    assert_eq!(desk.attempt("own.toml", &toggling(&[2, 1, 2, 3]), &[]).0, 0);

    desk.put("own.toml", toggling_drill(&["", "after = [2]"]));
    let (code, printed) = desk.attempt("own.toml", "", &[]);
    assert!(code == 2 && printed.contains("own.toml:14"), "{printed}");
}

fn request(function: u32, point: u32, data: u32) -> String {
    format!("set function {function}\nset s31-36 {point}\nset s21-26 {data}\npress request\n")
}

#[test]
fn defeating_a_sound_alarm_is_a_mistake_unless_the_model_answer_does_it() {
    let desk = Desk::new();
    let answer = request(35, 2, 90);
    let step = "[[step]]\ntask = 'Wait'\ndone = 'RUN = 1'\nhold = '3s'\n";
    let drill = format!("{HEAD}setup = 'wait 5s'\nanswer = '''{answer}'''\n{step}");
    desk.put("own.toml", drill);
    for (script, score) in [
        (request(35, 1, 200), 70),
        (request(36, 1, 50), 70),
        (request(37, 1, 0), 70),
        (request(51, 1, 30), 70),
        (request(35, 1, 130), 100),
        (request(35, 2, 90), 100),
    ] {
        let (_, printed) = desk.attempt("own.toml", &format!("{script}wait 2s"), &[]);
        assert!(printed.contains(&format!("score: {score}/")), "{printed}");
    }
}

#[test]
fn a_request_that_waits_for_the_340_is_judged_when_it_is_obeyed() {
    let desk = Desk::new();
    let drill = |setup: &str| {
        format!(
            "{HEAD}setup = '''wait 5s\n{setup}'''\nanswer = ''
            uses = ['stop', 'resume', 'enter-loader', 'start']
            step = [{{ task = 'Wait', done = 'RUN = 1', hold = '30s' }}]"
        )
    };
    let (widen, show) = (request(35, 1, 200), request(11, 1, 100000));
    let reload = "wait 5s\npress enter-loader\npress start";
    let blank = "press stop\ndeposit 0-37777 0";
    for (setup, script, score) in [
        ("press stop", format!("{widen}wait 9s\npress resume"), 70),
        ("", format!("{widen}press stop\nwait 9s\npress resume"), 70),
        ("press stop", format!("{widen}{reload}"), 70),
        (blank, format!("{widen}{reload}"), 70),
        (blank, format!("{show}{reload}"), 100),
        // The reload brings back the wider limit, which has been charged already.
        (
            "",
            format!("{widen}wait 5s\npress stop\n{show}{reload}"),
            70,
        ),
        (
            "",
            [request(35, 1, 130), request(35, 1, 135)].join("wait 5s\n"),
            100,
        ),
    ] {
        desk.put("own.toml", drill(setup));
        let (_, printed) = desk.attempt("own.toml", &script, &[]);
        let wanted = format!("score: {score}/");
        assert!(printed.contains(&wanted), "{setup}\n{script}\n{printed}");
    }
}

#[test]
fn an_exam_refuses_a_script_of_its_own_and_the_setting_of_a_signal() {
    let desk = Desk::new();
    desk.put("answer", "press alarm");
    for line in ["do answer", "set drum.valve 1"] {
        let (_, printed) = desk.attempt("display-time", line, &["--exam"]);
        assert!(printed.contains("not allowed in an exam"), "{printed}");
    }
}

#[test]
fn a_result_that_a_script_gained_is_marked() {
    let desk = Desk::new();
    let answer = [request(21, 1, 100000), request(11, 1, 100000)].join("wait 1s\n");
    desk.attempt("display-time", &answer, &[]);
    let (_, list) = desk.br340(&["drill", "list"]);
    assert!(
        list.contains("passed, best 100 (1 try), by script"),
        "{list}"
    );
}

#[test]
fn time_outside_a_band_costs_by_the_minute() {
    let desk = Desk::new();
    let drill = format!(
        "{HEAD}answer = ''
        band = {{ point = 'LI101', low = 40, high = 70, cost = 20 }}
        event = [{{ after = '10s', do = 'force LI101 75' }}, {{ after = '40s', do = 'release all' }}]
        step = [{{ task = 'Wait', done = 'RUN = 1', hold = '50s' }}]"
    );
    let (_, printed) = desk.put("own.toml", drill).attempt("own.toml", "", &[]);
    assert!(
        printed.contains("LI101 was outside 40 to 70 for 30 s (-10)"),
        "{printed}"
    );
    assert!(printed.contains("score: 90/100"), "{printed}");
}

#[test]
fn a_number_takes_one_line_and_the_page_needs_no_other_file() {
    let desk = Desk::new();
    let digits = "set s11 2\nset s12 1\nset data 4\nset data 40\nset data 406\npress request";
    let (_, printed) = desk.attempt("cooling-loss", digits, &["--save", "page.html"]);
    let actions: Vec<&str> = printed
        .lines()
        .filter_map(|line| Some(line.split_once(" action  ")?.1))
        .collect();
    assert_eq!(
        actions,
        ["set function 21", "set data 406", "press request"]
    );

    let page = desk.text("page.html");
    assert_eq!(page.matches("class=\"pen\"").count(), 3);
    assert!(page.contains("press feed-stop") && page.contains("class=\"limit\""));
    assert!(!page.contains("src=") && !page.contains("href="));
}

#[test]
fn a_drill_that_is_drafted_from_a_journal_passes_its_own_answer_and_fails_idling() {
    let desk = Desk::new();
    let run =
        "wait 20s\nfault coolant-loss\nwait 20s\npress alarm\nwait 9s\npress feed-stop\nwait 9s";
    desk.put("run", run)
        .br340(&["run", "run", "--record", "journal"]);
    let draft = ["drill", "new", "Own Drill.toml", "--from", "journal"];
    assert_eq!(desk.br340(&draft).0, 0);
    let (_, printed) = desk.br340(&["drill", "Own Drill.toml", "--demo"]);
    assert!(
        printed.contains("100/100") && printed.contains("fault coolant-loss"),
        "{printed}"
    );
    assert_eq!(desk.attempt("Own Drill.toml", "", &[]).0, 1);
    assert!(
        desk.br340(&draft)
            .1
            .contains("is not empty, and would be replaced")
    );
}
