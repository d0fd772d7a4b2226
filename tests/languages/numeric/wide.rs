//! Arithmetic of about 31 digits, and the plain methods that give the right answers with it.

use std::ops::{Add, Div, Mul, Sub};

use super::Columns;

/// The sum of two numbers, of which the second is below the first's last bit.
#[derive(Clone, Copy, Default)]
pub struct Wide(pub f64, f64);

impl From<f64> for Wide {
    fn from(number: f64) -> Self {
        Self(number, 0.0)
    }
}

fn exact_sum(a: f64, b: f64) -> Wide {
    let sum = a + b;
    let taken = sum - a;
    Wide(sum, (a - (sum - taken)) + (b - taken))
}

impl Add for Wide {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let plus = |wide: Self, number| {
            let sum = exact_sum(wide.0, number);
            exact_sum(sum.0, sum.1 + wide.1)
        };
        plus(plus(self, other.0), other.1)
    }
}

impl Sub for Wide {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self.add(Self(-other.0, -other.1))
    }
}

impl Mul for Wide {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let product = self.0 * other.0;
        let error = self.0.mul_add(other.0, -product);
        exact_sum(product, error + self.0 * other.1 + self.1 * other.0)
    }
}

impl Div for Wide {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        let first = self.0 / other.0;
        let remainder = self - other * first.into();
        exact_sum(first, remainder.0 / other.0)
    }
}

pub fn widened(numbers: &[f64]) -> Vec<Wide> {
    numbers.iter().map(|&number| number.into()).collect()
}

pub fn narrowed(numbers: &[Wide]) -> Vec<f64> {
    numbers.iter().map(|number| number.0).collect()
}

fn wide_dot(left: &[Wide], right: &[Wide]) -> Wide {
    let products = left.iter().zip(right).map(|(&x, &y)| x * y);
    products.fold(Wide::default(), Wide::add)
}

/// Each row ends with its right-hand side. Gives the solution and the determinant.
fn eliminate(mut rows: Vec<Vec<Wide>>) -> (Vec<Wide>, f64) {
    let size = rows.len();
    let mut determinant = 1.0;
    for k in 0..size {
        let by_size = |&i: &usize, &j: &usize| rows[i][k].0.abs().total_cmp(&rows[j][k].0.abs());
        let best = (k..size).max_by(by_size).unwrap();
        rows.swap(k, best);
        let pivot_row = rows[k].clone();
        determinant *= pivot_row[k].0 * if best == k { 1.0 } else { -1.0 };
        for (_, row) in rows.iter_mut().enumerate().filter(|(i, _)| *i != k) {
            let factor = row[k] / pivot_row[k];
            for (element, &above) in row.iter_mut().zip(&pivot_row) {
                *element = *element - factor * above;
            }
        }
    }
    let solution = (0..size).map(|k| rows[k][size] / rows[k][k]).collect();
    (solution, determinant)
}

/// The solution and the determinant.
pub fn solve(matrix: &Columns, right: &[f64]) -> (Vec<f64>, f64) {
    let mut columns = matrix.clone();
    columns.push(right.to_vec());
    let rows = super::transposed(&columns);
    let (solution, determinant) = eliminate(rows.iter().map(|row| widened(row)).collect());
    (narrowed(&solution), determinant)
}

/// By the normal equations: the constant and coefficients, and the residual sum of squares.
pub fn least_squares(columns: &[Vec<Wide>], y: &[f64]) -> (Vec<f64>, f64) {
    let y = widened(y);
    let mut terms = vec![vec![Wide::from(1.0); y.len()]];
    terms.extend_from_slice(columns);
    let equation = |term: &Vec<Wide>| {
        let others = terms.iter().chain([&y]);
        others.map(|other| wide_dot(term, other)).collect()
    };
    let (solution, _) = eliminate(terms.iter().map(equation).collect());
    let moments: Vec<Wide> = terms.iter().map(|term| wide_dot(term, &y)).collect();
    let residual = wide_dot(&y, &y) - wide_dot(&solution, &moments);
    (narrowed(&solution), residual.0)
}
