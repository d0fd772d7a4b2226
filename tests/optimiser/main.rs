//! The reactor's optimiser: what it earns, what it advises, and when it stands down.
//!
//! `cargo test --test optimiser shift -- --nocapture` prints the figures of docs/optimiser.md.
//! `BR340_SEEDS=20` runs that many shifts.

mod plant;
mod search;

use plant::{Mode, Plant};
use search::SetPoints;

const SITE_SEED: u64 = 340;
const MINUTES_BETWEEN_SEARCHES: u32 = 5;
const TAKE_BOTH_STATIONS: &str = "set TIC101 computer off\nset FIC101 computer off";

/// Dollars earned over a stretch of time.
#[derive(Default)]
struct Earnings {
    actual: f64,
    /// At the best set points of each moment, with no time lost in getting to them.
    best: f64,
    typed: String,
}

fn earnings(plant: &mut Plant, minutes: u32) -> Earnings {
    let half_wait = format!("wait {}s", MINUTES_BETWEEN_SEARCHES * 30);
    let before = plant.read("economics.earned");
    let mut earnings = Earnings::default();
    for _ in 0..minutes / MINUTES_BETWEEN_SEARCHES {
        earnings.typed += &(plant.run(&half_wait) + "\n");
        let (_, best) = search::best(plant.disturbances());
        earnings.best += best * f64::from(MINUTES_BETWEEN_SEARCHES) / 60.0;
        earnings.typed += &(plant.run(&half_wait) + "\n");
    }
    earnings.actual = plant.read("economics.earned") - before;
    earnings
}

#[track_caller]
fn assert_no_alarm(typed: &str) {
    assert!(!typed.contains(" red:"), "{typed}");
}

#[track_caller]
fn assert_near_the_best(plant: &mut Plant) {
    let Earnings { actual, best, .. } = earnings(plant, 30);
    assert!(actual > 0.98 * best, "{actual} of {best}");
}

fn distance(one: SetPoints, other: SetPoints) -> f64 {
    (one.temperature - other.temperature).hypot(one.feed - other.feed)
}

#[test]
fn a_shift_earns_more_than_fixed_set_points_and_nearly_the_best() {
    let seeds = std::env::var("BR340_SEEDS").map_or(4, |count| count.parse().unwrap());
    for seed in SITE_SEED..SITE_SEED + seeds {
        let mut fixed = Plant::seeded(seed);
        assert_no_alarm(&fixed.run("wait 8h"));
        let fixed = fixed.read("economics.earned");

        let mut plant = Plant::seeded(seed);
        plant.close_the_loop();
        let shift = earnings(&mut plant, 480);
        let Earnings { actual, best, .. } = shift;
        let gain = 100.0 * (actual / fixed - 1.0);
        let shortfall = 100.0 * (1.0 - actual / best);
        println!(
            "seed {seed}: fixed ${fixed:.0}, optimiser ${actual:.0}, best ${best:.0}; \
             {gain:.1}% more, {shortfall:.2}% short"
        );
        assert_no_alarm(&shift.typed);
        assert!(!shift.typed.contains("STANDS DOWN"), "{}", shift.typed);
        assert!(gain >= 5.0 && (0.0..=2.0).contains(&shortfall));
    }
}

#[test]
fn the_search_and_the_340_reckon_the_profit_as_the_plant_does() {
    // The search knows only steady states, so the disturbances are held.
    let mut plant = Plant::edited(&[
        ("site.toml", "[-6, 6]", "[1, 1.001]"),
        ("site.toml", "[-5, 5]", "[-1, -0.999]"),
        ("site.toml", "[-0.3, 0.5]", "[0.1, 0.1001]"),
    ]);
    plant.run(TAKE_BOTH_STATIONS);
    // The last passes both the limit on tar and the allotment of water.
    for (temperature, feed) in [(124.4, 26.4), (128.0, 22.0), (129.5, 30.0), (130.5, 32.0)] {
        plant.run(&format!(
            "set TIC101 knob {temperature}\nset FIC101 knob {feed}\nwait 50min"
        ));
        let truth = plant.read("economics.profit");
        let searched = search::profit(plant.set_points(), plant.disturbances()).unwrap();
        let reckoned = plant.read("YI101");
        assert!((searched / truth - 1.0).abs() < 0.005, "{searched} {truth}");
        assert!((reckoned / truth - 1.0).abs() < 0.02, "{reckoned} {truth}");
    }
}

