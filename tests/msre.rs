//! The Oak Ridge site: its plant against the record, its safety circuits, and its guide.

mod desk;

use std::f64::consts::TAU;

use desk::Desk;

const STARTS: [&str; 3] = ["full-power", "one-megawatt", "shut-down"];
const GUIDE: &str = include_str!("../docs/guides/oak-ridge.md");

/// What a script printed.
struct Paper(String);

impl Paper {
    /// Runs commands, separated by commas or lines, once the 340 has started.
    #[track_caller]
    fn of(start: &str, commands: &str) -> Self {
        let script = format!("wait 10s\n{}\n", commands.replace(", ", "\n"));
        let arguments = ["run", "script", "--site", "msre", "--start", start];
        let (code, printed) = Desk::new().put("script", script).br340(&arguments);
        assert_eq!(code, 0, "{printed}");
        Self(printed)
    }

    /// Each value that `examine` gave for a signal or a point.
    fn values(&self, name: &str) -> Vec<f64> {
        let label = format!("{name}: ");
        let readings = self.0.lines().filter_map(|line| line.strip_prefix(&label));
        let number = |text: &str| text.split(' ').next().unwrap().parse().expect(text);
        readings.map(number).collect()
    }

    fn last(&self, name: &str) -> f64 {
        *self.values(name).last().expect(name)
    }

    #[track_caller]
    fn ends_near(&self, name: &str, wanted: f64, within: f64) {
        let value = self.last(name);
        assert!(
            (value - wanted).abs() <= within,
            "{name} is {value}, not {wanted}"
        );
    }

    fn has(&self, text: &str) -> bool {
        self.0.contains(text)
    }

    #[track_caller]
    fn has_no_alarm(&self) {
        assert!(!self.has(" red: "), "{}", self.0);
    }
}

/// The rise in power at each second after a step of reactivity, with the rods still.
fn step_response(start: &str, first: &str, percent: f64, seconds: usize) -> Vec<f64> {
    let samples = "examine core.power, wait 1s, ".repeat(seconds + 1);
    let step = format!("press servo-off, wait 1s, set test.reactivity {percent}");
    let paper = Paper::of(start, &format!("{first}, {step}, {samples}"));
    assert!(!paper.has("ROD REVERSE"), "{}", paper.0);
    let powers = paper.values("core.power");
    powers.iter().map(|power| power - powers[0]).collect()
}

fn peak_second(response: &[f64]) -> usize {
    let by_power = |a: &usize, b: &usize| response[*a].total_cmp(&response[*b]);
    (0..response.len()).max_by(by_power).unwrap()
}

/// Half the swing in MW at full power, under a sine wave of reactivity with a period of so many seconds.
fn swing(period: usize) -> f64 {
    let mut commands = String::from("press servo-off");
    for second in 0..8 * period {
        let percent = 0.005 * (TAU * second as f64 / period as f64).sin();
        commands += &format!(", set test.reactivity {percent:.6}, wait 1s, examine core.power");
    }
    let powers = Paper::of("full-power", &commands).values("core.power");
    let last_cycle = powers[7 * period..].iter().copied();
    let most = last_cycle.clone().fold(f64::MIN, f64::max);
    (most - last_cycle.fold(f64::MAX, f64::min)) / 2.0
}

#[test]
fn full_power_reads_as_the_snapshot_does() {
    let recorded = [
        ("TE-100-A1", 1207.0, 5.0),
        ("TE-102-5D", 1167.0, 5.0),
        ("TE-201-A1B", 1068.0, 5.0),
        ("TE-201-A2B", 1011.0, 5.0),
        ("TE-AD3-8A", 178.0, 5.0),
        ("core.outlet", 1208.3, 5.0),
        ("radiator.outlet", 1011.5, 5.0),
        ("RE-NLC1-A", 8.6, 0.1),
        ("XPM-201", 7.6, 0.1),
        ("ZM-NCR1", 36.0, 0.5),
        ("FT-201-A", 849.0, 5.0),
    ];
    let names = recorded.map(|(name, ..)| name).join(" ");
    let paper = Paper::of("full-power", &format!("wait 30min, examine {names}"));
    for (name, reading, within) in recorded {
        paper.ends_near(name, reading, within);
    }
}

