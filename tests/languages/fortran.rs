//! FORTRAN II, from source to what the 340 prints.

use crate::desk::Desk;
use crate::formula::{self, Dialect, Kind};

const STATEMENT_COLUMNS: usize = 66;

/// Lays a program out on cards. Statements are separated by `|` or by lines, and one that opens
/// with a number has that label.
pub fn deck(program: &str) -> String {
    let statements = program.split(['|', '\n']).map(str::trim);
    statements
        .filter(|statement| !statement.is_empty())
        .map(cards)
        .collect()
}

/// A statement's first card and its continuations.
fn cards(statement: &str) -> String {
    let label_length = statement.find(|c: char| !c.is_ascii_digit()).unwrap();
    let (label, text) = statement.split_at(label_length);
    let chunks = text.trim_start().as_bytes().chunks(STATEMENT_COLUMNS);
    let fields: Vec<_> = chunks.map(String::from_utf8_lossy).collect();
    format!("{label:>5} {}\n", fields.join("\n     +"))
}

pub fn run(program: &str, data: &str, options: &[&str]) -> (i32, String) {
    let mut arguments = vec!["fortran", "a.f", "--run", "--data", "a.dat"];
    arguments.extend(options);
    Desk::new()
        .put("a.f", deck(program))
        .put("a.dat", data)
        .br340(&arguments)
}

/// Runs the program alone, and as a job.
#[track_caller]
pub fn assert_prints(program: &str, data: &str, expected: &str) {
    assert_eq!(run(program, data, &[]), (0, expected.into()));
    assert_eq!(run(program, data, &["--job"]), (0, expected.into()));
}

#[track_caller]
fn assert_fails(program: &str, outcome: (i32, String), place: &str, why: &str) {
    let (code, printed) = outcome;
    assert_eq!(code, 1, "{program}: {printed}");
    assert!(printed.contains(place), "{program}: {printed}");
    assert!(printed.contains(why), "{program}: {printed}");
}

#[test]
fn cards_are_read_by_their_columns() {
    let sequenced = format!("{:72}SEQ00010", "    3 FORMAT (6H A, B), F5.1)");
    let cards = [
        "C     A COMMENT = (",
        "*LIST",
        "",
        "  1 0 a l pha=1 2.",
        "     $5",
        "     0GOTO2 0",
        "      STOP 1",
        "20\tTYPE 3,",
        "\t1ALPHA",
        &sequenced,
        "      END",
    ];
    let desk = Desk::new();
    desk.put("a.f", cards.join("\n"));
    assert_eq!(desk.fed(&["fortran", "a.f", "--run"], ""), " A, B) 12.5\n");
}

#[test]
fn fields_are_rounded_justified_and_starred() {
    let program = "TYPE 1, 7, -42, 0, 1234, 134217727
        1 FORMAT (3I4, I3, I10)
        TYPE 2, 2.675, -.004, .5, -.5, 99.996, 1.E9, 0., 12.5
        2 FORMAT (2F6.2, F3.2, F4.2, F6.2, F6.2, F4.1, F4.0)
        TYPE 3, 12345.678, -.00099999, 0., 1.E-120, 12345.678, 1.5
        3 FORMAT (3E11.4, E10.2, 1PE11.3, F6.1)
        TYPE 4, 1., .1, 1.E12, -1
        4 FORMAT (F13.10, 2X, F12.11, F15.0, O11)
        END";
    let expected = concat!(
        "   7 -42   0*** 134217727\n",
        "  2.68  0.00.50-.50100.00****** 0.0 13.\n",
        " 0.1235E+05-0.1000E-02 0.0000E+00 0.10E-119  1.235E+04  15.0\n",
        " 1.0000000000  .10000000000 1000000000000. 1777777777\n",
    );
    assert_prints(program, "", expected);
}

