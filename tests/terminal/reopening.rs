//! What a console finds when it is opened again, and what it must leave alone.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::tempdir;

use crate::processes::kill_plant;
use crate::pty::{Terminal, eventually};

/// Gives commands to a console, and quits.
fn work(home: &Path, arguments: &str, commands: &[String]) {
    let mut terminal = Terminal::open(home, arguments);
    terminal.sees("BR-340");
    for command in commands {
        terminal.types(&format!(":{command}\r"));
    }
    terminal.types(":quit\r");
    assert_eq!(terminal.exit_code(), 0);
}

fn states_in(home: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(home.join("state")).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|end| end == "state"));
    paths
}

fn options(home: &Path, site: &str) -> String {
    format!("--site {site} --state {}", home.join("state").display())
}

#[test]
fn a_device_takes_its_own_file_again_and_no_other() {
    let home = tempdir().unwrap();
    let home = home.path();
    let options = options(home, "bare");
    let attach = |device: &str| format!("attach {device} {}", home.join(device).display());
    work(home, &options, &["plotter", "printer", "punch"].map(attach));
    let mut terminal = Terminal::open(home, &options);
    terminal.sees("BR-340").types(":detach punch\r:quit\r");
    assert_eq!(terminal.exit_code(), 0);
    assert_eq!(fs::read(home.join("punch")).unwrap().len(), 80);

    let own_plot = fs::read_to_string(home.join("plotter")).unwrap();
    let other_plot = own_plot.replace("</g>", "<polyline points=\"0,0 9,9\"/>\n</g>");
    fs::write(home.join("plotter"), &other_plot).unwrap();
    fs::write(home.join("printer"), "my notes\n").unwrap();
    let mut terminal = Terminal::open(home, &options);
    terminal
        .sees("the printer has no file now")
        .sees("the plotter has no file now");
    assert_eq!(terminal.hang_up(), 0);
    assert_eq!(
        fs::read_to_string(home.join("plotter")).unwrap(),
        other_plot
    );
}

#[test]
fn a_reel_that_was_written_after_the_last_save_stays_mounted() {
    let home = tempdir().unwrap();
    let home = home.path();
    let options = options(home, "reactor") + " --speed 50";
    let reel = home.join("reel");
    work(
        home,
        &options,
        &[format!("attach magtape {}", reel.display())],
    );
    let length = || reel.metadata().unwrap().len();
    let record_more = |terminal: &mut Terminal| {
        let before = length();
        terminal.types(":wait 5s\r").sees("SYSTEM STARTED");
        terminal.types(":type RECORD 2000 2007\r");
        eventually("a record", || length() > before);
    };
    let mut terminal = Terminal::open(home, &options);
    record_more(terminal.sees("BR-340"));
    kill_plant(&home.join("state"));
    assert_ne!(terminal.exit_code(), 0);
    let written = fs::read(&reel).unwrap();

    let mut terminal = Terminal::open(home, &options);
    record_more(terminal.sees("is still mounted").types("q"));
    assert!(fs::read(&reel).unwrap().starts_with(&written));
}

/// Leaves a line in the editor that is in no file.
fn leave_unwritten_text(home: &Path, options: &str) {
    let mut terminal = Terminal::open(home, options);
    terminal.sees("BR-340").types(":edit\r");
    terminal.types("\x1b[200~; a week of work\r\x1b[201~");
    terminal.sees("; a week of work");
    assert_eq!(terminal.hang_up(), 0);
}

fn finds_unwritten_text(terminal: &mut Terminal) {
    terminal.sees("still has the unsaved text").types("q");
    terminal.types(":edit\r").sees("; a week of work");
}

#[test]
fn unwritten_text_outlasts_a_change_to_the_site_and_a_fresh_start() {
    let home = tempdir().unwrap();
    let home = home.path();
    let site = home.join("site");
    fs::create_dir(&site).unwrap();
    let settle = |text: &str| fs::write(site.join("site.toml"), format!("format = 1\n{text}"));
    let options = options(home, site.to_str().unwrap());
    settle("name = 'one'").unwrap();
    leave_unwritten_text(home, &options);
    for (settings, flag) in [
        ("name = 'one' # edited", ""),
        ("name = 'two'", ""),
        ("name = 'two'", "--fresh"),
    ] {
        settle(settings).unwrap();
        let mut terminal = Terminal::open(home, &format!("{options} {flag}"));
        finds_unwritten_text(&mut terminal);
        // It has been saved again already.
        kill_plant(&home.join("state"));
        assert_ne!(terminal.exit_code(), 0);
    }
}

#[test]
fn settings_that_will_not_decode_are_reported_and_kept() {
    let home = tempdir().unwrap();
    let home = home.path();
    let options = options(home, "bare");
    leave_unwritten_text(home, &options);
    let [state] = &states_in(home)[..] else {
        panic!("one state");
    };
    // The section ends with the flag for a drill in progress, and the next one is the contacts'.
    let mut bytes = fs::read(state).unwrap();
    let next = bytes.windows(11).position(|name| name == b"\x0acontact-in");
    bytes[next.unwrap() - 1] = 7;
    let checksum = crc32fast::hash(&bytes[16..]);
    bytes[12..16].copy_from_slice(&checksum.to_le_bytes());
    fs::write(state, &bytes).unwrap();

    let mut terminal = Terminal::open(home, &options);
    finds_unwritten_text(terminal.sees("the console's settings were not"));
    let kept = home.join("state/bare.unreadable-1.state");
    assert_eq!(fs::read(kept).unwrap(), bytes);
}

#[test]
fn a_console_that_records_again_keeps_the_last_journal() {
    let home = tempdir().unwrap();
    let home = home.path();
    let options = options(home, "bare") + &format!(" --record {}", home.join("j").display());
    work(home, &options, &["d 100 1".into()]);
    work(home, &options, &[]);
    let old = home.join("j.old-1");
    assert!(fs::read_to_string(&old).unwrap().contains("deposit"));
    let mut replay = Command::new(env!("CARGO_BIN_EXE_br340"));
    assert!(
        replay
            .arg("replay")
            .arg(old)
            .output()
            .unwrap()
            .status
            .success()
    );
}

#[test]
fn a_starting_state_is_for_a_fresh_plant_and_leaves_a_saved_one_as_it_was() {
    let home = tempdir().unwrap();
    let home = home.path();
    let options = options(home, "reactor");
    work(home, &options, &["wait 3s".into()]);

    let mut terminal = Terminal::open(home, &format!("{options} --start cold"));
    terminal.sees("add --fresh").sees("+0124 TEMPERATURE");
    terminal.types(":quit\r");
    assert_eq!(terminal.exit_code(), 0);
    Terminal::open(home, &format!("{options} --start cold --fresh")).sees("+0062 TEMPERATURE");
}
