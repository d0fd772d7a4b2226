//! The Controls and Programs panes.

use super::driver::{Driver, SMALL};
use crate::command::Page;
use crate::ui::keys::Key;
use crate::ui::panes::Pane;

fn plant_page(site: &str, pane: Pane) -> Driver {
    let mut driver = Driver::start(site, SMALL);
    driver.wait("10s").open_page(Page::Plant).focus(pane);
    driver
}

#[test]
fn keys_turn_a_dial_within_its_range_and_the_plant_follows() {
    let mut driver = plant_page("msre", Pane::Controls);
    driver.press(Key::Down).press_times(Key::Left, 2);
    driver.assert_value("rod2.target", "43").wait("5s");
    driver.assert_row(&["Rod 2", "43.00 IN", "43.0 in"]);
    driver.type_text("[").assert_value("rod2.target", "38");
    driver.type_text("]]]").assert_value("rod2.target", "51");
    driver.press(Key::Enter).type_line("44.25");
    driver.assert_value("rod2.target", "44.25");
}

#[test]
fn a_button_is_pressed_by_its_number_or_a_click() {
    let mut driver = plant_page("msre", Pane::Controls);
    driver.type_text("1").assert_shows("Rod 1 has no button 1.");
    driver.press_times(Key::Down, 3).type_text("2").wait("1s");
    driver.assert_value("SERVO", "off");
    driver.press(Key::Right).assert_shows("Servo has no dial.");
    driver.click_on("[1 on]").wait("1s");
    driver.assert_value("SERVO", "on");
}

#[test]
fn keys_ask_the_340_to_run_stop_and_retime_a_program() {
    let mut driver = plant_page("reactor", Pane::Programs);
    driver.assert_row(&["optimiser", "10s", "off"]);
    driver.type_text("1").wait("3s");
    driver.assert_row(&["optimiser", "advise"]);
    driver.press(Key::Down).type_text("1");
    driver.assert_shows("The program profit has no modes.");
    driver.type_text("]").wait("1s").type_text("d").wait("1s");
    driver.assert_row(&["profit", "2min", "3", "idle"]);
    driver.type_text("s").wait("1s");
    driver.assert_row(&["profit", "stopped"]);
    driver.type_text("r").wait("3s");
    driver.assert_row(&["profit", "idle"]);
}
