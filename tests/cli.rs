//! The command line as a user meets it: exit codes, messages, and files in and out.

mod desk;

use std::fs::{self, File};

use std::path::Path;
use std::process::Command;

use desk::Desk;
use tempfile::tempdir;

/// The exit code, and what was printed on both streams.
fn br340(folder: &Path, arguments: &str, input: impl AsRef<[u8]>) -> (i32, String) {
    let home = Desk::new();
    let input = File::open(home.put("input", input).path("input")).unwrap();
    let arguments: Vec<_> = arguments.split_whitespace().collect();
    let mut command = home.command(&arguments);
    let output = command.current_dir(folder).stdin(input).output().unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    (output.status.code().unwrap(), printed)
}

/// What a call that must succeed prints.
#[track_caller]
fn succeeds(folder: &Path, arguments: &str, input: &str) -> String {
    let (code, printed) = br340(folder, arguments, input);
    assert_eq!(code, 0, "{arguments}: {printed}");
    printed
}

#[track_caller]
fn fails(arguments: &str, input: &str, wanted_code: i32, wanted: &str) {
    let desk = Desk::new();
    desk.put("bad.s340", " LOD A 9\n");
    desk.put("self.txt", "do self.txt\n");
    let (code, printed) = br340(&desk.path(""), arguments, input);
    assert_eq!(code, wanted_code, "{arguments} {input}: {printed}");
    assert!(printed.contains(wanted), "{arguments} {input}: {printed}");
    assert!(!printed.contains("not reached") && !printed.contains('\x1b'));
}

#[test]
fn a_failed_check_exits_with_1_and_gives_its_place() {
    let script = "\nassert A 1\necho not reached";
    fails("run", script, 1, "<stdin>:2: A is 0000000000, not 1");
    let missed = "no line with \"nothing\" was typed within 2s";
    fails("run", "expect \"nothing\" within 2s", 1, missed);
    fails("run", "load bad.s340", 1, "bad.s340:1:8");
    fails("asm bad.s340", "", 1, "numbers are octal");
}

#[test]
fn a_wrong_command_exits_with_2_and_gives_its_cause() {
    let mistakes = [
        ("exmine A", "did you mean examine?"),
        ("deposit 100000 1", "there is no core at 100000"),
        ("deposit X 40000", "does not fit in 14 bits"),
        ("deposit TIME 1", "can only be read"),
        ("examine drum:1-200", "sectors to 177"),
        ("examine 7-1", "runs backward"),
        ("assert A 9", "not octal"),
        ("wait 5", "is not a duration"),
        ("force TI110 5", "did you mean TI101?"),
        ("force TI101 nan", "expected a decimal number of F"),
        ("set s21 10", "one digit from 0 to 9"),
        (
            "halt now",
            "did not expect \"now\" (usage: halt [p14|pc20])",
        ),
        ("type café", "no key for 'é'"),
        ("echo \x1b[2J\nfault \x1b[2J", "?[2J"),
        ("restore bad.s340", "not a br340 snapshot"),
    ];
    for (command, cause) in mistakes {
        fails("run", command, 2, cause);
    }
}

#[test]
fn a_wrong_call_exits_with_2_and_gives_its_cause() {
    let mistakes = [
        ("run self.txt", "self.txt:1: scripts nest at most"),
        ("run missing.txt", "cannot read missing.txt: no such file"),
        ("run --site raector", "did you mean reactor?"),
        ("--speed 0", "a speed is max"),
        ("completions csh", "bash"),
        ("", "the console needs a terminal"),
    ];
    for (arguments, cause) in mistakes {
        fails(arguments, "", 2, cause);
    }
}

