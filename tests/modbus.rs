//! Modbus TCP on loopback, against `br340 run` in lockstep.

mod desk;

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::process::{Child, ChildStdout, Stdio};
use std::time::Duration;

use desk::Desk;

const COILS: u8 = 1;
const DISCRETE: u8 = 2;
const HOLDING: u8 = 3;
const INPUT: u8 = 4;
const TANK: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/tank");
/// Only a test that is failing waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

struct Site {
    child: Child,
    printed: BufReader<ChildStdout>,
    address: String,
}

impl Site {
    fn serve(desk: &Desk, options: &[&str]) -> Self {
        let mut command = desk.command(&[&["run", "--modbus", "0"], options].concat());
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut line = String::new();
        BufReader::new(child.stderr.as_mut().unwrap())
            .read_line(&mut line)
            .unwrap();
        let address = line
            .trim()
            .strip_prefix("br340: Modbus is at ")
            .expect(&line)
            .to_owned();
        assert!(address.starts_with("127.0.0.1:"), "{address}");
        Self {
            printed: BufReader::new(child.stdout.take().unwrap()),
            child,
            address,
        }
    }

    fn client(&self) -> Client {
        let stream = TcpStream::connect(&self.address).unwrap();
        stream
            .set_read_timeout(Some(PATIENCE))
            .and(stream.set_nodelay(true))
            .unwrap();
        Client(stream)
    }

    /// Gives what the commands print.
    #[track_caller]
    fn obeys(&mut self, commands: &str) -> String {
        self.child
            .stdin
            .as_mut()
            .unwrap()
            .write_all(format!("{commands}\necho over\n").as_bytes())
            .unwrap();
        let mut printed = String::new();
        while !printed.ends_with("over\n") {
            if self.printed.read_line(&mut printed).unwrap() == 0 {
                self.child
                    .stderr
                    .as_mut()
                    .unwrap()
                    .read_to_string(&mut printed)
                    .unwrap();
                panic!("{commands}: {printed}");
            }
        }
        printed.replace("over\n", "")
    }

    /// Ends the run, which kept `journal`, and plays that back.
    fn replays(mut self, desk: &Desk) {
        let hash = self.obeys("examine HASH");
        drop(self.child.stdin.take());
        assert!(self.child.wait().unwrap().success());
        let (code, printed) = desk.br340(&["replay", "journal"]);
        assert!(code == 0 && printed.ends_with(&hash), "{printed}");
    }
}

impl Drop for Site {
    fn drop(&mut self) {
        _ = self.child.kill().and(self.child.wait());
    }
}

fn request(function: u8, first: u16, count: u16, data: &[u8]) -> Vec<u8> {
    let size = if data.is_empty() {
        vec![]
    } else {
        vec![data.len() as u8]
    };
    [
        &[function][..],
        &first.to_be_bytes(),
        &count.to_be_bytes(),
        &size,
        data,
    ]
    .concat()
}

fn frame(transaction: u16, unit: u8, request: &[u8]) -> Vec<u8> {
    [
        &transaction.to_be_bytes()[..],
        &[0, 0, 0, request.len() as u8 + 1, unit],
        request,
    ]
    .concat()
}

struct Client(TcpStream);

impl Client {
    fn receive(&mut self) -> Vec<u8> {
        let mut frame = vec![0; 6];
        self.0.read_exact(&mut frame).unwrap();
        frame.resize(6 + usize::from(frame[5]), 0);
        self.0.read_exact(&mut frame[6..]).unwrap();
        frame
    }

    /// What follows the reply's function code, or its exception.
    fn ask(&mut self, request: &[u8]) -> Result<Vec<u8>, u8> {
        self.0.write_all(&frame(7, 1, request)).unwrap();
        let reply = self.receive();
        assert_eq!(reply, frame(7, 1, &reply[7..]));
        assert_eq!(reply[7] & 0x7f, request[0] & 0x7f);
        if reply[7] < 0x80 {
            Ok(reply[8..].into())
        } else {
            Err(reply[8])
        }
    }

