//! The 340's work at the `msre` site, and the options and calls that any site can use for the like.

mod desk;

use std::fmt::Write;

use desk::Desk;

const HEAT_BALANCE: usize = 1;
const REACTIVITY: usize = 2;
const ROD_TEST: usize = 3;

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
    let script = format!("wait 5s\n{presses}{}wait 3min", request(22, 0));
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

fn msre(start: &str, script: &str) -> String {
    let arguments = ["run", "--site", "msre", "--start", start];
    Desk::new().fed(&arguments, script)
}

/// Each value that `examine` printed for a target.
fn examined(printed: &str, target: &str) -> Vec<f64> {
    let start = format!("{target}: ");
    let values = printed.lines().filter_map(|line| line.strip_prefix(&start));
    values.map(|value| numbers(value)[0]).collect()
}

fn numbers(row: &str) -> Vec<f64> {
    let words = row.split_whitespace();
    words.filter_map(|word| word.parse().ok()).collect()
}

/// The numbers of the rows that follow a heading on writer 2.
fn rows_under(printed: &str, heading: &str) -> Vec<Vec<f64>> {
    let lines = writer_2(printed).into_iter();
    let rows = lines.skip_while(|line| !line.contains(heading)).skip(1);
    rows.map(numbers).collect()
}

#[track_caller]
fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!(
        (value - expected).abs() <= tolerance,
        "{value} is not within {tolerance} of {expected}"
    );
}

/// ORNL-TM-3002, table I. The readings are chosen to give its terms, and have narrow ranges so that
/// the converter does not blur them.
#[test]
fn the_heat_balance_gives_the_worked_case() {
    let reading = |point| match point {
        16 | 17 => 1069.0,
        18 | 19 => 1009.93,
        54 | 55 => 874.98,
        76 => 90.0,
        77 => 97.64,
        75 => 175.0,
        52 => 35.0,
        53 => 36.0,
        _ => 8.0,
    };
    let mut settings = String::from(
        "format = 1\nname = 'worked'\npoints = 'points.csv'\ncomputer = { program = 'standard' }
        program = [{ name = 'heat', file = 'heat.f' }, { name = 'power', file = 'power.f' }]\n",
    );
    let mut points = String::from("tag,signal,sensor,min,max,decimals\n");
    for point in 1..=81 {
        let value: f64 = reading(point);
        writeln!(
            settings,
            "[[signal]]\nname='v{point}'\nkind='constant'\nvalue={value}"
        )
        .unwrap();
        match point {
            78 => writeln!(points, "POWER,,calculated,0,15,3"),
            _ => writeln!(
                points,
                "P{point},v{point},,{},{},2",
                value - 1.0,
                value + 1.0
            ),
        }
        .unwrap();
    }
    let desk = Desk::new();
    desk.put("site.toml", settings)
        .put("points.csv", points)
        .put(
            "heat.f",
            include_str!("../images/sites/msre/heat-balance.f"),
        )
        .put("power.f", include_str!("../images/sites/msre/power.f"));
    let (heat, power) = (run(1), run(2));
    let script = format!("wait 9s\n{power}wait 5s\nexamine POWER\n{heat}wait 1min\nexamine POWER");
    let printed = desk.runs(".", &script);
    let row = [
        7.971, 1069.0, 1009.9, 59.1, 875.0, 7.853, 0.341, 0.016, 0.003, 0.0,
    ];
    assert_eq!(rows_under(&printed, "ARAIT")[0], row);
    assert_eq!(examined(&printed, "POWER"), [7.971, 7.971]);
}

#[test]
fn both_balances_are_right_within_seconds_of_every_start() {
    for start in ["full-power", "one-megawatt", "shut-down"] {
        let script = format!(
            "wait 6s\nexamine POWER KNET core.power\n{}wait 1min",
            run(REACTIVITY)
        );
        let printed = msre(start, &script);
        let power = examined(&printed, "core.power")[0];
        assert_near(examined(&printed, "POWER")[0], power, 0.08);
        assert_near(examined(&printed, "KNET")[0], 0.0, 0.01);
        let says_subcritical = printed.contains("SUBCRITICAL BY  5.7");
        assert_eq!(says_subcritical, start == "shut-down", "{printed}");
    }
}

