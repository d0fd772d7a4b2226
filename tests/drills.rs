//! Every drill against its model answer and against doing nothing or everything; and the drill command itself.

mod desk;

use desk::{Desk, for_every_drill};

fn names(desk: &Desk) -> Vec<String> {
    desk.br340(&["drill", "list"])
        .1
        .lines()
        .map(|line| line.split(' ').next().unwrap().into())
        .collect()
}

impl Desk {
    fn attempt(&self, drill: &str, script: &str, more: &[&str]) -> (i32, String) {
        self.put("script", script)
            .br340(&[&["drill", drill, "--script", "script"], more].concat())
    }
}

/// The actions of a saved debrief, as a script that gives them at the same times.
fn actions_of(debrief: &str) -> String {
    let debrief: serde_json::Value = serde_json::from_str(debrief).unwrap();
    let mut script = String::new();
    let mut now = 0.0;
    for entry in debrief["timeline"].as_array().unwrap() {
        if entry["kind"] == "action" {
            let then = entry["seconds"].as_f64().unwrap();
            let command = entry["text"].as_str().unwrap();
            script += &format!("wait {:.1}s\n{command}\n", then - now);
            now = then;
        }
    }
    script
}

#[test]
fn every_model_answer_passes_in_every_variant_and_idling_fails() {
    for_every_drill(|site, name| {
        let desk = Desk::new();
        for seed in ["1", "2", "3"] {
            let options = ["--site", site, "--seed", seed];
            let (code, printed) = desk.br340(&[&["drill", name, "--demo"], &options[..]].concat());
            assert!(code == 0 && printed.contains("score: 100/100"), "{printed}");
            // Idling lasts until the time limit, and Oak Ridge's are long.
            if site == "msre" && seed != "1" {
                continue;
            }
            let (code, printed) = desk.attempt(name, "", &options);
            assert!(
                code == 1 && printed.contains("FAIL") && printed.contains("MISSED"),
                "{printed}"
            );
        }
    });
}

#[test]
fn every_model_answer_passes_as_an_exam() {
    for_every_drill(|site, name| {
        let desk = Desk::new();
        desk.br340(&[
            "drill",
            name,
            "--site",
            site,
            "--demo",
            "--save",
            "demo.json",
        ]);
        let script = actions_of(&desk.text("demo.json"));
        let (code, printed) = desk.attempt(name, &script, &["--site", site, "--exam"]);
        assert!(code == 0 && printed.contains("score: 100/100"), "{printed}");
    });
}

/// A script that presses each of these buttons in turn.
fn presses(buttons: &str) -> String {
    let press = |button| format!("press {button}\nwait 2s\n");
    buttons.split(' ').map(press).collect()
}

#[test]
fn pressing_everything_fails_every_drill() {
    for_every_drill(|site, name| {
        let desk = Desk::new();
        let operators = "alarm request cancel freeze connect s3 s4";
        let plant = match site {
            "reactor" => "p101a-start p101b-start feed-stop p102-start trip-reset hand-trip cycle",
            _ => {
                "servo-off servo-on mode-run mb1-start mb3-stop cp-start fp-start scram scram-reset"
            }
        };
        let panel = "enter-loader start aux-start resume";
        let every_function: String = (11..=57)
            .filter(|code| (1..=7).contains(&(code % 10)))
            .map(|code| format!("set function {code}\npress request\nwait 3s\npress alarm\n"))
            .collect();
        for script in [
            presses(operators).repeat(8),
            presses(&format!("{operators} {plant} {panel}")).repeat(3),
            every_function.repeat(2),
        ] {
            let script = script + "wait 1min\ndrill end";
            let (code, printed) = desk.attempt(name, &script, &["--site", site]);
            assert!(code == 1 && printed.contains("FAIL"), "{printed}");
            assert!(!printed.contains("stopped at an error"), "{printed}");
        }
    });
}

#[test]
fn a_way_round_is_refused_in_an_exam_and_costs_a_pass_otherwise() {
    let desk = Desk::new();
    for line in [
        "force TI101 120",
        "clear all",
        "rewind 1s",
        "deposit 5 5",
        "type HELP",
        "show faults",
        "hint",
        "save s",
        "load -e",
        "link 0060",
    ] {
        let (code, printed) =
            desk.attempt("display-time", &format!("wait 2s\n{line}"), &["--exam"]);
        assert!(
            code == 1 && printed.contains("script:2: that is not allowed in an exam"),
            "{line}: {printed}"
        );
    }
    let answer =
        "set function 21\npress request\nwait 1s\nset function 11\npress request\nwait 1s\n";
    assert!(
        desk.attempt("display-time", &format!("clear all\n{answer}"), &[])
            .1
            .contains("score: 70/100  FAIL")
    );
    assert!(
        desk.attempt(
            "display-time",
            &format!("press s3\nwait 1s\nrewind 1s\n{answer}"),
            &[]
        )
        .1
        .contains("score: 100/100")
    );
}

