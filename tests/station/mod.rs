//! The programmer's station and the library's card routines, with the plant running.

mod binary_cards;
mod diagnostics;
mod overlays;
mod traces;
mod utilities;

use crate::desk::Desk;

/// A relocatable job that adds up a table, and types 25.
const SUM: &str = r#"
        REL
        INCLUDE "extensions.s340"
SUM:    LOD A,L 0
        LOD I1,L 3
.next:  ADD,I1 TABLE+3
        STR A TOTAL
        DIX I1,L 1
        BNX I1 .next
        WRITEN
        EXIT
TABLE:  WORD 10., 20., -5
TOTAL:  WORD 0
        END SUM
"#;

/// With that job in `sum.s340` and `sum.tape`.
fn desk_with_job() -> Desk {
    let desk = Desk::new();
    desk.put("sum.s340", SUM);
    desk.fed(&["asm", "sum.s340", "-o", "sum.tape"], "");
    desk
}

/// The reactor's site in the desk's `site`, with one change to its `site.toml`.
fn copy_reactor(desk: &Desk, change: impl Fn(String) -> String) {
    std::fs::create_dir(desk.path("site")).unwrap();
    for entry in std::fs::read_dir("images/sites/reactor").unwrap() {
        let entry = entry.unwrap();
        if entry.path().is_file() {
            std::fs::copy(entry.path(), desk.path("site").join(entry.file_name())).unwrap();
        }
    }
    desk.put("site/site.toml", change(desk.text("site/site.toml")));
}

/// What writer 2 types during a script and the five minutes after it, without the times.
#[track_caller]
fn typed_at(desk: &Desk, site: &str, script: &str) -> Vec<String> {
    let printed = desk.runs(site, &format!("wait 2s\n{script}\nwait 5min"));
    let lines = printed.lines().filter(|line| line.starts_with("writer2"));
    let texts = lines.filter_map(|line| line.split_once(": ")?.1.get(5..));
    texts.map(|text| text.trim_end().to_owned()).collect()
}

#[track_caller]
fn typed(desk: &Desk, script: &str) -> Vec<String> {
    typed_at(desk, "reactor", script)
}

/// The last line that writer 2 types.
#[track_caller]
fn reply(desk: &Desk, script: &str) -> String {
    typed(desk, script).pop().unwrap()
}

/// Words that are spread over all 28 bits, and are the same in every run.
fn scattered_words(count: usize) -> Vec<u32> {
    let mut state: u64 = 340;
    let mut words = Vec::new();
    for _ in 0..count {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        words.push((state >> 36) as u32);
    }
    words
}

fn deposits(first: usize, words: &[u32]) -> String {
    let placed = (first..).zip(words);
    let lines = placed.map(|(address, word)| format!("deposit {address:o} {word:o}\n"));
    lines.collect()
}

fn assertions(first: usize, words: &[u32]) -> String {
    deposits(first, words).replace("deposit", "assert")
}
