use super::{copy_reactor, reply, typed, typed_at};
use crate::desk::Desk;

const KEYS: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZ^ !\"#$%&'()*+,-./0123456789:;<=>?";
const PUNCHES: &str = "attach -n punch tape\nattach -n card-punch deck";
const READERS: &str = "attach reader tape\nattach card-reader deck";

/// With the punches' test patterns in `tape` and `deck`, and a site with a fault for each case.
fn desk_with_patterns() -> Desk {
    let desk = Desk::new();
    let lines = typed(
        &desk,
        &format!("{PUNCHES}\ntype TEST PUNCH\ntype TEST CARD PUNCH"),
    );
    assert_eq!(lines[1], "TAPE PUNCH TEST PASSED, NOW READ IT BACK");
    assert_eq!(lines[3], "CARD PUNCH TEST PASSED, NOW READ IT BACK");
    copy_reactor(&desk, |mut settings| {
        for device in ["reader", "punch", "card-reader", "card-punch", "keyboard"] {
            for key in ["jam", "garble"] {
                settings += &format!("\n[[fault]]\nname = '{key}-{device}'\n{key} = '{device}'\n");
            }
        }
        settings
    });
    desk
}

#[track_caller]
fn verdict(desk: &Desk, script: &str) -> String {
    typed_at(desk, "./site", script).pop().unwrap()
}

#[test]
fn the_readers_pass_on_what_the_punches_made_and_name_what_is_wrong() {
    let desk = desk_with_patterns();
    let test = |name: &str| reply(&desk, &format!("{READERS}\ntype TEST {name} READER"));
    assert_eq!(test("TAPE"), "TAPE READER TEST PASSED");
    assert_eq!(test("CARD"), "CARD READER TEST PASSED");

    let mut tape = desk.bytes("tape");
    desk.put("tape", &tape[..140]);
    assert_eq!(
        test("TAPE"),
        "TAPE READER TEST FAILED: FRAME 101 IS MISSING"
    );
    tape[49] ^= 1;
    desk.put("tape", tape);
    assert_eq!(
        test("TAPE"),
        "TAPE READER TEST FAILED: FRAME 10 HAS BAD PARITY"
    );

    let deck = desk.text("deck");
    desk.put("deck", deck.replace("XYZ", "XYY"));
    let wrong = "CARD READER TEST FAILED: CARD 14 COLUMN 13 READS 0031, NOT 0032";
    assert_eq!(test("CARD"), wrong);
    desk.put("deck", &deck[..2 * 81]);
    assert_eq!(test("CARD"), "CARD READER TEST FAILED: CARD 3 IS MISSING");
}

#[test]
fn a_garbling_reader_or_punch_is_found_out() {
    let desk = desk_with_patterns();
    let cases = [
        ("TAPE", "", "FRAME 2 READS 00, NOT 02"),
        ("CARD", "card-", "CARD 1 COLUMN 11 READS 0000, NOT 0002"),
    ];
    for (name, prefix, why) in cases {
        let failure = format!("{name} READER TEST FAILED: {why}");
        let read = format!("{READERS}\ntype TEST {name} READER");
        let script = format!("fault garble-{prefix}reader\n{read}");
        assert_eq!(verdict(&desk, &script), failure);
        let script = format!(
            "fault garble-{prefix}punch\nattach {prefix}punch {name}\ntype TEST {name} PUNCH
            wait 1min\ndetach {prefix}punch\nattach {prefix}reader {name}\ntype TEST {name} READER"
        );
        assert_eq!(verdict(&desk, &script), failure);
    }
}

#[test]
fn a_jammed_device_fails_and_passes_once_it_is_cleared() {
    let desk = desk_with_patterns();
    let cases = [
        ("jam-reader", READERS, "TAPE READER", "FRAME"),
        ("jam-card-reader", READERS, "CARD READER", "CARD"),
        ("jam-punch", PUNCHES, "TAPE PUNCH", "FRAME"),
        ("jam-card-punch", PUNCHES, "CARD PUNCH", "CARD"),
        ("printer-jam", "", "PRINTER", "LINE"),
        ("teletype-jam", "", "TELETYPE", "LINE"),
        ("writer-jam", "", "WRITER 1", "LINE"),
    ];
    for (fault, media, device, unit) in cases {
        let test = format!("type TEST {device}");
        // The jam is not saved itself, but must follow from the fault that is.
        let jam = format!("fault {fault}\nsave -f jammed\nclear all\nrestore jammed");
        let script = format!("{jam}\n{media}\n{test}\nwait 1min\nclear {fault}\n{test}");
        let lines = typed_at(&desk, "./site", &script);
        let name = device.trim_end_matches(" 1");
        assert_eq!(lines[1], format!("{name} TEST FAILED: {unit} 1 IS STUCK"));
        let passed = format!("{name} TEST PASSED");
        assert!(lines[3].starts_with(&passed), "{lines:?}");
    }
}

#[test]
fn an_empty_reader_or_punch_fails() {
    let desk = Desk::new();
    for device in ["TAPE READER", "TAPE PUNCH", "CARD READER", "CARD PUNCH"] {
        let failure = format!("{device} TEST FAILED: IT IS EMPTY, ATTACH A FILE");
        assert_eq!(reply(&desk, &format!("type TEST {device}")), failure);
    }
}

#[test]
fn the_printer_strikes_every_character_in_every_column() {
    let desk = Desk::new();
    typed(&desk, "attach printer paper\ntype TEST PRINTER");
    let paper = desk.text("paper");
    let mut keys: Vec<u8> = KEYS.into();
    keys.sort_unstable();
    for column in 0..120 {
        let mut struck: Vec<u8> = paper.lines().map(|line| line.as_bytes()[column]).collect();
        struck.sort_unstable();
        assert_eq!(struck, keys, "column {column}");
    }
}

#[test]
fn the_keyboard_must_give_every_key() {
    let desk = desk_with_patterns();
    let answered =
        |script: &str| verdict(&desk, &format!("type TEST KEYBOARD\nwait 20s\n{script}"));
    let failure = |why: &str| format!("KEYBOARD TEST FAILED: {why}");
    assert_eq!(answered(&format!("type {KEYS}")), "KEYBOARD TEST PASSED");
    assert_eq!(answered("type ABC"), failure("KEY 4 IS MISSING"));
    assert_eq!(
        answered(&format!("type {KEYS}A")),
        failure("KEY 60 IS ONE TOO MANY")
    );
    let garbled = answered(&format!("fault garble-keyboard\ntype {KEYS}"));
    assert_eq!(garbled, failure("KEY 2 (B) READS 00, NOT 02"));
    let jammed = answered(&format!("fault jam-keyboard\ntype {KEYS}"));
    assert_eq!(jammed, failure("NO LINE CAME"));
    assert_eq!(answered("type HALT"), "HALTED");
}
