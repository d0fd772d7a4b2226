//! Every command that writes a file, against a file that is not its own and against a failing write.
#![cfg(unix)]

mod desk;

use std::fs::{self, File, Permissions};
use std::io::Read;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::CommandExt;
use std::process::Command;

use desk::Desk;

/// It writes `OUT`. In a call or a script, `@` stands where the flag that forces it goes.
struct Writer {
    call: &'static str,
    input: &'static str,
    flag: &'static str,
}

const fn call(call: &'static str) -> Writer {
    Writer {
        call,
        input: "",
        flag: "--force",
    }
}

const fn script(input: &'static str, flag: &'static str) -> Writer {
    Writer {
        call: "run --site bare",
        input,
        flag,
    }
}

const fn on_reactor(input: &'static str, flag: &'static str) -> Writer {
    Writer {
        call: "run",
        input,
        flag,
    }
}

/// Each replaces an earlier file of its own with no flag.
const REPLACERS: [Writer; 18] = [
    call("asm a.s340 -o OUT @"),
    call("asm a.s340 --boot -o OUT @"),
    call("fortran a.f -o OUT @"),
    call("fortran a.f --run --punch OUT @"),
    call("indac a.ind -o OUT @"),
    call("bool14 a.bool -o OUT @"),
    call("pal14 a.pal -o OUT @"),
    call("run --site bare --record OUT @"),
    call("drill display-time --demo --record OUT @"),
    call("drill display-time --demo --save OUT @"),
    Writer {
        input: "P0-7 \"OUT\"",
        ..call("sim14 a.bool @")
    },
    script("save @ OUT", "-f"),
    script("pu20 key on mode 7 start\npu20 dump @ OUT", "-f"),
    script("attach @ plotter OUT", "-n"),
    on_reactor("export @ alarms OUT", "-f"),
    on_reactor("export @ alarm-report OUT", "-f"),
    on_reactor("export @ trends OUT", "-f"),
    on_reactor("drill display-time\ndrill end\ndebrief @ OUT", "-f"),
];

/// What they write is the user's to edit, so it is never theirs to replace.
const DRAFTERS: [Writer; 2] = [
    call("drill new OUT --from journal @"),
    script("edit a.s340\nwrite @ OUT", "-f"),
];

/// These add to a tape of their own.
const TAPES: [Writer; 2] = [
    script("attach @ punch OUT", "-n"),
    on_reactor(
        "attach @ magtape OUT\nwait 3s\ntype RECORD 2000 2007\nwait 9s",
        "-n",
    ),
];

/// These add to any plain text.
const TYPISTS: [Writer; 5] = [
    on_reactor("attach @ writer1 OUT\nwait 9s", "-n"),
    on_reactor(
        "attach @ writer2 OUT\nwait 3s\nset function 23\npress request\nwait 9s",
        "-n",
    ),
    on_reactor(
        "attach @ printer OUT\nwait 3s\ntype DUMP 2000 PRINTER\nwait 9s",
        "-n",
    ),
    on_reactor(
        "attach @ teletype OUT\nwait 3s\ntype DUMP 2000 TELETYPE\nwait 9s",
        "-n",
    ),
    on_reactor(
        "attach @ card-punch OUT\nwait 3s\ntype DUMP 2000 CARDS\nwait 9s",
        "-n",
    ),
];

/// A debrief's name gives its form.
const NAME: &str = "out.md";
const NOTES: &[u8] = b"# My notes\nThey took all week.\n";
const PICTURE: &[u8] = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR";
/// Above every limit on reading.
const LARGE: u64 = 600 << 20;
const NOBODY: u32 = 65534;

fn desk() -> Desk {
    let desk = Desk::new();
    let (_, indac) = desk.br340(&["example", "overload-watch.ind"]);
    desk.put("a.s340", " ORG 2000\nGO: STP GO\n END GO")
        .put("a.f", "      PUNCH 1\n1     FORMAT (2HHI)\n      END")
        .put("a.ind", indac)
        .put("a.bool", "Y2=X2\n.END")
        .put("a.pal", "NOP\nEND")
        .put("script", "wait 3s\npress request");
    let (code, printed) = desk.br340(&["run", "script", "--record", "journal"]);
    assert_eq!(code, 0, "{printed}");
    desk
}

impl Writer {
    /// `prelude` is for the shell that starts it.
    fn command(&self, desk: &Desk, flag: &str, prelude: &str) -> Command {
        let fill_in = |text: &str| text.replace("OUT", NAME).replace('@', flag);
        desk.put("input", fill_in(self.input) + "\n");
        let mut shell = Command::new("sh");
        shell
            .args([
                "-c",
                &format!("{prelude} exec \"$BR340\" {} <input", fill_in(self.call)),
            ])
            .current_dir(desk.path(""))
            .env("BR340", env!("CARGO_BIN_EXE_br340"))
            .env("XDG_STATE_HOME", desk.path("state"));
        shell
    }