    fn read(&mut self, table: u8, first: u16, count: u16) -> Result<Vec<u8>, u8> {
        let reply = self.ask(&request(table, first, count, &[]))?;
        assert_eq!(usize::from(reply[0]), reply.len() - 1);
        Ok(reply[1..].into())
    }

    fn float(&mut self, table: u8, first: u16) -> f32 {
        f32::from_be_bytes(self.read(table, first, 2).unwrap().try_into().unwrap())
    }

    fn bit(&mut self, table: u8, address: u16) -> bool {
        self.read(table, address, 1).unwrap() == [1]
    }

    fn write(&mut self, request: &[u8]) -> Result<(), u8> {
        self.ask(request)
            .map(|reply| assert_eq!(reply, request[1..5]))
    }

    fn write_floats(&mut self, first: u16, values: &[f32]) -> Result<(), u8> {
        let data: Vec<u8> = values
            .iter()
            .flat_map(|value| value.to_be_bytes())
            .collect();
        self.write(&request(16, first, 2 * values.len() as u16, &data))
    }

    fn integers(&mut self, table: u8, first: u16, count: u16) -> Vec<i16> {
        let bytes = self.read(table, first, count).unwrap();
        let (pairs, _) = bytes.as_chunks();
        pairs.iter().map(|&pair| i16::from_be_bytes(pair)).collect()
    }

    fn write_integers(&mut self, first: u16, values: &[i16]) -> Result<(), u8> {
        let data: Vec<u8> = values
            .iter()
            .flat_map(|value| value.to_be_bytes())
            .collect();
        self.write(&request(16, first, values.len() as u16, &data))
    }

    fn write_coil(&mut self, address: u16, on: bool) -> Result<(), u8> {
        self.write(&request(5, address, if on { 0xff00 } else { 0 }, &[]))
    }

    fn is_closed(&mut self) -> bool {
        self.0.read(&mut [0]).map_or_else(
            |error| error.kind() == std::io::ErrorKind::ConnectionReset,
            |it| it == 0,
        )
    }
}

#[test]
fn an_outside_plant_is_held_between_its_switches_and_then_flooded_into_alarm() {
    let desk = Desk::new();
    let mut site = Site::serve(
        &desk,
        &["--site", TANK, "--modbus-write", "--record", "journal"],
    );
    let (mut plant, mut level) = (site.client(), 50.0_f32);
    let mut run = |site: &mut Site, seconds| {
        let (mut typed, mut levels) = (String::new(), (f32::MAX, f32::MIN));
        for _ in 0..seconds {
            let outflow = if plant.bit(DISCRETE, 256) { 50.0 } else { 0.0 };
            level = (level + (plant.float(INPUT, 8500) - outflow) / 30.0).min(100.0);
            plant.write_floats(5000, &[level, outflow]).unwrap();
            levels = (levels.0.min(level), levels.1.max(level));
            typed += &site.obeys("wait 1s");
        }
        (typed, levels)
    };
    let (typed, (lowest, highest)) = run(&mut site, 150);
    assert!(
        (28.0..30.0).contains(&lowest) && (70.0..72.0).contains(&highest),
        "{lowest} to {highest}"
    );
    assert_eq!(
        (
            typed.matches("PUMP RUNNING").count(),
            typed.matches("red:").count()
        ),
        (2, 0),
        "{typed}"
    );

    site.obeys(
        "set function 14\npress request\nexpect \"LINEUP COMPLETE\"\npress connect\nwait 2s",
    );
    site.obeys("set function 17\nset s31-36 1\nset s21-26 255\npress request");
    let (typed, _) = run(&mut site, 80);
    assert!(
        typed
            .lines()
            .any(|line| line.contains("red:") && line.contains("LI201")),
        "{typed}"
    );
    assert_eq!(
        (plant.float(INPUT, 8500), plant.float(HOLDING, 5000)),
        (85.0, level)
    );
    assert_eq!(plant.read(INPUT, 5000, 2), Ok(vec![0, 1, 0, 0]));
    assert_eq!(plant.read(DISCRETE, 1000, 4), Ok(vec![0b1111]));
    assert_eq!(
        (
            plant.write_floats(5000, &[f32::INFINITY]),
            plant.write_floats(5002, &[1.0, 1.0])
        ),
        (Err(3), Err(2))
    );
    plant.write_floats(5000, &[f32::NAN]).unwrap();
    site.obeys("assert LI201 open");
    assert_eq!(plant.write_coil(6000, true), Err(3));
    site.replays(&desk);
}

