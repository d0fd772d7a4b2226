//! Keys that were not meant: with Caps Lock on, or for a pane that is not there.

use strum::IntoEnumIterator;

use super::driver::{Driver, LARGE, OPEN_DRILL, SMALL};
use crate::command::{Page, Speed};
use crate::host::Runtime;
use crate::ui::keys::Key;
use crate::ui::panes::Pane;

#[test]
fn a_running_machine_is_restarted_only_after_a_question() {
    let mut ui = Driver::start("reactor", SMALL);
    for (page, pane, keys) in [
        (Page::Panel, Pane::Maintenance, "AOLNT"),
        (Page::Pdp14, Pane::Controller, "O"),
        (Page::Pc20, Pane::DataProcessor, "O"),
        (Page::Programmer, Pane::Editor, "l"),
        (Page::Drills, Pane::Drills, "xd "),
    ] {
        ui.open_page(page).focus(pane);
        for key in keys.chars() {
            ui.press(Key::Char(key)).assert_shows("Are you sure?");
            ui.type_line("Y").assert_shows("Are you sure?");
            ui.type_text("n").assert_hides("Are you sure?");
        }
    }
    ui.open_page(Page::Panel).assert_value("RUN", "1");
    ui.type_text("Ly").assert_value("RUN", "0");
    ui.type_text("O").assert_value("RUN", "1");
}

#[test]
fn no_one_key_in_any_pane_stops_a_machine_or_starts_a_drill() {
    let mut ui = Driver::start("reactor", SMALL);
    let start = ui.runtime.installation.clone();
    let letters = ('a'..='z').chain('A'..='Z').map(Key::Char);
    let keys: Vec<Key> = letters.chain([Key::Char(' '), Key::Enter]).collect();
    for page in Page::iter() {
        for pane in ui.open_page(page).console.view.panes() {
            for &key in &keys {
                let runtime = Runtime::new(start.clone(), Speed::Max);
                let mut ui = Driver::new(runtime, SMALL);
                ui.open_page(page).focus(pane).press(key).advance(50_000);
                let runtime = &ui.runtime;
                let installation = &runtime.installation;
                let running = [
                    installation.cpu.is_running(),
                    installation.pdp14.is_running(),
                    installation.pc20.is_running(),
                ];
                assert_eq!(running, [true; 3], "{key:?} in {pane:?}");
                assert!(runtime.judge().is_none(), "{key:?} in {pane:?}");
            }
        }
    }
}

#[test]
fn the_pu20_asks_before_a_mode_that_halts_the_pc20() {
    let mut ui = Driver::start("reactor", SMALL);
    ui.open_page(Page::Pc20).type_text("kbs");
    ui.assert_shows("Halt it").assert_value("pc20:RUN", "1");
    ui.type_text("y").assert_value("pc20:RUN", "0");
}

#[test]
fn a_line_for_the_input_keyboard_starts_no_drill_on_any_page() {
    let mut ui = Driver::start("reactor", LARGE);
    for page in Page::iter() {
        ui.open_page(page).type_line("DUMP MNEMONIC 0 7");
        assert!(ui.runtime.judge().is_none(), "{page:?}");
        assert_eq!(ui.press(Key::Escape).console.view.page, page);
    }
}

#[test]
fn a_drill_is_started_and_given_up_only_after_a_question() {
    let mut ui = Driver::start("reactor", SMALL);
    ui.command("drill display-time guided 1").press(OPEN_DRILL);
    for key in "let".chars() {
        ui.press(Key::Char(key)).assert_shows("Are you sure?");
        ui.press(Key::Escape).assert_shows("READY");
    }
    ui.focus(Pane::Drills).press(Key::Enter);
    ui.assert_shows("Give up the drill").press(Key::Escape);
    ui.type_text("ly").assert_hides("READY");
    ui.press(OPEN_DRILL).assert_shows("Start the drill");
    ui.type_text("y").assert_shows("READY");
}

#[test]
fn a_key_that_does_nothing_says_so() {
    let mut ui = Driver::start("reactor", SMALL);
    ui.type_text("z")
        .assert_shows("The key z does nothing here. ?");
    ui.type_text("A").assert_shows("Is Caps Lock on?");
    ui.press(Key::Erase).assert_shows("no digit to delete");
    ui.open_page(Page::Panel).type_text("l");
    ui.assert_shows("Did you mean its capital?");
    ui.command("edit")
        .type_text("u")
        .assert_shows("nothing to undo");
}