#[test]
fn fixed_set_points_give_no_alarm_at_the_disturbances_extremes() {
    let wanders = ["[-6, 6]", "[-5, 5]"];
    for [weather, preheater] in [["[6, 6.1]", "[5, 5.1]"], ["[-6.1, -6]", "[-5.1, -5]"]] {
        let mut plant = Plant::edited(&[
            ("site.toml", wanders[0], weather),
            ("site.toml", wanders[1], preheater),
        ]);
        assert_no_alarm(&plant.run("wait 1h"));
        plant.close_the_loop();
        assert_no_alarm(&plant.run("wait 1h"));
        assert_near_the_best(&mut plant);
    }
}

#[test]
fn a_fresh_site_has_it_off_and_advice_moves_nothing() {
    let mut plant = Plant::new();
    let fresh = plant.set_points();
    plant.connect();
    assert!(!plant.run("wait 11min").contains("OPTIMISER"));
    plant.set_mode(Mode::Advice);
    let typed = plant.run("wait 11min");
    assert_eq!(typed.matches("OPTIMISER ADVISES").count(), 3, "{typed}");
    plant.set_mode(Mode::Off);
    assert!(!plant.run("wait 11min").contains("ADVISES"));
    assert_eq!(distance(fresh, plant.set_points()), 0.0);
}

#[test]
fn its_advice_leads_to_the_best_point_with_the_outputs_frozen() {
    let mut plant = Plant::new();
    plant.run(TAKE_BOTH_STATIONS);
    plant.set_mode(Mode::Advice);
    // This operator is slow, and acts just before the next advice is due.
    for _ in 0..20 {
        let typed = plant.run("wait 280s");
        let Some((_, advice)) = typed.split_once("ADVISES ") else {
            continue;
        };
        let words: Vec<&str> = advice.split_whitespace().collect();
        for setting in words[..4].chunks(2) {
            plant.run(&format!("set {} knob {}", setting[0], setting[1]));
        }
    }
    let disturbances = plant.disturbances();
    let reached = search::profit(plant.set_points(), disturbances).unwrap();
    let (_, best) = search::best(disturbances);
    assert!(reached > 0.98 * best, "{reached} of {best}");
}

#[test]
fn the_fit_corrects_a_wrong_plant_test() {
    // By this table, a hotter reactor would make less product.
    let mut plant = Plant::edited(&[("optimiser.f", "TABLE(1,5) = .04", "TABLE(1,5) = -.02")]);
    plant.close_the_loop();
    plant.run("wait 4min");
    assert!(plant.set_points().temperature < 123.0);
    plant.run("wait 1h");
    assert_near_the_best(&mut plant);
}

#[test]
fn a_changed_price_moves_the_set_points() {
    let mut plant = Plant::edited(&[("optimiser.f", "CFEED = .05", "CFEED = .20")]);
    plant.close_the_loop();
    plant.run("wait 30min");
    assert!(plant.set_points().feed < 22.5);
}

/// Upsets the plant in the middle of the optimiser's first move.
fn assert_stands_down(upset: &str, reason: &str, remedy: &str) {
    let mut plant = Plant::new();
    plant.close_the_loop();
    let mut typed = plant.run(&format!("wait 15s\n{upset}\nwait 30s"));
    let left = plant.set_points();
    typed += &plant.run("wait 20min");
    let line = format!("OPTIMISER STANDS DOWN: {reason}");
    assert_eq!(typed.matches(&line).count(), 1, "{typed}");
    assert!(!typed.contains("DID NOT FOLLOW"), "{typed}");
    assert_eq!(distance(left, plant.set_points()), 0.0, "{typed}");

    let typed = plant.run(&format!("{remedy}\nwait 45min"));
    assert!(typed.contains("OPTIMISER RESUMES"), "{typed}");
    assert!(!typed.contains(" HIGH "), "{typed}");
    assert_near_the_best(&mut plant);
}

