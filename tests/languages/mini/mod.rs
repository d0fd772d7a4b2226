//! ASSEMBLE, the 340's own assembler, against the host's. `BR340_PROGRAMS` sets how many random
//! programs are tried.

mod programs;

use std::collections::BTreeMap;

use crate::desk::Desk;
use programs::Writer;

const SQUARES: &str = include_str!("../../../images/examples/squares.s340");
const CARDS: (&str, &str) = ("card-reader", "CARDS");
const TAPE: (&str, &str) = ("reader", "TAPE");
const HALF: u32 = 0o37777;
const RELATIVE_BLOCK: u32 = 3;

/// What a binary tape holds: the kind of block and the word for each address, and the start.
#[derive(PartialEq, Eq, Debug)]
struct Tape {
    words: BTreeMap<u32, (u32, u32)>,
    start: u32,
}

impl Tape {
    fn read(bytes: &[u8]) -> Self {
        let frames: Vec<u32> = bytes
            .iter()
            .filter(|&&b| b != 0)
            .map(|&b| b.into())
            .collect();
        let word = |frames: &[u32]| {
            frames
                .iter()
                .rfold(0, |word, frame| word << 6 | frame & 0o77)
        };
        let mut stream = frames.chunks(5).map(word).skip(1);
        let mut words = BTreeMap::new();
        loop {
            let header = stream.next().unwrap();
            let (kind, address) = (header >> 25, header & HALF);
            if kind > RELATIVE_BLOCK {
                let start = address;
                return Self { words, start };
            }
            for offset in 0..header >> 14 & 0o3777 {
                words.insert(address + offset, (kind, stream.next().unwrap()));
            }
            stream.next();
        }
    }

    fn in_core(&self, base: u32) -> BTreeMap<u32, u32> {
        let placed = self
            .words
            .iter()
            .map(|(&address, &(kind, word))| match kind {
                1 => (address, word),
                RELATIVE_BLOCK => (address + base, word & !HALF | (word + base) & HALF),
                _ => (address + base, word),
            });
        placed.collect()
    }
}

/// The lines that the host's assembler finds wrong. If there are none, it punches `host.tape`.
fn host_errors(desk: &Desk, source: &str) -> Vec<usize> {
    let arguments = ["asm", "a.s340", "-o", "host.tape"];
    let (code, printed) = desk.put("a.s340", source).br340(&arguments);
    let places = printed.split("--> a.s340:").skip(1);
    let number = |place: &str| place.split(':').next()?.parse().ok();
    let lines: Vec<usize> = places.filter_map(number).collect();
    assert_eq!(code == 0, lines.is_empty(), "{printed}");
    lines
}

fn examined(printed: &str) -> BTreeMap<u32, u32> {
    let octal = |digits| u32::from_str_radix(digits, 8).ok();
    let cells = printed.lines().filter_map(|line| line.split_once(": "));
    cells
        .filter_map(|(address, word)| Some((octal(address)?, octal(word)?)))
        .collect()
}

/// Both assemblers make the same tape, and the 340's leaves those words in core.
#[track_caller]
fn assert_agree(desk: &Desk, source: &str, (device, input): (&str, &str), base: u32) {
    let errors = host_errors(desk, source);
    assert!(errors.is_empty(), "{errors:?} in\n{source}");
    let script = format!(
        "wait 3s\nattach {device} a.s340\nattach -n punch own.tape
        type ASSEMBLE {input} {base:o} PUNCH
        expect \"ASSEMBLED\" within 30min\ndetach punch\nexamine 400-7777"
    );
    let (code, printed) = desk.put("script", script).br340(&["run", "script"]);
    assert_eq!(code, 0, "{source}\n{printed}");
    let host = Tape::read(&desk.bytes("host.tape"));
    assert_eq!(Tape::read(&desk.bytes("own.tape")), host, "{source}");
    let core = examined(&printed);
    for (address, word) in host.in_core(base) {
        assert_eq!(core[&address], word, "at {address:o} of\n{source}");
    }
}

/// What the 340 types for a source that it must refuse.
#[track_caller]
fn refusal(desk: &Desk, source: &str) -> String {
    let script = "wait 3s\nattach card-reader a.s340\ntype ASSEMBLE CARDS
        expect \"NO PROGRAM MADE\" within 20min\ntype EXECUTE\nexpect \"EXECUTE WHERE?\"";
    desk.put("a.s340", source).put("script", script);
    let (code, printed) = desk.br340(&["run", "script"]);
    assert_eq!(code, 0, "{source}\n{printed}");
    printed
}

fn ended(lines: &[String]) -> String {
    lines.join("\n") + "\n END TABLE\n"
}

/// Blanks the lines that the host refuses, and gives them with their numbers.
fn weed(desk: &Desk, lines: &mut [String]) -> BTreeMap<usize, String> {
    let mut weeds = BTreeMap::new();
    loop {
        let errors = host_errors(desk, &ended(lines));
        if errors.is_empty() {
            return weeds;
        }
        for number in errors {
            weeds.insert(number, std::mem::take(&mut lines[number - 1]));
        }
    }
}

