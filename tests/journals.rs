//! Recording and replaying, as commands.

mod desk;

use std::fs;
use std::io::Write;

use desk::Desk;

const SCRIPT: &str = "wait 3s\nload job job.s340\nattach cards deck\nattach printer listing\nwait 5s\ntype AUTO CARDS\nwait 9s\n\
                      save state\nfault pump-trip\nwait 20s\nrestore state\nforce TI101 140\nwait 30s\nrewind 10s\nwait 1s\ne HASH";

fn recorded() -> (Desk, String) {
    let desk = Desk::new();
    desk.put("job.s340", " INCLUDE \"extensions.s340\"\n WRITEN\n EXIT\n")
        .put("deck", "DUMP 2000 PRINTER\n")
        .put("script", SCRIPT);
    let (code, printed) = desk.br340(&["run", "script", "--record", "journal"]);
    assert_eq!(code, 0, "{printed}");
    (desk, printed)
}

#[test]
fn a_journal_replays_elsewhere_with_none_of_its_files_and_makes_none() {
    let ((desk, printed), elsewhere) = (recorded(), Desk::new());
    assert!(
        printed.contains("printer: 02000") && printed.lines().last().unwrap().starts_with("HASH: ")
    );
    assert_eq!(
        elsewhere
            .put("journal", desk.bytes("journal"))
            .br340(&["replay", "journal"]),
        (0, printed)
    );
    assert_eq!(fs::read_dir(elsewhere.path("")).unwrap().count(), 1);
}

#[test]
fn a_cut_journal_replays_up_to_the_cut() {
    let desk = recorded().0;
    let text = desk.text("journal");
    let cut = text.find("pump-trip").unwrap();
    let at_last_line = desk
        .put("cut", &text[..=text[..cut].rfind('\n').unwrap()])
        .br340(&["replay", "cut"]);
    assert!(
        at_last_line.0 == 0
            && at_last_line.1.contains("HASH: ")
            && at_last_line.1.contains("cut short"),
        "{at_last_line:?}"
    );
    assert_eq!(
        desk.put("cut", &text[..cut]).br340(&["replay", "cut"]),
        at_last_line
    );
    for length in [0, 5, 16, 500] {
        assert_eq!(
            desk.put("cut", &text[..length]).br340(&["replay", "cut"]).0,
            2
        );
    }
}

#[test]
fn an_altered_journal_is_caught_and_can_name_no_file() {
    let desk = recorded().0;
    let text = desk.text("journal");
    let replayed = |text: String| desk.put("altered", text).br340(&["replay", "altered"]);
    let (start, end) = text.split_at(text.rfind("{\"do\"").unwrap());
    let diverged = replayed(format!(
        "{start}{}",
        end.replacen("\"do\":[", "\"do\":[9", 1)
    ));
    assert!(
        diverged.0 != 0 && diverged.1.contains("altered:"),
        "{}",
        diverged.1
    );
    let last = text.rfind("{\"end\":[").unwrap();
    let time = text[last + 8..].split(',').next().unwrap();
    let inserted = |action: &str| {
        replayed(format!(
            "{}{{\"do\":[{time},{action}]}}\n{}",
            &text[..last],
            &text[last..]
        ))
    };
    assert!(matches!(inserted("{\"press\":\"s3\"}"), (1, why) if why.contains("diverged")));
    assert!(
        matches!(inserted("{\"save\":\"stolen\"}"), (2, why) if why.contains("not a journal entry"))
    );
    inserted("{\"attach\":[\"Punch\",[\"stolen\",\"Blank\"]]}");
    assert!(!desk.path("stolen").exists());
    assert!(
        desk.br340(&["run", "script", "--record", "deck"])
            .1
            .contains("deck is not a journal")
    );
}

/// Records a script, and checks that the replay prints the same. Gives the journal.
#[track_caller]
fn replays_alike(desk: &Desk, script: &str) -> String {
    desk.put("script", format!("{script}\ne HASH"));
    _ = fs::remove_file(desk.path("journal"));
    let run = desk.br340(&["run", "script", "--record", "journal"]);
    assert_eq!(run.0, 0, "{}", run.1);
    assert_eq!(desk.br340(&["replay", "journal"]), run);
    desk.text("journal")
}

fn states_in(journal: &str) -> usize {
    journal.matches("{\"state\"").count()
}

