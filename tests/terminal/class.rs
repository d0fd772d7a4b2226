//! A class: students' consoles, the board, the teacher's commands and the marks.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use tempfile::{TempDir, tempdir};

use crate::processes::{Service, refuses, succeeds};
use crate::pty::{Terminal, eventually};

const DOWN: &str = "\x1b[B";
const ESCAPE: &str = "\x1b";

struct Class {
    service: Option<Service>,
    home: TempDir,
}

impl Class {
    fn new() -> Self {
        let mut class = Self {
            service: None,
            home: tempdir().unwrap(),
        };
        class.serve();
        class
    }

    fn serve(&mut self) {
        self.service = Some(Service::start(self.home(), "class serve lab"));
    }

    fn end(&mut self) {
        let service = self.service.take().unwrap();
        service.signal("TERM");
        assert_eq!(service.exit_code(), Some(0));
    }

    fn home(&self) -> &Path {
        self.home.path()
    }

    fn folder(&self) -> PathBuf {
        self.home().join("lab")
    }

    fn open(&self, task: &str, options: &str) -> Terminal {
        let arguments = format!("class {task} {} {options}", self.folder().display());
        Terminal::open(self.home(), &arguments)
    }

    fn join(&self, name: &str) -> Terminal {
        let mut terminal = self.open("join", &format!("--as {name}"));
        terminal.sees("BR-340");
        terminal
    }

    fn ctl(&self, arguments: &str) -> String {
        succeeds(self.home(), &format!("class ctl lab {arguments}"))
    }

    fn marks(&self) -> Vec<String> {
        let table = succeeds(self.home(), "class marks lab");
        table.lines().map(String::from).collect()
    }

    fn clock_of(&self, name: &str) -> String {
        self.ctl(&format!("--to {name} e TIME"))
    }

    /// Whether a student's clock stays where it is while another's goes on for a second.
    fn stands_still(&self, name: &str, running: &str) -> bool {
        let microseconds = |name| -> u64 {
            let answer = self.clock_of(name);
            answer["TIME: ".len()..].trim().parse().unwrap()
        };
        let before = microseconds(name);
        let start = microseconds(running);
        eventually("a second", || microseconds(running) > start + 1_000_000);
        microseconds(name) == before
    }
}

#[test]
fn each_student_has_a_plant_that_waits_for_them_and_outlasts_a_restart() {
    let mut class = Class::new();
    let mut ann = class.join("ann");
    let mut bob = class.join("bob");
    ann.types(":force TI101 141\r").sees("TI101 HIGH   141 F");
    bob.types("11r").sees("+0124 TEMPERATURE").sees("No alarms");
    assert!(!class.stands_still("ann", "bob"));
    assert_eq!(ann.hang_up(), 0);
    assert!(class.stands_still("ann", "bob"));

    class.end();
    assert_eq!(bob.sees("the class has ended").exit_code(), 0);
    assert!(bob.is_as_found());
    let mut late = class.open("join", "");
    assert_eq!(late.sees("no class is running").exit_code(), 2);
    class.serve();
    refuses(class.home(), "class serve lab", "already running");
    class.join("ann").sees("NEW TI101");
}

#[test]
fn a_name_is_the_callers_own_unless_the_owner_gives_one_that_is_safe() {
    let class = Class::new();
    class.open("join", "").sees("BR-340");
    let id = std::process::Command::new("id").arg("-un").output();
    let user = String::from_utf8(id.unwrap().stdout).unwrap();
    let students = class.folder().join("students");
    assert!(students.join(user.trim()).is_dir());
    let mode = students.metadata().unwrap().permissions().mode();
    assert_eq!(mode & 0o777, 0o700);

    let mut outside = class.open("join", "--as ../outside");
    assert_eq!(outside.sees("use up to 32").exit_code(), 2);
    refuses(
        class.home(),
        "class ctl lab --to ../x halt",
        "not a valid name",
    );
    refuses(class.home(), "class ctl lab --to cy halt", "no student cy");
    refuses(class.home(), "class marks elsewhere", "no class has been");
    let strangers = "class serve other --group no-such-group";
    refuses(class.home(), strangers, "no Unix group");
}

#[test]
fn a_student_reaches_no_file_by_a_command_or_by_completion() {
    let class = Class::new();
    fs::write(class.home().join("answers.txt"), "echo found").unwrap();
    let mut ann = class.join("ann");
    ann.types(":do answ\t").sees(":do answ");
    ann.types("\r").sees("cannot access files");
    assert!(!ann.shows("answers.txt"));
    ann.types(":save taken\r:e RUN\r").sees("RUN: 1");
    assert!(!class.home().join("taken").exists());
}

#[test]
fn the_teacher_commands_one_plant_or_all() {
    let class = Class::new();
    let mut ann = class.join("ann");
    let mut bob = class.join("bob");
    class.ctl("say Ten minutes left");
    ann.sees("Ten minutes left");
    bob.sees("Ten minutes left");
    class.ctl("--to bob halt");
    assert_eq!(class.ctl("e RUN"), "ann: RUN: 1\nbob: RUN: 0\n");

    assert_eq!(class.ctl("--to ann pause"), "ann's plant is paused\n");
    ann.types(":speed 5\r:wait 1h\r");
    assert!(class.stands_still("ann", "bob"));
    class.ctl("resume");
    assert!(!class.stands_still("ann", "bob"));
}