    #[track_caller]
    fn ends_with(&self, code: i32, mut command: Command, words: &[&str]) {
        let output = command.output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        let is_said = words.iter().all(|word| said.contains(word));
        let Self { call, input, .. } = self;
        let status = output.status;
        assert!(
            status.code() == Some(code) && is_said,
            "{call} with {input:?}: {status}, {said}"
        );
    }

    fn succeeds(&self, desk: &Desk, flag: &str) {
        self.ends_with(0, self.command(desk, flag, ""), &[]);
    }

    /// The file opens with `start`, and the rest of its length is zeros.
    fn spares(&self, desk: &Desk, start: &[u8], length: u64) {
        let path = desk.put(NAME, start).path(NAME);
        let file = File::options().write(true).open(&path).unwrap();
        file.set_len(length).unwrap();
        self.ends_with(2, self.command(desk, "", ""), &[NAME, self.flag]);
        let mut found = vec![1; start.len()];
        File::open(&path).unwrap().read_exact(&mut found).unwrap();
        assert_eq!(found, start, "{}", self.call);
        assert_eq!(path.metadata().unwrap().len(), length, "{}", self.call);
    }

    fn spares_a_file_that_cannot_be_read(&self, desk: &Desk, program: &Desk) {
        let path = desk.put(NAME, NOTES).path(NAME);
        fs::set_permissions(&path, Permissions::from_mode(0o222)).unwrap();
        fs::set_permissions(desk.path(""), Permissions::from_mode(0o777)).unwrap();
        let is_root = File::open(&path).is_ok();
        for flag in ["", self.flag] {
            let mut command = self.command(desk, flag, "");
            if is_root {
                command.uid(NOBODY).env("BR340", program.path("br340"));
            }
            self.ends_with(2, command, &[NAME, "cannot be read"]);
        }
        fs::set_permissions(&path, Permissions::from_mode(0o644)).unwrap();
        assert_eq!(desk.bytes(NAME), NOTES);
    }

    fn keeps_its_own_file_when_the_write_fails(&self, desk: &Desk, flag: &str) {
        let before = desk.bytes(NAME);
        assert!(!before.is_empty(), "{}", self.input);
        let names = names_in(desk);
        let command = self.command(desk, flag, "ulimit -f 0;");
        self.ends_with(2, command, &[NAME, "too large"]);
        // Writing at the start of a reel erases it, as on a real one.
        if !self.input.contains("magtape") {
            assert_eq!(desk.bytes(NAME), before, "{} {}", self.call, self.input);
        }
        assert_eq!(names_in(desk), names);
    }
}

fn names_in(desk: &Desk) -> Vec<String> {
    let entries = fs::read_dir(desk.path("")).unwrap();
    let name = |entry: fs::DirEntry| entry.file_name().into_string().unwrap();
    let mut names: Vec<_> = entries.flatten().map(name).collect();
    names.sort();
    names
}

/// A folder with the program in it, which another user may run.
fn program_for_anyone() -> Desk {
    let folder = Desk::new();
    let program = env!("CARGO_BIN_EXE_br340");
    if fs::hard_link(program, folder.path("br340")).is_err() {
        fs::copy(program, folder.path("br340")).unwrap();
    }
    fs::set_permissions(folder.path(""), Permissions::from_mode(0o755)).unwrap();
    folder
}

#[test]
fn no_command_harms_a_file_that_is_not_its_own() {
    let desk = desk();
    let program = program_for_anyone();
    let choosy = || REPLACERS.iter().chain(&DRAFTERS).chain(&TAPES);
    for writer in choosy() {
        writer.spares(&desk, NOTES, NOTES.len() as u64);
    }
    for writer in choosy().chain(&TYPISTS) {
        writer.spares(&desk, PICTURE, PICTURE.len() as u64);
        writer.spares(&desk, NOTES, LARGE);
        writer.spares(&desk, b"", LARGE);
        writer.spares_a_file_that_cannot_be_read(&desk, &program);
        writer.succeeds(&desk, writer.flag);
        assert!(!desk.bytes(NAME).starts_with(NOTES), "{}", writer.call);
    }
}