#[test]
fn every_block_has_its_first_and_last_address_and_no_more() {
    let desk = Desk::new();
    let site = Site::serve(&desk, &[]);
    let mut client = site.client();
    let blocks: [(u8, &[(u16, u16)]); 4] = [
        (
            INPUT,
            &[
                (0, 56),
                (5000, 28),
                (8000, 6),
                (8500, 2),
                (9000, 4),
                (10_000, 56),
                (22_000, 28),
                (25_000, 28),
                (28_000, 3),
                (28_500, 1),
            ],
        ),
        (HOLDING, &[(0, 56), (25_000, 28)]),
        (DISCRETE, &[(0, 512), (1000, 4), (2000, 4), (6000, 7)]),
        (
            COILS,
            &[(0, 256), (1000, 256), (2000, 4), (4000, 4), (6000, 28)],
        ),
    ];
    for (table, blocks) in blocks {
        for &(base, count) in blocks {
            let bytes = if table >= HOLDING {
                2 * count
            } else {
                count.div_ceil(8)
            };
            assert_eq!(
                client.read(table, base, count).map(|data| data.len()),
                Ok(bytes.into()),
                "{table} {base}"
            );
            assert!(
                client.read(table, base + count - 1, 1).is_ok(),
                "{table} {base}"
            );
            for outside in [base + count, base.wrapping_sub(1)] {
                assert_eq!(client.read(table, outside, 1), Err(2), "{table} {outside}");
            }
        }
    }
    assert_eq!(
        client.read(INPUT, 1, 2).unwrap(),
        client.read(INPUT, 0, 4).unwrap()[2..6]
    );
}

#[test]
fn a_read_runs_over_a_gap_which_is_zeros() {
    let desk = Desk::new();
    let site = Site::serve(&desk, &[]);
    let mut client = site.client();
    let points = client.integers(INPUT, 0, 56);
    assert_eq!(
        client.integers(INPUT, 0, 125),
        [points, vec![0; 69]].concat()
    );
    let set_point = client.integers(INPUT, 8000, 1);
    assert_eq!(client.integers(INPUT, 7998, 3), [0, 0, set_point[0]]);
    let mut both_blocks = client.read(DISCRETE, 0, 512).unwrap();
    both_blocks.resize(1000 / 8, 0);
    both_blocks.extend(client.read(DISCRETE, 1000, 4).unwrap());
    assert_ne!(both_blocks.last(), Some(&0));
    assert_eq!(client.read(DISCRETE, 0, 1008), Ok(both_blocks));
}

#[test]
fn scaled_registers_are_read_written_and_replayed() {
    let desk = Desk::new();
    let mut site = Site::serve(&desk, &["--modbus-write", "--record", "journal"]);
    let mut client = site.client();
    client.write(&request(6, 25_000, 1413, &[])).unwrap();
    client.write_integers(25_001, &[2050, -25]).unwrap();
    site.obeys("assert TI101 141.3\nassert LI101 20.5\nassert FI101 -0.25");
    site.obeys("set FIC101 computer off\nset FIC101 knob 30\nwait 9s");
    assert_eq!(client.integers(INPUT, 25_000, 3), [1413, 2050, -25]);
    assert_eq!(client.integers(HOLDING, 25_000, 3), [1413, 2050, -25]);
    assert!(client.integers(INPUT, 22_000, 1)[0].abs_diff(1413) <= 10);
    assert_eq!(client.integers(INPUT, 28_001, 1), [3000]);

    client.write_integers(25_000, &[i16::MIN]).unwrap();
    assert_eq!(client.read(COILS, 6000, 3), Ok(vec![0b110]));
    site.obeys("fault thermocouple-open\nwait 5s");
    assert_eq!(client.integers(INPUT, 25_000, 1), [i16::MIN]);
    assert_eq!(client.write_integers(25_027, &[1, 1]), Err(2));
    assert!(site.obeys("show modbus").contains("sensor x100"));
    site.replays(&desk);
}

