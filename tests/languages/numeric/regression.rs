//! REGRES, POLFIT, STEPRG and ALLREG.

use super::machine::{Call, rounded};
use super::wide::{Wide, least_squares, widened};
use super::{Columns, Random, assert_within, dot, overall_error, transposed, worst_error};

const SIX_DIGITS: f64 = 5e-7;

struct Data {
    x: Columns,
    y: Vec<f64>,
}

impl Data {
    fn new(x: Columns, y: Vec<f64>) -> Self {
        let held = |column: &Vec<f64>| column.iter().copied().map(rounded).collect();
        Self {
            x: x.iter().map(held).collect(),
            y: held(&y),
        }
    }

    /// Y is 3, plus the columns times `slopes`, plus noise.
    fn linear(random: &mut Random, x: Columns, slopes: &[f64], noise: f64) -> Self {
        let value = |row: &Vec<f64>| 3.0 + dot(row, slopes) + noise * random.real();
        let y = transposed(&x).iter().map(value).collect();
        Self::new(x, y)
    }

    /// The first five arguments.
    fn call(&self, name: &'static str) -> Call {
        let rows = self.y.len();
        let call = Call::to(name).matrix(&self.x, rows + 1).reals(&self.y);
        call.size(rows).size(self.x.len()).size(rows + 1)
    }

    fn regres(&self) -> Call {
        self.call("REGRES").room(self.x.len() + 1)
    }

    fn steprg(&self, f_in: f64, f_out: f64) -> Call {
        let terms = self.x.len() + 1;
        let call = self.call("STEPRG").room(terms);
        call.reals(&[f_in]).reals(&[f_out]).room(3 * terms)
    }

    fn allreg(&self) -> Call {
        let count = self.x.len();
        let call = self.call("ALLREG").room((count + 2) * count - 1);
        let call = call.size(count + 2).room((1 << count) - 1);
        call.room(3 * (count + 1))
    }

    /// The coefficients, with zero for the columns outside `set`, and the residual sum of squares.
    fn fit(&self, set: usize) -> (Vec<f64>, f64) {
        let chosen = || (0..self.x.len()).filter(|j| set >> j & 1 == 1);
        let columns: Vec<_> = chosen().map(|j| widened(&self.x[j])).collect();
        let (found, residual) = least_squares(&columns, &self.y);
        let mut coefficients = vec![0.0; self.x.len() + 1];
        coefficients[0] = found[0];
        for (j, &value) in chosen().zip(&found[1..]) {
            coefficients[j + 1] = value;
        }
        (coefficients, residual)
    }

    fn full_fit(&self) -> Vec<f64> {
        self.fit((1 << self.x.len()) - 1).0
    }

    /// The F ratio of column `j`, in the fit on `set` and that column.
    fn f_ratio(&self, set: usize, j: usize) -> f64 {
        let with = set | 1 << j;
        let residual = self.fit(with).1;
        let freedom = self.y.len() as f64 - 1.0 - f64::from(with.count_ones());
        (self.fit(set & !(1 << j)).1 - residual) * freedom / residual
    }

    /// Efroymson's rule, fitting everything afresh. Gives the set, and how often a column left.
    fn stepwise(&self, f_in: f64, f_out: f64) -> (usize, usize) {
        let mut set = 0;
        let mut removals = 0;
        loop {
            let ratios = (0..self.x.len()).map(|j| (self.f_ratio(set, j), 1 << j));
            let (inside, outside): (Vec<_>, Vec<_>) = ratios.partition(|(_, bit)| set & bit != 0);
            let weakest = inside.into_iter().min_by(|a, b| a.0.total_cmp(&b.0));
            let strongest = outside.into_iter().max_by(|a, b| a.0.total_cmp(&b.0));
            match (weakest, strongest) {
                (Some((ratio, bit)), _) if ratio < f_out => {
                    set ^= bit;
                    removals += 1;
                }
                (_, Some((ratio, bit))) if ratio > f_in => set ^= bit,
                _ => return (set, removals),
            }
        }
    }
}

fn random_columns(random: &mut Random, rows: usize, count: usize) -> Columns {
    (0..count).map(|_| random.reals(rows)).collect()
}

/// Sixteen years of six series, of very different sizes, that all follow the year closely.
fn economy(random: &mut Random) -> Data {
    let series = [
        (83.0, 2.2, 1.0),
        (234e3, 21e3, 5e3),
        (2300.0, 130.0, 700.0),
        (1600.0, 60.0, 600.0),
        (107e3, 1450.0, 400.0),
        (1947.0, 1.0, 0.0),
    ];
    let mut column = |(start, growth, noise): (f64, f64, f64)| {
        let value = |year| start + growth * f64::from(year) + noise * random.real();
        (0..16).map(value).collect()
    };
    let x = series.map(&mut column).to_vec();
    Data::linear(random, x, &[15.0, -0.04, -2.0, -1.0, -0.05, 1800.0], 300.0)
}

