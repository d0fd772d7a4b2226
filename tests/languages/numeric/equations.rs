//! SIMEQ and MATINV.

use super::machine::{Call, rounded, run};
use super::wide::solve;
use super::{Columns, Random, assert_within, dot, overall_error, transposed, worst_error};

fn simeq(matrix: &Columns, right: &[f64], ndim: usize) -> Call {
    let call = Call::to("SIMEQ").matrix(matrix, ndim).reals(right);
    call.size(right.len()).size(ndim).size(9)
}

fn matinv(matrix: &Columns, ndim: usize) -> Call {
    let size = matrix.len();
    let call = Call::to("MATINV").matrix(matrix, ndim);
    call.size(size).size(ndim).room(1).room(size)
}

fn square(random: &mut Random, size: usize) -> Columns {
    (0..size).map(|_| random.reals(size)).collect()
}

#[test]
fn random_equations_are_solved() {
    let random = &mut Random(1);
    for size in [1, 2, 3, 10, 30, 70] {
        let matrix = square(random, size);
        let right = random.reals(size);
        let outcome = simeq(&matrix, &right, size + size % 3).run();
        assert_eq!(outcome.words(5), [0]);
        let error = overall_error(&outcome.reals(2), &solve(&matrix, &right).0);
        assert_within(&format!("SIMEQ {size}"), error, outcome.seconds, 1e-10);
    }
}

#[test]
fn random_matrices_are_inverted() {
    let random = &mut Random(2);
    for size in [1, 2, 3, 10, 30] {
        let matrix = square(random, size);
        let ndim = size + size % 3;
        let outcome = matinv(&matrix, ndim).run();
        let mut worst = 0f64;
        for (j, column) in outcome.reals(1).chunks(ndim).enumerate() {
            let unit: Vec<f64> = (0..size).map(|i| f64::from(i == j)).collect();
            let (wanted, determinant) = solve(&matrix, &unit);
            worst = worst.max(overall_error(&column[..size], &wanted));
            worst = worst.max(worst_error(&outcome.reals(4), &[determinant]));
        }
        assert_within(&format!("MATINV {size}"), worst, outcome.seconds, 1e-10);
    }
}

#[test]
fn the_units_of_rows_and_columns_do_not_matter() {
    let random = &mut Random(3);
    for _ in 0..5 {
        let mut scale = || 2f64.powi(random.integer(-60, 60) as i32);
        let rows: Vec<f64> = (0..5).map(|_| scale()).collect();
        let columns: Vec<f64> = (0..5).map(|_| scale()).collect();
        let mut scaled = |by: f64| rows.iter().map(|row| random.real() * row * by).collect();
        let matrix: Columns = columns.iter().map(|&by| scaled(by)).collect();
        let right: Vec<f64> = scaled(1.0);
        let (wanted, determinant) = solve(&matrix, &right);
        assert!(worst_error(&simeq(&matrix, &right, 5).run().reals(2), &wanted) < 1e-9);

        let outcome = matinv(&matrix, 5).run();
        let inverse: Columns = outcome.reals(1).chunks(5).map(Vec::from).collect();
        let rows = transposed(&inverse);
        let product: Vec<f64> = rows.iter().map(|row| dot(row, &right)).collect();
        assert!(worst_error(&product, &wanted) < 1e-9);
        assert!(worst_error(&outcome.reals(4), &[determinant]) < 1e-9);
    }
}

#[test]
fn a_hilbert_matrix_is_not_taken_for_singular() {
    let column = |j| (1..=8).map(|i| rounded(1.0 / f64::from(i + j))).collect();
    let matrix: Columns = (0..8).map(column).collect();
    let outcome = simeq(&matrix, &[1.0; 8], 8).run();
    assert_eq!(outcome.words(5), [0]);
    let error = worst_error(&outcome.reals(2), &solve(&matrix, &[1.0; 8]).0);
    assert_within("SIMEQ Hilbert 8", error, outcome.seconds, 1e-3);
}

#[test]
fn singular_matrices_are_reported() {
    let random = &mut Random(4);
    let mut matrices = vec![vec![vec![0.0]], vec![vec![0.0, 1.0], vec![0.0, 2.0]]];
    for size in (2..12).cycle().take(60) {
        let mut matrix: Columns = (1..size).map(|_| random.whole_reals(size, -9, 9)).collect();
        let weights = random.whole_reals(size - 1, -3, 3);
        let rows = transposed(&matrix);
        let dependent = rows.iter().map(|row| dot(row, &weights) / 10.0).collect();
        matrix.insert(random.integer(0, size as i64 - 1) as usize, dependent);
        matrices.push(transposed(&matrix));
        matrices.push(matrix);
    }
    let solving = |matrix: &Columns| simeq(matrix, &vec![5.0; matrix.len()], matrix.len());
    for outcome in run(&Vec::from_iter(matrices.iter().map(solving))) {
        assert_eq!(outcome.words(5), [1]);
    }
    let inverting = |matrix: &Columns| matinv(matrix, matrix.len());
    for outcome in run(&Vec::from_iter(matrices.iter().map(inverting))) {
        assert_eq!(outcome.reals(4), [0.0]);
    }
}

#[test]
fn a_determinant_out_of_range_does_not_spoil_the_inverse() {
    for (element, least, most) in [(1e100, -1e154, -1e153), (1e-100, -1e-153, -1e-155)] {
        let outcome = matinv(&vec![vec![0.0, element], vec![element, 0.0]], 2).run();
        let wanted = [0.0, 1.0 / element, 1.0 / element, 0.0];
        assert!(worst_error(&outcome.reals(1), &wanted) < 1e-12);
        assert!((least..most).contains(&outcome.reals(4)[0]));
    }
}
