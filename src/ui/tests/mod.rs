//! The console's tests. They work it as a person does, by keys, clicks and pastes.

mod alarms;
mod command_line;
mod controls;
mod drills;
mod driver;
mod editor;
mod key_table;
mod log;
mod panels;
mod pc20;
mod pdp14;
mod pictures;
mod plant;
mod random_input;
mod saved_state;
mod screens;
mod slips;
mod stray_keys;
mod svg;
mod trend;

use driver::{Driver, LARGE};
use strum::IntoEnumIterator;

use crate::command::Page;
use crate::host::Runtime;

/// For the fuzz tests, which look only for a panic.
pub fn draw_every_page(runtime: Runtime) {
    let mut ui = Driver::new(runtime, LARGE);
    for page in Page::iter() {
        ui.console.view.turn_to(page);
        for pane in ui.console.view.panes() {
            ui.console.view.set_focus(pane);
            ui.draw();
        }
    }
}