#[test]
fn a_rewind_takes_a_line_and_not_a_state() {
    let desk = Desk::new();
    let to_the_start = "force TI101 141\nwait 8s\nrewind 8s\n".repeat(3);
    let onward = "force TI101 141\nwait 5s\nrelease TI101\nwait 5s\nrewind 5s\n".repeat(3);
    let far = "wait 25min\nrewind 12min\nwait 1s";
    let journal = replays_alike(&desk, &format!("{to_the_start}{onward}{far}"));
    assert_eq!(states_in(&journal), 1);
    assert_eq!(journal.matches("{\"rewind\"").count(), 7);
}

#[test]
fn a_rewind_in_a_drill_replays_wherever_it_lands() {
    let desk = Desk::new();
    let there_and_back =
        (1..40).map(|seconds| format!("wait 40s\nrewind {}s\nrewind {seconds}s\n", 40 - seconds));
    let script = format!(
        "drill failed-sensor 1\n{}wait 45s",
        String::from_iter(there_and_back)
    );
    let journal = replays_alike(&desk, &script);
    assert!(journal.contains("{\"fault\""));
    assert!(states_in(&journal) < 10);
}

#[test]
fn a_journal_of_any_length_replays() {
    let (desk, printed) = recorded();
    let text = desk.text("journal");
    let (start, end) = text.split_at(text.find("{\"do\"").unwrap());
    let mut long = fs::File::create(desk.path("long")).unwrap();
    let padded = format!("{{\"at\":0}}{}\n", " ".repeat(1 << 20));
    let middle = std::iter::repeat_n(padded.as_str(), 260);
    for piece in [start].into_iter().chain(middle).chain([end]) {
        long.write_all(piece.as_bytes()).unwrap();
    }
    assert_eq!(desk.br340(&["replay", "long"]), (0, printed));
}

#[test]
fn a_replay_says_whether_it_matched_another_release_and_where_it_first_did_not() {
    let desk = Desk::new();
    let journal = replays_alike(
        &desk,
        "wait 5s\nforce TI101 141\nwait 10s\nd 3000 1\nwait 1s",
    );
    let release = concat!("\"", env!("CARGO_PKG_VERSION"), "\"");
    assert_eq!(
        journal.lines().nth(1).unwrap(),
        format!("{{\"release\":{release}}}")
    );
    let journal = journal.replace(release, "\"9.9.9\"");
    let replayed = |text: String| desk.put("other", text).br340(&["replay", "other"]);
    let (code, printed) = replayed(journal.clone());
    assert!(
        code == 0 && printed.contains("9.9.9") && printed.contains(" matched"),
        "{printed}"
    );

    let without = |words: &str| {
        let lines = journal.split_inclusive('\n');
        String::from_iter(lines.filter(|line| !line.contains(words)))
    };
    let alterations = [
        (
            journal.replace("\"141\"", "\"151\""),
            "other:6: the replay has diverged: at 08:00:07 it typed \"writer1 red: 0800 TI101 HIGH   151 F\", where",
        ),
        (
            without("\"force\""),
            "it had not typed \"writer1 red: 0800 TI101 HIGH",
        ),
        (
            without("SYSTEM STARTED"),
            "SYSTEM STARTED\", which the journal does not have",
        ),
        (
            without("\"deposit\""),
            "between 08:00:00 and 08:00:16 the machines",
        ),
    ];
    for (altered, why) in alterations {
        // These lines come by the wall clock, and would move the others.
        let lines = altered.split_inclusive('\n');
        let (code, printed) = replayed(lines.filter(|line| !line.starts_with("{\"at\"")).collect());
        assert!(code == 1 && printed.contains(why), "{why}: {printed}");
        assert!(printed.contains("HASH: ") && printed.contains("did not match"));
    }
}

#[test]
fn an_earlier_journal_is_kept_aside_and_a_wrong_call_leaves_it_alone() {
    let (desk, _) = recorded();
    let first = desk.bytes("journal");
    for wrong in [
        "no-script",
        "script --site nowhere",
        "script --modbus nonsense",
    ] {
        let call = format!("run {wrong} --record journal");
        assert_eq!(desk.br340(&Vec::from_iter(call.split(' '))).0, 2);
        assert_eq!(desk.bytes("journal"), first);
    }
    let (code, printed) = desk
        .put("short", "")
        .br340(&["run", "short", "--record", "journal"]);
    assert!(
        code == 0 && printed.contains("is kept as journal.old-1"),
        "{printed}"
    );
    assert_eq!(desk.bytes("journal.old-1"), first);
}