#[test]
fn each_start_is_steady_with_its_rods_still() {
    for (start, megawatts) in STARTS.into_iter().zip([7.5, 1.0, 0.0]) {
        let look = "examine core.power core.outlet";
        let paper = Paper::of(start, &format!("{look}, press servo-off, wait 1h, {look}"));
        paper.has_no_alarm();
        paper.ends_near("core.power", megawatts, 0.005);
        paper.ends_near("core.outlet", paper.values("core.outlet")[0], 0.05);
    }
}

#[test]
fn a_shift_at_full_power_has_no_alarm() {
    let paper = Paper::of("full-power", "wait 8h, examine core.power");
    paper.has_no_alarm();
    paper.ends_near("core.power", 7.5, 0.005);
}

#[test]
fn power_follows_the_load_with_the_rods_still() {
    let look = "wait 15min, examine core.power radiator.power core.outlet rod1.position";
    let commands =
        format!("press servo-off, set damper.target 100, {look}, set damper.target 0, {look}");
    let paper = Paper::of("full-power", &commands);
    let [powers, loads] = ["core.power", "radiator.power"].map(|name| paper.values(name));
    assert!(powers[0] < 6.0 && powers[1] > 7.4, "{powers:?}");
    for (power, load) in powers.iter().zip(loads) {
        assert!(
            (power - load).abs() < 0.25,
            "{power} MW for a load of {load}"
        );
    }
    paper.ends_near("rod1.position", paper.values("rod1.position")[0], 0.0);
    paper.has_no_alarm();
}

#[test]
fn a_step_at_full_power_peaks_at_once_and_levels_until_the_fuel_returns() {
    let rise = step_response("full-power", "wait 1s", 0.0248, 150);
    assert_eq!(peak_second(&rise), 1);
    let plateau = rise[11];
    assert!(plateau < 0.75 * rise[1]);
    assert!(
        rise[6..=17]
            .iter()
            .all(|power| (power / plateau - 1.0).abs() < 0.05),
        "{rise:?}"
    );
    assert!(
        rise[28] < 0.5 * plateau && rise[150].abs() < 0.1 * rise[1],
        "{rise:?}"
    );
}

#[test]
fn a_step_at_five_megawatts_settles_in_150_seconds() {
    let lower_load = "press mb3-stop, set damper.target 70, wait 1h";
    let rise = step_response("full-power", lower_load, 0.019, 150);
    let peak = peak_second(&rise);
    assert!(peak <= 3 && rise[150].abs() < 0.12 * rise[peak], "{rise:?}");
}

#[test]
fn a_step_at_one_megawatt_peaks_only_after_the_fuel_has_gone_round() {
    let rise = step_response("one-megawatt", "wait 1s", 0.0139, 240);
    let peak = peak_second(&rise);
    assert!((17..40).contains(&peak), "{rise:?}");
    assert!(rise[240].abs() < 0.1 * rise[peak], "{rise:?}");
}

#[test]
fn the_frequency_response_dips_at_the_fuels_transit_time() {
    let [slower, dip, faster] = [40, 25, 16].map(swing);
    assert!(dip < 0.9 * slower.min(faster), "{slower} {dip} {faster}");
}

#[test]
fn circulation_costs_a_tenth_of_a_percent() {
    let shims = "set rod2.target 44, set rod3.target 44, wait 90s";
    let critical = "set servo.flux 0.005, press servo-on, wait 15min";
    let stopped = "press fp-stop, wait 15min, examine core.reactivity";
    let paper = Paper::of("shut-down", &format!("{shims}, {critical}, {stopped}"));
    paper.ends_near("core.reactivity", -0.1, 0.02);
}

