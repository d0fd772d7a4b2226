//! Operations control: a site's functional programs, their calculated points, and the operator's
//! functions for them.

mod desk;

use std::fmt::Write;

use desk::Desk;

/// A site whose point 1 is calculated, and is high above 60. The others read 50.
fn site_with_points(points: usize, programs: &[(&str, &str, &str)]) -> Desk {
    let desk = Desk::new();
    let mut settings = String::from(
        "format = 1
        name = 'mine'
        points = 'points.csv'
        contacts = 'contacts.csv'
        signal = [
            { name = 'level', kind = 'constant', value = 50 },
            { name = 'door', kind = 'constant', value = 0 },
            { name = 'horn', kind = 'constant', value = 0 },
        ]
        [computer]
        program = 'standard'
        drum = 49152
        high_speed_multiplexer = true
        ",
    );
    for (file, keys, text) in programs {
        let (name, _) = file.split_once('.').unwrap();
        let keys = keys.replace(", ", "\n");
        writeln!(
            settings,
            "[[program]]\nname = '{name}'\nfile = '{file}'\n{keys}"
        )
        .unwrap();
        desk.put(file, text.replace("; ", "\n      "));
    }
    let mut table = String::from("tag,unit,signal,sensor,min,max,decimals,high\n");
    table += "SUM,KW,,calculated,0,100,1,60\n";
    for point in 2..=points {
        writeln!(table, "P{point},KW,level,,0,100,1,60").unwrap();
    }
    let contacts = "address,tag,kind,signal,on,off
        I3.1,DOOR,contact,door,OPEN,SHUT
        O2.3,HORN,output,horn,,";
    desk.put("site.toml", settings)
        .put("points.csv", table)
        .put("contacts.csv", contacts);
    desk
}

/// Each program is its file, its keys and its text. In FORTRAN, `; ` parts the statements.
fn site(programs: &[(&str, &str, &str)]) -> Desk {
    site_with_points(2, programs)
}

/// A program that types its name and how many times it has run.
fn counter(name: char) -> String {
    format!("      N = N + 1; TYPE 1, N\n    1 FORMAT (1H{name}, I4); END")
}

const COPY: &str = "      CALL RESULT (1, POINTF(2)); END";
const LOOP: &str = "    1 GO TO 1; END";

/// Sums sines and roots for some seconds, nearly all of them inside the library.
fn series(name: char) -> String {
    format!(
        "      S = 0.; DO 1 I = 1, 300\n    1 S = S + SIN(FLOAT(I))*SQRT(FLOAT(I)); \
         TYPE 2, S\n    2 FORMAT (1H{name}, F14.7); END"
    )
}

fn request(code: u8, number: usize, data: &str) -> String {
    format!("set function {code}\nset s31-36 {number}\nset s21-26 {data}\npress request\nwait 6s\n")
}

/// What a device typed, with single spaces. Times are left in.
fn typed(printed: &str, device: &str) -> Vec<String> {
    let text = |line: &str| {
        let (_, text) = line.strip_prefix(device)?.split_once(": ")?;
        Some(text.split_whitespace().collect::<Vec<_>>().join(" "))
    };
    printed.lines().filter_map(text).collect()
}

#[track_caller]
fn assert_has(printed: &str, lines: &[&str]) {
    let spaced = printed.split_whitespace().collect::<Vec<_>>().join(" ");
    let mut rest = spaced.as_str();
    for line in lines {
        let Some((_, after)) = rest.split_once(line) else {
            panic!("no {line:?}, in order, in\n{printed}");
        };
        rest = after;
    }
}

#[test]
fn programs_run_at_their_periods_and_in_order_of_priority() {
    let desk = site(&[
        ("a.f", "every = '20s', priority = 3", &counter('A')),
        ("b.f", "every = '40s', priority = 1", &counter('B')),
        ("c.f", "", &counter('C')),
    ]);
    let printed = desk.runs(".", "wait 50s\nshow programs");
    assert_eq!(
        typed(&printed, "writer2"),
        ["B 1", "A 1", "A 2", "B 2", "A 3"]
    );
    assert_has(
        &printed,
        &["1 a 20s 3 08:00:4", "3 idle", "3 c on demand 5 - - 0 idle"],
    );
}