#[test]
fn a_signal_takes_the_scale_of_the_point_that_reads_it() {
    let desk = Desk::new();
    let site = Site::serve(&desk, &["--site", TANK, "--modbus-write"]);
    let mut client = site.client();
    client.write_integers(28_000, &[6125, i16::MIN]).unwrap();
    assert_eq!(client.float(HOLDING, 5000), 61.25);
    assert!(client.float(HOLDING, 5002).is_nan());
    assert_eq!(client.integers(HOLDING, 28_000, 2), [6125, i16::MIN]);
    assert_eq!(client.integers(INPUT, 28_500, 1), [2000]);
    assert_eq!(client.write_integers(5000, &[61, 50]), Err(3));
}

#[test]
fn the_low_word_may_come_first() {
    let desk = Desk::new();
    let options = ["--modbus-write", "--modbus-word-order", "low-first"];
    let mut site = Site::serve(&desk, &options);
    let mut client = site.client();
    assert_eq!(client.write_floats(0, &[141.0]), Err(3));
    client.write_integers(0, &[0, 0x430d]).unwrap();
    site.obeys("assert TI101 141\nwait 1s");
    assert_eq!(client.integers(INPUT, 0, 2), [0, 0x430d]);
    assert_eq!(client.integers(INPUT, 9000, 4), [0x4240, 0xf, 0, 0]);
    assert_eq!(client.integers(INPUT, 25_000, 1), [1410]);
    assert!(site.obeys("show modbus").contains("low word first"));
}

