//! A copy of the reactor site, and what an operator does to its optimiser.

use std::fs;
use std::path::Path;

use br340::Workstation;
use tempfile::TempDir;

use crate::search::{Disturbances, SetPoints};

/// The settings of function 47.
#[derive(Clone, Copy)]
pub enum Mode {
    Off = 0,
    Advice = 1,
    ClosedLoop = 2,
}

pub struct Plant {
    workstation: Workstation,
    _folder: TempDir,
}

impl Plant {
    pub fn new() -> Self {
        Self::edited(&[])
    }

    pub fn seeded(seed: u64) -> Self {
        Self::edited(&[("site.toml", "seed = 340", &format!("seed = {seed}"))])
    }

    /// Each edit is a file, a text in it, and the text to put in its place.
    pub fn edited(edits: &[(&str, &str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let site = Path::new(env!("CARGO_MANIFEST_DIR")).join("images/sites/reactor");
        for entry in fs::read_dir(site).unwrap().map(Result::unwrap) {
            if entry.path().is_file() {
                fs::copy(entry.path(), folder.path().join(entry.file_name())).unwrap();
            }
        }
        for (file, old, new) in edits {
            let path = folder.path().join(file);
            let text = fs::read_to_string(&path).unwrap();
            assert!(text.contains(old), "{file} has no {old:?}");
            fs::write(path, text.replace(old, new)).unwrap();
        }
        let workstation = Workstation::new(folder.path().to_str().unwrap());
        let mut plant = Self {
            workstation: workstation.unwrap_or_else(|error| panic!("{error}")),
            _folder: folder,
        };
        plant.run("wait 5s");
        plant
    }

    /// Gives what was typed meanwhile.
    #[track_caller]
    pub fn run(&mut self, commands: &str) -> String {
        match self.workstation.run(commands) {
            Ok(lines) => lines.join("\n"),
            Err(error) => panic!("{error}\n{:#?}", self.workstation.run("")),
        }
    }

    pub fn request(&mut self, function: u32, subject: u32, data: u32) -> String {
        self.run(&format!(
            "set function {function}\nset s31-36 {subject}\nset s21-26 {data:06}\n\
             press request\nwait 1s"
        ))
    }

    pub fn connect(&mut self) {
        self.request(14, 0, 0);
        self.run("press connect\nwait 1s\nassert OUTPUTS connected");
    }

    pub fn set_mode(&mut self, mode: Mode) {
        self.request(47, 0, mode as u32 * 100_000);
    }

    pub fn close_the_loop(&mut self) {
        self.connect();
        self.set_mode(Mode::ClosedLoop);
    }

    pub fn read(&mut self, target: &str) -> f64 {
        let printed = self.run(&format!("examine {target}"));
        let value = printed.split(' ').nth(1).unwrap();
        value.parse().unwrap_or_else(|_| panic!("{printed}"))
    }

    pub fn set_points(&mut self) -> SetPoints {
        SetPoints {
            temperature: self.read("reactor.setpoint"),
            feed: self.read("feed.setpoint"),
        }
    }

    pub fn disturbances(&mut self) -> Disturbances {
        Disturbances {
            coolant: self.read("coolant.temperature"),
            feed: self.read("feed.temperature"),
            impurity: self.read("impurity.level"),
        }
    }
}
