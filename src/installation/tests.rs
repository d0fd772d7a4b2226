use proptest::prelude::*;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::*;
use crate::command::{Pc20Register, Pc20Target, Target, WrittenCommand};
use crate::subsystems::Keyboard;

fn reactor() -> Installation {
    Installation::fresh(Site::built_in("reactor").unwrap().unwrap()).unwrap()
}

fn act(installation: &mut Installation, line: &str) {
    let Ok(Some(WrittenCommand::Action(action))) = WrittenCommand::parse(line) else {
        panic!("{line} is no action");
    };
    installation.apply_written(action).unwrap();
}

fn reach(installation: &mut Installation, end: u64) {
    while installation.now() < end {
        installation.run_until(end);
    }
}

const HAPPENINGS: &[&str] = &[
    "fault pump-trip",
    "fault coolant-loss",
    "clear all",
    "force TI101 140",
    "press request",
    "set function 22",
    "press hand-trip",
    "press alarm",
    "halt",
    "go",
    "type HELLO",
    "halt p14",
    "fault power-fail",
    "fault sensor-drift",
    "fault core-cell",
    "fault drum-parity",
    "type DUMP MNEMONIC 10000 10010 PRINTER",
    "set interrupts continuous",
    "set TIC101 bypass on",
];

/// A command, the time that follows it, and where to cut that time in thousandths.
fn happening() -> impl Strategy<Value = (&'static str, u64, Vec<u64>)> {
    let cuts = prop::collection::vec(0..1000u64, 30);
    (prop::sample::select(HAPPENINGS), 1..4_000_000u64, cuts)
}

proptest! {
    #![proptest_config(crate::tests::seeded(12))]

    #[test]
    fn slicing_and_saving_never_change_a_run(steps in prop::collection::vec(happening(), 8)) {
        let mut whole = reactor();
        let mut sliced = whole.clone();
        for (line, gap, mut cuts) in steps {
            let start = whole.now();
            act(&mut whole, line);
            reach(&mut whole, start + gap);
            act(&mut sliced, line);
            cuts.sort_unstable();
            for cut in cuts {
                // Half of the cuts fall in the busy moments just after the command.
                reach(&mut sliced, start + (cut * cut).min(gap * cut / 1000));
            }
            sliced = Installation::from_sections(sliced.sections()).unwrap();
            reach(&mut sliced, start + gap);
            prop_assert_eq!(whole.hash(), sliced.hash(), "after {}", line);
        }
    }

    #[test]
    fn random_words_never_hurt_the_host(seed: u64) {
        let mut installation = reactor();
        let word = |place: u16| xxh3_64_with_seed(&place.to_le_bytes(), seed) as u32;
        for place in 0..16384 {
            installation.core.deposit(place.into(), word(place).into());
        }
        for place in 0..4096 {
            installation.pdp14.write(place.into(), (word(place) as u16).into(), 0);
        }
        for round in 1..=400 {
            act(&mut installation, &format!("go {:o}", word(round) % 16384));
            act(&mut installation, &format!("go p14 {:o}", word(round) % 4096));
            reach(&mut installation, u64::from(round) * 3000);
        }
        prop_assert_eq!(installation.now(), 1_200_000);
    }
}

#[test]
fn a_part_that_is_missing_starts_fresh_and_an_unknown_one_is_refused() {
    let mut sections = reactor().sections();
    assert!(sections.take::<Keyboard>("keyboard").unwrap().is_some());
    assert!(Installation::from_sections(sections.clone()).is_ok());
    sections.put("teleporter", &1);
    let error = Installation::from_sections(sections).err().unwrap();
    assert!(matches!(error, StateError::UnknownPart(name) if name == "teleporter"));
}

#[test]
fn a_target_is_called_decimal_just_when_it_reads_as_a_number() {
    let mut installation = reactor();
    // A calculated point has to be given its value.
    while installation.now() < 5_000_000 {
        installation.run_until(5_000_000);
    }
    let names = installation.names();
    let mut listed = names.target_names();
    listed.extend(
        [
            "TI101.mv",
            "pc20:0065",
            "pc20:0065.1",
            "pc20:L1",
            "drum:1-1",
        ]
        .map(String::from),
    );
    for name in listed {
        let target = names.targets(&name).unwrap()[0].target;
        let is_number = installation.read(target).decimal().is_some();
        assert_eq!(target.is_decimal(), is_number, "{name}");
    }
}

#[test]
fn a_deposit_is_read_back_with_its_type() {
    let mut installation = reactor();
    act(&mut installation, "deposit pc20:LINE 12");
    let line = Target::Pc20(Pc20Target::Register(Pc20Register::Line));
    assert_eq!(installation.read(line).decimal(), Some(12.0));
}

