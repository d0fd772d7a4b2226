//! The 340's work at the `msre` site, and the options and calls that any site can use for the like.

mod desk;

use std::fmt::Write;

use desk::Desk;

const REQUEST_22: &str = "set function 22\npress request\n";

/// A site with three points that read `level`, and the relay O2.3. `more` goes under `[computer]`.
fn small_site(more: &str) -> Desk {
    let desk = Desk::new();
    let settings = format!(
        "format = 1
        name = 'mine'
        points = 'points.csv'
        contacts = 'contacts.csv'
        signal = [
            {{ name = 'level', kind = 'constant', value = 50 }},
            {{ name = 'horn', kind = 'constant', value = 0 }},
        ]
        [computer]
        program = 'standard'
        drum = 49152
        scan = '1min'
        high_speed_multiplexer = true
        {more}"
    );
    let points = "tag,unit,signal,min,max,high,fast
        P1,KW,level,0,100,90,yes
        P2,KW,level,0,100,,
        P3,KW,level,0,100,,";
    let contacts = "address,tag,kind,signal\nO2.3,HORN,output,horn";
    desk.put("site.toml", settings)
        .put("points.csv", points)
        .put("contacts.csv", contacts);
    desk
}

/// The programs run on demand. `; ` parts their statements.
fn site_with_programs(programs: &[&str]) -> Desk {
    let mut sections = String::new();
    for number in 1..=programs.len() {
        writeln!(sections, "[[program]]\nname='p{number}'\nfile='{number}.f'").unwrap();
    }
    let desk = small_site(&sections);
    for (number, text) in (1..).zip(programs) {
        let text = format!("      {text}\n      END\n").replace("; ", "\n      ");
        desk.put(&format!("{number}.f"), text);
    }
    desk
}

fn request(code: u8, number: usize) -> String {
    format!("set function {code}\nset s31-36 {number}\npress request\nwait 250ms\n")
}

fn run(program: usize) -> String {
    request(53, program)
}

fn connect() -> String {
    format!("wait 5s\n{}press connect\nwait 1s\n", request(14, 0))
}

fn writer_2(printed: &str) -> Vec<&str> {
    let lines = printed.lines();
    let typed = lines.filter_map(|line| line.strip_prefix("writer2")?.split_once(": "));
    typed.map(|(_, text)| text.trim_end()).collect()
}

#[test]
fn the_logs_have_the_listed_points_and_the_latest_values() {
    let desk = small_site("shift_log = 'latest'\nhourly_log = ['P3', 'p1']");
    let printed = desk.runs(
        ".",
        "wait 5s\nset function 34\nset s21-26 155000\npress request
        wait 8min\nset level 70\nwait 3min",
    );
    let expected = [
        "1600 HOURLY LOG",
        "1600 P3     70 KW",
        "1600 P1     70 KW",
        "1600 8-HOUR LOG, LATEST VALUES",
        "1600 P1     70 KW",
        "1600 P2     70 KW",
        "1600 P3     70 KW",
    ];
    assert!(writer_2(&printed).ends_with(&expected), "{printed}");
}

#[test]
fn every_button_is_typed_with_the_wheels_of_its_moment() {
    let printed = small_site("console_log = true").runs(
        ".",
        "wait 5s\nset function 35\nset s31-36 2\nset s21-26 900012\npress request\nwait 1s
        set function 77\npress cancel\nwait 1s\npress alarm\nwait 1s\npress connect\nwait 1s
        press freeze\nwait 1s\npress s3\nwait 1s\npress s4\nwait 1min",
    );
    let expected = [
        "0800 CONSOLE REQUEST 35 S31-36 000002 S21-26 900012",
        "0800 CONSOLE CANCEL 77 S31-36 000002 S21-26 900012",
        "0800 CONSOLE ALARM",
        "0800 CONSOLE CONNECT",
        "0800 CONSOLE FREEZE OR FAIL-SAFE",
        "0800 CONSOLE S3",
        "0800 CONSOLE S4",
    ];
    assert_eq!(writer_2(&printed), expected);
}

#[test]
fn a_flood_of_presses_is_typed_or_counted_and_keeps_no_log_out() {
    let presses = "press alarm\nwait 100ms\n".repeat(60);
    let script = format!("wait 5s\n{presses}{REQUEST_22}wait 3min");
    let printed = small_site("console_log = true").runs(".", &script);
    let typed = printed.matches("CONSOLE ALARM").count() + printed.matches("REQUEST 22").count();
    let lost = format!("CONSOLE ACTIONS LOST: {}\n", 61 - typed);
    assert!(typed >= 32 && printed.contains(&lost), "{printed}");
    assert!(printed.contains("DEMAND LOG"), "{printed}");
}