const RECONNECT: &str = "set function 14\npress request\nwait 2s\npress connect";

#[test]
fn it_stands_down_for_a_freeze() {
    assert_stands_down("press freeze", "OUTPUTS ARE FROZEN", RECONNECT);
}

#[test]
fn it_stands_down_after_a_power_failure() {
    let dip = "fault power-fail\nwait 3s\nclear power-fail";
    assert_stands_down(dip, "OUTPUTS ARE FROZEN", RECONNECT);
}

#[test]
fn it_stands_down_for_a_trip() {
    let restart = "press trip-reset\nwait 2s\npress p101a-start";
    assert_stands_down("press hand-trip", "REACTOR TRIPPED", restart);
}

#[test]
fn it_stands_down_for_a_stopped_feed() {
    assert_stands_down("press feed-stop", "FEED STOPPED", "press p101a-start");
}

#[test]
fn it_stands_down_for_a_sensor_that_is_bad_or_off_scan() {
    let mend = "clear thermocouple-open";
    assert_stands_down("fault thermocouple-open", "POINT  1 BAD OR OFF SCAN", mend);
    let take_off = "set function 37\nset s31-36 27\npress request";
    assert_stands_down(take_off, "POINT 27 BAD OR OFF SCAN", "press cancel");
}

#[test]
fn it_stands_down_for_an_alarm_or_a_temperature_out_of_control() {
    assert_stands_down("force TI103 80", "POINT  6 IN ALARM", "release all");
    let reason = "TI101 FAR FROM SET POINT";
    assert_stands_down("force TI101 132", reason, "release all");
}

#[test]
fn it_stands_down_for_a_station_that_the_operator_has() {
    for tag in ["TIC101", "FIC101"] {
        assert_stands_down(
            &format!("set {tag} computer off"),
            &format!("{tag} TAKEN OR AT A STOP"),
            &format!("set {tag} computer on"),
        );
    }
}

#[test]
fn it_does_not_wind_up_against_a_stop() {
    let mut plant = Plant::new();
    plant.run("set TIC101 stops 112 126");
    plant.close_the_loop();
    let typed = plant.run("wait 2h");
    assert_no_alarm(&typed);
    assert_eq!(typed.matches("TIC101 TAKEN OR AT A STOP").count(), 1);
    plant.run("set TIC101 stops 112 134\nexpect \"HAS SET\" within 7min");
    let first_move = plant.set_points().temperature - 126.0;
    assert!((1.0..2.1).contains(&first_move), "{first_move}");
}

#[test]
fn the_operators_own_move_is_made_and_answered_whenever_it_is_asked_for() {
    for seconds in 20..30 {
        let mut plant = Plant::new();
        plant.close_the_loop();
        plant.run(&format!("wait {seconds}s"));
        plant.request(16, 2, 200);
        let typed = plant.run("wait 4min");
        assert!(typed.contains("FIC101 SET POINT"), "{typed}");
        assert!(typed.contains("FIC101 TAKEN OR AT A STOP"), "{typed}");
        assert!((plant.set_points().feed - 20.0).abs() < 0.2, "{typed}");
    }
}

#[test]
fn nonsense_from_its_sensors_neither_ends_it_nor_passes_its_range() {
    let mut plant = Plant::new();
    plant.close_the_loop();
    for nonsense in [
        "force AI102 0\nforce AI101 1200",
        "force AI102 200\nforce QI101 -50",
        "force AI101 0\nforce TI102 40\nforce QI101 150",
        "release all\nforce AI102 0",
    ] {
        let typed = plant.run(&format!("{nonsense}\nwait 40min"));
        assert!(!typed.contains("writer2 red"), "{typed}");
        let SetPoints { temperature, feed } = plant.set_points();
        assert!((117.8..132.7).contains(&temperature), "{temperature}");
        assert!((21.8..32.0).contains(&feed), "{feed}");
    }
    plant.run("release all\nwait 90min");
    assert_near_the_best(&mut plant);
}
