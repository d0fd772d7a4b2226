//! The numerical library, against independent calculations. With `--nocapture` these tests print
//! the errors and times that docs/library.md gives.

mod double;
mod equations;
mod fortran_calls;
mod machine;
mod optimum;
mod regression;
mod vectors;
mod wide;

/// A seeded run of numbers.
struct Random(u64);

impl Random {
    fn bits(&mut self, count: u32) -> i64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005);
        self.0 = self.0.wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 1 >> (63 - count)) as i64
    }

    fn integer(&mut self, least: i64, most: i64) -> i64 {
        least + self.bits(31) % (most - least + 1)
    }

    /// From -1 to 1, and exact on the 340.
    fn real(&mut self) -> f64 {
        self.bits(44) as f64 / 2f64.powi(43) - 1.0
    }

    fn reals(&mut self, count: usize) -> Vec<f64> {
        (0..count).map(|_| self.real()).collect()
    }

    fn whole_reals(&mut self, count: usize, least: i64, most: i64) -> Vec<f64> {
        (0..count)
            .map(|_| self.integer(least, most) as f64)
            .collect()
    }

    /// Of either sign, and within so many powers of two of 1.
    fn scattered(&mut self, powers: i64) -> f64 {
        self.real() * 2f64.powi(self.integer(-powers, powers) as i32)
    }
}

/// The columns of a matrix.
type Columns = Vec<Vec<f64>>;

fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(x, y)| x * y).sum()
}

fn transposed(matrix: &Columns) -> Columns {
    let row = |i| matrix.iter().map(|column| column[i]).collect();
    (0..matrix[0].len()).map(row).collect()
}

fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(f64::abs).fold(0.0, f64::max)
}

/// The largest difference, as a share of the largest element wanted.
fn overall_error(got: &[f64], wanted: &[f64]) -> f64 {
    assert_eq!(got.len(), wanted.len());
    largest(got.iter().zip(wanted).map(|(x, y)| x - y)) / largest(wanted.to_vec())
}

/// The largest difference, each as a share of its own element.
fn worst_error(got: &[f64], wanted: &[f64]) -> f64 {
    assert_eq!(got.len(), wanted.len());
    let error = |(x, y): (&f64, &f64)| (x - y) / y.abs().max(f64::MIN_POSITIVE);
    largest(got.iter().zip(wanted).map(error))
}

#[track_caller]
fn assert_within(what: &str, error: f64, seconds: f64, tolerance: f64) {
    println!("{what}: error {error:.1e}, {seconds:.3} s");
    assert!(error <= tolerance, "{what}: error {error:e}");
}
