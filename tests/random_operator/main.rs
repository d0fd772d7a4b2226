//! A seeded operator works a site hard, and a checker holds six rules against what was typed.
//!
//! The checker knows the operator's guide and the site's files, and nothing of the 340's program.
//!
//! `BR340_SHIFTS=200` runs that many whole shifts in place of the quick cases. `BR340_SEED` gives
//! the first seed, and `BR340_CASES` the number of quick cases on each site.

mod checker;
mod desk;
mod dice;
mod doctored;
mod operator;
mod site;
mod site_files;
mod time;
mod transcript;

use std::fs;

use checker::Breach;
use desk::Desk;
use operator::{Operator, Stint};
use site::Site;
use site_files::Kind;

const SHIFTS_IN_A_CASE: u64 = 4;

fn setting(name: &str) -> Option<u64> {
    let text = std::env::var(name).ok()?;
    let number = text.parse();
    Some(number.unwrap_or_else(|_| panic!("{name} must be a whole number, not {text:?}")))
}

/// A site's share of the shifts that were asked for, or else its quick cases.
fn stints(kind: Kind) -> Vec<Stint> {
    let Some(shifts) = setting("BR340_SHIFTS") else {
        let cases = setting("BR340_CASES").unwrap_or(kind.quick_cases());
        return vec![Stint::Quick; cases as usize];
    };
    let turns = Kind::ALL.iter().cycle().take(shifts as usize);
    let share = turns.filter(|&&turn| turn == kind).count() as u64;
    let starts = (0..share).step_by(SHIFTS_IN_A_CASE as usize);
    let stint = |start| Stint::Shifts(SHIFTS_IN_A_CASE.min(share - start));
    starts.map(stint).collect()
}

/// Runs one case. If a rule is broken, it keeps the case's folder and says how to run it again.
fn run_case(kind: Kind, seed: u64, stint: Stint) -> Result<(), String> {
    let folder = tempfile::Builder::new()
        .prefix(&format!("{kind:?}-{seed}-"))
        .tempdir_in(env!("CARGO_TARGET_TMPDIR"))
        .unwrap();
    kind.write(folder.path(), seed);
    let site = Site::read(folder.path(), kind);
    let mut desk = Desk::new(&site, folder.path());
    Operator::new(&mut desk, seed).work(stint);
    let breaches = checker::check(&site, &desk.transcript);
    if breaches.is_empty() {
        return Ok(());
    }

    let folder = folder.keep();
    let script = folder.join("script.txt");
    fs::write(&script, desk.script()).unwrap();
    fs::write(folder.join("transcript.txt"), desk.transcript.to_string()).unwrap();
    let breaches: Vec<String> = breaches.iter().map(Breach::to_string).collect();
    Err(format!(
        "{kind:?}, seed {seed}:\n  {}\n  br340 run --site {} {}",
        breaches.join("\n  "),
        folder.display(),
        script.display()
    ))
}

fn assert_rules_hold(kind: Kind) {
    let seeds = setting("BR340_SEED").unwrap_or(1)..;
    let failures: Vec<String> = seeds
        .zip(stints(kind))
        .filter_map(|(seed, stint)| run_case(kind, seed, stint).err())
        // With --nocapture, a long run tells of each as it is found.
        .inspect(|failure| eprintln!("{failure}"))
        .collect();
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

#[test]
fn the_rules_hold_on_the_reactor() {
    assert_rules_hold(Kind::Reactor);
}

#[test]
fn the_rules_hold_with_the_optimiser_in_closed_loop() {
    assert_rules_hold(Kind::ClosedLoop);
}

#[test]
fn the_rules_hold_on_the_logger() {
    assert_rules_hold(Kind::Logger);
}

#[test]
fn the_rules_hold_in_the_plain_layout() {
    assert_rules_hold(Kind::Plain);
}

#[test]
fn the_rules_hold_in_the_tight_layout() {
    assert_rules_hold(Kind::Tight);
}

#[test]
fn the_rules_hold_in_the_far_layout() {
    assert_rules_hold(Kind::Far);
}
