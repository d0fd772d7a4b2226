//! A folder of its own in which to run br340.

// Each test program uses only some of this.
#![allow(dead_code)]

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use tempfile::TempDir;

pub struct Desk(TempDir);

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn put(&self, name: &str, bytes: impl AsRef<[u8]>) -> &Self {
        fs::write(self.path(name), bytes).unwrap();
        self
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_br340"));
        command
            .args(arguments)
            .current_dir(self.0.path())
            .env("XDG_STATE_HOME", self.0.path())
            .env("HOME", self.0.path());
        command
    }

    /// What it prints on standard output, given this on standard input.
    #[track_caller]
    pub fn fed(&self, arguments: &[&str], input: &str) -> String {
        let input = fs::File::open(self.put("input", input).path("input")).unwrap();
        let output = self
            .command(arguments)
            .stdin(Stdio::from(input))
            .output()
            .unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    pub fn br340(&self, arguments: &[&str]) -> (i32, String) {
        let output = self.command(arguments).output().unwrap();
        (
            output.status.code().unwrap(),
            String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
        )
    }

    #[track_caller]
    pub fn runs(&self, site: &str, script: &str) -> String {
        let (code, printed) = self
            .put("script", script)
            .br340(&["run", "script", "--site", site]);
        assert_eq!(code, 0, "{printed}");
        printed
    }

    #[track_caller]
    pub fn refuses(&self, script: &str, why: &str) {
        let (code, printed) = self.put("script", script).br340(&["run", "script"]);
        assert!(
            code == 2 && printed.contains(why),
            "{script}: {code} {printed}"
        );
    }
}

/// Calls `check` with the site and the name of each built-in drill, each in a thread of its own.
pub fn for_every_drill(check: fn(&str, &str)) {
    for site in ["reactor", "msre"] {
        let (_, list) = Desk::new().br340(&["drill", "list", "--site", site]);
        let files = fs::read_dir(format!("images/sites/{site}/drills")).unwrap();
        assert_eq!(list.lines().count(), files.count(), "{list}");
        std::thread::scope(|scope| {
            for line in list.lines() {
                let (drill, _) = line.split_once(' ').unwrap();
                scope.spawn(move || check(site, drill));
            }
        });
    }
}