fn powers(x: &[f64], degree: usize) -> Vec<Vec<Wide>> {
    let mut columns = vec![widened(x)];
    while columns.len() < degree {
        let pairs = columns[columns.len() - 1].iter().zip(&columns[0]);
        columns.push(pairs.map(|(&power, &x)| power * x).collect());
    }
    columns.truncate(degree);
    columns
}

/// The first column is X, and the others are its powers.
fn polynomial(x: &[f64], degree: usize, y: impl FnMut(&f64) -> f64) -> Data {
    let x: Vec<f64> = x.iter().copied().map(rounded).collect();
    let column = |power| x.iter().map(|x| x.powi(power)).collect();
    let columns = (1..=degree as i32).map(column).collect();
    Data::new(columns, x.iter().map(y).collect())
}

/// 1 + X + ... + X**5 at 0 to 20, whose constant is a three-millionth of the last Y.
fn quintic() -> Data {
    let x: Vec<f64> = (0..=20).map(f64::from).collect();
    polynomial(&x, 5, |x| (0..=5).map(|power| x.powi(power)).sum())
}

fn polfit(x: &[f64], y: &[f64], degree: usize) -> Call {
    let call = Call::to("POLFIT").reals(x).reals(y).size(x.len());
    call.size(degree).room(degree + 1).room(4 * (degree + 1))
}

#[track_caller]
fn assert_regres(what: &str, data: &Data, tolerance: f64) {
    let outcome = data.regres().run();
    let error = worst_error(&outcome.reals(6), &data.full_fit());
    assert_within(&format!("REGRES {what}"), error, outcome.seconds, tolerance);
}

#[track_caller]
fn assert_polfit(what: &str, data: &Data, degree: usize, tolerance: f64) {
    let x = &data.x[0];
    let outcome = polfit(x, &data.y, degree).run();
    let wanted = least_squares(&powers(x, degree), &data.y).0;
    let error = worst_error(&outcome.reals(5), &wanted);
    assert_within(&format!("POLFIT {what}"), error, outcome.seconds, tolerance);
    assert_eq!((&outcome.reals(1), &outcome.reals(2)), (x, &data.y));
}

#[test]
fn regression_agrees_with_wider_arithmetic() {
    let random = &mut Random(1);
    for (rows, count) in [(2, 1), (4, 3), (20, 3), (50, 10), (100, 30), (2000, 1)] {
        let x = random_columns(random, rows, count);
        let data = Data::linear(random, x, &vec![1.0; count], 0.1);
        assert_regres(&format!("{rows} by {count}"), &data, 1e-10);
    }
}

#[test]
fn regression_keeps_six_digits_on_badly_conditioned_data() {
    let random = &mut Random(2);
    for _ in 0..3 {
        assert_regres("economy", &economy(random), 1e-8);
    }
    assert_regres("quintic", &quintic(), SIX_DIGITS);
    let x: Vec<f64> = (0..40).map(|i| f64::from(i) / 39.0).collect();
    let data = polynomial(&x, 8, |x| x.exp() + 0.01 * random.real());
    assert_regres("degree 8", &data, SIX_DIGITS);
}

#[test]
fn polynomials_keep_six_digits() {
    let random = &mut Random(3);
    for (points, degree) in [(1, 0), (9, 0), (2, 1), (20, 3), (7, 6), (60, 15)] {
        let data = polynomial(&random.reals(points), 1, |_| random.real());
        assert_polfit(&format!("{points}, {degree}"), &data, degree, 1e-9);
    }
    assert_polfit("quintic", &quintic(), 5, 1e-11);
    let x: Vec<f64> = (0..=20).map(f64::from).collect();
    let data = polynomial(&x, 1, |x| (0..=7).map(|power| x.powi(power)).sum());
    assert_polfit("degree 7, exact", &data, 7, 1e-9);
    let x: Vec<f64> = (0..80).map(|_| 3.0 * random.real() - 6.0).collect();
    let data = polynomial(&x, 1, |x| (x + 6.0).tanh() + 0.01 * random.real());
    assert_polfit("degree 10, off centre", &data, 10, 1e-9);
    let years: Vec<f64> = (1950..1970).map(f64::from).collect();
    let data = polynomial(&years, 1, |_| random.real());
    assert_polfit("years", &data, 3, 1e-9);
}