#[test]
fn an_exam_for_all_has_different_seeds_and_its_results_stay_with_the_teacher() {
    let class = Class::new();
    let mut ann = class.join("ann");
    let mut other = class.join("007");
    class.ctl("drill display-time exam");
    ann.sees("READY").types("\r").sees("EXAM");
    ann.types("21r").sees("+0800 TIME");
    // A dropped link does not end an exam.
    assert_eq!(ann.hang_up(), 0);
    let mut ann = class.join("ann");
    ann.sees("EXAM").types(":set function 11\r:press request\r");
    ann.sees("score: 100/100");
    other.sees("READY").types("\r").sees("EXAM");
    other.types(":drill leave\r").sees("must be scored");
    other.types(":wait 2s\r:drill end\r").sees("score: 0/100");

    let marks = class.marks();
    assert!(marks[0].starts_with("student,drill,mode,seed,score,passed"));
    let [failed, passed] = [1, 2].map(|row| Vec::from_iter(marks[row].split(',')));
    assert_eq!(failed[..3], ["'007", "display-time", "exam"]);
    assert_eq!(failed[4..6], ["0", "false"]);
    assert_eq!((passed[0], &passed[4..6]), ("ann", &["100", "true"][..]));
    assert_ne!(failed[3], passed[3]);

    let attempt = "lab/students/ann/attempts/display-time-1";
    let debrief = fs::read_to_string(class.home().join(format!("{attempt}.md")));
    assert!(debrief.unwrap().contains("100/100"));
    succeeds(class.home(), &format!("replay {attempt}.journal"));
}

#[test]
fn the_board_follows_the_room_and_runs_it() {
    let class = Class::new();
    let mut board = class.open("board", "");
    board.sees("Nobody has joined yet");
    let mut ann = class.join("ann");
    let mut bob = class.join("bob");
    board.sees("2 of 2 here");
    ann.types(":force TI101 141\r");
    board.sees("1 new of 1");

    board.types("\r").sees("WATCHING").sees("NEW TI101");
    board.sees("Esc back to the board");
    board.types("a").sees("only watching");
    ann.types(":page plant\r");
    board.sees("[Plant]").types(ESCAPE).sees("2 of 2 here");

    board.types("m").sees("Message to everyone");
    board.types("Say \"when\"; then stop\r");
    bob.sees("Say \"when\"; then stop");
    board.types(DOWN).types("f").sees("Fault for bob");
    board.types("\r").sees("For bob: fault");
    board.types("d").sees("Drill for everyone").types("\r");
    board.sees("2 in a drill").sees("guided");
    ann.sees("READY");
    board.types("p").sees("PAUSED").types("p").loses("PAUSED");
    assert_eq!(bob.hang_up(), 0);
    board.sees("1 of 2 here").sees("away");
    assert_eq!(board.types("q").exit_code(), 0);
    assert!(board.is_as_found());
}

#[test]
fn a_students_newest_terminal_takes_the_place_of_their_oldest() {
    let class = Class::new();
    let mut terminals = [(); 5].map(|()| class.join("ann"));
    assert_eq!(terminals[0].sees("a newer terminal").exit_code(), 0);
    terminals[4].types(":e RUN\r").sees("RUN: 1");
}

#[test]
fn a_stalled_terminal_stops_its_clock_until_it_reads_again() {
    let class = Class::new();
    let ann = class.join("ann");
    let _bob = class.join("bob");
    let mut board = class.open("board", "");
    board.sees("2 of 2 here");
    ann.signal("STOP");
    board.sees("1 of 2 here");
    assert!(class.stands_still("ann", "bob"));
    ann.signal("CONT");
    board.sees("2 of 2 here");
    assert!(!class.stands_still("ann", "bob"));
}

#[test]
fn a_teachers_long_command_ends_with_its_caller_and_not_at_a_students_key() {
    let class = Class::new();
    let mut ann = class.join("ann");
    let waiting = Service::spawn(class.home(), "class ctl lab wait 900h");
    ann.sees("Running ahead").types(ESCAPE);
    ann.sees("the teacher's command");
    drop(waiting);
    assert_eq!(class.ctl("e RUN"), "ann: RUN: 1\n");
    refuses(class.home(), "class ctl lab save all", "the same file");
}

#[test]
fn nothing_that_was_open_or_queued_lasts_into_an_exam() {
    let class = Class::new();
    let mut ann = class.join("ann");
    let mut bob = class.join("bob");
    assert_eq!(class.join("cy").hang_up(), 0);
    ann.types(":show faults\r").sees("coolant-loss");
    bob.types(":wait 900h\r:drill end\r").sees("Running ahead");
    class.ctl("drill display-time exam");
    ann.sees("READY").loses("coolant-loss");
    bob.sees("READY").types("\r:e RUN\r").sees("RUN: 1");
    assert_eq!(class.marks().len(), 1);

    class.ctl("--to cy drill end");
    assert!(class.marks()[1].contains(",0,false,false,false,true,"));
}

#[test]
fn a_drill_from_the_teachers_file_can_be_tried_again() {
    let class = Class::new();
    let mut ann = class.join("ann");
    let file = class.home().join("own.toml");
    fs::write(file, include_str!("../fixtures/drill-1.toml")).unwrap();
    class.ctl("drill own.toml");
    ann.sees("READY").types(":drill end\r").sees("score: 0/100");
    ann.types("t").loses("score: 0/100").sees("READY");
}

#[test]
fn a_starting_state_is_for_the_students_who_have_no_plant_yet() {
    let mut class = Class::new();
    class.join("ann").sees("+0124 TEMPERATURE");
    class.end();
    let serve = "class serve lab --start cold";
    class.service = Some(Service::start(class.home(), serve));
    class.join("bob").sees("+0062 TEMPERATURE");
    class.join("ann").sees("+0124 TEMPERATURE");
}
