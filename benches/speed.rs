//! How fast the emulator runs. `cargo bench` prints the figures.

use br340::Workstation;
use divan::Bencher;
use divan::counter::ItemsCount;

fn main() {
    divan::main();
}

fn time(bencher: Bencher<'_, '_>, site: &str, setup: &str, commands: &str) {
    let prepare = || {
        let mut station = Workstation::new(site).expect("a built-in site");
        station.run(setup).expect("the setup runs");
        station
    };
    bencher.with_inputs(prepare).bench_local_refs(|station| station.run(commands).expect("the commands run"));
}

/// Items are 340 instructions: load, add, store, count and branch, in 48 us a pass.
#[divan::bench(sample_count = 10)]
fn instructions(bencher: Bencher<'_, '_>) {
    let program = "d -m 100 LOD A 200\nd -m 101 ADD 201\nd -m 102 STR A 200\nd -m 103 DIX I1,L 1\nd -m 104 BNX I1 100\nd -m 105 BUN 100";
    time(bencher.counter(ItemsCount::new(50_000_000u64)), "bare", program, "go 100\nwait 480s");
}

/// Items are simulated seconds, so the rate is the multiple of real time.
#[divan::bench(sample_count = 5)]
fn calm_shift(bencher: Bencher<'_, '_>) {
    time(bencher.counter(ItemsCount::new(8 * 3600u64)), "reactor", "", "wait 8h");
}

#[divan::bench(sample_count = 20)]
fn fresh_site() -> Workstation {
    Workstation::new("reactor").expect("a built-in site")
}
