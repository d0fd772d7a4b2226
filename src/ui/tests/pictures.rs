//! Makes the manual's pictures, by working the real console. `cargo test --lib pictures -- --ignored`
//! rewrites `docs/pictures`.

use std::fs;
use std::path::Path;

use ratatui::buffer::Buffer;
use ratatui::layout::Size;

use super::driver::{Driver, MEDIUM, REQUEST, RUN};
use super::svg;
use crate::ui::board::{Board, Room};
use crate::ui::keys::Key;
use crate::ui::panes::Pane;
use crate::ui::protocol::{Cells, Terminal};
use crate::ui::server::Report;
use crate::ui::theme::Theme;

const WHOLE_WORKSTATION: Size = Size::new(160, 44);

const STUDENTS: usize = 17;
/// What the students do in a drill, in turn. Commas separate the commands.
const RESPONSES: [&str; 6] = [
    "expect \"PI102 LOW\", press alarm, press feed-stop, expect \"FI102 NORMAL\" within 5min, \
     press p101a-start, wait 1min",
    "expect \"PI102 LOW\", wait 8s, press alarm, wait 3min",
    "expect \"PI102 LOW\", press alarm, press feed-stop, wait 50s, press alarm",
    "wait 70s",
    "expect \"PI102 LOW\", wait 1min, press alarm, press feed-stop, \
     expect \"FI102 NORMAL\" within 5min, press p101a-start, wait 1min, press alarm",
    "expect \"REACTOR TRIP\" within 10min, wait 5s",
];

#[test]
#[ignore = "rewrites docs/pictures"]
fn remake_the_pictures() {
    let screens = [
        ("operator", operator()),
        ("plant", plant()),
        ("panel", panel()),
        ("pdp14", pdp14()),
        ("pc20", pc20()),
        ("programmer", programmer()),
        ("drills", drills()),
        ("alarms", alarms()),
        ("msre", msre()),
        ("board", board()),
    ];
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/pictures");
    fs::create_dir_all(&folder).unwrap();
    for (name, screen) in screens {
        fs::write(folder.join(format!("{name}.svg")), svg::picture(&screen)).unwrap();
    }
}

/// Gives commands that are separated by commas.
fn give(ui: &mut Driver, commands: &str) {
    for command in commands.split(", ") {
        ui.command(command);
    }
}

fn after(site: &str, size: Size, commands: &str) -> Driver {
    let mut ui = Driver::start(site, size);
    give(&mut ui, commands);
    ui
}

/// The screen after a moment of real time, in which the neons glow.
fn shot(ui: &mut Driver) -> Buffer {
    for _ in 0..4 {
        ui.advance(250_000);
        ui.draw();
    }
    ui.draw()
}

/// A loss of cooling has just tripped the reactor.
fn operator() -> Buffer {
    let commands = "wait 1min, fault coolant-loss, wait 5min, press alarm";
    let mut ui = after("reactor", WHOLE_WORKSTATION, commands);
    ui.type_text("22").press(REQUEST).wait("2s");
    ui.type_text("11").press(REQUEST);
    give(&mut ui, "expect \"REACTOR TRIP\" within 5min, wait 70s");
    shot(ui.assert_shows("REACTOR TRIP"))
}

/// The temperature has run away, and the quench has brought it down.
fn plant() -> Buffer {
    let commands = "wait 1min, fault coolant-loss, expect \"REACTOR TRIP\" within 10min, \
                    wait 100s, page plant, trend pens TI102, trend span 10min";
    shot(after("reactor", MEDIUM, commands).assert_shows("Flow diagram"))
}

/// The program of the guide to toggling has been stepped to its product.
fn panel() -> Buffer {
    let commands = "page panel, press stop, set interrupts off, deposit -m 3000 LOD A 3004, \
                    deposit -m 3001 MPY 27 3004, deposit -m 3002 LOD A,B, \
                    deposit -m 3003 STP 3000, deposit 3004 14, set address 3003, \
                    set data 0466003000, set register A, go 3000, wait stop, step 3";
    shot(after("reactor", MEDIUM, commands).assert_shows("0000000220"))
}

/// The duty pump has tripped, and the ladder has changed over to the standby.
fn pdp14() -> Buffer {
    let mut ui = after("reactor", MEDIUM, "fault pump-trip, wait 30s, page pdp14");
    shot(ui.press_times(Key::Down, 6).assert_shows("P101A is off"))
}

/// The PU20 watches the count of drums.
fn pc20() -> Buffer {
    let mut ui = after("reactor", MEDIUM, "wait 15min, page pc20");
    shot(ui.type_line("sm12").wait("1s").assert_hides("Press START"))
}

/// The editor's job has run, and the 340 has listed some of its own program.
fn programmer() -> Buffer {
    let mut ui = after("reactor", MEDIUM, "edit");
    ui.press(RUN).wait("15s");
    give(
        &mut ui,
        "type DUMP MNEMONIC 0 14, wait 1min, page programmer",
    );
    shot(ui.assert_shows("0800 25"))
}

/// The debrief of a slow response to a loss of cooling.
fn drills() -> Buffer {
    let commands = "drill cooling-loss guided 1, expect \"PI102 LOW\", wait 15s, press alarm, \
                    wait 200s, press feed-stop, expect \"FI102 NORMAL\" within 5min, wait 10s, \
                    press p101a-start, wait 1min";
    let mut ui = after("reactor", Size::new(120, 40), commands);
    ui.assert_shows("/100").draw()
}

/// Two hours with several upsets.
fn alarms() -> Buffer {
    let commands = "wait 12min, fault pump-trip, wait 5min, clear all, press p101a-start, \
                    wait 25min, fault coolant-loss, wait 12min, clear all, wait 4min, \
                    press trip-reset, press p101a-start, wait 35min, fault sensor-drift, \
                    wait 15min, fault feed-leak, wait 20min, press alarm, page alarms";
    shot(after("reactor", MEDIUM, commands).assert_shows("ISA-18.2"))
}

/// The reactor follows a cut in its load, with the servo off.
fn msre() -> Buffer {
    let commands = "wait 2min, press servo-off, set damper.target 100, wait 5min, \
                    set damper.target 0, wait 3min, page plant, trend span 10min";
    let mut ui = after("msre", Size::new(156, 42), commands);
    ui.focus(Pane::Points).type_line("/XPM-201");
    shot(ui.assert_shows("Flow diagram"))
}

/// A class part of the way through a drill. Each row reports a plant that was really run.
fn board() -> Buffer {
    let mut room = Room {
        site: "reactor".into(),
        ..Room::default()
    };
    for (desk, commands) in (1..=STUDENTS).zip(RESPONSES.iter().cycle()) {
        let results = tempfile::tempdir().unwrap();
        let mut ui = Driver::start("reactor", MEDIUM);
        ui.runtime.catalog.state_folder = Some(results.path().into());
        ui.command(&format!("drill cooling-loss exam {desk}"));
        give(&mut ui, commands);
        let mut report = Report::of(&ui.runtime, &ui.console.view);
        report.is_attended = true;
        room.students
            .push((format!("desk-{desk:02}"), Some(report)));
    }
    let terminal = Terminal {
        size: Cells(144, 24),
        theme: Theme::default(),
    };
    Board::default().draw(&room, terminal)
}
