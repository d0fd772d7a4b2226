//! LINPRO. An answer is proved by duality: if X and the dual's Y are both feasible and C X = B Y,
//! then neither can be bettered.

use super::machine::{Call, Outcome, run};
use super::{Columns, Random, assert_within, dot, largest, transposed};

const TOLERANCE: f64 = 1e-7;

#[derive(Clone, Debug)]
struct Problem {
    a: Columns,
    b: Vec<f64>,
    c: Vec<f64>,
}

fn negated(numbers: &[f64]) -> Vec<f64> {
    numbers.iter().map(|number| -number).collect()
}

impl Problem {
    fn of_rows(rows: &[&[f64]], b: &[f64], c: &[f64]) -> Self {
        Self {
            a: transposed(&rows.iter().map(|row| row.to_vec()).collect()),
            b: b.to_vec(),
            c: c.to_vec(),
        }
    }

    fn call(&self) -> Call {
        let rows = self.b.len();
        let columns = self.c.len();
        let call = Call::to("LINPRO").matrix(&self.a, rows + 1);
        let call = call.reals(&self.b).reals(&self.c);
        let call = call.size(rows).size(columns).size(rows + 1);
        let call = call.room(columns).room(1).size(9);
        call.room((rows + columns).div_ceil(2))
    }

    fn dual(&self) -> Self {
        Self {
            a: transposed(&self.a).iter().map(|row| negated(row)).collect(),
            b: negated(&self.c),
            c: negated(&self.b),
        }
    }

    /// It has an answer above zero just if this problem's Z grows without end along some ray.
    fn rays(&self) -> Self {
        let mut rays = self.clone();
        rays.b.fill(0.0);
        rays.b.push(1.0);
        for column in &mut rays.a {
            column.push(1.0);
        }
        rays
    }

    /// Checks that X is feasible and that Z is its worth, and gives that.
    #[track_caller]
    fn worth(&self, outcome: &Outcome) -> f64 {
        let x = outcome.reals(7);
        assert!(x.iter().all(|&x| x >= 0.0), "{self:?}");
        let terms = |row: &[f64]| largest(row.iter().zip(&x).map(|(a, x)| a * x));
        for (row, b) in transposed(&self.a).iter().zip(&self.b) {
            assert!(dot(row, &x) - b <= TOLERANCE * terms(row), "{self:?}");
        }
        let z = dot(&self.c, &x);
        assert!((outcome.reals(8)[0] - z).abs() <= TOLERANCE * terms(&self.c).max(1.0));
        z
    }

    /// Proves whatever LINPRO says, and gives its IERR, the duality gap and its time.
    #[track_caller]
    fn prove(&self, outcomes: &[Outcome]) -> (i64, f64, f64) {
        let [own, dual, rays, dual_rays] = outcomes else {
            panic!("each problem makes four calls");
        };
        let verdict = own.words(9)[0];
        let mut gap = 0.0;
        match verdict {
            0 => {
                let z = self.worth(own);
                gap = (z + self.dual().worth(dual)).abs() / z.abs().max(1.0);
                assert!(gap < TOLERANCE, "{self:?}");
            }
            1 => assert!(self.dual().rays().worth(dual_rays) > 0.0, "{self:?}"),
            _ => {
                self.worth(own);
                assert!(self.rays().worth(rays) > 0.0, "{self:?}");
            }
        }
        (verdict, gap, own.seconds)
    }
}

fn prove_all(problems: &[Problem]) -> Vec<(i64, f64, f64)> {
    let related = |one: &Problem| [one.clone(), one.dual(), one.rays(), one.dual().rays()];
    let calls = problems.iter().flat_map(related).map(|one| one.call());
    let outcomes = run(&Vec::from_iter(calls));
    let pairs = problems.iter().zip(outcomes.chunks(4));
    pairs.map(|(one, outcomes)| one.prove(outcomes)).collect()
}

/// It has an answer, and many rows and columns are tight at once if `slack` often gives zero.
fn solvable(a: Columns, mut slack: impl FnMut(usize) -> Vec<f64>) -> Problem {
    let rows = transposed(&a);
    let x = slack(a.len());
    let y = slack(rows.len());
    let b = rows.iter().zip(slack(rows.len()));
    let b = b.map(|(row, spare)| dot(row, &x) + spare).collect();
    let c = a.iter().zip(slack(a.len()));
    let c = c.map(|(column, spare)| dot(column, &y) - spare).collect();
    Problem { a, b, c }
}

#[test]
fn dense_problems_reach_their_optimum() {
    let random = &mut Random(1);
    for (rows, columns) in [(5, 5), (10, 10), (30, 30), (100, 5)] {
        let a = (0..columns).map(|_| random.reals(rows)).collect();
        let slack = |count| random.reals(count).into_iter().map(f64::abs).collect();
        let (verdict, gap, seconds) = prove_all(&[solvable(a, slack)])[0];
        assert_eq!(verdict, 0);
        assert_within(&format!("LINPRO {rows} by {columns}"), gap, seconds, 1e-9);
    }
}

#[test]
fn small_problems_of_every_kind_get_the_right_verdict() {
    let random = &mut Random(2);
    let mut problem = |_| {
        let rows = random.integer(1, 6) as usize;
        let columns = random.integer(1, 6) as usize;
        let mut numbers = |count| random.whole_reals(count, -2, 3);
        Problem {
            a: (0..columns).map(|_| numbers(rows)).collect(),
            b: numbers(rows),
            c: numbers(columns),
        }
    };
    let results = prove_all(&Vec::from_iter((0..150).map(&mut problem)));
    for verdict in 0..3 {
        assert!(results.iter().filter(|one| one.0 == verdict).count() > 15);
    }
}

#[test]
fn degenerate_problems_in_tenths_are_solved() {
    let random = &mut Random(3);
    let mut problems = Vec::new();
    for size in (4..16).cycle().take(24) {
        let mut column = || random.whole_reals(size + 2, -4, 4);
        let a = (0..size).map(|_| column()).collect();
        let mostly_zero = |count| {
            let numbers = random.whole_reals(count, -4, 2);
            numbers.into_iter().map(|number| number.max(0.0)).collect()
        };
        let mut problem = solvable(a, mostly_zero);
        for number in problem.a.iter_mut().flatten().chain(&mut problem.b) {
            *number /= 10.0;
        }
        problems.push(problem);
    }
    assert!(prove_all(&problems).iter().all(|one| one.0 == 0));
}

/// Two steps on the largest elements give this tableau again, with its columns in another order.
#[test]
fn a_problem_that_cycles_without_blands_rule_is_solved() {
    let rows: [&[f64]; 3] = [
        &[0.5, 0.125, -1.5, -0.125],
        &[-14.0, -1.5, 14.0, 0.5],
        &[1.0; 4],
    ];
    let problem = Problem::of_rows(&rows, &[0.0, 0.0, 1.0], &[4.0, 6.0, -78.0, -2.5]);
    assert_eq!(prove_all(&[problem])[0].0, 0);
}

#[test]
fn an_equation_may_be_given_as_two_rows_in_any_units() {
    let rows: [&[f64]; 3] = [&[1e-9, 3e-15], &[-1e12, -3e6], &[7.0, 0.0]];
    let problem = Problem::of_rows(&rows, &[1e-8, -1e13, 28.0], &[1.0, 1e-6]);
    let outcome = problem.call().run();
    assert_eq!(outcome.words(9), [0]);
    assert!((problem.worth(&outcome) - 6.0).abs() < 1e-10);
}
