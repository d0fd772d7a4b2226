//! Devices and their files, and the editor's file, through `br340 run` in a folder of their own.

mod desk;
mod station;

use desk::Desk;

/// Microseconds from an `ENA` until the device has dealt with a table of `words` and interrupts.
fn time_taken(desk: &Desk, attach: &str, operand: u32, words: u32) -> f64 {
    let control_cell = 0o37200 + (operand & 0o177);
    let control_word = words << 14 | 0o4000;
    // Line 12, I/O transfer complete, is let in and stops the processor.
    let script = format!(
        "{attach}
        d 4000-4777 0001010101
        d {control_cell:o} {control_word:o}
        d -m 1000 ENA {operand:o}
        d 1001 1001
        d -m 37427 STP 0
        d M 4000
        go 1000
        wait stop 5min
        assert RUN 0
        e TIME"
    );
    let printed = desk.runs("bare", &script);
    let time = printed.lines().find_map(|line| line.strip_prefix("TIME: "));
    time.unwrap().parse().unwrap()
}

#[test]
fn each_device_runs_at_its_rated_speed() {
    let desk = Desk::new();
    desk.put("text", "ABCD".repeat(20) + &"\nCARD".repeat(200));
    // The device, its ENA, the words moved, and the seconds that the manual's rate gives.
    let rated = [
        ("attach reader text", 0o21, 60, 1.0),
        ("attach punch tape", 0o22, 22, 1.0),
        ("attach card-reader text", 0o17, 200, 3.0),
        ("attach card-punch cards", 0o20, 100, 3.0),
        ("attach teletype-in text", 0o24, 30, 3.0),
        ("", 0o23, 10, 4.0),
        ("", 0o25, 151, 1.0),
        ("attach -n magtape reel", 0o6026, 500, 0.07),
        ("attach -n magtape reel", 0o4026, 500, 0.175),
        ("", 0o27, 480, 2.0),
    ];
    for (attach, operand, words, seconds) in rated {
        let taken = time_taken(&desk, attach, operand, words) / 1e6;
        assert!(
            (taken / seconds - 1.0).abs() < 0.01,
            "ENA {operand:o} took {taken} s, not {seconds}"
        );
    }
}

#[test]
fn a_punched_tape_loads_by_every_way_and_reading_leaves_it_alone() {
    let desk = Desk::new();
    let tape = punch_tape(&desk);
    for frame in &tape {
        let has_odd_parity = *frame < 0o200 && frame.count_ones() % 2 == 1;
        assert!(*frame == 0 || has_odd_parity, "{frame:o}");
    }
    let check = "assert 3000-3176 1234567012\nassert 3177 5";
    desk.runs("bare", &format!("load a.tape\n{check}\nassert N 3001"));
    let load = "attach reader a.tape\ntype LOAD\nexpect \"STARTS AT 03001\"";
    desk.runs("reactor", &format!("{load}\n{check}"));
    assert_eq!(desk.bytes("a.tape"), tape);
}

/// Has the programmer's station punch 3000-3177 on `a.tape`.
fn punch_tape(desk: &Desk) -> Vec<u8> {
    let script = "wait 3s
        d 3000-3177 1234567012
        d 3177 5
        attach punch a.tape
        type PUNCH 3000 3177 3001
        expect PUNCHED";
    desk.runs("reactor", script);
    desk.bytes("a.tape")
}

#[test]
fn a_damaged_tape_is_not_loaded() {
    let desk = Desk::new();
    let tape = punch_tape(&desk);
    let load = "attach reader b.tape\ntype LOAD";
    let middle = tape.len() - 200;
    for (flipped, complaint) in [(0o100, "TAPE PARITY ERROR"), (0o3, "BAD CHECKSUM")] {
        let mut damaged = tape.clone();
        damaged[middle] ^= flipped;
        desk.put("b.tape", damaged);
        let script = format!("{load}\nexpect \"{complaint}\"\nassert 3177 0");
        desk.runs("reactor", &script);
    }
    desk.put("b.tape", &tape[..middle]);
    desk.runs("reactor", &format!("{load}\nexpect \"CUT SHORT\""));
}

const RELOCATABLE: &str = " REL\nGO: LOD A DATA\n STP GO\nDATA: WORD 77777\n END GO\n";