#[test]
fn random_programs_give_the_hosts_words_and_the_hosts_wrong_lines() {
    let count = std::env::var("BR340_PROGRAMS").map_or(6, |count| count.parse().unwrap());
    let desk = Desk::new();
    for seed in 0..count {
        let mut writer = Writer::seeded(seed);
        let mut lines = writer.program();
        let weeds: Vec<_> = weed(&desk, &mut lines).into_iter().collect();
        let input = [CARDS, TAPE][writer.below(2)];
        let base = 0o400 + writer.below(0o4000) as u32;
        assert_agree(&desk, &ended(&lines), input, base);

        for _ in 0..10 {
            let (number, weed) = &weeds[writer.below(weeds.len())];
            lines[number - 1].clone_from(weed);
        }
        let source = ended(&lines);
        let printed = refusal(&desk, &source);
        let places = printed.split(" LINE ").skip(1);
        let number = |place: &str| place.split(':').next()?.parse().ok();
        let mut own: Vec<usize> = places.filter_map(number).collect();
        own.sort_unstable();
        own.dedup();
        assert_eq!(own, host_errors(&desk, &source), "{source}\n{printed}");
    }
}

#[test]
fn every_operation_is_assembled_in_every_mode_that_it_has() {
    let desk = Desk::new();
    let mut source = String::new();
    for mnemonic in programs::mnemonics() {
        let variant = match mnemonic {
            "MPY" | "DIV" => " 19",
            "OEX" => " 726",
            _ => "",
        };
        let forms = [
            " 5", ",I 5", ",L 5", ",U 5", ",B", ",X", ",BR 5", ",I2 5", ",M 5", ",Z 5",
        ];
        let mut lines = forms.map(|form| format!(" {mnemonic}{variant}{form}"));
        for number in host_errors(&desk, &lines.join("\n")) {
            lines[number - 1].clear();
        }
        source += &(lines.join("\n") + "\n");
    }
    assert_agree(&desk, &(source + " END 2000\n"), TAPE, 0o2000);
    assert!(Tape::read(&desk.bytes("own.tape")).words.len() > 400);
}

#[test]
fn it_assembles_its_own_source_to_itself() {
    let desk = Desk::new();
    let deck = desk.fed(&["example", "assembler.s340"], "");
    assert_agree(&desk, &deck, CARDS, 0o400);

    let equate = deck
        .lines()
        .find_map(|line| line.strip_prefix("OVERLAY_AREA = "));
    let area = u32::from_str_radix(equate.unwrap(), 8).unwrap();
    let script = format!("wait 3s\ntype ASSEMBLE\nwait 5s\nexamine {area:o}-37177");
    let running = examined(&desk.runs("reactor", &script));
    let (_, listing) = desk.br340(&["asm", "a.s340"]);
    let on_drum = listing
        .lines()
        .find_map(|line| line.strip_prefix("ON_DRUM"));
    let length = u32::from_str_radix(on_drum.unwrap().trim().trim_end_matches('R'), 8).unwrap();
    let own = Tape::read(&desk.bytes("own.tape")).in_core(area);
    for (address, word) in own.range(area..area + length) {
        assert_eq!(running[address], *word, "at {address:o}");
    }
}

#[test]
fn a_program_runs_where_it_is_put_and_again_from_its_tape() {
    let desk = Desk::new();
    desk.put("squares.txt", SQUARES);
    let printed = desk.runs(
        "reactor",
        "wait 3s\nattach reader squares.txt\nattach -n punch own.tape
        type ASSEMBLE TAPE 7750 PUNCH\nexpect \"ASSEMBLED\"\ndetach punch
        type EXECUTE\nexpect \"JOB ENDED\"
        attach reader own.tape\ntype LOAD 5000\nexpect \"LOADED, STARTS AT 05000\"
        type EXECUTE\nexpect \"JOB ENDED\"\nload job own.tape\nexpect \"JOB ENDED\"",
    );
    assert_eq!(printed.matches(" 25\n").count(), 3, "{printed}");
}

#[test]
fn an_origin_may_go_back_and_an_equate_may_look_ahead() {
    let source = "P = Q+1\nQ = R+1\n ORG 3000\nGO: WORD P, R\n ORG 2770\nR: LOD A =P\n END GO\n";
    assert_agree(&Desk::new(), source, CARDS, 0o2000);
}

