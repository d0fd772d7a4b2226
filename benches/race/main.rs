//! Races the 340 against SIMH's PDP-8, on unlike programs that each machine has in its own code.
//!
//! `cargo bench --bench race` needs `pdp8` on the path for the ratios. Each program runs for ever, so
//! a run is cut off after so many instructions.

use std::collections::HashMap;
use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use br340::Workstation;

const PROGRAMS: [&str; 7] = ["count", "sieve", "sort", "crc", "gcd", "search", "fields"];
const INSTRUCTIONS: u64 = 150_000_000;
/// The 340 is run by the clock. Stepping this far tells how long its instructions take.
const STEPS: u64 = 400_000;
const ROUNDS: usize = 7;
const PDP8_ORIGIN: usize = 0o200;

/// A program, and the random numbers that follow it.
fn source(name: &str, extension: &str) -> String {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/race");
    let read = |name| fs::read_to_string(folder.join(format!("{name}.{extension}")));
    read(name).expect("the program is there") + &read("random").expect("so is its generator")
}

/// A SIMH script that deposits a program with labels, and runs it.
fn simh_script(source: &str) -> String {
    let lines = source.lines().filter(|line| !line.starts_with('/'));
    let mut labels = HashMap::new();
    let mut statements = Vec::new();
    for (address, line) in (PDP8_ORIGIN..).zip(lines) {
        let (label, statement) = line.split_once(',').unwrap_or(("", line));
        labels.insert(label, format!("{address:o}"));
        statements.push((address, statement));
    }
    let mut script = String::new();
    for (address, statement) in statements {
        let resolve = |word| labels.get(word).map_or(word, String::as_str);
        let words: Vec<&str> = statement.split_whitespace().map(resolve).collect();
        _ = writeln!(script, "d {address:o} {}", words.join(" "));
    }
    script + &format!("d pc {PDP8_ORIGIN:o}\nstep {INSTRUCTIONS}\nquit\n")
}

/// Instructions a second, or none if SIMH is not installed.
fn pdp8_rate(script: &Path) -> Option<f64> {
    let start = Instant::now();
    let mut simh = Command::new("pdp8");
    let output = simh.arg(script).stdin(Stdio::null()).output().ok()?;
    let seconds = start.elapsed().as_secs_f64();
    let printed = String::from_utf8_lossy(&output.stdout);
    let is_clean = printed.contains("Step expired") && printed.trim().lines().count() <= 4;
    assert!(is_clean, "{printed}");
    Some(INSTRUCTIONS as f64 / seconds)
}

fn rate_340(program: &Path) -> f64 {
    let mut workstation = Workstation::new("bare").expect("a built-in site");
    let stepping = format!("load \"{}\"\nstep {STEPS}\nexamine TIME", program.display());
    let printed = workstation.run(&stepping).expect("the program is stepped");
    let time = printed.iter().find_map(|line| line.strip_prefix("TIME: "));
    let microseconds: u64 = time.and_then(|time| time.parse().ok()).expect("the time");
    let run = format!(
        "go\nwait {}us\nassert RUN 1",
        microseconds * INSTRUCTIONS / STEPS
    );
    let start = Instant::now();
    workstation.run(&run).expect("the program runs on");
    INSTRUCTIONS as f64 / start.elapsed().as_secs_f64()
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(f64::NAN)
}

/// Prints a program's rates. Gives the median ratio of runs that were made in turn.
fn race(name: &str, folder: &Path) -> f64 {
    let program = folder.join("program.s340");
    let script = folder.join("program.simh");
    fs::write(&program, source(name, "s340") + " END GO\n").expect("the program is written");
    fs::write(&script, simh_script(&source(name, "pdp8"))).expect("the script is written");
    let mut ours = Vec::new();
    let mut theirs = Vec::new();
    for _ in 0..ROUNDS {
        ours.push(rate_340(&program));
        theirs.extend(pdp8_rate(&script));
    }
    let ratios = ours.iter().zip(&theirs).map(|(our, their)| our / their);
    let ratio = median(ratios.collect());
    let [ours, theirs] = [ours, theirs].map(|rates| median(rates) / 1e6);
    println!("{name:8} 340 {ours:4.0} M/s   PDP-8 {theirs:4.0} M/s   ratio {ratio:.2}");
    ratio
}

fn main() {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let ratios = PROGRAMS.map(|name| race(name, folder.path()));
    let worst = ratios.into_iter().reduce(f64::min).unwrap_or(f64::NAN);
    let mean = ratios.iter().sum::<f64>() / ratios.len() as f64;
    println!("worst ratio {worst:.2}, mean {mean:.2}");
}