#[test]
fn reads_agree_with_the_commands() {
    let desk = Desk::new();
    let mut site = Site::serve(&desk, &[]);
    let mut client = site.client();
    site.obeys(
        "force TI101 141\nforce LI101 20\nset FIC101 computer off\nset FIC101 knob 30\nforce SSL101 on\nwait 9s",
    );
    assert_eq!(
        [
            client.float(INPUT, 0),
            client.float(HOLDING, 2),
            client.float(INPUT, 8002)
        ],
        [141.0, 20.0, 30.0]
    );
    assert!((client.float(INPUT, 10_000) - 141.0).abs() <= 1.0);
    assert_eq!(client.read(INPUT, 5000, 3), Ok(vec![0, 1, 0, 2, 0, 0]));
    assert_eq!(
        client.read(INPUT, 9000, 4).unwrap(),
        9_000_000_u64.to_be_bytes()
    );
    assert_eq!(
        (client.read(DISCRETE, 2000, 2), client.read(COILS, 6000, 3)),
        (Ok(vec![0b10]), Ok(vec![0b11]))
    );
    for (address, target) in [
        (0o20, "p14:X20"),
        (0o21, "p14:X21"),
        (256, "p14:Y0"),
        (257, "p14:Y1"),
    ] {
        site.obeys(&format!(
            "assert {target} {}",
            u8::from(client.bit(DISCRETE, address))
        ));
    }
    site.obeys("release all\nfault thermocouple-open\nwait 5s");
    assert!(client.float(INPUT, 0).is_nan() && client.float(INPUT, 10_000).is_nan());
    assert_eq!(client.read(INPUT, 5000, 1), Ok(vec![0, 3]));

    let map = site.obeys("show modbus");
    assert!(
        map.starts_with(&format!(
            "Modbus is served at {}, for reading only\n",
            site.address
        )),
        "{map}"
    );
    assert!(
        desk.runs("bare", "show modbus")
            .starts_with("Modbus is not served")
    );
    let rows: Vec<String> = map
        .lines()
        .map(|row| row.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect();
    for row in [
        "input 8002-8003 FIC101 set point Feed flow, GPM",
        "discrete 296 UZ101 on or off Reactor trip, Y50",
    ] {
        assert!(rows.iter().any(|it| it == row), "{map}");
    }
}

#[test]
fn writes_force_and_release_and_are_replayed() {
    let desk = Desk::new();
    let mut site = Site::serve(&desk, &["--modbus-write", "--record", "journal"]);
    let mut client = site.client();
    site.obeys("wait 5s");
    client.write_floats(0, &[141.0, 60.0]).unwrap();
    site.obeys("assert TI101 141\nassert LI101 60\nexpect \"TI101\"");
    client.write_floats(0, &[f32::NAN]).unwrap();
    client.write_coil(6025, true).unwrap();
    assert_eq!(client.read(COILS, 6000, 26), Ok(vec![0b10, 0, 0, 0b10]));
    client.write_coil(6001, false).unwrap();
    assert!(!client.bit(COILS, 6001));

    // X20 is wired and on; X21 and X377 are spare.
    client.write(&request(15, 0o20, 2, &[0b10])).unwrap();
    client
        .write_coil(255, true)
        .and(client.write_coil(2000, true))
        .unwrap();
    site.obeys("wait 1s\nassert p14:X20 0\nassert p14:X21 1\nassert p14:X377 1\nassert IS101A 1");
    assert_eq!(client.read(COILS, 1000 + 0o17, 3), Ok(vec![0b110]));
    client
        .write(&request(15, 1000, 256, &[0; 32]))
        .and(client.write_coil(4000, false))
        .unwrap();
    site.obeys("wait 1s\nassert p14:X20 1\nassert p14:X21 0\nassert p14:X377 0\nassert IS101A 0");
    client
        .write_floats(0, &[999_999.0, -999_999.0, 1e-6])
        .unwrap();
    site.obeys("wait 5s");
    site.replays(&desk);
}

#[test]
fn each_wrong_request_has_its_exception_and_changes_nothing() {
    let desk = Desk::new();
    let mut site = Site::serve(&desk, &["--modbus-write"]);
    let (mut client, hash) = (site.client(), site.obeys("examine HASH"));
    let wrong = [
        (vec![7], 1),
        (vec![43, 14, 1, 0], 1),
        (vec![0xff], 1),
        (vec![INPUT, 0, 0], 3),
        (vec![INPUT, 0, 0, 0, 1, 0], 3),
        (request(INPUT, 0, 0, &[]), 3),
        (request(INPUT, 56, 125, &[]), 2),
        (request(HOLDING, 0, 126, &[]), 3),
        (request(COILS, 7000, 2000, &[]), 2),
        (request(DISCRETE, 0, 2001, &[]), 3),
        (request(5, 0, 1, &[]), 3),
        (request(5, 256, 0xff00, &[]), 2),
        (request(6, 0, 0x4300, &[]), 2),
        (request(15, 255, 2, &[3]), 2),
        (request(15, 0, 9, &[0xff]), 3),
        (request(15, 0, 1968, &[0xff; 246]), 2),
        (request(15, 0, 1969, &[0xff; 247]), 3),
        (request(16, 0, 2, &[]), 3),
        (request(16, 0, 2, &[1; 6]), 3),
        (request(16, 1, 2, &[1; 4]), 2),
        (request(16, 0, 3, &[1; 6]), 2),
        (request(16, 54, 4, &[1; 8]), 2),
        (request(16, 65_534, 4, &[1; 8]), 2),
    ];
    for (request, exception) in wrong {
        assert_eq!(client.ask(&request), Err(exception), "{request:?}");
    }
    assert_eq!(client.write_floats(0, &[141.0, f32::INFINITY]), Err(3));
    // Integers, and then 141 and 141.3 with their words swapped.
    for words in [[141, 60], [0, 141], [-5, 0], [0, 0x430d], [0x4ccd, 0x430d]] {
        assert_eq!(client.write_integers(0, &words), Err(3), "{words:?}");
    }
    assert_eq!(site.obeys("examine HASH"), hash);
}

#[test]
fn nothing_is_written_without_the_option_or_in_an_exam() {
    let desk = Desk::new();
    for (options, setup) in [
        (&[][..], "wait 1s"),
        (&["--modbus-write"], "drill acknowledge exam 1"),
    ] {
        let mut site = Site::serve(&desk, options);
        site.obeys(setup);
        let (mut client, hash) = (site.client(), site.obeys("examine HASH"));
        assert_eq!(client.write_floats(0, &[141.0, 5.0]), Err(1));
        assert_eq!(
            [0, 255, 6000].map(|coil| client.write_coil(coil, true)),
            [Err(1); 3]
        );
        assert!(client.float(HOLDING, 0) > 100.0);
        assert_eq!(site.obeys("examine HASH"), hash);
    }
    let (code, printed) = desk.br340(&["run", "--modbus-write"]);
    assert!(
        code == 2 && printed.contains("--modbus <ADDRESS:PORT>"),
        "{printed}"
    );
    let site = Site::serve(&desk, &[]);
    let (code, printed) = desk.br340(&["run", "--modbus", &site.address]);
    assert!(
        code == 2 && printed.contains("try another port"),
        "{printed}"
    );
}

#[test]
fn frames_may_be_split_or_joined_and_clients_interleave() {
    let desk = Desk::new();
    let site = Site::serve(&desk, &[]);
    let (mut slow, mut other) = (site.client(), site.client());
    let (clock, reply) = (request(INPUT, 9000, 1, &[]), [INPUT, 2, 0, 0]);
    for byte in frame(1, 255, &clock) {
        slow.0.write_all(&[byte]).unwrap();
        other.ask(&clock).unwrap();
    }
    assert_eq!(slow.receive(), frame(1, 255, &reply));

    let another_protocol = vec![0, 0, 0, 9, 0, 2, 1, INPUT];
    let joined: Vec<u8> = (0..200)
        .flat_map(|number| frame(number, number as u8, &clock))
        .collect();
    slow.0
        .write_all(&[another_protocol, joined].concat())
        .and(slow.0.shutdown(Shutdown::Write))
        .unwrap();
    (0..200).for_each(|number| assert_eq!(slow.receive(), frame(number, number as u8, &reply)));
    assert!(slow.is_closed());

    for length in [[0, 0], [0, 1], [0, 255], [255, 255]] {
        let mut lost = site.client();
        lost.0
            .write_all(&[&frame(3, 1, &clock)[..], &[0; 4], &length].concat())
            .unwrap();
        assert!(lost.receive() == frame(3, 1, &reply) && lost.is_closed());
    }
}

#[test]
fn clients_that_stall_or_crowd_in_hold_up_neither_the_plant_nor_each_other() {
    let desk = Desk::new();
    let mut site = Site::serve(&desk, &[]);
    let (mut steady, mut halfway, mut deaf) = (site.client(), site.client(), site.client());
    halfway.0.write_all(&[0, 1, 0, 0, 0, 6, 1]).unwrap();
    // It sends until the socket takes no more, and never reads.
    let requests = frame(0, 1, &request(INPUT, 0, 52, &[])).repeat(1000);
    deaf.0.set_nonblocking(true).unwrap();
    while deaf.0.write_all(&requests).is_ok() {}
    site.obeys("wait 10min");
    assert_eq!(
        steady.read(INPUT, 9000, 4).unwrap(),
        600_000_000_u64.to_be_bytes()
    );

    let mut crowd = Vec::new();
    for _ in 0..40 {
        crowd.push(site.client());
        assert!(crowd.last_mut().unwrap().bit(DISCRETE, 1000) && steady.bit(DISCRETE, 1000));
    }
    assert!(halfway.is_closed());
}

#[test]
fn a_value_that_is_written_again_adds_nothing_to_the_journal() {
    let desk = Desk::new();
    let options = ["--site", TANK, "--modbus-write", "--record", "journal"];
    let mut site = Site::serve(&desk, &options);
    let mut client = site.client();
    for level in [60.0, 60.0, 60.0, 61.0, 61.0] {
        assert_eq!(client.write_floats(5000, &[level, 3.0]), Ok(()));
        assert_eq!(client.write_floats(0, &[level, f32::NAN]), Ok(()));
        assert_eq!(client.write(&request(5, 200, 0xff00, &[])), Ok(()));
        site.obeys("wait 1s");
    }
    site.replays(&desk);
    let journal = desk.text("journal");
    let counts = ["set", "force", "release", "deposit"]
        .map(|verb| journal.matches(&format!(",{{\"{verb}\"")).count());
    assert_eq!(counts, [3, 2, 0, 1]);
}