#[test]
fn each_mistake_in_a_site_is_placed() {
    let mistakes = [
        (
            "site.toml",
            "core = 32768",
            "core = 5000",
            "site.toml:9: expected a multiple of 4096",
        ),
        (
            "site.toml",
            "drum = 36864",
            "drum = 16383",
            "site.toml:10: expected a multiple of 4096",
        ),
        (
            "site.toml",
            "format = 1",
            "format = 2",
            "site.toml:1: this br340 reads site format 1",
        ),
        (
            "site.toml",
            "scan =",
            "skan =",
            "site.toml:12: unknown field `skan`",
        ),
        (
            "site.toml",
            "points.csv",
            "nothing.csv",
            "site.toml:4: there is no nothing.csv",
        ),
        (
            "site.toml",
            "[112, 134]",
            "[90, 134]",
            "site.toml:44: expected a low and a high stop between 100 and 150",
        ),
        (
            "site.toml",
            "at = \"7654\"",
            "at = \"NOWHERE\"",
            "site.toml:118: nothing is called",
        ),
        (
            "site.toml",
            "open = \"TI101\"",
            "open = \"TI11\"",
            "site.toml:89: there is no point TI11; did you mean",
        ),
        (
            "site.toml",
            "REMOTE-RESET",
            "TI101",
            "site.toml:22: expected the tag of a PDP-14 output",
        ),
        (
            "points.csv",
            "deadband",
            "dedband",
            "points.csv:1: there is no column \"dedband\"; did you mean deadband?",
        ),
        (
            "points.csv",
            "feed.level",
            "feed.levle",
            "points.csv:3: signal: the plant has no signal \"feed.levle\"; did you mean feed.level?",
        ),
        (
            "points.csv",
            "\nLI101",
            "\n\nTI101",
            "points.csv:4: tag: an earlier point has this tag",
        ),
        (
            "points.csv",
            "110,135",
            "135,110",
            "points.csv:2: high: this must be above low",
        ),
        (
            "points.csv",
            "LI101",
            "TIME",
            "points.csv:3: tag: TIME is the name of a register or another target",
        ),
        (
            "contacts.csv",
            "Y40,",
            "Y10,",
            "contacts.csv:30: kind: Y0 makes this an O box",
        ),
        (
            "contacts.csv",
            "X20,",
            "X29,",
            "contacts.csv:18: address: expected X0-X377",
        ),
        (
            "contacts.csv",
            "PO0008.2",
            "PO0004.3",
            "contacts.csv:39: address: an earlier contact has this address",
        ),
        (
            "contacts.csv",
            "PI0004.3",
            "PI0001.3",
            "contacts.csv:36: address: a terminal of the PC20 is PI or PO",
        ),
        (
            "site.toml",
            "0012-0015",
            "0004-0007",
            "site.toml:200: the input FILL-START is wired there",
        ),
        (
            "site.toml",
            "\"I5\"",
            "\"I3\"",
            "site.toml:208: a counter takes a whole group, and IS101A is in this one",
        ),
        (
            "drums.pc20",
            "CNTU  0013",
            "CNTU  0013.1",
            "drums.pc20:25: CNTU takes the address of four bits",
        ),
        ("logic.bool", "Y4 = Y20", "Y4 = Y29", "logic.bool:19: E002"),
    ];
    for (file, right, wrong, wanted) in mistakes {
        let mut files = Site::built_in("reactor").unwrap().unwrap().files;
        files.insert(file.into(), files[file].replacen(right, wrong, 1));
        let Err(errors) = Site::from_files(&files).and_then(Installation::fresh) else {
            panic!("{wrong} was accepted");
        };
        assert_eq!(errors.0.len(), 1, "{errors}");
        assert!(
            errors.0[0].summary().starts_with(wanted),
            "{wanted} but {errors}"
        );
    }
}

#[test]
fn a_site_that_is_too_large_for_its_core_is_told_so_at_that_key() {
    let mut files = Site::built_in("logger").unwrap().unwrap().files;
    let settings = files["site.toml"].replacen("core = 12288", "core = 4096", 1);
    let line = settings
        .lines()
        .position(|line| line.starts_with("core"))
        .unwrap()
        + 1;
    files.insert("site.toml".into(), settings);
    let errors = Site::from_files(&files)
        .and_then(Installation::fresh)
        .err()
        .unwrap();
    let wanted = format!("site.toml:{line}: the standard program, 350 points and");
    assert!(errors.0[0].summary().starts_with(&wanted), "{errors}");
}
