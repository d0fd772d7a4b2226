//! Double precision, in floating and in fixed point.

use super::machine::{Call, rounded, run};
use super::wide::Wide;
use super::{Random, assert_within};

const LOW_BITS: u32 = 27;

fn wide(pair: &[f64]) -> Wide {
    Wide::from(pair[0]) + pair[1].into()
}

fn random_pair(random: &mut Random, powers: i64) -> [f64; 2] {
    let first = rounded(random.scattered(powers));
    [first, rounded(first * random.real() / 2f64.powi(45))]
}

#[track_caller]
fn assert_floating(name: &'static str, operation: fn(Wide, Wide) -> Wide) {
    let random = &mut Random(1);
    let mut cases = vec![
        [[1.0, 0.0], [3.0, 0.0]],
        [[0.0, 0.0], [-1.0, 0.0]],
        [[1.0, 1.0], [-2.0, 0.25]],
    ];
    for powers in [2, 50, 150].into_iter().cycle().take(240) {
        let a = random_pair(random, powers);
        cases.push([a, random_pair(random, powers)]);
        if powers == 2 {
            cases.push([a, [a[0].copysign(random.real()), rounded(a[1] / 3.0)]]);
        }
    }
    let call = |[a, b]: &[[f64; 2]; 2]| Call::to(name).reals(a).reals(b).room(2);
    let outcomes = run(&Vec::from_iter(cases.iter().map(call)));
    let mut worst = 0f64;
    for ([a, b], outcome) in cases.iter().zip(&outcomes) {
        let wanted = operation(wide(a), wide(b));
        let got = outcome.reals(3);
        assert!(got[1].abs() <= got[0].abs() * 1e-13);
        worst = worst.max((wide(&got) - wanted).0.abs() / wanted.0.abs().max(1e-300));
    }
    assert_within(name, worst, outcomes[3].seconds, 1e-25);
}

#[test]
fn floating_point_keeps_twenty_five_digits() {
    assert_floating("DFADD", |a, b| a + b);
    assert_floating("DFSUB", |a, b| a - b);
    assert_floating("DFMUL", |a, b| a * b);
    assert_floating("DFDIV", |a, b| a / b);
}

fn words(number: i128) -> [i64; 2] {
    let low = number & ((1 << LOW_BITS) - 1);
    [(number >> LOW_BITS) as i64, low as i64]
}

#[track_caller]
fn assert_fixed(name: &'static str, operation: fn(i128, i128, usize) -> i128) {
    let random = &mut Random(2);
    let most = (1 << 54) - 1;
    let edges = [1, -1, most, -most, 1 << LOW_BITS, (1 << LOW_BITS) - 1];
    let mut cases = Vec::new();
    for (i, j) in edges.iter().flat_map(|&i| edges.map(|j| (i, j))) {
        cases.extend([(i, j, 0), (i, j, 27), (i, j, 54), (0, j, 1)]);
    }
    for _ in 0..200 {
        let mut number = || {
            let length = random.integer(1, 54) as u32;
            i128::from(random.bits(length).max(1) * (2 * random.bits(1) - 1))
        };
        cases.push((number(), number(), random.integer(0, 54) as usize));
    }
    let is_scaled = matches!(name, "DMUL" | "DDIV");
    let call = |&(i, j, bits): &(i128, i128, usize)| {
        let call = Call::to(name).words(&words(i)).words(&words(j)).room(1);
        if is_scaled { call.size(bits) } else { call }
    };
    let outcomes = run(&Vec::from_iter(cases.iter().map(call)));
    for (&(i, j, bits), outcome) in cases.iter().zip(&outcomes) {
        let wanted = operation(i, j, bits);
        let least = if is_scaled { -most } else { -most - 1 };
        let fits = (least..=most).contains(&wanted);
        assert_eq!(outcome.overflow, !fits, "{name} {i} {j} {bits}");
        if fits {
            assert_eq!(outcome.words(3), words(wanted), "{name} {i} {j} {bits}");
        }
    }
    println!("{name}: {:.3} s", outcomes[1].seconds);
}

#[test]
fn fixed_point_is_exact_or_overflows() {
    assert_fixed("DADD", |i, j, _| i + j);
    assert_fixed("DSUB", |i, j, _| i - j);
    assert_fixed("DMUL", |i, j, bits| i * j / (1 << bits));
    assert_fixed("DDIV", |i, j, bits| (i << bits) / j);
}