#[test]
fn the_reports_keep_their_hours_and_the_residual_ignores_xenon_but_not_an_anomaly() {
    let printed = msre(
        "full-power",
        "wait 1min\nset damper.target 100\nwait 5min\npress mb3-stop\nset doors.target 9
        wait 7h\nexamine KNET POWER core.power core.xenon
        set test.reactivity -0.05\nwait 15min\nexamine KNET",
    );
    let knet = examined(&printed, "KNET");
    assert!(examined(&printed, "core.xenon")[0] > -0.24, "{printed}");
    assert_near(knet[0], 0.0, 0.01);
    assert_near(knet[1], -0.05, 0.01);
    let power = examined(&printed, "core.power")[0];
    assert_near(examined(&printed, "POWER")[0], power, 0.08);
    let times_of = |title: &str| -> Vec<&str> {
        let lines = writer_2(&printed).into_iter();
        lines.filter_map(|line| line.strip_suffix(title)).collect()
    };
    assert_eq!(times_of(" HEAT BALANCE"), ["1030", "1430"]);
    let hours = ["0900", "1000", "1100", "1200", "1300", "1400", "1500"];
    assert_eq!(times_of(" REACTIVITY BALANCE"), hours);
}

#[test]
fn reports_that_are_demanded_together_do_not_mix() {
    let script = format!(
        "wait 20s\n{}{}wait 2min",
        run(HEAT_BALANCE),
        run(REACTIVITY)
    );
    let printed = msre("full-power", &script);
    let widths = |heading| rows_under(&printed, heading)[0].len();
    assert_eq!(
        ["ARAIT", "NPFL1", "QRCH", "KROD"].map(widths),
        [10, 7, 5, 9]
    );
}

#[test]
fn the_balances_say_what_a_bad_sensor_or_a_restart_has_cost() {
    let (heat, reactivity) = (run(HEAT_BALANCE), run(REACTIVITY));
    let (no_heaters, no_rod) = (request(37, 75), request(37, 45));
    let script = format!(
        r#"expect "XENON TAKEN AS STEADY"
        fault thermocouple-open
        wait 10s
        {heat}expect "BAD SENSOR AT POINT 4 LEFT OUT"
        {reactivity}wait 3s
        fault power-fail
        wait 1s
        clear power-fail
        expect "REACTIVITY ENDED BY THE RESTART"
        {no_heaters}expect "POWER IS NOT CURRENT, BAD SENSOR AT POINT 75"
        {heat}expect "NO HEAT BALANCE, BAD SENSOR AT POINT 75"
        {no_rod}expect "NO REACTIVITY BALANCE, BAD SENSOR AT POINT 45" within 6min
        press enter-loader
        press start
        expect "XENON TAKEN AS STEADY""#
    );
    let printed = msre("full-power", &script);
    assert_eq!(printed.matches("XENON TAKEN").count(), 2, "{printed}");
    assert!(!printed.contains("STOPPED"), "{printed}");
}

fn begin_rod_test() -> String {
    let (connect, start) = (connect(), run(ROD_TEST));
    format!("{connect}press servo-off\nwait 1s\n{start}")
}

/// The records of a reel, in which a word is five frames.
fn records(mut reel: &[u8]) -> Vec<Vec<u32>> {
    let mut records = Vec::new();
    while let Some((length, rest)) = reel.split_first_chunk() {
        let length = u32::from_le_bytes(*length) as usize;
        if length == 0 {
            break;
        }
        let word = |frames: &[u8]| {
            let high_first = frames.iter().rev();
            high_first.fold(0, |word, frame| word << 6 | u32::from(frame & 0o77))
        };
        records.push(rest[..length].chunks(5).map(word).collect());
        reel = &rest[length.next_multiple_of(2) + 4..];
    }
    records
}