#[test]
fn each_command_takes_its_own_file_again_and_a_failed_write_leaves_that_whole() {
    let desk = desk();
    for writer in REPLACERS.iter().chain(&TAPES).chain(&TYPISTS) {
        desk.put(NAME, "");
        writer.succeeds(&desk, "");
        writer.succeeds(&desk, "");
        // The punch's file is emptied before the program runs.
        if !writer.call.contains("--punch") {
            writer.keeps_its_own_file_when_the_write_fails(&desk, "");
        }
    }
    for writer in &DRAFTERS {
        writer.succeeds(&desk, writer.flag);
        writer.keeps_its_own_file_when_the_write_fails(&desk, writer.flag);
    }
}

#[test]
fn one_kind_does_not_pass_for_another() {
    let desk = desk();
    let kinds = [0, 3, 5, 7, 9, 11, 12, 13, 14, 15, 16].map(|number| &REPLACERS[number]);
    for (number, maker) in kinds.iter().enumerate() {
        maker.succeeds(&desk, maker.flag);
        let made = desk.bytes(NAME);
        for (_, other) in kinds.iter().enumerate().filter(|(at, _)| *at != number) {
            other.spares(&desk, &made, made.len() as u64);
        }
    }
}

#[test]
fn every_form_of_a_debrief_is_known() {
    let desk = Desk::new();
    let saves = "debrief d.md\ndebrief d.json\ndebrief d.html\n".repeat(2);
    desk.runs(
        "reactor",
        &format!("drill display-time\ndrill end\n{saves}"),
    );
    for (name, text) in [("d.json", "{\n\"a\": 1\n}"), ("d.html", "<!DOCTYPE html>")] {
        let script = format!("drill display-time\ndrill end\ndebrief {name}");
        desk.put(name, text).refuses(&script, "is not a debrief");
    }
}

#[test]
fn a_file_that_is_being_written_is_not_replaced_even_by_force() {
    let desk = Desk::new();
    desk.refuses(
        "attach printer listing\nsave -f listing",
        "the printer is writing",
    );
    for line in ["save -f journal", "attach -n printer journal"] {
        desk.put("script", line);
        let (code, printed) = desk.br340(&["run", "script", "--record", "journal"]);
        assert!(
            code == 2 && printed.contains("is being recorded"),
            "{printed}"
        );
        assert_eq!(desk.br340(&["replay", "journal"]).0, 0);
    }
    desk.refuses("save script", "script is not a snapshot");
}

#[test]
fn a_printer_does_not_add_to_source_or_to_a_journal() {
    let desk = desk();
    desk.refuses("attach printer a.s340", "would be damaged");
    desk.refuses("attach printer journal", "would be damaged");
}

#[test]
fn a_disk_that_fills_in_the_middle_of_a_line_leaves_no_part_of_it() {
    let desk = Desk::new();
    let dump = on_reactor(
        "attach printer OUT\nwait 3s\ntype DUMP 2000 2777 PRINTER\nwait 3min",
        "",
    );
    dump.succeeds(&desk, "");
    let whole = desk.text(NAME);
    desk.put(NAME, "");
    dump.ends_with(2, dump.command(&desk, "", "ulimit -f 1;"), &["too large"]);
    let part = desk.text(NAME);
    assert!(part.ends_with('\n') && whole.starts_with(&part), "{part}");
}

#[test]
fn a_site_does_not_follow_a_link_out_of_its_folder() {
    let desk = Desk::new();
    fs::create_dir_all(desk.path("site/own")).unwrap();
    desk.put("secret.txt", "secret")
        .put("site/own/a.txt", "drawing");
    symlink("../secret.txt", desk.path("site/link.txt")).unwrap();
    symlink("..", desk.path("site/up")).unwrap();
    symlink("own/a.txt", desk.path("site/inner.txt")).unwrap();
    symlink("site", desk.path("alias")).unwrap();
    let open = |file: &str| {
        let settings = format!("format = 1\nname = 's'\ndiagram = '{file}'");
        desk.put("site/site.toml", settings).put("script", "");
        desk.br340(&["run", "script", "--site", "alias"])
    };
    assert_eq!(open("inner.txt"), (0, String::new()));
    for (file, link) in [("link.txt", "link.txt"), ("up/secret.txt", "up")] {
        let (code, printed) = open(file);
        let why = format!("alias/{link} is a link that leads out");
        assert!(code == 2 && printed.contains(&why), "{printed}");
    }
    open("inner.txt");
    fs::create_dir(desk.path("site/drills")).unwrap();
    symlink("../../secret.txt", desk.path("site/drills/d.toml")).unwrap();
    let (code, printed) = desk.br340(&["drill", "d", "--demo", "--site", "site"]);
    assert!(
        code == 2 && printed.contains("d.toml is a link"),
        "{printed}"
    );
}