#[test]
fn a_program_can_keep_to_the_time_of_day() {
    let desk = site(&[
        ("a.f", "every = '10min', at = '02:03'", &counter('A')),
        ("b.f", "every = '24h', at = '08:05'", &counter('B')),
    ]);
    let entry = request(34, 0, "120000");
    let script = format!("wait 14min\nshow programs\n{entry}wait 4min\nshow programs");
    let printed = desk.runs(".", &script);
    assert_has(
        &printed,
        &[
            "08:13:00", "s 2 idle", "08:05:00", "12:03:00", "s 3 idle", "s 1 idle",
        ],
    );
}

#[test]
fn programs_and_a_job_interrupt_one_another_inside_the_library() {
    let sum: f64 = (1..=300).map(f64::from).map(|i| i.sin() * i.sqrt()).sum();
    let quick = "      X = EXP(SIN(1.)); CALL RESULT (1, X); END";
    let desk = site(&[
        ("slow.f", "every = '1h', priority = 3", &series('S')),
        ("urgent.f", "priority = 2", &series('U')),
        ("quick.f", "every = '1s', priority = 1", quick),
    ]);
    desk.put("job.f", series('J').replace("; ", "\n      "));
    let script = format!(
        "wait 40s\nload job job.f\nwait 4s\nset function 53\nset s31-36 1\npress request\n\
         wait 2s\n{}wait 2min\nassert SUM 2.3",
        request(53, 2, "0")
    );
    let printed = desk.runs(".", &script);
    let sums = ['S', 'U', 'S', 'J'].map(|name| format!("{name} {sum:.7}"));
    assert_has(&printed, &sums.each_ref().map(String::as_str));
}

#[test]
fn more_programs_than_blocks_take_turns_and_keep_their_variables() {
    let names = ['A', 'B', 'C', 'D', 'E', 'F', 'G', 'H', 'I', 'J'];
    let files = names.map(|name| format!("{name}.f"));
    let texts = names.map(|name| counter(name).replace("TYPE", "CALL WAIT (2.); TYPE"));
    let programs: Vec<_> = (0..names.len())
        .map(|number| (&*files[number], "every = '1min'", &*texts[number]))
        .collect();
    let printed = site(&programs).runs(".", "wait 2min\nwait 55s");
    let mut lines = typed(&printed, "writer2");
    lines.sort();
    let runs = |name| (1..=3).map(move |run| format!("{name} {run}"));
    assert_eq!(lines, Vec::from_iter(names.into_iter().flat_map(runs)));
}

#[test]
fn a_program_that_fails_or_overruns_is_stopped_and_the_rest_go_on() {
    let desk = site(&[
        ("spin.f", "every = '10s', priority = 1", LOOP),
        ("zero.f", "every = '5s'", "      X = 0.; Y = 1./X; END"),
        ("doze.f", "every = '20s'", "      CALL WAIT (30.); END"),
        ("copy.f", "every = '2s', priority = 9", COPY),
        ("once.f", "", LOOP),
        ("wrong.f", "every = '1h'", "      CALL RESULT (2, 1.); END"),
    ]);
    let script = format!(
        "wait 1min\n{}set level 70\nwait 3min\nshow programs",
        request(53, 5, "0")
    );
    let printed = desk.runs(".", &script);
    assert_has(
        &printed,
        &[
            "red: 0800 PROGRAM SPIN OVERRAN, STOPPED",
            "PROGRAM DOZE OVERRAN, STOPPED",
            "0801 P2 HIGH 70.0 KW",
            "0803 PROGRAM ONCE OVERRAN, STOPPED",
            "stopped: overran",
            "stopped: failed at line 2",
        ],
    );
    assert_has(&printed, &["LINE 2: DIVISION BY ZERO"]);
    assert_has(&printed, &["THERE IS NO CALCULATED POINT 2"]);
    assert_has(
        &printed,
        &["ZERO FAILED AT LINE 2, STOPPED", "0803 SUM HIGH 70.0 KW"],
    );
    assert!(!printed.contains("COPY"), "{printed}");
}

