//! `export`, as a script uses it.

mod desk;

use desk::Desk;

fn rows(desk: &Desk, name: &str) -> Vec<Vec<String>> {
    let mut table = csv::ReaderBuilder::new()
        .has_headers(false)
        .from_path(desk.path(name))
        .unwrap();
    table
        .records()
        .map(|row| row.unwrap().iter().map(String::from).collect())
        .collect()
}

#[test]
fn alarms_are_what_the_340_typed_on_this_station() {
    let desk = Desk::new();
    desk.runs(
        "reactor",
        "wait 5s\nforce TI101 141\nwait 9s\nsave state\nforce TI101 50\nwait 9s\nrewind 9s\n\
         drill cooling-loss guided 1\nwait 2min\nexport alarms drill.csv\ndrill leave\n\
         halt\nforce FI101 0\nwait 9s\nexport alarms own.csv",
    );
    let own = rows(&desk, "own.csv");
    assert_eq!(
        own[0],
        [
            "time",
            "tag",
            "name",
            "condition",
            "value",
            "unit",
            "text",
            "ribbon",
            "elapsed_seconds"
        ]
    );
    assert_eq!(
        own[1][..8],
        ["08:00", "", "", "", "", "", "0800 SYSTEM STARTED", "black"]
    );
    let alarm = [
        "08:00",
        "TI101",
        "Reactor temperature",
        "HIGH",
        "141",
        "F",
        "0800 TI101 HIGH   141 F",
        "red",
    ];
    assert_eq!((&own[2][..8], own.len()), (&alarm.map(String::from)[..], 3));
    assert!((5..14).contains(&own[2][8].parse::<u32>().unwrap()));
    assert!(desk.text("drill.csv").contains("FI102") && !desk.text("drill.csv").contains("141"));

    desk.runs("reactor", "restore state\nexport alarms own.csv");
    assert_eq!(rows(&desk, "own.csv")[2][..8], alarm);
}

#[test]
fn alarms_reach_further_back_than_the_paper() {
    let desk = Desk::new();
    let swings = "force TI101 141\nwait 4s\nforce TI101 124\nwait 4s\n".repeat(510);
    desk.runs(
        "reactor",
        &format!("wait 5s\n{swings}export alarms all.csv"),
    );
    assert_eq!(rows(&desk, "all.csv").len(), 2 + 1020);
}

#[test]
fn trends_have_their_times_and_a_gap_for_a_bad_sensor() {
    let desk = Desk::new();
    let script = "force FI101 -1.5\nwait 4s\nfault thermocouple-open\nwait 3s\nexport trends \"two points.csv\" fi101 TI101\n\
        wait 1h\nexport trends all.csv";
    assert!(
        desk.runs("reactor", script)
            .contains("two points.csv: 3 samples of 2 points")
    );
    let two = rows(&desk, "two points.csv");
    assert_eq!(
        two[0],
        ["time", "elapsed_seconds", "FI101 (GPM)", "TI101 (F)"]
    );
    assert_eq!(two[1][..3], ["08:00:02", "2", "-1.5"]);
    assert!((two[2][3].parse::<f64>().unwrap() - 124.4).abs() < 1.0);
    assert_eq!(two[3], ["08:00:06", "6", "-1.5", ""]);
    let all = rows(&desk, "all.csv");
    assert_eq!(
        (all.len(), all[0].len(), &*all[1][0], &*all[900][0]),
        (901, 30, "08:30:08", "09:00:06")
    );
}

#[test]
fn a_sites_own_words_cannot_become_formulas() {
    let desk = Desk::new();
    desk.put(
        "site.toml",
        "format = 1\nname = 'own'\npoints = 'points.csv'\n\
         [computer]\ncore = 16384\ndrum = 32768\nprogram = 'standard'\n[plant]\nmodel = 'reactor'",
    )
    .put("points.csv", "tag,name,unit,signal,min,max,low\nT1,\"＝SUM(1,2);@A1\",=1+1,reactor.temperature,-200,200,0");
    desk.runs(".", "force T1 -50\nwait 9s\nexport alarms alarms.csv");
    assert_eq!(
        rows(&desk, "alarms.csv")[2][1..6],
        ["T1", "'＝SUM(1,2);'@A1", "LOW", "-50", "'=1+1"]
    );
    assert!(desk.text("alarms.csv").starts_with('\u{feff}'));
    desk.runs(".", "export alarms alarms.csv");
}

#[test]
fn only_an_export_of_the_same_kind_is_replaced_unasked() {
    let desk = Desk::new();
    desk.put("mine.csv", "time,TI101\n1,2\n")
        .runs("reactor", "export alarms alarms.csv");
    desk.refuses("export trends mine.csv", "use export -f");
    desk.refuses("export alarms mine.csv", "not an export of alarms");
    desk.refuses("export trends alarms.csv", "not an export of trends");
    desk.refuses("export -f trends mine.csv TI1O1", "did you mean TI101?");
    desk.refuses("export alarm x.csv", "alarms, trends");
    desk.refuses("export alarms nowhere/x.csv", "cannot write");
    assert_eq!(desk.text("mine.csv"), "time,TI101\n1,2\n");
    desk.runs(
        "reactor",
        "export -f trends mine.csv\nwait 2s\nexport trends mine.csv TI101",
    );
    assert_eq!(rows(&desk, "mine.csv").len(), 2);
    assert!(
        !desk.path("br340").exists(),
        "a run leaves the state folder alone"
    );
}
