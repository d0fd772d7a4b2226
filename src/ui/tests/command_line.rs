//! The command line, pastes and quitting.

use super::driver::{COMMAND_LINE, Driver, SMALL};
use crate::command::Page;
use crate::ui::keys::Key;

const CONTROL_C: Key = Key::Control('c');
const STAY: Key = Key::Char('n');

#[test]
fn the_command_line_completes_recalls_and_explains() {
    let mut ui = Driver::start("reactor", SMALL);
    ui.press(COMMAND_LINE);
    ui.type_text("fau")
        .press(Key::Tab)
        .type_text("coolant-l")
        .press(Key::Tab);
    ui.assert_shows(":fault coolant-loss").press(Key::Enter);

    ui.press(COMMAND_LINE).press_times(Key::Up, 2);
    ui.assert_shows(":wait 3s").press(Key::Escape);

    ui.command("shwo").assert_shows("did you mean show?");
    ui.command("show points").assert_shows("Feed tank level");
    // The colon closes that reply, and still opens the command line.
    ui.command("e RUN").assert_shows("RUN: 1");
}

#[test]
fn commands_typed_during_a_wait_follow_it() {
    let mut ui = Driver::start("bare", SMALL);
    ui.start_command("wait 1s");
    ui.start_command("assert TIME 4000000");
    ui.start_command("d 5 6");
    ui.assert_value("5", "0");
    ui.finish_wait().assert_value("5", "6");
}

#[test]
fn a_paste_is_text_and_never_keys() {
    let mut ui = Driver::start("reactor", SMALL);
    // As keys, these would request function 21 and quit.
    ui.paste("21rqy");
    assert!(!ui.console.seat.has_quit());
    assert_eq!(ui.runtime.installation.io.operator.wheels[0], 1);

    ui.press(COMMAND_LINE)
        .paste("d 3000 5\r\nwait 1s\nd 3001 6");
    ui.assert_value("3001", "6");

    ui.open_page(Page::Programmer)
        .paste("say \"a;b\"\n")
        .wait("5s");
    ui.assert_shows("0800 SAY \"A;B\"");
}

#[test]
fn control_c_asks_and_twice_quits() {
    let mut ui = Driver::start("bare", SMALL);
    ui.press(CONTROL_C).assert_shows("Quit?");
    ui.press(STAY).press(CONTROL_C);
    assert!(!ui.console.seat.has_quit());
    ui.press(CONTROL_C);
    assert!(ui.console.seat.has_quit());
}
