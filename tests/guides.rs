//! Follows each guide in `docs/guides`, in a folder of its own. The words that open a fenced block
//! say what it is, as [`Kind`] lists. `tests/msre.rs` follows the guide to Oak Ridge.
#![cfg(unix)]

#[allow(dead_code)]
#[path = "terminal/processes.rs"]
mod processes;
#[allow(dead_code)]
#[path = "terminal/pty.rs"]
mod pty;

use std::collections::VecDeque;
use std::fs;
use std::path::Path;
use std::process::Command;

use processes::Service;
use pty::Terminal;
use tempfile::{TempDir, tempdir};

const END_OF_BLOCK: &str = "END-OF-BLOCK";

#[derive(PartialEq)]
enum Kind<'a> {
    /// `sh`, or `sh fails`: shell commands, with the exit code that they give.
    Shell(i32),
    /// `sh service`: a call of br340 that runs until the guide ends.
    Service,
    /// `sh console`: a call of br340 that opens a screen.
    Console,
    /// `br340`: part of the guide's one script, which `br340 run` runs on the console's site.
    Script,
    /// `br340 typed`: commands to type at the last screen that was opened.
    Typed,
    /// `LANGUAGE file=PATH`: a file to write.
    File(&'a str),
    /// `text`: parts of lines that the last commands print, in order. `...` stands for any text.
    Output,
    /// `text screen`: texts that the last screen comes to show.
    Screen,
}

impl<'a> Kind<'a> {
    fn named(words: &'a str) -> Self {
        match words {
            "sh" => Self::Shell(0),
            "sh fails" => Self::Shell(1),
            "sh service" => Self::Service,
            "sh console" => Self::Console,
            "br340" => Self::Script,
            "br340 typed" => Self::Typed,
            "text" => Self::Output,
            "text screen" => Self::Screen,
            _ => match words.split_once(" file=") {
                Some((_, path)) => Self::File(path),
                None => panic!("a block marked {words:?} would not be tested"),
            },
        }
    }
}

fn blocks(guide: &str) -> impl Iterator<Item = (Kind<'_>, &str)> {
    guide.split("```").skip(1).step_by(2).map(|block| {
        let (words, text) = block.split_once('\n').unwrap();
        (Kind::named(words), text)
    })
}

fn single_spaced(text: &str) -> String {
    Vec::from_iter(text.split_whitespace()).join(" ")
}

fn has_parts(line: &str, pattern: &str) -> bool {
    let line = single_spaced(line);
    let pattern = single_spaced(pattern);
    let mut parts = pattern.split("...");
    let rest = parts.try_fold(line.as_str(), |rest, part| Some(rest.split_once(part)?.1));
    rest.is_some()
}

/// Its screens close first, then its services, and then its folder.
struct Reader<'a> {
    guide: &'a str,
    screens: Vec<Terminal>,
    services: Vec<Service>,
    home: TempDir,
    /// Those that opened the last screen.
    options: &'a str,
    /// What each remaining block of the script prints.
    script_outputs: VecDeque<String>,
    printed: String,
}

impl<'a> Reader<'a> {
    fn shell(&self, commands: &str, code: i32) -> String {
        let folder = Path::new(env!("CARGO_BIN_EXE_br340")).parent().unwrap();
        let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
        let output = Command::new("sh")
            .args(["-ec", &format!("exec 2>&1\n{commands}")])
            .env_clear()
            .env("PATH", path)
            .env("HOME", self.home.path())
            .current_dir(&self.home)
            .output()
            .unwrap();
        let printed = String::from_utf8(output.stdout).unwrap();
        assert_eq!(output.status.code(), Some(code), "{commands}\n{printed}");
        printed
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.home.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn run_script(&self) -> VecDeque<String> {
        let parts = blocks(self.guide).filter(|(kind, _)| *kind == Kind::Script);
        let parts = Vec::from_iter(parts.map(|(_, text)| text));
        self.write("script", &parts.join(&format!("echo {END_OF_BLOCK}\n")));
        let options = self.options.replace("--fresh", "");
        let printed = self.shell(&format!("br340 run script {options}"), 0);
        printed.split(END_OF_BLOCK).map(String::from).collect()
    }

    fn check_output(&self, expected: &str) {
        let printed = &self.printed;
        let mut lines = printed.lines();
        for pattern in expected.lines().filter(|line| !line.is_empty()) {
            let is_found = lines.any(|line| has_parts(line, pattern));
            assert!(is_found, "no {pattern:?}, in its order, in\n{printed}");
        }
    }

    fn screen(&mut self) -> &mut Terminal {
        self.screens.last_mut().expect("no screen is open")
    }

    fn follow(&mut self, kind: Kind<'_>, text: &'a str) {
        let home = self.home.path();
        let arguments = || text.trim().strip_prefix("br340").unwrap();
        match kind {
            Kind::Shell(code) => self.printed = self.shell(text, code),
            Kind::Service => self.services.push(Service::start(home, arguments())),
            Kind::Console => {
                self.options = arguments();
                self.screens.push(Terminal::open(home, self.options));
                self.screen().sees("BR-340");
            }
            Kind::Script => {
                if self.script_outputs.is_empty() {
                    self.script_outputs = self.run_script();
                }
                self.printed = self.script_outputs.pop_front().unwrap();
            }
            Kind::Typed => {
                for line in text.lines() {
                    self.screen().types(&format!(":{line}\r"));
                }
            }
            Kind::File(name) => self.write(name, text),
            Kind::Output => self.check_output(text),
            Kind::Screen => {
                for line in text.lines() {
                    self.screen().sees(line);
                }
            }
        }
    }
}

fn follow(guide: &str) {
    let has_result = blocks(guide).any(|(kind, _)| kind == Kind::Output);
    assert!(has_result, "the guide shows no result");
    let mut reader = Reader {
        guide,
        screens: Vec::new(),
        services: Vec::new(),
        home: tempdir().unwrap(),
        options: "",
        script_outputs: VecDeque::new(),
        printed: String::new(),
    };
    for (kind, text) in blocks(guide) {
        reader.follow(kind, text);
    }
}

#[test]
fn your_first_shift() {
    follow(include_str!("../docs/guides/first-shift.md"));
}

#[test]
fn toggling_in_a_program() {
    follow(include_str!("../docs/guides/toggling.md"));
}

#[test]
fn modelling_your_own_plant() {
    follow(include_str!("../docs/guides/own-plant.md"));
}

#[test]
fn writing_a_drill() {
    follow(include_str!("../docs/guides/writing-a-drill.md"));
}

#[test]
fn running_a_class() {
    follow(include_str!("../docs/guides/running-a-class.md"));
}

#[test]
#[should_panic(expected = "no \"RUN: 0\"")]
fn a_guide_that_misquotes_its_output_fails() {
    follow("```br340\nexamine RUN\n```\n```text\nRUN: 0\n```\n```br340\nhalt\nexamine RUN\n```");
}