#[test]
fn a_tape_punched_by_asm_loads_anywhere_and_paths_follow_the_script() {
    let desk = Desk::new();
    let folder = desk.path("");
    fs::create_dir(desk.path("work")).unwrap();
    let source = " REL\nGO: LOD A =-5\n INCLUDE \"add.s340\"\n STP GO\n END GO";
    let script = "load sum.tape at 5000\ngo\nwait stop\nassert A 2\nassert N 5000";
    desk.put("work/sum.s340", source);
    desk.put("work/add.s340", " ADD,L 7");
    desk.put("work/go.txt", script);
    let listing = succeeds(&folder, "asm work/sum.s340 -o work/sum.tape", "");
    assert!(listing.contains("00001 0406400007"), "{listing}");
    succeeds(&folder, "run --site bare work/go.txt", "");

    let (code, printed) = br340(&desk.path("work"), "asm sum.s340 -o ./sum.s340", "");
    assert!(
        code == 2 && printed.contains("would overwrite"),
        "{printed}"
    );
    assert_eq!(desk.text("work/sum.s340"), source);
}

#[test]
fn a_restored_installation_carries_on_as_the_original_did() {
    let desk = Desk::new();
    let original = desk.runs(
        "reactor",
        "fault pump-trip\nwait 4s\nsave s\nwait 1min\ne HASH",
    );
    let restored = desk.runs("bare", "restore s\nwait 1min\ne HASH");
    let hash = original.lines().last().unwrap();
    assert!(hash.starts_with("HASH: "), "{original}");
    assert_eq!(restored.lines().last(), Some(hash));
}

#[test]
fn a_cut_or_altered_snapshot_is_refused_and_changes_nothing() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("s");
    let mut workstation = br340::Workstation::new("bare").unwrap();
    workstation
        .run(&format!("save {}\ndeposit 100 7", path.display()))
        .unwrap();
    let whole = fs::read(&path).unwrap();
    let hash = workstation.run("examine HASH").unwrap();
    let header = 0..20;
    let body = (20..whole.len()).step_by(4999);
    for at in header.chain(body).chain([whole.len() - 1]) {
        let mut altered = whole.clone();
        altered[at] ^= 0x10;
        for bytes in [&whole[..at], &altered] {
            fs::write(&path, bytes).unwrap();
            let error = workstation
                .run(&format!("restore {}", path.display()))
                .unwrap_err();
            assert!(error.to_string().contains("cannot restore"), "{error}");
            assert_eq!(error.exit_code(), 2);
        }
    }
    assert_eq!(workstation.run("examine HASH").unwrap(), hash);
}

/// One file of each version of each format. These are never made again: they stand for what users
/// have stored.
fn fixtures() -> &'static Path {
    Path::new("tests/fixtures")
}

#[test]
fn snapshots_of_every_version_still_open() {
    let alarm = "restore snapshot-1
        assert 3000 1234567012
        assert drum:300-5 77
        assert lamp:alarm flashing
        assert p14:Y1 1
        release TI101
        expect \"TI101 NORMAL\"";
    succeeds(fixtures(), "run", alarm);
    let counting = "restore snapshot-1-pc20
        assert COUNT 13
        assert pu20:DISPLAY 2 0003 07 0012 3
        wait 2s
        assert COUNT 15";
    assert_eq!(succeeds(fixtures(), "run", counting), "");
    // It was saved while function 45 had the PDP-14 in external mode.
    let released = "restore snapshot-1-timers
        halt
        press hand-trip
        wait 1s
        assert UZ101 1";
    succeeds(fixtures(), "run", released);
}

#[test]
fn tapes_and_dumps_of_every_version_still_load() {
    let tape = "load tape-1 at 4000\ngo\nwait stop\nassert A 2";
    succeeds(fixtures(), "run --site bare", tape);
    let rom = "load p14 pdp14-tape-1\nwait 1s\nassert p14:Y7 1\nassert p14:Y6 0";
    succeeds(fixtures(), "run", rom);
    let dump = "pu20 key on mode 9 start\npu20 load pu20-dump-1\nassert pc20:L1 CNTU 9";
    succeeds(fixtures(), "run --site bare", dump);
}