#[test]
fn the_rod_test_finds_the_dip_while_the_tape_log_and_a_fast_scan_go_on() {
    let (begin, fast_scan) = (begin_rod_test(), request(57, 0));
    let desk = Desk::new();
    let printed = desk.runs(
        "msre",
        &format!(
            "attach plotter plot.svg\nattach magtape reel.tap\n{begin}wait 3min\n{fast_scan}
            expect \"PLOT COMPLETE\" within 25min\nwait 2min\nexamine rod1.position"
        ),
    );
    assert!(!printed.contains("red:"), "{printed}");
    assert_near(examined(&printed, "rod1.position")[0], 36.0, 0.1);

    let rows = &rows_under(&printed, "RAD/S")[..25];
    let middle = rows.iter().filter(|row| (0.1..0.5).contains(&row[0]));
    let dip = middle.clone().min_by(|a, b| a[1].total_cmp(&b[1])).unwrap();
    assert_near(dip[0], 0.25, 0.02);
    let is_peak = |row: &&Vec<f64>| row[1] > 1.4 * dip[1];
    let peaks: Vec<f64> = middle.filter(is_peak).map(|row| row[0]).collect();
    assert!(
        peaks[0] < dip[0] && peaks[peaks.len() - 1] > dip[0],
        "{printed}"
    );
    assert!(desk.text("plot.svg").matches("<polyline").count() > 150);

    // Each kind of record begins with point 1, in tenths of a degree.
    let records = records(&desk.bytes("reel.tap"));
    let count = |kind, is_wanted: fn(u32) -> bool| {
        let wanted = records
            .iter()
            .filter(|record| record[0] == kind && is_wanted(record[2]));
        wanted
            .filter(|record| record[3].abs_diff(12070) < 50)
            .count()
    };
    assert_eq!(count(1, |first_point| first_point == 1), 4);
    assert_eq!(count(2, |_| true), 240);
}

#[test]
fn the_rod_test_refuses_or_aborts_with_its_reason() {
    let (start, connect, begin) = (run(ROD_TEST), connect(), begin_rod_test());
    let script = format!(
        r#"wait 5s
        {start}expect "ROD TEST REFUSED, THE OUTPUTS ARE FROZEN"
        {connect}{start}expect "ROD TEST REFUSED, THE SERVO IS ON"
        {begin}wait 20s
        press servo-on
        expect "ROD TEST ABORTED, THE SERVO IS ON"
        {begin}wait 20s
        press freeze
        expect "ROD TEST ABORTED, THE OUTPUTS ARE FROZEN"
        {begin}fault rod-stuck
        expect "ROD TEST ABORTED, ROD 1 DOES NOT FOLLOW" within 2min
        clear rod-stuck
        {begin}wait 20s
        press scram
        expect "ROD TEST ABORTED, THE RODS ARE SCRAMMED""#
    );
    msre("full-power", &script);
}

#[test]
fn the_rod_stays_still_if_the_test_is_cut_off_in_a_pulse() {
    let begin = begin_rod_test();
    let glances = "wait 100ms\nexamine TEST-IN\n".repeat(100);
    let relay = examined(
        &msre("one-megawatt", &format!("{begin}{glances}")),
        "TEST-IN",
    );
    let closed_at = 100 * (1 + relay.iter().position(|&state| state == 1.0).unwrap());
    for cut in [
        &request(54, ROD_TEST),
        "press freeze\n",
        "halt\n",
        "fault power-fail\n",
    ] {
        let script = format!(
            "examine rod1.position\n{begin}wait {closed_at}ms\nassert TEST-IN 1\n{cut}
            wait 2s\nexamine rod1.position\nwait 1min\nexamine rod1.position"
        );
        let positions = examined(&msre("one-megawatt", &script), "rod1.position");
        assert_near(positions[1], positions[0], 0.7);
        assert_eq!(positions[1], positions[2], "{cut}");
    }
}

#[test]
fn at_one_megawatt_the_response_peaks_at_a_low_frequency() {
    let begin = begin_rod_test();
    let script = format!("{begin}expect \"PLOT COMPLETE\" within 25min");
    let rows = rows_under(&msre("one-megawatt", &script), "RAD/S");
    let peak = rows[..25].iter().max_by(|a, b| a[1].total_cmp(&b[1]));
    assert_near(peak.unwrap()[0], 0.03, 0.011);
}