#[test]
fn the_debrief_is_saved_and_the_list_shows_progress() {
    let desk = Desk::new();
    let late = "expect PI104\nwait 40s\npress alarm\npress s3\nset function 15\nset s31-36 22\npress request";
    let (code, printed) = desk.attempt("acknowledge", late, &["--save", "debrief.md"]);
    assert_eq!(code, 1);
    insta::assert_snapshot!(printed + &desk.text("debrief.md"));
    assert_eq!(
        desk.attempt(
            "acknowledge",
            &late.replace("40s", "1s"),
            &["--exam", "--save", "debrief.json"]
        )
        .0,
        0
    );
    let saved: serde_json::Value = serde_json::from_str(&desk.text("debrief.json")).unwrap();
    assert!(
        saved["score"] == 90
            && saved["trend"]["tag"] == "PI104"
            && saved["timeline"][0]["kind"] == "event",
        "{saved}"
    );
    desk.br340(&["drill", "lineup", "--demo"]);
    let list = desk.br340(&["drill", "list"]).1;
    assert!(
        list.contains("passed exam, best 90 (2 tries)")
            && list.matches("not tried").count() == names(&desk).len() - 1,
        "{list}"
    );
}

#[test]
fn a_copied_drill_runs_and_each_mistake_in_it_has_its_line() {
    let desk = Desk::new();
    let text = desk.br340(&["drill", "acknowledge", "--print"]).1;
    assert_eq!(
        desk.put("mine.toml", &text)
            .br340(&["drill", "mine.toml", "--demo"])
            .0,
        0
    );
    let mistakes = [
        ("limit = \"5min\"", "limit = \"5\"", "not a duration"),
        ("hint = \"Press a", "hnt = \"Press a", "unknown field `hnt`"),
        ("\"acknowledged\"", "\"lamp:alarn = on\"", "the lamps are"),
        ("\"acknowledged\"", "\"lamp:alarm is on\"", "is no test"),
        ("do = \"force", "do = \"forse", "did you mean force?"),
        (
            "is point {point}",
            "is point {pont}",
            "no variant gives {pont}",
        ),
        ("8s..25s", "25s..8s", "the shorter time comes first"),
        ("set function 15\n", "set function 99\n", "from 0 to 7"),
        ("expect \"COUNT\"", "attach printer stolen", "but no more"),
        ("page = \"operator\"", "page = \"lobby\"", "the pages are"),
    ];
    for (right, wrong, why) in mistakes {
        let line = 1 + text[..text.find(right).unwrap()].matches('\n').count();
        let (code, printed) = desk
            .put("mine.toml", text.replacen(right, wrong, 1))
            .br340(&["drill", "mine.toml", "--demo"]);
        assert!(
            code == 2 && printed.contains(why) && printed.contains(&format!("mine.toml:{line}:")),
            "{wrong}, line {line}: {printed}"
        );
    }
    // A variant is checked even if this seed does not choose it.
    assert!(
        desk.put("mine.toml", text.replace("\"TI103\"", "\"TI193\""))
            .br340(&["drill", "mine.toml", "--demo"])
            .1
            .contains("TI193")
    );
}

fn drill_that_waits_for(condition: &str) -> String {
    format!(
        r#"format = 1
name = "compare"
title = "Compare"
briefing = "Wait."
limit = "10min"
answer = "wait 1s"

[[step]]
task = "Wait"
done = "{condition}"
"#
    )
}

#[test]
fn a_condition_compares_any_decimal_target() {
    let desk = Desk::new();
    let attempt = |condition| {
        desk.put("compare.toml", drill_that_waits_for(condition));
        desk.br340(&["drill", "compare.toml", "--demo"])
    };
    for holds in ["TI101.MV > 1", "FQ104 > 3", "feed.level < 99", "TIME > 5"] {
        let (code, printed) = attempt(holds);
        assert_eq!(code, 0, "{holds}: {printed}");
    }
    for fails in ["TI101.MV > 100", "FQ104 > 9000"] {
        let (code, printed) = attempt(fails);
        assert!(
            code == 1 && printed.contains("MISSED"),
            "{fails}: {printed}"
        );
    }
    let (_, printed) = attempt("A > 5");
    assert!(printed.contains("A is not a decimal number"), "{printed}");
}