#[test]
fn data_that_cannot_fix_the_fit_is_refused() {
    let random = &mut Random(4);
    let mut data = economy(random);
    data.x[3] = (0..16).map(|i| 0.3 * data.x[0][i] - data.x[1][i]).collect();
    assert_eq!(data.regres().run().refusal, 4);
    data.x[1] = vec![0.1; 16];
    assert_eq!(data.regres().run().refusal, 2);
    let x = [0.1, 0.7, 0.1, 0.3, 0.7, 0.3];
    assert_eq!(polfit(&x, &random.reals(6), 3).run().refusal, 4);
    assert_eq!(polfit(&x, &random.reals(6), 2).run().refusal, 0);
}

#[test]
fn stepwise_regression_follows_its_rule() {
    let random = &mut Random(5);
    let mut removals = 0;
    for case in 0..12 {
        let mut x = random_columns(random, 30, 8);
        // A rough stand-in for two columns enters first, and leaves once they are in.
        let rough = |i: usize| x[4][i] + x[5][i] + 0.8 * random.real();
        x[case % 4] = (0..30).map(rough).collect();
        let data = Data::linear(random, x, &[0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 0.1, 0.03], 0.15);
        let (set, removed) = data.stepwise(4.0, 3.9);
        removals += removed;
        let outcome = data.steprg(4.0, 3.9).run();
        let error = worst_error(&outcome.reals(6), &data.fit(set).0);
        assert_within("STEPRG 30 by 8", error, outcome.seconds, 1e-10);
    }
    assert!(removals > 3);
}

#[test]
fn stepwise_regression_takes_all_the_columns_or_none() {
    let data = economy(&mut Random(6));
    let all = data.steprg(0.0, 0.0).run();
    let error = worst_error(&all.reals(6), &data.full_fit());
    assert_within("STEPRG economy", error, all.seconds, 1e-8);
    let none = data.steprg(1e9, 0.0).run();
    assert!(worst_error(&none.reals(6), &data.fit(0).0) < 1e-12);
    assert_eq!(data.steprg(1.0, 2.0).run().refusal, 8);
}

#[test]
fn stepwise_regression_ignores_rounding_errors_and_repeated_columns() {
    let random = &mut Random(7);
    let mut x = random_columns(random, 20, 6);
    x[4] = x[0].clone();
    x[5] = vec![0.1; 20];
    let data = Data::linear(random, x, &[2.0, 0.0, -1.0, 0.0, 0.0, 0.0], 0.0);
    let wanted = [3.0, 2.0, 0.0, -1.0, 0.0, 0.0, 0.0];
    assert!(worst_error(&data.steprg(0.1, 0.1).run().reals(6), &wanted) < 1e-11);
}

#[track_caller]
fn assert_allreg(what: &str, data: &Data) {
    let count = data.x.len();
    let outcome = data.allreg().run();
    let fits: Vec<_> = (1..1 << count).map(|set| (set, data.fit(set))).collect();
    let residuals: Vec<f64> = fits.iter().map(|(_, fit)| fit.1).collect();
    let mut error = worst_error(&outcome.reals(8), &residuals);
    for (size, got) in (1..).zip(outcome.reals(6).chunks(count + 2)) {
        let of_size = fits.iter().filter(|(set, _)| set.count_ones() == size);
        let (_, best) = of_size.min_by(|a, b| a.1.1.total_cmp(&b.1.1)).unwrap();
        error = error.max(worst_error(&got[..=count], &best.0));
    }
    assert_within(&format!("ALLREG {what}"), error, outcome.seconds, 1e-8);
}

#[test]
fn every_combination_is_fitted() {
    let random = &mut Random(8);
    for count in [1, 2, 4, 8, 12] {
        let x = random_columns(random, 30, count);
        let slopes = random.reals(count);
        let data = Data::linear(random, x, &slopes, 0.5);
        assert_allreg(&format!("30 by {count}"), &data);
    }
    assert_allreg("economy", &economy(random));
}

#[test]
fn a_repeated_column_adds_nothing_to_a_combination() {
    let random = &mut Random(9);
    let mut x = random_columns(random, 12, 3);
    x[2] = x[0].clone();
    let data = Data::linear(random, x, &[1.0, 2.0, 0.0], 0.5);
    let wanted = [1, 2, 3, 1, 1, 3, 3].map(|set| data.fit(set).1);
    assert!(overall_error(&data.allreg().run().reals(8), &wanted) < 1e-11);
}