#[test]
fn xenon_dies_away_after_a_shutdown() {
    let look = "examine core.xenon";
    let xenon = Paper::of(
        "full-power",
        &format!("{look}, press scram, wait 4h, {look}"),
    )
    .values("core.xenon");
    assert!(
        (xenon[0] + 0.27).abs() < 0.01 && xenon[1] > xenon[0] + 0.01,
        "{xenon:?}"
    );
}

#[test]
fn the_guide_goes_to_full_power_and_back_without_an_alarm() {
    let blocks = GUIDE.split("```br340\n").skip(1);
    let blocks = blocks.map(|rest| rest.split("```").next().unwrap());
    let script = Vec::from_iter(blocks).join("examine core.power\n");
    let paper = Paper::of("shut-down", &format!("{script}examine core.power"));
    let powers = paper.values("core.power");
    for stage in [0.01, 1.0, 7.5] {
        let is_at_stage = |power: &f64| (power / stage - 1.0).abs() < 0.03;
        assert!(powers.iter().any(is_at_stage), "{powers:?}");
    }
    paper.ends_near("core.power", 0.0, 0.001);
    // The guide ends with a scram.
    let (shift, _) = paper.0.split_once("ROD SCRAM").unwrap();
    assert_eq!(shift.matches(" red: ").count(), 1, "{shift}");
}

#[test]
fn a_scram_drops_the_rods_and_the_load_and_is_typed() {
    let down = "wait 1300ms, assert ROD1-IN 1, assert ROD2-IN 1, assert ROD3-IN 1";
    let typed = r#"expect "ROD SCRAM" within 10s, expect "LOAD SCRAM" within 10s"#;
    let refused =
        "press mb1-start, press servo-on, press load-reset, set doors.target 50, set rod2.target 9";
    let still =
        "wait 5s, assert doors.position 0, assert rod2.position 0, assert MB1 0, assert SERVO 0";
    Paper::of(
        "full-power",
        &format!("press scram, {down}, {typed}, {refused}, {still}"),
    );
}

#[test]
fn one_channel_does_not_scram_and_any_two_do() {
    for (first, second) in [(1, 2), (2, 3), (3, 1)] {
        let trip = |channel| {
            let under =
                format!("set channel{channel}.test 91, wait 1s, assert CHANNEL-{channel} 0");
            let over =
                format!("set channel{channel}.test 94, wait 1s, set channel{channel}.test 0");
            format!("{under}, {over}, wait 1s, assert CHANNEL-{channel} 1")
        };
        let (first, second) = (trip(first), trip(second));
        let reset = "assert ROD-SCRAM 0, press scram-reset, wait 1s";
        let paper = Paper::of(
            "full-power",
            &format!("{first}, {reset}, {second}, assert ROD-SCRAM 0, {first}, assert ROD-SCRAM 1"),
        );
        assert!(!paper.has("ROD REVERSE"), "{}", paper.0);
    }
}

#[test]
fn each_cause_brings_its_protection() {
    for (start, cause, typed) in [
        ("full-power", "fault fuel-pump-trip", "ROD SCRAM"),
        ("full-power", "fault coolant-pump-trip", "FUEL PUMP STOPPED"),
        ("full-power", "fault rod-runaway", "ROD SCRAM"),
        ("full-power", "fault rod1-runaway", "ROD REVERSE"),
        ("full-power", "press mode-start", "ROD REVERSE"),
        (
            "full-power",
            "set channel1.test 75, set channel3.test 75",
            "ROD REVERSE",
        ),
        ("full-power", "set servo.temperature 1150", "LOAD SCRAM"),
        ("full-power", "fault blower-trip", "BLOWER OVERLOAD"),
        ("full-power", "fault blower-bearing", "TE-MB3-1 HIGH"),
        ("full-power", "fault reactivity-anomaly", "ZM-NCR1 HIGH"),
        (
            "full-power",
            "fault channel-trip",
            "CHANNEL-2 CHANNEL TRIPPED",
        ),
        ("full-power", "fault heater-trip", "HEATERS OFF"),
        ("full-power", "fault component-blower-trip", "ROD SCRAM"),
        ("shut-down", "press cp-stop", "LOAD SCRAM"),
        ("shut-down", "set test.reactivity 6.3", "ROD SCRAM"),
    ] {
        Paper::of(start, &format!("{cause}, expect \"{typed}\" within 20min"));
    }
}

