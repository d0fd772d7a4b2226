//! The alarm list, the shelf, the matrix's second card and the alarm report.

use super::driver::{Driver, SMALL};
use crate::command::Speed;
use crate::host::{Runtime, snapshot};
use crate::ui::keys::Key;
use crate::ui::panes::Pane;

const SHELVE: Key = Key::Char('s');
const TURN_CARD: Key = Key::Char('m');
const REPORT: Key = Key::Char('R');

#[test]
fn a_key_shelves_the_chosen_point_and_brings_it_back() {
    let mut ui = Driver::start("reactor", SMALL);
    ui.command("force TI104 190").wait("5s");
    ui.focus(Pane::Alarms).assert_shows("NEW P2 TI104");

    ui.click_on("s (un)shelve").wait("5s");
    ui.assert_shows("TI104 SHELVED FOR 30 MIN");
    ui.assert_shows("shelved: TI104");
    ui.assert_row(&["SHELVED TI104", "190 F", "above 180", "30 min left"]);
    ui.assert_row(&["BR-340 reactor", "no alarms", "1 shelved"]);

    ui.press(SHELVE).wait("5s");
    ui.assert_shows("TI104 UNSHELVED").assert_hides("1 shelved");
    ui.assert_shows("NEW P2 TI104");
}

#[test]
fn a_trip_heads_the_list_and_cannot_be_shelved() {
    let mut ui = Driver::start("reactor", SMALL);
    ui.command("press hand-trip").wait("1min");
    ui.command("press alarm").command("force TI104 190");
    ui.wait("5s").focus(Pane::Alarms);
    ui.assert_shows("▶ACK P1 UZ101");
    // The new alarm still shows beside the tabs.
    ui.assert_row(&["[Operator]", "NEW TI104"]);
    ui.press(SHELVE).assert_shows("Only an analog point");
}

#[test]
fn the_matrix_turns_with_the_wheels_a_key_or_a_click() {
    let mut ui = Driver::start("reactor", SMALL);
    ui.assert_hides("51 SHELVE").press(TURN_CARD);
    ui.assert_shows("▶51 SHELVE").assert_hides("21 TIME");
    ui.click_on("turn to card 11-47").assert_shows("▶11 TREND");
    ui.type_text("77").assert_shows("▶77");
}

#[test]
fn an_older_saved_program_has_no_shelf() {
    let (installation, _) = snapshot::read("tests/fixtures/snapshot-1".as_ref()).unwrap();
    let mut ui = Driver::new(Runtime::new(installation, Speed::Max), SMALL);
    ui.press(TURN_CARD).assert_hides("SHELVE");
    ui.assert_shows("Not in this saved program");
    ui.command("force TI104 190").wait("9s");
    ui.focus(Pane::Alarms).assert_shows("TI104");
    // A contact heads the list.
    ui.press(Key::Down);
    ui.press(SHELVE).assert_shows("cannot shelve");
}

#[test]
fn the_report_opens_from_the_first_page_and_scrolls_both_ways() {
    let mut ui = Driver::start("reactor", SMALL);
    ui.command("force TI104 190").wait("150s");
    ui.command("set function 34");
    // Each entry of the time adds a period, and these are more than the chart has room for.
    for hour in (0..24).cycle().take(80) {
        ui.command(&format!("set s21-26 {hour:02}3000"));
        ui.command("press request").wait("3s");
    }
    ui.click_on("[R] alarm report").assert_shows("ISA-18.2");
    ui.assert_hides("later").press_times(Key::Left, 3);
    ui.assert_shows("later →").assert_hides("earlier");
    ui.press(Key::End)
        .assert_row(&["TI104", "P2", "08:00:0", "6 min"]);
    ui.press(REPORT).assert_shows("Function matrix");
    ui.press(REPORT).assert_shows("[Alarm report]");
}
