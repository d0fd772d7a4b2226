use super::{reply, typed};
use crate::desk::Desk;

#[test]
fn automatic_mode_goes_on_from_one_overlay_to_the_next() {
    let desk = Desk::new();
    desk.put(
        "jobs",
        "ENTER 3000 5\nTEST TAPE READER\nPUNCH CARDS 3000\nDISPLAY 3000",
    );
    let lines = typed(
        &desk,
        "attach card-reader jobs\nattach card-punch deck\ntype AUTO CARDS",
    );
    let replies: Vec<&str> = lines
        .iter()
        .skip(2)
        .step_by(2)
        .map(String::as_str)
        .collect();
    let empty = "TAPE READER TEST FAILED: IT IS EMPTY, ATTACH A FILE";
    assert_eq!(
        replies,
        ["03000 0000000005", empty, "PUNCHED", "03000 0000000005"]
    );
    assert_eq!(lines.last().unwrap(), "END OF AUTOMATIC INPUT");
}

#[test]
fn an_overlay_that_was_badly_read_is_never_entered() {
    let script = r#"type DISPLAY 3000
        wait 10s
        fault drum-parity
        type HELP
        expect "NOT DONE, THE DRUM CANNOT BE READ" within 1min
        type HALT
        expect "HALTED" within 1min
        clear drum-parity
        type DISPLAY 3001"#;
    assert_eq!(reply(&Desk::new(), script), "03001 0000000000");
}

#[test]
fn a_power_failure_ends_a_transfer_and_the_station_carries_on() {
    let desk = Desk::new();
    let script = "attach card-punch deck\ntype PUNCH CARDS 400 7777\nwait 10s
        fault power-fail\nwait 1s\nclear power-fail\nwait 10s
        detach card-punch\nattach card-reader deck\ntype LOAD CARDS";
    let reply = reply(&desk, script);
    assert!(reply.contains("BUT NO END CARD"), "{reply}");
}