#[test]
fn the_inhibit_keeps_careless_withdrawal_short_of_a_scram() {
    let out = "set rod1.target 51, set rod2.target 51, set rod3.target 51";
    let paper = Paper::of(
        "shut-down",
        &format!("{out}, wait 20min, examine rod2.position core.power"),
    );
    assert!(!paper.has("ROD SCRAM"), "{}", paper.0);
    assert!(paper.last("rod2.position") < 45.0 && paper.last("core.power") < 1.5);
}

#[test]
fn the_fuel_pump_starts_only_with_the_rods_down() {
    let raised = "press fp-stop, set rod2.target 5, wait 20s, press fp-start, wait 1s, assert FP 0";
    let lowered = "set rod2.target 0, wait 20s, press fp-start, wait 1s, assert FP 1";
    Paper::of("shut-down", &format!("{raised}, {lowered}"));
}

#[test]
fn a_hunting_servo_is_cured_by_going_to_manual() {
    let watch = "wait 2s, examine core.power, ".repeat(15);
    let commands =
        format!("fault servo-erratic, wait 1min, {watch}press servo-off, wait 10min, {watch}");
    let powers = Paper::of("full-power", &commands).values("core.power");
    let spread = |powers: &[f64]| {
        powers
            .iter()
            .map(|power| (power - powers[0]).abs())
            .fold(0.0, f64::max)
    };
    assert!(
        spread(&powers[..15]) > 0.5 && spread(&powers[15..]) < 0.02,
        "{powers:?}"
    );
}

#[test]
fn a_stuck_rod_still_drops() {
    let stuck =
        "press servo-off, fault rod-stuck, set rod1.target 20, wait 1min, examine rod1.position";
    let paper = Paper::of(
        "full-power",
        &format!("{stuck}, press scram, wait 2s, assert ROD1-IN 1"),
    );
    paper.ends_near("rod1.position", 36.0, 0.1);
}

#[test]
fn the_fuel_drains_and_can_be_brought_back() {
    let thaw = "press fv103-thaw, wait 10min, assert THAWED 0, wait 5min, assert THAWED 1";
    let drain = "wait 40min, assert fuel.inventory 0, press fp-start, wait 1s, assert FP 0";
    let fill = "press fv103-fill, press fv103-freeze, wait 50min, assert THAWED 0, assert FILL 0";
    let restart = "assert fuel.inventory 1, press fp-start, wait 1s, assert FP 1";
    Paper::of("shut-down", &format!("{thaw}, {drain}, {fill}, {restart}"));
}

#[test]
fn an_open_radiator_freezes_without_flow_and_thaws_when_shut() {
    let freeze = r#"fault doors-stuck, press cp-stop, expect "RADIATOR FROZEN" within 1h"#;
    let thaw = r#"clear all, expect "RADIATOR THAWED" within 3h"#;
    Paper::of("full-power", &format!("{freeze}, {thaw}"));
}

#[test]
fn the_model_stays_finite_with_no_protection_and_everything_wrong() {
    let faults = [
        "rod-runaway",
        "doors-stuck",
        "fuel-pump-trip",
        "component-blower-trip",
        "servo-erratic",
    ];
    let faults = faults.map(|fault| format!("fault {fault}")).join(", ");
    for percent in ["0.3", "5", "1e9", "-1e9", "bad"] {
        let abuse =
            format!("halt p14, set test.reactivity {percent}, wait 1min, {faults}, wait 20min");
        let paper = Paper::of(
            "full-power",
            &format!("{abuse}, examine core.power core.outlet radiator.outlet"),
        );
        assert!((0.0..=1000.0).contains(&paper.last("core.power")));
        for temperature in ["core.outlet", "radiator.outlet"] {
            assert!(
                (60.0..=2500.0).contains(&paper.last(temperature)),
                "{}",
                paper.0
            );
        }
    }
}