#[test]
fn the_operator_starts_and_cancels_a_fast_scan() {
    small_site("fast_scan_function = 61").runs(
        ".",
        r#"attach magtape reel.tap
        wait 5s
        set function 61
        press cancel
        expect "NOTHING TO CANCEL"
        press request
        expect "FAST SCAN STARTED"
        press request
        expect "A FAST SCAN IS ALREADY RUNNING"
        press cancel
        expect "FAST SCAN ENDED" within 5s"#,
    );
}

#[test]
fn mistakes_in_the_keys_are_named() {
    let taken = "fast_scan_function = 61\n[[program]]\nname='a'\nfile='a.f'\nfunction=61";
    for (keys, why) in [
        ("shift_log = 'newest'", "latest"),
        ("hourly_log = ['P4']", "there is no such point"),
        ("hourly_log = ['P1', 'P1']", "in the list already"),
        ("hourly_log = []", "at least one point"),
        ("fast_scan_function = 22", "the free codes are"),
        (taken, "a program has this code"),
    ] {
        let desk = small_site(keys);
        let (code, printed) = desk.put("a.f", "      END").br340(&["site", "check", "."]);
        assert!(code == 1 && printed.contains(why), "{keys}: {printed}");
    }
}

#[test]
fn a_sample_is_newer_than_the_scan_and_is_checked_against_limits() {
    let program = "X = POINTF(1); CALL SAMPLE (1, Y, I); TYPE 1, X, Y, I\n1     FORMAT (2F5.0, I2)";
    let script = format!("wait 5s\nset level 95\nwait 1s\n{}wait 10s", run(1));
    let printed = site_with_programs(&[program]).runs(".", &script);
    assert!(writer_2(&printed).contains(&"  50.  95. 1"), "{printed}");
    assert!(printed.contains("P1 HIGH"), "{printed}");
}

#[test]
fn a_pulse_ends_on_time_though_its_program_is_stopped_and_after_a_freeze() {
    let desk = site_with_programs(&["CALL PULSE (2, 3, 5.); CALL WAIT (60.)"]);
    let (start, stop, connect) = (run(1), request(54, 1), connect());
    let script = format!(
        "{connect}{start}wait 1s\n{stop}wait 3s\nassert HORN 1\nwait 1500ms\nassert HORN 0
        {start}wait 2s\npress freeze\nwait 10s\nassert HORN 1\n{connect}wait 1s\nassert HORN 0"
    );
    desk.runs(".", &script);
}

#[test]
fn a_program_passes_numbers_to_another_which_knows_who_ran_it() {
    let desk = site_with_programs(&[
        "CALL PUTCEL (1, -1.0E9/3.); CALL PUTCEL (100, 7); CALL RUNPRG (2)",
        "CALL GETCEL (1, X); CALL GETCEL (100, K); CALL DEMAND (I)
      CALL TIMER (A); CALL WAIT (1.25); CALL TIMER (B)
      TYPE 1, X, K, I, B - A\n1     FORMAT (F13.2, 2I2, F5.2)",
        "CALL GETCEL (101, X)",
    ]);
    let script = format!(
        "wait 5s\n{}wait 9s\n{}wait 9s\n{}wait 9s",
        run(1),
        run(2),
        run(3)
    );
    let expected = [
        "-333333333.33 7 0 1.25",
        "-333333333.33 7 1 1.25",
        "LINE 1: THIS PROGRAM HAS NO SHARED CELL 101",
    ];
    assert_eq!(writer_2(&desk.runs(".", &script)), expected);
}

#[test]
fn a_job_can_try_the_same_calls() {
    let desk = site_with_programs(
        &["CALL SAMPLE (1, X); CALL DEMAND (I); CALL PULSE (2, 3, 2.)
      TYPE 1, X, I\n1     FORMAT (F5.0, I2); CALL RUNPRG (1)"],
    );
    let script = format!(
        "{}load job 1.f\nwait 1s\nassert HORN 1\nwait 2s\nassert HORN 0
        expect \"50. 1\"\nexpect \"CANNOT RUN PROGRAM 1\"",
        connect()
    );
    desk.runs(".", &script);
}

#[test]
fn ten_programs_still_fit() {
    let desk = site_with_programs(&["X = 1."; 10]);
    desk.runs(".", &format!("wait 5s\n{}expect \"P10 STARTED\"", run(10)));
}