#[test]
fn an_assembled_tape_boots() {
    let desk = Desk::new();
    desk.put("p.s340", RELOCATABLE);
    let (code, printed) = desk.br340(&["asm", "p.s340", "-o", "boot.tape", "--boot"]);
    assert_eq!(code, 0, "{printed}");
    // The five words of the loader that is keyed in by hand.
    let script = "attach reader boot.tape
        d 173 4400177
        d 174 4037221
        d 175 406000021
        d 176 176
        d 177 3740100
        go 173
        wait stop
        assert A 77777
        assert N 2000";
    desk.runs("bare", script);
}

#[test]
fn the_programmers_station_relocates_an_assembled_tape() {
    let desk = Desk::new();
    desk.put("p.s340", RELOCATABLE);
    let (code, printed) = desk.br340(&["asm", "p.s340", "-o", "plain.tape"]);
    assert_eq!(code, 0, "{printed}");
    let fitting = r#"attach reader plain.tape
        type LOAD 5000
        expect "STARTS AT 05000"
        assert 5000 4445002
        assert 5002 77777"#;
    desk.runs("reactor", fitting);
    let overwriting = r#"attach reader plain.tape
        type LOAD 10000
        expect "WOULD OVERWRITE""#;
    desk.runs("reactor", overwriting);
}

#[test]
fn cards_printer_reel_and_plot_reach_their_files() {
    let desk = Desk::new();
    let deck = "enter 3000 1 144 62\r\n\
        dump decimal 3001 printer\r\n\
        DUMP 3000 CARDS\r\n\
        RECORD 3000 3002\r\n\
        PLOT 3000 3002\r\n";
    desk.put("deck", deck);
    desk.put("listing", "EARLIER\n");
    let script = r#"attach card-reader deck
        attach printer listing
        attach card-punch punched
        attach magtape reel
        attach plotter plot.svg
        attach writer2 log
        type AUTO CARDS
        expect "END OF AUTOMATIC" within 2min"#;
    desk.runs("reactor", script);

    assert_eq!(desk.text("listing"), "EARLIER\n03001        100\n");
    assert_eq!(desk.text("punched"), "03000 0000000001\n");
    let log = desk.text("log");
    let first_lines = "0800 AUTO CARDS\n0800 ENTER 3000 1 144 62\n";
    assert!(log.starts_with(first_lines), "{log}");
    let plot = desk.text("plot.svg");
    for corner in ["points=\"0,-1 ", " 10,-100 ", " 20,-50\""] {
        assert!(plot.contains(corner), "{plot}");
    }
    // One record of 15 frames, padded, with its length at each end.
    let reel = desk.bytes("reel");
    assert_eq!(reel.len(), 24);
    assert_eq!(reel[..5], [15, 0, 0, 0, 1]);
    assert_eq!(reel[20..], [15, 0, 0, 0]);

    let protected = r#"attach -r magtape reel
        type RECORD 0 7
        expect "NOT READY"
        type PLAYBACK 4000 4002
        expect PLAYED
        assert 4001 144"#;
    desk.runs("reactor", protected);
    assert_eq!(desk.bytes("reel"), reel);
}

#[test]
fn a_file_that_does_not_suit_is_refused_and_kept() {
    let desk = Desk::new();
    desk.put("notes", "FINE\nnot {fine}\n")
        .put("long", "X".repeat(81));
    desk.refuses(
        "attach card-reader notes",
        "notes:2: a card cannot hold '{'",
    );
    desk.refuses("attach reader notes", "notes:2: a tape cannot hold '{'");
    desk.refuses("attach card-reader long", "long:1: this is 81 columns");
    desk.refuses(
        "attach magtape notes",
        "notes is not what the magtape writes",
    );
    desk.refuses("attach plotter notes", "notes is not a plot");
    desk.refuses("attach punch notes", "would be damaged");
    desk.refuses("attach -n reader notes", "only reads");
    desk.refuses("attach reader absent", "cannot read absent");
    desk.refuses("attach punch absent/tape", "cannot write absent/tape");
    desk.refuses(
        "attach punch out\nattach printer out",
        "the punch is writing out",
    );
    desk.refuses("attach puch out", "did you mean punch?");
    desk.refuses("edit\nwrite notes", "is not text that the editor has seen");
    assert_eq!(desk.text("notes"), "FINE\nnot {fine}\n");

    desk.put("job.s340", " ORG 10000\n NOP\n")
        .refuses("load job job.s340", "10000 is the standard program's");
    desk.refuses("fault power-fail\ngo", "no power");
    desk.refuses("set TIC101 knob 120", "the computer has this station");
}