#[test]
fn the_operator_runs_stops_and_retimes_programs_and_a_reload_keeps_that() {
    let mode = "      CALL MODE (M, NEW); TYPE 1, M, NEW\n    1 FORMAT (4HMODE, 2I2); END";
    let desk = site(&[
        ("a.f", "every = '1h'", &counter('A')),
        ("b.f", "every = '1h'", &counter('B')),
        (
            "c.f",
            "every = '20s', function = 47, modes = ['watch','act']",
            mode,
        ),
    ]);
    let steps = [
        (53, 1, "0", "PROGRAM A STARTED"),
        (54, 2, "0", "PROGRAM B STOPPED"),
        (55, 1, "013000", "PROGRAM A EVERY 90 MIN"),
        (55, 1, "000000", "PROGRAM A ON DEMAND"),
        (55, 1, "006000", "ILLEGAL CODE"),
        (55, 1, "020000", "PROGRAM A EVERY 2 H"),
        (56, 1, "000012", "PROGRAM A PRIORITY 12"),
        (56, 1, "000100", "NO ENTRY"),
        (53, 4, "0", "ILLEGAL CODE"),
        (53, 3, "0", "PROGRAM C IS OFF, GIVE IT A MODE"),
        (47, 0, "300000", "ILLEGAL CODE"),
        (47, 0, "200000", "PROGRAM C MODE 2, ACT"),
    ];
    let mut script = String::from("wait 8s\n");
    script.extend(steps.map(|(code, number, data, _)| request(code, number, data)));
    script += "wait 20s\npress stop\npress enter-loader\npress start\nwait 15s\nshow programs\n";
    script += "press cancel\nwait 1min";
    let printed = desk.runs(".", &script);
    assert_has(&printed, &steps.map(|(.., answer)| answer));
    assert_has(&printed, &["A 2", "MODE 2 1", "MODE 2 0", "MODE 2 1"]);
    assert_has(
        &printed,
        &["a 2h 12", "stopped", "idle, act", "PROGRAM C OFF"],
    );
    assert_eq!(printed.matches("MODE 2 ").count(), 3, "{printed}");
}

#[test]
fn a_calculated_point_is_quiet_until_it_has_a_value_and_then_is_like_any_other() {
    let desk = site(&[("copy.f", "", COPY)]);
    let script = format!(
        "wait 10s\nassert SUM none\n{}set level 65.4\nwait 2s\n{}assert SUM 65.4\n{}{}\
         export trends trends.csv SUM\nassert DISPLAY \"+0065 INSTRUMENT\"",
        request(22, 0, "0"),
        request(53, 1, "0"),
        request(22, 0, "0"),
        request(11, 1, "100000"),
    );
    let printed = desk.runs(".", &script);
    assert_has(&printed, &["SUM OFF SCAN", "red: 0800 SUM HIGH 65.4 KW"]);
    assert_has(&printed, &["SUM OFF SCAN", "SUM 65.4 KW HIGH"]);
    let trends = desk.text("trends.csv");
    assert!(
        trends.contains(",2,\n") && trends.ends_with(",65.4\n"),
        "{trends}"
    );

    let (code, printed) = desk
        .put("force", "force SUM 1")
        .br340(&["run", "force", "--site", "."]);
    assert!(code == 2 && printed.contains("has no sensor"), "{printed}");
}

#[test]
fn programs_reach_contacts_and_peripherals() {
    let text = "      CALL CONTAC (1, I); CALL FROZEN (J); CALL RELAY (2, 3, I, K); READ 1, L; \
                PRINT 1, I, J, K, L\n    1 FORMAT (4I3); END";
    let desk = site(&[("relay.f", "", text)]);
    desk.put("cards.txt", "  7\n  8\n");
    let run = request(53, 1, "0");
    let script = format!(
        "attach card-reader cards.txt\nwait 5s\n{run}set door 1\n{}press connect\nwait 1s\n\
         assert HORN off\n{run}assert HORN on",
        request(14, 0, "0")
    );
    assert_eq!(
        typed(&desk.runs(".", &script), "printer"),
        ["0 1 1 7", "1 0 0 8"]
    );
}

#[test]
fn a_program_may_be_in_assembly() {
    let body = " INCLUDE \"extensions.s340\"\nN: WORD 0\nGO: LOD A,L 1\n ADM N\n LOD A N\n \
                WRITEN\n WRITE =\"DONE\"\n EXIT\n END GO";
    let desk = site(&[
        ("plain.s340", "every = '10s'", body),
        ("moved.s340", "every = '1h'", &format!(" REL\n{body}")),
    ]);
    let lines = typed(&desk.runs(".", "wait 18s"), "writer2");
    let count = |line: &str| lines.iter().filter(|other| *other == line).count();
    assert_eq!(
        [count("0800 1"), count("0800 2"), count("0800 DONE")],
        [2, 1, 3]
    );
}