#[test]
fn sites_journals_drills_and_results_of_every_version_still_open() {
    let alarm = "force T1 99\nexpect \"T1 HIGH 99.0 C\"";
    succeeds(fixtures(), "run --site site-1", alarm);
    for (arguments, wanted) in [
        ("replay journal-1", "HASH: "),
        ("replay journal-1-pc20", "HASH: "),
        ("replay journal-2", "TI101 HIGH"),
        ("drill drill-1.toml --demo", "100/100"),
        ("drill list --state results-1", "passed, best 100 (1 try)"),
    ] {
        let printed = succeeds(fixtures(), arguments, "");
        assert!(printed.contains(wanted), "{arguments}: {printed}");
    }
}

#[test]
fn a_script_reads_the_same_in_utf_16() {
    let script: Vec<u8> = "\u{feff}ECHO 5 °F\r\nE\tRun"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let ran = br340(Path::new("."), "run --site bare", script);
    assert_eq!(ran, (0, "5 °F\nRUN: 0\n".into()));
}

#[test]
fn a_closed_pipe_ends_a_run_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = Command::new(env!("CARGO_BIN_EXE_br340"))
        .args(["run", "tests/scripts/alarms.txt"])
        .stdout(writer)
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(0));
    assert_eq!(output.stderr, b"");
}

/// What a call prints, with roff's hyphens made plain.
fn printed_by(arguments: &str) -> String {
    succeeds(Path::new("."), arguments, "").replace("\\-", "-")
}

fn subcommands() -> Vec<String> {
    let help = printed_by("--help");
    let (_, list) = help.split_once("Commands:\n").unwrap();
    let names = list
        .lines()
        // A description that wraps is indented further.
        .filter(|line| !line.starts_with("   "))
        .map_while(|line| line.split_whitespace().next());
    let names: Vec<_> = names.filter(|name| *name != "help").collect();
    assert!(names.contains(&"replay"), "{help}");
    names.into_iter().map(String::from).collect()
}

#[test]
fn the_manual_page_covers_every_subcommand() {
    let page = printed_by("man");
    let nested = ["link load", "site check"].map(String::from);
    for name in subcommands().into_iter().chain(nested) {
        assert!(page.contains(&format!(".SS \"br340 {name}\"")), "{name}");
    }
    assert_eq!(page.matches(".TH ").count(), 1);
    assert!(
        page.contains("--realtime") && page.contains("rewind"),
        "{page}"
    );
}

#[test]
fn the_completions_cover_every_subcommand() {
    let mut words = subcommands();
    words.push("modbus-write".into());
    for shell in ["bash", "zsh", "fish", "elvish", "PowerShell"] {
        let script = printed_by(&format!("completions {shell}"));
        for word in &words {
            assert!(script.contains(word), "{shell}: {word}");
        }
    }
}

#[cfg(unix)]
#[test]
fn a_long_run_shows_progress_on_a_terminal_and_clears_it_before_other_output() {
    use std::io::Read;

    let folder = tempdir().unwrap();
    let script = "wait 2s\necho halfway\nwait 500ms\n";
    fs::write(folder.path().join("script"), script).unwrap();
    let pair = portable_pty::native_pty_system()
        .openpty(Default::default())
        .unwrap();
    let mut command = portable_pty::CommandBuilder::new(env!("CARGO_BIN_EXE_br340"));
    command.args(["run", "script", "--realtime", "--site", "bare"]);
    command.cwd(folder.path());
    let mut child = pair.slave.spawn_command(command).unwrap();
    drop(pair.slave);
    let mut bytes = Vec::new();
    let mut output = pair.master.try_clone_reader().unwrap();
    output.read_to_end(&mut bytes).unwrap();
    assert!(child.wait().unwrap().success());
    let mut screen = vt100::Parser::default();
    screen.process(&bytes);
    assert!(String::from_utf8_lossy(&bytes).contains(" simulated"));
    assert_eq!(screen.screen().contents().trim_end(), "halfway");
}