/// Script lines that give the magnetic tape an order, with a table of one word at 4000, and leave
/// its trouble line in A.
fn tape_order(operand: &str) -> String {
    format!(
        "d 37226 44000
        d -m 1000 ENA {operand}
        d 1001 1001
        go 1000
        wait 1s
        halt
        d -m 1002 CIN 102
        d -m 1003 EXT,L 200
        d -m 1004 STP 0
        go 1002
        wait stop 1s
        "
    )
}

#[test]
fn a_reel_with_gaps_and_flags_is_read_and_keeps_them_when_it_is_added_to() {
    let gap = [0xfe, 0xff, 0xff, 0xff];
    let record = |first_frame, flag| {
        let length = [5, 0, 0, flag];
        [&length[..], &[first_frame, 64, 64, 64, 64, 0], &length].concat()
    };
    let kept = [&gap[..], &record(1, 0), &gap, &gap, &record(2, 0x80)].concat();
    let desk = Desk::new();
    desk.put("reel", [&kept[..], &gap, &record(4, 0)].concat());
    let read = tape_order("26");
    let write = tape_order("4026");
    let script = format!(
        "attach magtape reel
        {read}assert 4000 1
        assert A 0
        {read}assert 4000 2
        assert A 200
        {write}{write}save state
        restore state
        {write}"
    );
    let printed = desk.runs("bare", &script);
    assert!(
        printed.contains("1 record with the error flag"),
        "{printed}"
    );
    let written = [
        10, 0, 0, 0, 2, 64, 64, 64, 64, 64, 64, 64, 64, 64, 10, 0, 0, 0,
    ];
    assert_eq!(desk.bytes("reel"), [kept, written.repeat(3)].concat());
}

#[test]
fn a_restored_reel_never_writes_over_what_came_after_it() {
    let desk = Desk::new();
    let script = r#"attach magtape reel
        save before
        type RECORD 0 7
        expect RECORDED
        restore before
        type RECORD 0 1
        expect "NOT READY""#;
    desk.runs("reactor", script);
    assert_eq!(desk.bytes("reel").len(), 48);
}

/// Hundreds of instructions of every kind, as the host disassembles them.
fn varied_instructions(desk: &Desk) -> Vec<String> {
    // Multiples of a large odd number reach every field. The host's disassembler drops the bits
    // that do nothing.
    let mut script = String::new();
    for address in 0o1000..=0o7777u32 {
        let word = address.wrapping_mul(2_654_435_761) >> 4;
        script += &format!("d {address:o} {word:o}\n");
    }
    script += "e -m 1000-7777";
    // The processor masks XOR in any mode, but the assembler keeps to the modes that the manual
    // lists.
    let is_unlisted = |text: &str| text.starts_with("XOR") && text.contains(",M");
    desk.runs("bare", &script)
        .lines()
        .map(|line| line["1000: 0000000000  ".len()..].to_owned())
        .filter(|text| !text.contains("WORD") && !is_unlisted(text))
        .collect()
}

#[test]
fn the_programmers_stations_mnemonics_assemble_back_to_their_words() {
    let desk = Desk::new();
    let instructions = varied_instructions(&desk);
    assert!(instructions.len() > 500);

    let mut script = String::new();
    for (address, text) in (0o1000..).zip(&instructions) {
        script += &format!("d -m {address:o} {text}\n");
    }
    let last = 0o777 + instructions.len();
    script += &format!("e 1000-{last:o}\ntype DUMP MNEMONIC 1000 {last:o} PRINTER\nwait 15min");
    let printed = desk.runs("reactor", &script);
    let dumped: Vec<_> = printed
        .lines()
        .filter_map(|line| line.strip_prefix("printer: "))
        .collect();
    assert_eq!(dumped.len(), instructions.len());

    let mut checks = String::new();
    for (examined, dumped) in printed.lines().zip(dumped) {
        let word = &examined["1000: ".len()..];
        let mnemonic = &dumped["01000 ".len()..];
        checks += &format!("d -m 100 {mnemonic}\nassert 100 {word}\n");
    }
    desk.runs("bare", &checks);
}

#[test]
fn more_can_be_typed_ahead_than_the_program_holds() {
    let mut typing = String::new();
    let mut checks = String::new();
    for number in 0..60 {
        let address = 0o3000 + number;
        typing += &format!("type ENTER {address:o} {number:010o}\n");
        checks += &format!("assert {address:o} {number:o}\n");
    }
    Desk::new().runs("reactor", &format!("{typing}wait 10min\n{checks}"));
}
