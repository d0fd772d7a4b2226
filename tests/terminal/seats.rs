//! One's own plant: leaving it running, joining it, watching it, and serving it.

use std::fs;
use std::io::{Read, Write};
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::Path;
use std::thread;

use tempfile::{TempDir, tempdir};

use crate::processes::{Service, call, kill_plant, refuses, signal_plant, state_in, succeeds};
use crate::pty::{Terminal, eventually};

/// Stops the plant that a failing test leaves running.
struct Home(TempDir);

impl Home {
    fn new() -> Self {
        Self(tempdir().unwrap())
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    fn open(&self, arguments: &str) -> Terminal {
        let mut terminal = Terminal::open(self.path(), arguments);
        terminal.sees("BR-340");
        terminal
    }

    fn status(&self) -> String {
        succeeds(self.path(), "status")
    }

    fn ctl(&self, command: &str) -> String {
        succeeds(self.path(), &format!("ctl {command}"))
    }

    fn wait_for_the_clock(&self) {
        let before = self.ctl("e TIME");
        eventually("the clock to move", || self.ctl("e TIME") != before);
    }
}

impl Drop for Home {
    fn drop(&mut self) {
        call(self.path(), "ctl quit");
    }
}

#[test]
fn a_second_console_joins_with_its_own_screen_and_the_last_to_leave_stops_the_plant() {
    let home = Home::new();
    let mut first = home.open("");
    first.types("21r").sees("+0800 TIME");
    let mut second = home.open("--ascii");
    second.resize(120, 35).sees("+0800 TIME");
    second.types(":page panel\r").sees("[Panel]");
    second.types(":force TI101 141\r");
    first.sees("TI101 HIGH   141 F").sees("[Operator]");
    assert!(first.shows("┃") && !second.shows("┃"));
    assert!(home.status().contains("1 alarm, 1 new  2 seats"));
    home.open("--site bare").sees("BR-340 bare");

    assert_eq!(first.types("qy").exit_code(), 0);
    second.types(":d 3000 7\r:e 3000\r").sees("0000000007");
    assert_eq!(second.types(":quit\r").exit_code(), 0);
    assert!(home.status().contains("no plant is running"));
    home.open("").types(":e 3000\r").sees("0000000007");
}

#[test]
fn each_seat_has_its_own_editor_and_unwritten_text_outlasts_its_seat() {
    let home = Home::new();
    let mut first = home.open("");
    let mut second = home.open("");
    second.types(":edit\r\x1b[200~; mine alone\r\x1b[201~");
    second.sees("; mine alone");
    first.types(":edit\r:e RUN\r").sees("RUN: 1");
    assert!(!first.shows("; mine alone"));
    assert_eq!(second.hang_up(), 0);
    assert_eq!(first.hang_up(), 0);

    let mut later = home.open("");
    later.sees("unsaved text from another").types("\x1b");
    later.loses("unsaved text from another").types(":edit\r");
    later.sees("; mine alone");
}

#[test]
fn a_plant_that_keeps_running_says_what_it_typed_in_red_meanwhile() {
    let home = Home::new();
    let mut terminal = home.open("--keep-running");
    terminal.sees("SYSTEM STARTED");
    assert_eq!(terminal.hang_up(), 0);
    home.wait_for_the_clock();
    home.ctl("force TI101 141");
    home.ctl("wait 10min");
    let status = home.status();
    assert!(status.starts_with("reactor  08:1"), "{status}");
    assert!(status.contains("0 seats  keeps running"), "{status}");
    refuses(home.path(), "serve", "already running");

    let mut terminal = home.open("");
    terminal.sees("While you were away (10min)");
    terminal.sees("TI101 HIGH   141 F");
    home.ctl("quit");
    assert_eq!(terminal.exit_code(), 0);
    assert!(terminal.is_as_found() && terminal.shows("stopped by br340 ctl"));
    home.open("").sees(" 08:1").sees("NEW TI101");
}

#[test]
fn the_quit_dialog_offers_to_keep_the_plant_running() {
    let home = Home::new();
    let mut terminal = home.open("");
    terminal.types("q").sees("running").types("k");
    assert_eq!(terminal.exit_code(), 0);
    assert!(terminal.shows("the plant is still running"));
    home.wait_for_the_clock();
    let mut terminal = Terminal::open(home.path(), "--fresh");
    assert_eq!(terminal.sees("already running").exit_code(), 2);
}

#[test]
fn a_watcher_sees_everything_and_changes_nothing() {
    let home = Home::new();
    let mut nobody = Terminal::open(home.path(), "--watch");
    assert_eq!(nobody.sees("no plant to watch").exit_code(), 2);

    let mut owner = home.open("");
    let mut watcher = home.open("--watch");
    watcher.sees("WATCHING").types("2").sees("only watching");
    owner.resize(160, 48).sees("watching");
    owner.types("21r");
    watcher.sees("+0800 TIME").types(":halt\r:e RUN\r");
    watcher
        .sees("RUN: 1")
        .types(":page plant\r")
        .sees("[Plant]");
    assert_eq!(watcher.types("q").types("y").exit_code(), 0);
    owner.loses("watching").sees("[Operator]");
}

#[test]
fn a_served_plant_outlasts_its_seats_and_sigterm_saves_it() {
    let home = Home::new();
    let service = Service::start(home.path(), "serve --site bare --speed 3");
    assert!(home.status().contains("3x  no alarms  0 seats"));
    let mut first = home.open("--site bare");
    assert_eq!(first.types(":d 100 7\r:quit\r").exit_code(), 0);
    service.signal("HUP");
    let mut second = home.open("--site bare");
    second.types(":d 101 6\r:e 101\r").sees("0000000006");
    service.signal("TERM");
    assert_eq!(service.exit_code(), Some(0));
    assert_eq!(second.sees("stopped by a signal").exit_code(), 0);
    let mut later = home.open("--site bare");
    later.types(":e 100 101\r").sees("100: 0000000007");
    later.sees("101: 0000000006");
}

#[test]
fn a_seat_that_freezes_dies_or_sends_rubbish_harms_no_other() {
    let home = Home::new();
    let frozen = home.open("");
    frozen.signal("STOP");
    let mut other = home.open("");
    let mut killed = home.open("");
    killed.signal("KILL");
    assert_ne!(killed.exit_code(), 0);

    let socket = state_in(home.path()).join("seats/reactor.sock");
    let greeting = format!("br340 seats {}\n", env!("CARGO_PKG_VERSION"));
    let _silent = UnixStream::connect(&socket).unwrap();
    let tails: [&[u8]; 3] = [&[0xff; 4], &[2, 0, 0, 0, 9, 9], &[9, 0, 0, 0, 1]];
    let garbled = tails.map(|tail| [greeting.as_bytes(), tail].concat());
    for rubbish in garbled.into_iter().chain([vec![b'?'; 99]]) {
        let mut stream = UnixStream::connect(&socket).unwrap();
        stream.write_all(&rubbish).unwrap();
    }
    home.wait_for_the_clock();
    other.types("21r").sees("+0800 TIME");
    eventually("the dead seat to go", || home.status().contains("2 seats"));

    let mut thawed = frozen;
    thawed.signal("CONT");
    thawed.sees("+0800 TIME");
}

#[test]
fn every_terminal_is_restored_and_told_when_the_plant_dies() {
    let home = Home::new();
    let terminals = [home.open(""), home.open(""), home.open("--watch")];
    kill_plant(&state_in(home.path()));
    for mut terminal in terminals {
        assert_eq!(terminal.exit_code(), 2);
        assert!(terminal.is_as_found() && terminal.shows("plant's process"));
    }
    assert!(home.status().contains("no plant is running"));
    home.open("").sees("SYSTEM STARTED");
}

#[test]
fn a_plant_that_is_stopped_by_a_signal_does_not_hang_those_who_call() {
    let home = Home::new();
    let _terminal = home.open("");
    signal_plant(&state_in(home.path()), "STOP");
    let status = home.status();
    signal_plant(&state_in(home.path()), "CONT");
    assert!(status.contains("does not answer"), "{status}");
}

#[test]
fn a_plant_of_another_release_is_named() {
    let home = Home::new();
    let seats = state_in(home.path()).join("seats");
    fs::create_dir_all(&seats).unwrap();
    let listener = UnixListener::bind(seats.join("reactor.sock")).unwrap();
    let other_release = thread::spawn(move || {
        let (mut stream, _) = listener.accept().unwrap();
        stream.write_all(b"br340 seats 9.1.0\n").unwrap();
        _ = stream.read_to_end(&mut Vec::new());
    });
    let mut terminal = Terminal::open(home.path(), "");
    assert_eq!(terminal.sees("is run by br340 9.1.0").exit_code(), 2);
    other_release.join().unwrap();
}

#[test]
fn consoles_that_start_together_share_one_plant() {
    let home = Home::new();
    let mut terminals = [(); 4].map(|()| Terminal::open(home.path(), ""));
    for terminal in &mut terminals {
        terminal.sees("BR-340");
    }
    assert!(home.status().contains("4 seats"));
}

#[test]
fn ctl_knows_a_site_by_its_folder_and_its_wait_can_be_cancelled_from_either_end() {
    let home = Home::new();
    succeeds(home.path(), "site new mine");
    let mut terminal = home.open(&format!("--site {}", home.path().join("mine").display()));
    assert_eq!(home.ctl("--site ./mine/ e RUN"), "RUN: 1\n");
    refuses(home.path(), "ctl --site logger halt", "of the site logger");

    let interrupted = Service::spawn(home.path(), "ctl wait 900h");
    terminal.sees("Running ahead");
    drop(interrupted);
    terminal.loses("Running ahead");
    let cancelled = Service::spawn(home.path(), "ctl wait 900h");
    terminal.sees("Running ahead").types("\x1b");
    assert_eq!(cancelled.exit_code(), Some(2));
}