#[test]
fn formats_repeat_revert_and_move_the_paper() {
    let program = "PRINT 1, (I, I = 1, 7)
        1 FORMAT (6H1TITLE / 2H A, I2 / (2H B, 2(I2, 1H,)))
        PRINT 2
        2 FORMAT (4H0TWO // 5HPLAIN, 2(1X, 2('X', 'Y''')) )
        PRINT 3, 5
        3 FORMAT (2H+N, I2, 3H OF, I2, 4H END)
        END";
    assert_prints(
        program,
        "",
        "\nTITLE\nA 1\nB 2, 3,\nB 4, 5,\nB 6, 7,\n\nTWO\n\nPLAIN XY'XY' XY'XY'\nN 5 OF\n",
    );
}

#[test]
fn input_takes_blanks_points_exponents_and_text() {
    let program = "DIMENSION A(2,3), K(2)
        READ 1, I, J, X, Y, Z, W
        1 FORMAT (2I3, 3F6.2, E9.1, 5HXXXXX)
        READ 2, ((A(M,N), N = 1, 3), M = 1, 2)
        2 FORMAT (3F2.0)
        READ 3, T, U, K, L
        3 FORMAT (A6, A2, 1X, A4, A6, O4)
        V = T
        IF (V - T) 9, 4, 9
        4 IF (T - U) 5, 9, 5
        5 PUNCH 1, I, J, X, Y, Z, W
        PUNCH 6, A
        6 FORMAT (6F3.0)
        PUNCH 3, V, U, K, L
        9 STOP
        END";
    let data = " -5 2   1234 -1.5        +2.5E-03TITLE\n 1 2 3\n 4 5 6\nREADERNO/wordTOO BG  17\n";
    assert_prints(
        program,
        data,
        " -5 20 12.34 -1.50  0.00  0.3E-02TITLE\n 1. 4. 2. 5. 3. 6.\nREADERNO WORD  O BG0017\n",
    );
}

#[test]
fn running_out_of_cards_ends_the_run_and_switch_9_sees_it_coming() {
    let program = "1 READ 2, N
        2 FORMAT (I1)
        IF (SENSE SWITCH 9) 3, 4
        3 N = -N
        4 IF (SENSE SWITCH 2) 5, 1
        5 TYPE 6, N
        6 FORMAT (I2)
        GO TO 1
        END";
    let ended = "br340: the program has read all its data\n";
    let with_switches = |switches| run(program, "1\n2\n", &["--switches", switches]);
    assert_eq!(with_switches("2"), (0, format!(" 1\n-2\n{ended}")));
    assert_eq!(with_switches("1,3"), (0, ended.into()));
}

#[test]
fn subprograms_share_arguments_common_and_equivalence() {
    let program = "DIMENSION B(2,2,2), C(8), D(3)
        COMMON N, D
        EQUIVALENCE (B(1,2,1), C(3)), (E, D(2))
        TWICE(X) = 2.*X
        LESSF(I, J) = I - J
        DO 1 I = 1, 8
        1 C(I) = I
        N = 3
        CALL FILL (B(1,1,2), I)
        E = E + TWICE(TWICE(.25))
        TYPE 2, I, LESSF(9, LESSF(5, 2)), D, SUM(C, 8), SUM(C(7), IFIX(SUM(C, 1)) + 1), B(2,2,2)
        2 FORMAT (2I3, 6F5.1)
        END
        SUBROUTINE FILL (V, K)
        DIMENSION V(2,2), W(3)
        COMMON M, W
        DO 1 J = 1, M
        1 W(J) = V(J) + V(2,2)
        K = -M
        RETURN
        END
        FUNCTION SUM (V, N)
        DIMENSION V(1)
        SUM = 0
        DO 1 I = 1, N
        1 SUM = SUM + V(I)
        END";
    assert_prints(program, "", " -3  6 13.0 15.0 15.0 36.0 15.0  8.0\n");
}

#[test]
fn loops_branches_pauses_and_stops() {
    let program = "K = 0
        DO 1 I = 5, 1
        1 K = K + 1
        M = 3
        DO 2 I = 1, 10, M
        DO 2 J = 2, 1, -1
        2 K = K + 10
        ASSIGN 4 TO L
        GO TO L, (3, 4)
        3 STOP 3
        4 GO TO (3, 5, 3), M - 1
        5 PAUSE 7
        TYPE 6, K
        6 FORMAT (I3)
        STOP 12
        END";
    assert_prints(program, "", "PAUSE 7\n 81\nSTOP 12\n");
}

#[test]
fn the_library_has_its_names_with_or_without_f() {
    let reals = [
        ("SQRTF(2.)", 2f64.sqrt()),
        ("SQRT(9)", 3.0),
        ("SINF(1.)+COS(1.)", 1f64.sin() + 1f64.cos()),
        ("ATANF(2.)", 2f64.atan()),
        ("LOGF(2.)+ALOG(3.)+LOG(4.)", 24f64.ln()),
        ("EXP(1.)", 1f64.exp()),
        ("LOG10F(1000.)", 3.0),
        ("TANHF(-.5)", -0.5f64.tanh()),
        ("TANH(900.)", 1.0),
        ("TAN(1.)", 1f64.tan()),
        ("ABSF(-2.5)", 2.5),
        ("INTF(-2.7)", -2.0),
        ("INTF(-3000000000.5)/1.E6", -3000.0),
        ("MODF(7.5,2.)", 1.5),
        ("SIGNF(2.,-1.)", -2.0),
        ("DIMF(5.,2.)+DIM(2.,5.)", 3.0),
        ("MAX1F(1.,4.,2.)", 4.0),
        ("MIN0F(3,-1)/2", -0.5),
        ("2.**.5", 2f64.sqrt()),
        ("(-2.)**3.", -8.0),
        ("2.**(-2)", 0.25),
        ("0.**1.5", 0.0),
        ("XMODF(-7,3)", -1.0),
        ("IABS(-4)/3", 1.0),
        ("XFIXF(2.9)", 2.0),
        ("MAX0(7,9)/2", 4.0),
        ("2**(-1)+(-1)**(-3)+3**4", 80.0),
        ("-2**2", -4.0),
        ("2**3**2", 512.0),
        ("ANDF(14B,6)", 4.0),
        ("OR(14B,6)", 14.0),
        ("XORF(14B,6)", 10.0),
        ("NOT(0)", -1.0),
        ("SHIFTF(3,4)", 48.0),
        ("SHIFT(-1,-26)", 3.0),
        ("-7/2+(-5)/(-1)", 2.0),
    ];
    let program: String = reals
        .iter()
        .map(|(text, _)| format!("X = {text} | PRINT 1, X\n"))
        .collect();
    let (code, printed) = run(&format!("{program}1 FORMAT (F20.9) | END"), "", &[]);
    assert_eq!(code, 0, "{printed}");
    assert_eq!(printed.lines().count(), reals.len(), "{printed}");
    for ((text, wanted), line) in reals.iter().zip(printed.lines()) {
        let value: f64 = line.trim().parse().unwrap();
        assert!((value - wanted).abs() < 1e-8, "{text} gives {line}");
    }
}

#[test]
fn random_expressions_agree_with_rust() {
    formula::assert_agreement(Dialect::Fortran, |exercise| {
        let (result, field) = match exercise.kind {
            Kind::Integer => ("N", "I12"),
            Kind::Real => ("Z", "E20.10"),
        };
        let mut statements = exercise.assignments.clone();
        for formula in &exercise.formulas {
            statements.push(format!("{result} = {formula} | PRINT 1, {result}"));
        }
        statements.push(format!("1 FORMAT ({field}) | END"));
        run(&statements.join("\n"), "", &[])
    });
}

#[test]
fn a_run_time_error_names_its_line() {
    let cases = [
        ("I = 1 / K", "division by zero"),
        ("X = 1. / Z", "division by zero"),
        ("A(K + 4, 1) = 1.", "subscript out of range: 4"),
        ("X = A(1, K - 1)", "range: -1"),
        ("X = A(K)", "range: 0"),
        ("X = SQRTF(Z - 1.)", "square root"),
        ("X = LOGF(Z)", "logarithm"),
        ("X = EXPF(Z + 400.)", "too large"),
        ("I = Z + 1.E9", "too large"),
        ("X = (Z - 1.) ** .5", "fractional power"),
        ("GO TO (1, 1), K", "no such branch"),
        ("READ 2, I", "not a number at column 2"),
        ("X = F(A) / Z", "division by zero"),
    ];
    for (statement, why) in cases {
        let program = format!(
            "DIMENSION A(3,3)
                K = 134217727 + 134217727 + 2
                {statement}
                1 STOP
                2 FORMAT (I3)
                END
                FUNCTION F(V)
                DIMENSION V(1)
                F = 1. / 2.
                END"
        );
        assert_fails(statement, run(&program, "1X\n", &[]), "a.f:3", why);
    }
}

#[test]
fn a_job_that_fails_leaves_the_plant_running_and_can_be_stepped() {
    let desk = Desk::new();
    let program = "DIMENSION V(5)
        PAUSE
        N = 5
        CALL WIPE (V)
        END
        SUBROUTINE WIPE (V)
        DIMENSION V(1)
        DO 1 I = 1, 9000
        1 V(I) = 0.
        END";
    desk.put("a.f", deck(program));
    let script = r#"wait 3s
        load job a.f
        expect "PAUSE"
        type STEP 10
        expect "LOD A,L 00005"
        type PROCEED
        expect "LINE 9: SUBSCRIPT OUT OF RANGE"
        expect "JOB ENDED"
        assert MAIN.N 5
        force TI101 140
        expect "TI101 HIGH""#;
    desk.runs("reactor", script);
}

#[test]
fn a_job_reads_the_keyboard_and_moves_a_set_point() {
    let program = "TYPE 1
        1 FORMAT (7HHOW HOT)
        ACCEPT 2, N, T
        2 FORMAT (I5, F10.0)
        CALL SETPT (N, T, K)
        TYPE 2, K
        IF (K) 9, 3, 9
        3 CALL WAIT (30.)
        CALL POINT (24, X)
        CALL POINT (1, Y, I)
        TYPE 2, I, X
        9 END";
    let desk = Desk::new();
    desk.put("a.f", deck(program));
    assert_eq!(
        desk.fed(&["fortran", "a.f", "--run"], "1,127\n"),
        "HOW HOT\n    0\n    0      127.\n"
    );
    let script = r#"wait 3s
        load job a.f
        type 1,127
        expect "HOW HOT"
        expect "1"
        expect "JOB ENDED" within 10s
        assert MAIN.K 1"#;
    desk.runs("reactor", script);
}

#[test]
fn mistakes_are_placed_and_explained() {
    let cases = [
        ("X = (1 + 2", "a.f:1", "expected an operator or )"),
        ("GO TO 5", "a.f:1", "no statement 5"),
        ("PRNT 1, X", "a.f:1", "did you mean PRINT"),
        ("X = SQRTG(2.)", "a.f:1", "did you mean SQRTF"),
        ("DIMENSION A(3) | A(4) = 1", "a.f:2", "no such element"),
        ("DO 1 X = 1, 2 | 1 CONTINUE", "a.f:1", "must be an integer"),
        (
            "DO 1 I = 1, 2 | DO 2 J = 1, 2 | 1 CONTINUE | 2 CONTINUE",
            "a.f:3",
            "has not ended",
        ),
        (
            "1 CONTINUE | DO 1 I = 1, 2",
            "a.f:2",
            "no statement 1 follows",
        ),
        ("1 FORMAT (5HABC)", "a.f:1", "H field"),
        (
            "IF (X .GT. 1.) GO TO 1 | 1 STOP",
            "a.f:1",
            "three statement numbers",
        ),
        ("DIMENSION A(7000)", "a.f:2", "words of core"),
        (
            "CALL S(1.) | END | SUBROUTINE S(I)",
            "a.f:1",
            "I is an integer in S",
        ),
        (
            "CALL S | END | SUBROUTINE S | CALL S",
            "a.f:4",
            "no recursion",
        ),
        ("COMMON A, B | EQUIVALENCE (A, B)", "a.f:2", "lie apart"),
        ("PRINT 1, X | 1 FORMAT (1HA)", "a.f:1", "no field"),
    ];
    for (program, place, why) in cases {
        let outcome = run(&format!("{program} | END"), "", &["--job"]);
        assert_fails(program, outcome, place, why);
    }
}

#[test]
fn a_program_that_never_ends_is_stopped_at_the_limit() {
    let (code, printed) = run("1 GO TO 1 | END", "", &["--limit", "1min"]);
    assert_eq!(code, 1, "{printed}");
    assert!(printed.contains("still running after 1min"), "{printed}");
}

#[test]
fn the_calibration_example_prints_its_table() {
    let desk = Desk::new();
    desk.put("calibrate.f", desk.fed(&["example", "calibrate.f"], ""));
    let data = desk.fed(&["example", "calibrate.dat"], "");
    let printed = desk.fed(&["fortran", "calibrate.f", "--run"], &data);
    insta::assert_snapshot!("calibrate", printed);
}

#[test]
fn the_heat_balance_example_closes_and_its_assembly_assembles() {
    let desk = Desk::new();
    desk.put("a.f", desk.fed(&["example", "heat-balance.f"], ""));
    let balance = desk.fed(&["fortran", "a.f", "--run"], "");
    let rows: Vec<&str> = balance.lines().skip(1).collect();
    assert_eq!(rows.len(), 5, "{balance}");
    for row in rows {
        let columns = row.split_whitespace();
        let values: Vec<f64> = columns.map(|text| text.parse().unwrap()).collect();
        let coolant = values[3];
        let error = values[4];
        assert!(coolant > 15.0, "{balance}");
        assert!(error.abs() < 0.03 * coolant, "{balance}");
    }
    desk.put("b.s340", desk.fed(&["fortran", "a.f", "--emit", "asm"], ""));
    desk.runs("reactor", "wait 3s\nload job b.s340\nexpect \"FROM FEED\"");
}

#[test]
fn a_period_deck_has_its_monitor_cards_sense_lights_and_indicators() {
    let program = deck(
        "SENSE LIGHT 2
            SENSE LIGHT 3
            FREQUENCY 1(2,3)
            N = 0
            1 IF (SENSE LIGHT 2) 2, 3
            2 N = N + 1
            GO TO 1
            3 SENSE LIGHT 0
            IF (SENSE LIGHT 3) 2, 4
            4 IF DIVIDE CHECK 2, 5
            5 TYPE 6, N
            6 FORMAT (I2, 2H @)
            END",
    );
    let desk = Desk::new();
    desk.put("a.f", format!("ZZJOB 5\nZZFORX5\n{program}"));
    assert_eq!(desk.fed(&["fortran", "a.f", "--run"], ""), " 1 '\n");
}

#[test]
fn a_function_in_an_output_list_may_not_type() {
    let program = "PRINT 1, G(1.)
        1 FORMAT (F5.1)
        END
        FUNCTION G(X)
        TYPE 1, X
        1 FORMAT (F5.1)
        G = X
        END";
    let outcome = run(program, "", &[]);
    assert_fails(program, outcome, "a.f:5", "within another's list");
}
