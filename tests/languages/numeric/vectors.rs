//! The vector routines, smoothing, and the functions of one real.

use super::machine::{Call, run};
use super::{Random, assert_within, dot, largest, overall_error, worst_error};

const LENGTH: usize = 100;

#[track_caller]
fn assert_gives(name: &str, call: Call, argument: usize, wanted: &[f64]) {
    let outcome = call.run();
    let error = overall_error(&outcome.reals(argument), wanted);
    assert_within(name, error, outcome.seconds, 1e-12);
}

#[test]
fn vectors_are_combined_element_by_element() {
    let random = &mut Random(1);
    let x = random.reals(LENGTH);
    let y = random.reals(LENGTH);
    let check = |name, partner: &[f64], operation: fn(f64, f64) -> f64| {
        let pairs = x.iter().zip(partner.iter().cycle());
        let wanted: Vec<f64> = pairs.map(|(&x, &y)| operation(x, y)).collect();
        let call = Call::to(name).reals(&x).reals(partner).room(LENGTH);
        assert_gives(name, call.size(LENGTH), 3, &wanted);
    };
    check("VADD", &y, |x, y| x + y);
    check("VSUB", &y, |x, y| x - y);
    check("VMUL", &y, |x, y| x * y);
    check("VSCALE", &[-2.5], |x, y| x * y);
    let moving = Call::to("VMOVE").reals(&x).room(LENGTH).size(LENGTH);
    assert_gives("VMOVE", moving, 2, &x);
    let filling = Call::to("VFILL").reals(&[1.5]).room(LENGTH).size(LENGTH);
    assert_gives("VFILL", filling, 2, &[1.5; LENGTH]);
}

#[test]
fn vectors_are_measured() {
    let random = &mut Random(2);
    // Mostly positive, so that the sums do not cancel.
    let mut vector = || Vec::from_iter((0..LENGTH).map(|_| random.real() / 2.0 + 0.25));
    let x = vector();
    let y = vector();
    let product = Call::to("VDOT").reals(&x).reals(&y).size(LENGTH).room(1);
    assert_gives("VDOT", product, 4, &[dot(&x, &y)]);
    let measure = |name, x: &[f64]| Call::to(name).reals(x).size(x.len()).room(1);
    assert_gives("VSUM", measure("VSUM", &x), 3, &[x.iter().sum()]);
    assert_gives("VNORM", measure("VNORM", &x), 3, &[dot(&x, &x).sqrt()]);
    for scale in [1e-150, 1e150] {
        let call = measure("VNORM", &[3.0 * scale, 0.0, -4.0 * scale]);
        assert_gives("VNORM, scaled", call, 3, &[5.0 * scale]);
    }
    assert_eq!(measure("VNORM", &[0.0, 0.0]).run().reals(3), [0.0]);

    let huge = 1.5 * 2f64.powi(510);
    let numbers = [2.0, -huge, huge, -huge, huge, 0.0];
    for (name, wanted, place) in [("VMAX", huge, 3), ("VMIN", -huge, 2)] {
        let outcome = measure(name, &numbers).size(0).run();
        assert_eq!(outcome.reals(3), [wanted]);
        assert_eq!(outcome.words(4), [place]);
    }
}

#[test]
fn smoothing_follows_a_level_and_its_trend() {
    let random = &mut Random(3);
    let x: Vec<f64> = (0..LENGTH).map(|i| i as f64 + random.real()).collect();
    for (alpha, beta) in [(0.3, 0.0), (0.2, 0.1), (1.0, 1.0), (0.0, 0.5)] {
        let mut levels = vec![x[0]];
        let mut trend = 0.0;
        for (i, value) in x[1..].iter().enumerate() {
            let level = alpha * value + (1.0 - alpha) * (levels[i] + trend);
            trend = beta * (level - levels[i]) + (1.0 - beta) * trend;
            levels.push(level);
        }
        let call = Call::to("SMOOTH").reals(&x).size(LENGTH);
        let call = call.reals(&[alpha]).reals(&[beta]);
        let outcome = call.room(LENGTH).room(1).run();
        assert!((outcome.reals(6)[0] - trend).abs() < 1e-10);
        let error = overall_error(&outcome.reals(5), &levels);
        assert_within("SMOOTH", error, outcome.seconds, 1e-12);
    }
}

#[track_caller]
fn assert_function(name: &'static str, inputs: &[f64], wanted: fn(f64) -> f64) {
    let calls = inputs.iter().map(|&x| Call::function(name, x));
    let outcomes = run(&Vec::from_iter(calls));
    let pairs = inputs.iter().zip(&outcomes);
    let errors = pairs.map(|(&x, outcome)| worst_error(&outcome.reals(1), &[wanted(x)]));
    assert_within(name, largest(errors), outcomes[0].seconds, 5e-13);
}

#[test]
fn cube_roots_and_arcs_keep_twelve_digits() {
    let random = &mut Random(4);
    let mut numbers: Vec<f64> = (0..300).map(|_| random.scattered(490)).collect();
    numbers.extend([0.0, 1.0, -1.0, 8.0, -27.0]);
    assert_function("CBRT", &numbers, f64::cbrt);

    let mut ratios = random.reals(300);
    let near_one = 1.0 - 2f64.powi(-40);
    ratios.extend([0.0, 1.0, -1.0, near_one, -near_one, 2f64.powi(-100)]);
    assert_function("ACOS", &ratios, f64::acos);
    assert_function("ASIN", &ratios, f64::asin);
    for name in ["ACOS", "ASIN"] {
        let beyond = [Call::function(name, 1.001), Call::function(name, -1.001)];
        assert!(run(&beyond).iter().all(|outcome| outcome.overflow));
    }
}