#[test]
fn programs_run_in_every_layout() {
    for (points, layout) in [
        (30, "Station"),
        (300, "Plain"),
        (600, "Tight"),
        (1300, "Far"),
    ] {
        let programs = [
            ("copy.f", "every = '5s'", COPY),
            ("a.f", "every = '9s'", &counter('A')),
        ];
        let desk = site_with_points(points, &programs);
        assert_has(&desk.br340(&["site", "check", "."]).1, &[layout]);
        let printed = desk.runs(".", "wait 15s\nforce P2 70\nwait 20s");
        assert_has(&printed, &["P2 HIGH", "SUM HIGH 70.0"]);
        assert_has(&printed, &["A 1", "A 2", "A 3"]);
    }
}

#[test]
fn power_may_fail_at_any_moment() {
    let busy = "      DO 1 I = 1, 20\n    1 X = SQRT(POINTF(2)**2); CALL RESULT (1, X); END";
    let files = ["a.f", "b.f", "c.f", "d.f"];
    let desk = site(&files.map(|file| (file, "every = '4s'", busy)));
    let mut script = String::from("wait 5s\n");
    for failure in 0..150 {
        let moment = 1 + failure * 7919 % 3000;
        writeln!(script, "wait {moment}ms\nfault power\nwait 1s\nclear power").unwrap();
    }
    script += "wait 3min\nset level 42\nwait 10s\nassert SUM 42.0\nshow programs";
    let fault = "[[fault]]\nname = 'power'\nmachine = 'power'";
    desk.put("site.toml", desk.text("site.toml") + fault);
    let printed = desk.runs(".", &script);
    assert_has(&printed, &["ENDED BY THE RESTART"]);
    assert!(!printed.contains("  stopped"), "{printed}");
    assert!(!printed.contains("STOPPED"), "{printed}");
    assert!(!printed.contains("HIGH"), "{printed}");
}

#[test]
fn a_program_that_the_drum_spoils_is_not_run() {
    let desk = site(&[("a.f", "", &counter('A'))]);
    // The program follows operations control, beyond the standard program's 600 tracks.
    let script = format!(
        "wait 3s\ndeposit drum:640-5 0\n{}wait 5s",
        request(53, 1, "0")
    );
    let printed = desk.runs(".", &script);
    assert_has(
        &printed,
        &["PROGRAM A CANNOT BE READ FROM THE DRUM, STOPPED"],
    );
    assert_eq!(typed(&printed, "writer2"), [""; 0]);
}

#[test]
fn the_trend_functions_take_an_address() {
    let script = format!(
        "wait 3s\ndeposit 3000 1234.\ndeposit 3001 -5\n{}assert DISPLAY \"+1234 MEMORY VALUE\"\n\
         {}{}{}wait 10s\n{}",
        request(11, 3000, "100000"),
        request(13, 3000, "020000"),
        request(13, 1, "020000"),
        request(12, 3000, "0"),
        request(11, 101, "100000"),
    );
    let printed = Desk::new().runs("reactor", &script);
    assert_has(
        &printed,
        &["TREND POINTS 03000 TI101 03001", "ILLEGAL CODE"],
    );
    assert_has(
        &printed,
        &["0800 03000 1234", "0800 TI101 124 F", "0800 03001 -5"],
    );
}

#[test]
fn site_check_names_what_is_wrong_with_a_program() {
    let large = "      DIMENSION X(2100); X(1) = 0.; END";
    for (file, keys, text, why) in [
        ("a.f", "every = '10ms'", COPY, "1s"),
        (
            "a.f",
            "priority = 0",
            COPY,
            "from 1, the most urgent, to 99",
        ),
        ("a.f", "at = '02:30'", COPY, "needs a period"),
        ("a.f", "every = '1h', at = '25:00'", COPY, "a time of day"),
        ("a.f", "function = 11", COPY, "free for programs"),
        ("a.f", "modes = ['on']", COPY, "need a function"),
        ("a.f", "", "      X = (; END", "a.f:1"),
        ("a.f", "", "      PAUSE; END", "runs unattended"),
        ("a.f", "", large, "4096 words"),
        ("a.s340", "", " ORG 2000\n NOP", "reaches 02000"),
        (
            "a.s340",
            "",
            " INCLUDE \"other.s340\"",
            "only the library's files",
        ),
        ("a.ind", "", "", "use FORTRAN or assembly"),
    ] {
        let (code, printed) = site(&[(file, keys, text)]).br340(&["site", "check", "."]);
        assert!(code == 1 && printed.contains(why), "{why}: {printed}");
    }
}
