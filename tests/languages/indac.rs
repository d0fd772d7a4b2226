//! INDAC, from source to what the 340 types and moves.

use crate::desk::Desk;
use crate::formula::{self, Dialect, Kind};

/// A desk with the job in `a.ind`. Its lines are separated by `|` or by new lines.
fn job(source: &str) -> Desk {
    let lines: Vec<&str> = source.split(['|', '\n']).map(str::trim).collect();
    let desk = Desk::new();
    desk.put("a.ind", lines.join("\n"));
    desk
}

/// The source of a job with one snap, whose `head` comes before its .PROCESS.
fn snap(specification: &str, head: &str, process: &str) -> String {
    format!(
        "{specification}
            #1 .PHASE
            .ACTION
            DO SNAP #2 PRIORITY 1
            #2 .SNAP
            {head}
            .PROCESS
            {process}
            .END"
    )
}

fn run(source: &str, time: &str) -> (i32, String) {
    job(source).br340(&["indac", "a.ind", "--run", time])
}

#[track_caller]
fn assert_types(source: &str, time: &str, expected: &str) {
    assert_eq!(run(source, time), (0, expected.into()));
}

#[test]
fn headers_pictures_and_declarations() {
    let head = r#".STORAGE IA (1,3)/7, -12, '7777/, A (1,3)/2(1.25), -3.14159E2/
        #3 .HEADER
        FIRST

        THIRD
        #4 .FORMAT
        "T" 2(SXX ) "AT"
        ↑ X.XXX
        #5 .FORMAT (R3.0 ":" F6.1, 2X, O / E,
        ^ 2("<" R5.2 ">"))
        #6 .FORMAT ("ONE ", $)
        #7 .FORMAT
        SXX.X"#;
    let process = "SEND (TTY, #3)
        SEND (TTY, #4) IA (1) * 2, A (1)
        SEND (TTY, #5) IA, A (3), A (1) * 2
        SEND (TTY, #6)
        SEND (TTY, #7) A
        SEND (TTY) IA (2), A (1)";
    let expected = "FIRST\n\nTHIRD\n\
        T +07 -12  AT 1.250\n\
        07:-012.0  7777\n\
        -0.314159E+0003<01.25><01.25>\n\
        ONE +01.3\n+01.3\n-****\n\
        -0.120000E+0002 +0.125000E+0001\n";
    assert_types(&snap("", head, process), "30s", expected);
}

#[test]
fn integers_have_twelve_bits_and_loops_end_at_their_edge() {
    let process = "LET IA = 2047
        LET IB = IA + 1
        LET IC = (IA + IA) / 2
        LET ID = 3000.7
        LET IE = NOT IA AND '7070 OR 1
        LET X = IB - 1
        FOR I = 2040 TO IA STEP 4
        LET IN = IN + 1
        NEXT I
        LET IS = -2
        FOR I = 5 TO 1 STEP IS
        DO 1
        NEXT I
        GOTO (9, 9), IN2
        IF IB LS IA THEN GOTO (9, 2), ITWO
        9 EXIT
        2 SEND (TTY, #3) IB, IC, ID, IE, X, IN
        EXIT
        1 DO 3
        3 LET IN = IN + 10
        RETURN";
    assert_types(
        &snap(".STORAGE ITWO/2/", "#3 .FORMAT | 6(SXXXX )", process),
        "9s",
        "-2048 -0001 -1096 -2047 +2047 +0062\n",
    );
}

#[test]
fn random_expressions_agree_with_rust() {
    formula::assert_agreement(Dialect::Indac, |exercise| {
        let (result, format) = match exercise.kind {
            Kind::Integer => ("IZ", "#3 .FORMAT (F6.0)"),
            Kind::Real => ("Z", "#3 .FORMAT (E)"),
        };
        let mut process = String::new();
        for assignment in &exercise.assignments {
            process += &format!("LET {assignment}\n");
        }
        for formula in &exercise.formulas {
            process += &format!("LET {result} = {formula} | SEND (TTY, #3) {result}\n");
        }
        run(&snap("", format, &process), "2min")
    });
}

#[test]
fn timers_priorities_and_phases() {
    let report =
        "GET (STATUS) IS | GET (PRIORITY) IP | GET (CLOCK) IH, IM | SEND (TTY, #9) IS, IP, IM";
    let source = format!(
        "#9 .FORMAT
            X X XX
            .STORAGE IWAIT/50/
            #1 .PHASE
            #10 DO SNAP #2 EVERY IWAIT SEC PRIORITY 5
            #11 DO SNAP #2 DELAY 50 SEC PRIORITY 5
            #12 DO SNAP #2 AT 08:02 PRIORITY 3
            #13 DO PHASE #4 DELAY 3 MIN PRIORITY 1
            .ACTION
            TIMER (START, #11)
            TIMER (START, #10)
            TIMER (START, #12)
            TIMER (START, #13)
            DO SNAP #2 PRIORITY 7
            DO SNAP #3 PRIORITY 6
            #2 .SNAP
            .PROCESS
            {report}
            #3 .SNAP
            .PROCESS
            DO SNAP #2 PRIORITY 8
            EXIT THEN DO SNAP #2 PRIORITY 2
            #4 .PHASE
            #10 DO SNAP #5 EVERY 1 MIN PRIORITY 4
            .ACTION
            TIMER (START, #10)
            #5 .SNAP
            .PROCESS
            {report}
            TIMER (STOP, #10)
            .END"
    );
    assert_types(
        &source,
        "7min",
        "0 2 00\n0 7 00\n0 8 00\n2 5 00\n1 5 00\n1 5 01\n3 3 02\n1 5 02\n1 4 04\n",
    );
}

#[test]
fn only_the_background_gives_way_and_only_to_the_foreground() {
    let source = |priority: u8| {
        format!(
            ".STORAGE ICOUNT
                #8 .HEADER
                LOW
                #9 .FORMAT
                \"DONE\" X
                #1 .PHASE
                #10 DO SNAP #3 EVERY 2 SEC PRIORITY 1
                #11 DO SNAP #4 DELAY 1 SEC PRIORITY 8
                .ACTION
                TIMER (START, #10)
                TIMER (START, #11)
                DO SNAP #2 PRIORITY {priority}
                #2 .SNAP
                .PROCESS
                DO 1
                SEND (TTY, #9) ICOUNT
                EXIT
                1 GET (CLOCK) IH, IM, IS
                IF IS LS 20 THEN GOTO 1
                RETURN
                #3 .SNAP
                .PROCESS
                DO 1
                EXIT
                1 LET ICOUNT = 1
                RETURN
                #4 .SNAP
                .PROCESS
                SEND (TTY, #8)
                .END"
        )
    };
    assert_types(&source(11), "30s", "DONE 1\nLOW\n");
    assert_types(&source(7), "30s", "DONE 0\nLOW\n");
}

#[test]
fn subroutines_take_arrays_and_convert_readings() {
    let equipment = ".EQUIPMENT
        ^ *ADC
        ^ CHAN (0) IREF
        ^ CHAN (1,2) IRAW
        ^ CHAN (2) LEVEL
        ^ CHAN (1) TEMP
        ^#10 X100 DO AREF
        ^#11 DO LINEAR
        ^#12 DO UNITS
        ^#13 X200
        ^ *AF04
        ^ CHAN (2) VOLTS
        ^#14 DC, 1000 MV, .01";
    let process = "GET (ADC, #10) IREF
        LET IREF = IREF + 328
        GET (ADC, #11) LEVEL
        GET (ADC, #12) TEMP
        GET (ADC, #13) IRAW
        GET (AF04, #14) VOLTS
        DO COPY (IK, A)
        SEND (TTY, #3) LEVEL, TEMP, IRAW, VOLTS, A
        EXIT
        .SUBROUTINE LINEAR (ICOUNT, OUT, IZERO)
        .PROCESS
        LET X = ICOUNT - IZERO
        LET OUT = X / 13.1
        RETURN LINEAR
        .SUBROUTINE COPY (IFROM, TO)
        .PROCESS
        FOR I = 1 TO 2
        LET TO (I) = IFROM (I)
        NEXT I
        RETURN COPY";
    let head = ".STORAGE IK (1,2)/4, 5/, A (1,2) | #3 .FORMAT | XX XXX XXXX XXXX .XXX X X";
    assert_types(
        &snap(equipment, head, process),
        "9s",
        "60 124 0108 2047 .109 4 5\n",
    );
}

#[test]
fn a_dummy_reaches_no_further_than_what_it_was_given() {
    let specification = ".EQUIPMENT | ^ *ADC | ^ CHAN (1) IRAW | ^ CHAN (2) INEXT | ^#10 DO SPOIL
        .STORAGE ISYS (1,3), IAFTER";
    let head = ".STORAGE IP (1,2), IQ, A (1,2), B (1,2)";
    let subroutines = "EXIT
        .SUBROUTINE POKE (IV, IAT) | .PROCESS | LET I = IAT | LET IV (I) = 9 | RETURN POKE
        .SUBROUTINE PEEK (V, IAT) | .PROCESS | LET I = IAT | LET X = V (I) | RETURN PEEK
        .SUBROUTINE SPOIL (IN, IV) | .PROCESS | LET I = 2 | LET IV (I) = 9 | RETURN SPOIL";
    let within = "DO POKE (IP, 2) | DO POKE (ISYS (2), 2) | DO PEEK (A, 2) | DO POKE (IQ, 1)";
    let process = format!("{within} | SEND (TTY, #3) IP, ISYS, IQ | {subroutines}");
    let typing_head = format!("{head} | #3 .FORMAT | 6(X )");
    let source = snap(specification, &typing_head, &process);
    assert_types(&source, "9s", "0 9 0 0 9 9\n");
    for (call, subscript) in [
        ("DO POKE (IP, 3)", 3),
        ("7 do poke (ip (2), 2)", 2),
        ("DO POKE (ISYS, 4)", 4),
        ("DO POKE (IQ, 2)", 2),
        ("DO POKE (IUNDECLARED, 2) | LET ILATER = 1", 2),
        ("DO PEEK (A, 3)", 3),
        ("GET (ADC, #10) IRAW", 2),
    ] {
        let source = snap(specification, head, &format!("{call} | {subroutines}"));
        let (code, printed) = run(&source, "9s");
        let why = format!("subscript out of range: {subscript}");
        assert!(code == 1 && printed.contains(&why), "{call}: {printed}");
    }
}

#[test]
fn files_keep_records_on_the_drum_and_the_punch_takes_text() {
    let process = "FOR IREC = 0 TO 1
        SEND (FILE, #11) IREC, IA, B
        LET B = B * 2.
        NEXT IREC
        LET IREC = 33
        GET (FILE, #10) IREC, IX, IY, Z
        GET (KEYS) IK
        SEND (PTP, #3) IX, IY, Z, IK
        LET IREC = 2000
        GET (FILE, #10) IREC, IX";
    let source = snap(
        ".EQUIPMENT | ^ *FILE | ^#10 1 | ^#11 2",
        ".STORAGE IA (1,2)/3, 4/, B/1.25/ | #3 .FORMAT | X X X.X X",
        process,
    );
    let (code, printed) =
        job(&source).br340(&["indac", "a.ind", "--run", "20s", "--switches", "1,3"]);
    assert_eq!(code, 1, "{printed}");
    assert!(printed.starts_with("3 4 2.5 5\n"), "{printed}");
    assert!(printed.contains("has no record 2000"), "{printed}");
    assert!(printed.contains("a.ind:22"), "{printed}");
}

#[test]
fn contacts_and_dividers_move_only_when_connected() {
    let equipment =
        ".EQUIPMENT | ^ *UDCE | ^ CHAN (102) IOUT | ^ CHAN (3) IN | ^ *DAC | ^ CHAN (1) ISPEED";
    let process = "LET IOUT = '4001
        SEND (UDCE) IOUT
        GET (STATUS) IS
        LET ISPEED = 1024
        SEND (DAC) ISPEED
        GET (UDCE) IN
        SEND (TTY, #3) IS, IN";
    let desk = job(&snap(equipment, "#3 .FORMAT (\"GOT\", R2.0, O)", process));
    let site = "format = 1
        name = 's'
        points = 'points.csv'
        contacts = 'contacts.csv'
        signal = [
            { name = 'speed', kind = 'constant' },
            { name = 'on', kind = 'constant', value = 1 },
        ]
        divider = [{ tag = 'D1', signal = 'speed', range = [0, 255] }]
        [computer]
        program = 'standard'";
    let contacts = "address,tag,kind,signal\n\
        O2.13,FIRST,output,\n\
        O2.14,SECOND,output,\n\
        O2.24,LAST,output,\n\
        I3.5,SEEN,contact,on";
    desk.put("site.toml", site);
    desk.put("points.csv", "tag,signal,min,max\nP1,speed,0,255");
    desk.put("contacts.csv", contacts);
    let script = r#"wait 3s
        load job a.ind
        expect GOT10020
        assert FIRST 0
        type ^C
        expect "JOB ENDED"
        set function 14
        press request
        wait 1s
        press connect
        wait 1s
        load job a.ind
        expect GOT00020
        assert FIRST 1
        assert SECOND 0
        assert LAST 1
        assert speed 128"#;
    desk.runs(".", script);
}

#[test]
fn the_command_decoder_inspects_changes_and_starts() {
    let source = ".STORAGE IA/5/, B (1,2)/.0035/, IC
        #1 .PHASE
        .ACTION
        DO SNAP #2 PRIORITY 1
        #2 .SNAP
        .PROCESS
        EXIT
        #7 .PHASE
        .ACTION
        DO SNAP #8 PRIORITY 1
        #8 .SNAP
        #9 .FORMAT (\"NOW \", F5.0, F6.2, O)
        .PROCESS
        SEND (TTY, #9) IA, B (2), IC
        .END";
    let desk = job(source);
    let listing = desk.fed(&["indac", "a.ind"], "");
    let locations = "       0  IA\n       1  B (1,2)\n       7  IC\n";
    assert!(listing.ends_with(locations), "{listing}");
    let dialogue = [
        ("^V D 0", "+0000/+0005"),
        ("^V D 0, -12", "+0000/-0012"),
        ("^A", ""),
        ("E1", "+0001/+0.350000E-0002"),
        ("^J", "+0004/+0.000000E+0000"),
        ("73E-2", "+0004/+0.730000E+0000"),
        ("O 7", "+0007/0000"),
        ("7654", "+0007/7654"),
        ("O 7, 8", "ES"),
        ("D 1", "ES"),
        ("E 2", "BA"),
        ("D 99", "BA"),
        ("D-2", "-0002/+0032"),
        ("C 12:15:00", "CLOCK 12:15:00"),
        ("WHAT", "?"),
        ("C", "CLOCK 12:15:"),
        ("24:00:00", "ES"),
        ("^VC", "CLOCK 12:15:"),
        ("17:45:00", "CLOCK 17:45:00"),
        ("9:00:00", "?"),
        ("C", "CLOCK 17:45:"),
        ("^J", ""),
        ("9:00:00", "?"),
        ("^D R#3", "EP"),
        ("^D R#7", "NOW -012+00.737654"),
        ("DISPLAY A", "1745 A"),
    ];
    let mut script = String::from("wait 3s\nload job a.ind\n");
    for (line, reply) in dialogue {
        script += &format!("type {line}\nexpect \"{line}\"\n");
        if !reply.is_empty() {
            script += &format!("expect \"{reply}\" within 9s\n");
        }
    }
    desk.runs("reactor", &script);
}

#[test]
fn a_question_that_is_not_answered_can_be_cancelled() {
    let source = ".EQUIPMENT
        ^ *TTY
        ^#50 CANCEL
        #1 .PHASE
        #10 DO SNAP #3 DELAY 20 SEC PRIORITY 2
        .ACTION
        TIMER (START, #10)
        DO SNAP #2 PRIORITY 9
        #2 .SNAP
        .STORAGE IK (1,4)
        #4 .FORMAT (\"VALUE?\", ?)
        #5 .FORMAT (R2.0, 4(X, O))
        .PROCESS
        SEND (TTY, #4)
        GET (TTY) IK
        GET (STATUS) IS
        SEND (TTY, #5) IS, IK
        #3 .SNAP
        .PROCESS
        SEND (TTY, #50)
        .END";
    assert_eq!(
        job(source).fed(&["indac", "a.ind", "--run", "30s"], "A1\n"),
        "VALUE?\n0 0301 0261 0215 0000\n"
    );
    assert_eq!(
        job(source).fed(&["indac", "a.ind", "--run", "30s"], ""),
        "VALUE?\n1 0000 0000 0000 0000\n"
    );
}

#[test]
fn a_run_time_error_names_its_line() {
    let cases = [
        ("LET IA (I) = 1", "subscript out of range: 0"),
        ("LET I = 1 / I", "division by zero"),
        ("RETURN", "without a do"),
        ("1 DO 1", "nest too deeply"),
    ];
    for (statement, why) in cases {
        let (code, printed) = run(&snap(".STORAGE IA (1,2)", "", statement), "9s");
        assert_eq!(code, 1, "{printed}");
        assert!(printed.contains("a.ind:8"), "{printed}");
        assert!(printed.contains(why), "{printed}");
    }
}

#[track_caller]
fn assert_error(source: &str, number: &str) {
    let (code, printed) = job(source).br340(&["indac", "a.ind"]);
    assert_eq!(code, 1, "{source}: {printed}");
    let wanted = format!("INDAC error {number}:");
    assert!(printed.contains(&wanted), "{wanted} but {printed}");
}

/// Executable statements, each with the number of its error.
const WRONG_STATEMENTS: &[(&str, &str)] = &[
    ("1", "SEND (TTY, #0)"),
    ("2", "0 EXIT"),
    ("3", "LET"),
    ("4", "JUMP 5"),
    ("5", "IF I = 1 THEN GOTO 1"),
    ("6", "LET IA = 1"),
    ("8", "IF I GR 1. THEN GOTO 1"),
    ("9", "IF I GR 1 THEN EXIT"),
    ("10", "LET I = IA (3)"),
    ("11", "LET I 1"),
    ("12", "LET I = 1 +"),
    ("13", "LET I = --I"),
    ("14", "LET I = 2048"),
    ("15", "LET X = X ^ I"),
    ("16", "LET X = X + 1"),
    ("20", "LET I = I % 2"),
    ("21", "LET I = I AND I & I"),
    ("22", "LET I = ()"),
    ("23", "LET I = (1"),
    ("25", "LET X = I OR I"),
    ("26", "LET I = I + 1 AND I"),
    ("28", "GOTO (X), I"),
    ("29", "GOTO (1) I"),
    ("30", "GOTO (1"),
    ("31", "GOTO (1), X"),
    ("32", "DO SNAP #2"),
    ("34", "EXIT NOW"),
    ("38", "DO SNAP #2 PRIORITY 12"),
    ("42", "DO ("),
    ("49", "GET (DISK) I"),
    ("51", ".STORAGE B"),
    ("52", "TIMER (GO, #1)"),
    ("53", "TIMER (1, #1)"),
    ("54", "TIMER (STOP #1)"),
    ("55", "TIMER (STOP, #77)"),
    ("56", "TIMER (STOP, #2)"),
    ("57", "GET (CLOCK I"),
    ("59", "DO SNAP #2 PRIORITY INTERRUPT"),
    ("65", "#9 DO SNAP #2 EVERY 1 SEC PRIORITY 1"),
    ("76", "#9 EXIT"),
    ("78", "GET (1) I"),
    ("84", "TIMER STOP"),
    ("87", "GOTO 7"),
    ("93", "LET I = '8"),
    ("A1", "FOR IA (I) = 1 TO 2"),
    ("A2", "FOR I 1 TO 2"),
    ("A3", "FOR I = 1. TO 2"),
    ("A8", "FOR X = 1 TO 2"),
    ("D6", "LET I = 1)"),
    ("D9", "GOTO (1), IA (I)"),
    ("G0", "GET (UDCE) I"),
    ("G1", "GET TTY"),
    ("G2", "SEND (CLOCK) I"),
    ("G3", "SEND (TTY, #2)"),
    ("G4", "SEND (TTY, #8)"),
    ("G7", "GET (CLOCK, #3) I"),
    ("G8", "SEND (TTY, #3) I"),
    ("H2", "LET I (1) = 1"),
    ("H3", "FOR I = 1, 2"),
    ("H5", "NEXT I"),
    ("H8", "RETURN SUB"),
    ("H9", "DO SNAP #7 PRIORITY 1"),
    ("J1", "EXIT THEN DO 1"),
    ("J3", "DO SUB"),
    ("J4", "DO PHASE #7 PRIORITY 1"),
    ("J5", "FOR I = 1 TO 2"),
    ("J6", "DO SQRT (X)"),
    ("J9", "GOTO 1 2"),
    ("K2", "SEND (TTY) I X"),
    ("E8", "#5 . NOTE"),
];

#[test]
fn each_mistake_in_a_statement_has_its_number() {
    for (number, statement) in WRONG_STATEMENTS {
        let process = format!("1 EXIT | {statement}");
        let source = snap("#3 .HEADER | .STORAGE IA (1,2)", "", &process);
        assert_error(&source, number);
    }
}

#[test]
fn each_mistake_in_the_specification_has_its_number() {
    let cases = [
        ("24", "5 .STORAGE B"),
        ("33", ".STORAGE B (I)"),
        ("39", ".STORAGE B, B"),
        ("41", ".STORAGE 5"),
        ("43", "#4 .FORMAT HELLO"),
        ("45", "#4 .FORMAT (Q)"),
        ("46", ".FORMAT (E)"),
        ("50", ".ACTION"),
        ("88", "#4 .FORMAT (F20.1)"),
        ("90", "#4 .HEADER TEXT"),
        ("91", "#4 .FORMAT X.X.X"),
        ("95", ".STORAGE B (2,3)"),
        ("97", "#4 .FORMAT 2(X"),
        ("K4", ".STORAGE B/X/"),
        ("K5", ".STORAGE IB/1./"),
        ("K6", ".STORAGE IB/1,2/"),
        ("K7", ".STORAGE B/1/"),
        ("K8", ".STORAGE B (1,3)/2.(1.)/"),
        ("K9", ".STORAGE IB/1"),
        ("85", ".PROCESS"),
    ];
    for (number, specification) in cases {
        assert_error(&snap(specification, "", "EXIT"), number);
    }
}

#[test]
fn each_mistake_in_a_whole_job_has_its_number() {
    let cases = [
        (
            "N0",
            "#1 .PHASE | .ACTION | DO SNAP #2 PRIORITY 1 | #2 .SNAP",
        ),
        ("J8", "#1 .PHASE | .END"),
        ("67", "#1 .PHASE | #2 .PHASE | .END"),
        ("68", "#2 .SNAP | .END"),
        ("82", "#1 .PHASE | #1 .SNAP | .END"),
        ("94", "#1 .PHASE | .ACTION | #2 .SNAP | .END"),
        ("44", "#1 .PHASE | .STORAGE I | .END"),
        ("C1", "#1 .PHASE | #3 DO PHASE #1 EVERY 1 SEC | .END"),
        ("35", "#1 .PHASE | #3 DO PHASE #1 AT 25:00 | .END"),
        ("C5", "#1 .PHASE | #3 DO PHASE #1 DELAY I SEC | .END"),
        ("C6", "#1 .PHASE | #3 DO PHASE #1 DELAY 5 | .END"),
        ("AA", ".STORAGE I | .EQUIPMENT | .END"),
        ("E2", ".EQUIPMENT | ^ *ADC | ^ CHAN (3,1) I | .END"),
        ("E5", ".EQUIPMENT | ^ *ADC | ^#1 X3 | .END"),
        (
            "D1",
            ".STORAGE I | #1 .PHASE | #2 .SNAP | .SUBROUTINE S | .PROCESS | LET I = 1 | .END",
        ),
        (
            "D2",
            "#1 .PHASE | #2 .SNAP | .SUBROUTINE S (A) | .PROCESS | LET A (1) = 1. | .END",
        ),
    ];
    for (number, source) in cases {
        assert_error(source, number);
    }
}

#[test]
fn the_examples_hold_the_temperature_and_answer_an_interrupt() {
    let desk = Desk::new();
    for name in ["hold-temperature.ind", "overload-watch.ind"] {
        desk.put(name, desk.fed(&["example", name], ""));
    }
    let script = r#"wait 3s
        set function 14
        press request
        wait 1s
        press connect
        load job hold-temperature.ind
        wait 30min
        assert TI101.VALUE 128.
        type ^V E 0, 122
        wait 30min
        assert TI101.VALUE 122.
        show load
        type HALT
        expect HALTED within 2min
        load job overload-watch.ind
        wait 9s
        fault pump-trip
        expect "TRIP 01. YOUR INITIALS?"
        type JK
        expect "LOGGED FOR JK""#;
    let printed = desk.runs("reactor", script);
    assert!(printed.contains("REACTOR  128  F"), "{printed}");
    assert!(!printed.contains("TIC101"), "{printed}");
    assert!(printed.contains("last minute        5."), "{printed}");
}

#[test]
fn a_background_snap_gives_way_inside_its_own_subroutine() {
    let source = r#"#1 .PHASE
        #10 DO SNAP #3 EVERY 5 SEC PRIORITY 1
        .ACTION
        TIMER (START,#10)
        DO SNAP #2 PRIORITY 11
        #2 .SNAP
        .PROCESS
        DO WORK (A)
        EXIT
        #3 .SNAP
        #31 .FORMAT ("TICK")
        .PROCESS
        SEND (TTY,#31)
        EXIT
        .SUBROUTINE WORK (X)
        .PROCESS
        1 LET X=SIN(X+1.0)
        GOTO 1
        RETURN WORK
        .END"#;
    let script = "wait 3s\nload job a.ind\nexpect TICK within 10s\nexpect TICK within 6s";
    job(source).runs("reactor", script);
}

#[test]
fn the_decoder_can_end_a_foreground_snap_that_loops() {
    let script = "wait 3s\nload job a.ind\nwait 5s\ntype ^C\nexpect \"JOB ENDED\" within 5s";
    job(&snap("", "", "1 GOTO 1 | EXIT")).runs("reactor", script);
}