#[test]
fn each_error_has_its_line_and_its_cause() {
    let symbols: String = (0..2000).map(|n| format!("S{n} = 1\n")).collect();
    let desk = Desk::new();
    for (source, message) in [
        (
            "GO: NOP\n BUN .far_off\n END",
            "2: GO.FAR$OFF IS NOT DEFINED",
        ),
        (" BLOCK N\nN = 1\n END", "1: N IS NOT DEFINED"),
        ("A: NOP\nA: NOP\n END", "2: A IS DEFINED TWICE"),
        (" EXTEND LOD 200\n END", "1: LOD IS DEFINED TWICE"),
        (" WORD (1\n END", "1: BAD SYNTAX"),
        (" LDA 5\n END", "1: NO SUCH OPERATION"),
        (" ADD\n END", "1: THE OPERAND IS MISSING"),
        (" BUN,L 5\n END", "1: ILLEGAL MODIFIER"),
        (" WORD 19\n END", "1: BAD NUMBER"),
        (" TEXT \"OPEN\n END", "1: BAD QUOTED TEXT"),
        (" LOD A,I N\nN = 37777\n END", "1: OUT OF RANGE"),
        (" WORD 1<<30.>>30.\n END", "1: OUT OF RANGE"),
        (" REL\nA: WORD A+A\n END", "2: CANNOT BE RELOCATED"),
        (" NOP\n REL\n END", "2: REL MUST COME FIRST"),
        (
            " WORD ((((((((((((((((1))))))))))))))))\n END",
            "1: TOO LONG",
        ),
        (" INCLUDE \"library.s340\"\n END", "1: THAT NEEDS THE HOST"),
        (" ORG 377\n NOP\n END", "2: DOES NOT FIT IN FREE CORE"),
        (
            " ORG 7777\n WORD 1, 2\n END",
            "2: DOES NOT FIT IN FREE CORE",
        ),
        (
            " ORG 400\n BLOCK 7300\n END",
            "2: DOES NOT FIT IN FREE CORE",
        ),
        (" NOP\n ORG 2000\n NOP\n END", "3: ADDRESS FILLED TWICE"),
        (" NOP\n", "2: END IS MISSING"),
        (&symbols, ": TOO MANY SYMBOLS"),
    ] {
        let printed = refusal(&desk, source);
        assert!(printed.contains(message), "{message}: {printed}");
    }
}

#[test]
fn it_needs_a_deck_and_a_halted_job() {
    let desk = Desk::new();
    desk.put("empty", "").put("a.s340", "GO: BUN GO\n END\n");
    desk.runs(
        "reactor",
        "wait 3s\ntype ASSEMBLE\nexpect \"ILLEGAL CODE\"
        type ASSEMBLE CARDS\nexpect \"NOT READY\"
        attach reader empty\ntype ASSEMBLE TAPE\nexpect \"NOT READY\"
        attach reader a.s340\ntype ASSEMBLE TAPE PUNCH\nexpect \"NOT READY\"
        type ASSEMBLE TAPE\nexpect \"ASSEMBLED\"\ntype EXECUTE
        attach reader a.s340\ntype ASSEMBLE TAPE\nexpect \"A JOB IS RUNNING\"
        type HALT\nexpect \"HALTED AT 02000\"",
    );
}

#[test]
fn alarms_go_on_and_halt_or_a_power_failure_ends_it() {
    let desk = Desk::new();
    desk.put("long.s340", " BUN LAST\n".repeat(900) + "LAST: END\n");
    desk.put("squares.s340", SQUARES);
    let printed = desk.runs(
        "reactor",
        "wait 3s\nattach card-reader long.s340\ntype ASSEMBLE CARDS\nwait 2min
        force TI101 140\nexpect \"TI101 HIGH\" within 7s
        type HALT\nexpect \"HALTED\" within 10s\ntype EXECUTE\nexpect \"EXECUTE WHERE?\"
        type ASSEMBLE CARDS\nwait 20s\nfault power-fail\nwait 5s\nclear power-fail\nwait 5min
        attach card-reader squares.s340\ntype ASSEMBLE CARDS\nexpect \"ASSEMBLED\"
        type EXECUTE\nexpect \"JOB ENDED\"",
    );
    assert_eq!(printed.matches("ASSEMBLED").count(), 1, "{printed}");
}

#[test]
fn a_batch_runs_from_one_deck() {
    let desk = Desk::new();
    desk.put("batch", format!("ASSEMBLE CARDS\n{SQUARES}EXECUTE\n"));
    let script = "wait 3s\nattach card-reader batch\ntype AUTO CARDS\nexpect \"JOB ENDED\"";
    assert!(desk.runs("reactor", script).contains(" 25\n"));
}

#[test]
fn a_batch_does_not_obey_the_rest_of_an_abandoned_program() {
    let desk = Desk::new();
    desk.put("batch", "ASSEMBLE CARDS\n ORG 100\n NOP\n NOP\n END\n");
    let script = "wait 3s\nattach card-reader batch\ntype AUTO CARDS\nwait 1min";
    let printed = desk.runs("reactor", script);
    assert!(printed.ends_with("NO PROGRAM MADE\n"), "{printed}");
}

#[test]
fn a_program_that_overflows_free_core_changes_nothing_beside_it() {
    let desk = Desk::new();
    let neighbours = |source: &str| {
        desk.put("a.s340", source);
        let script = "wait 3s\nattach card-reader a.s340\ntype ASSEMBLE CARDS 7770\nwait 1min
            examine 0-377\nexamine 10000-10020";
        examined(&desk.runs("reactor", script))
    };
    let untouched = neighbours(" END\n");
    assert_eq!(untouched.len(), 0o421);
    for source in [" REL\n BLOCK 40\n END\n", " ORG 370\n BLOCK 40\n END\n"] {
        assert_eq!(neighbours(source), untouched, "{source}");
    }
}
