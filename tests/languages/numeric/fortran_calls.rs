//! The library as FORTRAN programs and jobs call it.

use crate::desk::Desk;
use crate::fortran::{assert_prints, deck, run};

const ARRAYS: &str = "DIMENSION A(4,3), B(4), C(3), X(3), R(6), I(2), J(2)";

#[test]
fn the_matrix_routines_are_called_alone_and_in_a_job() {
    let program = "DIMENSION A(3,2), B(3), C(2), X(2) | 9 FORMAT (4F7.3, I2)
        CALL SET (A, B) | CALL SIMEQ (A, B, 2, 3, K) | TYPE 9, B(1), B(2), 0., 0., K
        CALL SET (A, B) | CALL MATINV (A, 2, 3, D) | TYPE 9, A(1,1), A(2,1), A(2,2), D
        CALL SET (A, B) | C(1) = 1. | C(2) = 1. | N = 2
        CALL LINPRO (A, B, C, N + 1, N, 3, X, Z, K) | TYPE 9, X, Z, 0., K | END
        SUBROUTINE SET (A, B) | DIMENSION A(3,2), B(3)
        A(1,1) = 1. | A(1,2) = 2. | B(1) = 5. | A(2,1) = 3. | A(2,2) = 1. | B(2) = 5.
        A(3,1) = -1. | A(3,2) = 0. | B(3) = -1.5 | END";
    let printed = "  1.000  2.000  0.000  0.000 0\n -0.200  0.600 -0.200 -5.000\n  \
                   1.500  0.500  2.000  0.000 0\n";
    assert_prints(program, "", printed);
}

#[test]
fn arguments_may_be_elements_and_a_subprograms_own_arguments() {
    let program = "DIMENSION T(4,3), C(3), S(2) | 9 FORMAT (4F6.2)
        DO 1 K = 1, 4 | T(K,1) = K | 1 T(K,3) = 2 + K * K
        K = 3 | CALL POLFIT (T, T(1,K), 4, K - 1, C) | TYPE 9, C(1), C(3)
        CALL VMOVE (T, T(2,1), K) | CALL VMOVE (T(2,K), T(1,K), K)
        TYPE 9, (T(L,1), L = 1, 4), (T(L,3), L = 1, 4)
        K = 2 | CALL VSUM (T, 4, S(K)) | CALL FIT (T, 4, C, S) | TYPE 9, S, C(1), C(2) | END
        SUBROUTINE FIT (T, N, C, TOP) | DIMENSION T(N,3)
        CALL VSCALE (T, 3, T(1,2), N) | CALL VFILL (N, T(1,3), N)
        CALL VADD (T(1,2), T(1,3), T(1,2), N) | CALL VMAX (T(1,2), N, TOP, L)
        CALL REGRES (T, T(1,2), N, 1, N, C) | END";
    let printed = "  2.00  1.00\n  1.00  1.00  2.00  3.00\n  6.00 11.00 18.00 18.00\n \
                   13.00  7.00  4.00  3.00\n";
    assert_prints(program, "", printed);
}

#[test]
fn the_functions_and_double_precision_are_called() {
    let program = "DIMENSION I(2), J(2), A(2), B(2) | 9 FORMAT (3F8.4, 2I10)
        I(2) = -100000000 | J(2) = -3 | CALL DMUL (I, J, I, 0)
        A(1) = 1. | A(2) = 1E-20 | B(1) = 1. | CALL DFSUB (A, B, A)
        TYPE 9, CBRTF(-27), ACOS(0.5) + ASINF(0.5), A(1) * 1E20, I | END";
    assert_prints(
        program,
        "",
        " -3.0000  1.5708  1.0000         2  31564544\n",
    );
}

#[test]
fn a_programs_own_names_take_the_place_of_the_librarys() {
    let program = "DIMENSION ACOS(2), SMOOTH(2) | 9 FORMAT (4F4.0) | ACOS(2) = 1. | REGRES = 2.
        CALL SIMEQ (X) | TYPE 9, ACOS(2), REGRES, X, CBRT(2.) | END
        SUBROUTINE SIMEQ (X) | X = 3. | END | FUNCTION CBRT(X) | CBRT = X * X | END";
    assert_prints(program, "", "  1.  2.  3.  4.\n");

    let desk = Desk::new();
    desk.put("a.f", deck("SUBROUTINE S (X) | CALL SIMEQ (X) | END"));
    let (code, printed) = desk.br340(&["fortran", "a.f"]);
    assert!(code == 0 && printed.contains("another file must supply SIMEQ"));
}

#[test]
fn a_call_that_is_wrong_is_an_error_on_its_line() {
    let cases = "
        SIMEQ (A, B, 0, 4, K): VALUE OUT OF RANGE IN ARGUMENT 3
        SIMEQ (A, B, 3, 2, K): NDIM MUST BE AT LEAST 3
        SIMEQ (A, B, 4, 4, K): ARRAY TOO SHORT IN ARGUMENT 1
        SIMEQ (A, B(L), 3, 4, K): ARRAY TOO SHORT IN ARGUMENT 2
        MATINV (A, -1, 4, D): VALUE OUT OF RANGE IN ARGUMENT 2
        MATINV (A, 3, 99999999, D): VALUE OUT OF RANGE IN ARGUMENT 3
        LINPRO (A, B, C, 4, 3, 4, X(2), Z, K): ARRAY TOO SHORT IN ARGUMENT 7
        POLFIT (B, B, 4, 3, C): ARRAY TOO SHORT IN ARGUMENT 5
        POLFIT (B, B, 4, -1, C): VALUE OUT OF RANGE IN ARGUMENT 4
        POLFIT (B, B, 4, 1, C): TOO FEW DIFFERENT X: THE FIT NEEDS 2
        REGRES (A, B, 3, 3, 4, R): TOO FEW ROWS: N MUST BE AT LEAST 4
        REGRES (A, B, 4, 3, 4, C): ARRAY TOO SHORT IN ARGUMENT 6
        REGRES (A, B, 4, 2, 4, C): CONSTANT OR COLLINEAR DATA IN COLUMN 1
        STEPRG (A, B, 4, 2, 4, C, -1, 0): VALUE OUT OF RANGE IN ARGUMENT 7
        ALLREG (A, B, 4, 2, 4, R, 2, C): KDIM MUST BE AT LEAST 3
        ALLREG (A, B, 4, 2, 4, R, 4, C): ARRAY TOO SHORT IN ARGUMENT 6
        ALLREG (A, B, 4, 2, 4, R, 3, C(2)): ARRAY TOO SHORT IN ARGUMENT 8
        SMOOTH (B, 4, 1.1, 0, B, T): VALUE OUT OF RANGE IN ARGUMENT 3
        VADD (B, C, B, 4): ARRAY TOO SHORT IN ARGUMENT 2
        VDOT (1E100 + B, B, 4, S): X in VDOT must be an array
        DFADD (B, D, B): ARRAY TOO SHORT IN ARGUMENT 2
        DFDIV (B, B, B): ZERO DIVISOR IN ARGUMENT 2
        DDIV (I, J, I, 0): ZERO DIVISOR IN ARGUMENT 2
        DMUL (I, J, I, 55): VALUE OUT OF RANGE IN ARGUMENT 4
        DADD (I, J, I(L - 1)): ARRAY TOO SHORT
        DADD (I, K, I): J in DADD must be an array of two integers
        VFILL (ACOS(2.), B, 1): ARC COSINE OR SINE OF A NUMBER BEYOND 1
        VSCALE (BIG, BIG, B, 1): NUMBER TOO LARGE
        SIMEQ (A, B, 3, 4): SIMEQ takes 5 arguments, not 4
        SIMEQ (A, B, 3., 4, K): N is an integer in SIMEQ
        SIMEQ (A, B, 3, 4, 0): IERR in SIMEQ must be a variable
        SIMEC (A, B, 3, 4, K): SIMEQ";
    for case in cases.trim().lines() {
        let (call, why) = case.split_once(": ").unwrap();
        let program = format!("{ARRAYS} | L = 3 | BIG = 1E100 | CALL {call} | END");
        let (code, printed) = run(&program, "", &[]);
        let names_line = printed.contains("a.f:4:");
        assert!(code != 0 && names_line, "{case}: {printed}");
        let says_why = printed.to_uppercase().contains(&why.to_uppercase());
        assert!(says_why, "{case}: {printed}");
    }
}

#[test]
fn an_array_handed_to_a_subprogram_is_still_checked() {
    let program = "DIMENSION A(3), B(9) | CALL S (A) | END
        SUBROUTINE S (V) | DIMENSION V(9) | CALL VFILL (1., V, 3) | CALL VFILL (1., V, 4) | END";
    let (_, printed) = run(program, "", &[]);
    assert!(printed.contains("array too short in argument 2\n --> a.f:7:"));
}

#[test]
fn a_size_past_a_routines_limit_is_refused() {
    for (arrays, call) in [
        ("A(300), B(300)", "LINPRO (A, B, C, 300, 1, 300, X, Z, K)"),
        ("X(40), C(40)", "POLFIT (X, X, 40, 31, C)"),
        ("X(52,51), B(52)", "STEPRG (X, X, 52, 51, 52, B, 4, 4)"),
        ("X(14,13), R(999)", "ALLREG (X, X, 14, 13, 14, X, 14, R)"),
    ] {
        let program = format!("DIMENSION {arrays} | CALL {call} | END");
        let (_, printed) = run(&program, "", &[]);
        assert!(printed.contains("out of range in argument 4"), "{printed}");
    }
}

#[test]
fn a_job_in_assembly_can_type_why_it_was_refused() {
    let job = " INCLUDE \"extensions.s340\"\n ORG 400
        GO: SRB R_VSUM\n HALVES 2, X\n WORD N, X\n BUN WHY\n EXIT
        WHY: STR A REASON\n STR B N\n WRITE,I REASON\n LOD A N\n WRITEN\n EXIT
        X: FLOAT 1\nN: WORD 2\nREASON: WORD 0\n INCLUDE \"numeric.s340\"\n END GO\n";
    let desk = Desk::new();
    desk.put("job.s340", job);
    let printed = desk.runs("reactor", "wait 5s\nload job job.s340\nwait 30s");
    assert!(printed.contains("ARRAY TOO SHORT IN ARGUMENT"), "{printed}");
}

#[test]
fn the_examples_run() {
    let desk = Desk::new();
    for (name, line) in [("blend.f", "COST A TON"), ("yield.f", "BEST FIT")] {
        desk.put(name, desk.br340(&["example", name]).1);
        let (code, printed) = desk.br340(&["fortran", name, "--run", "--job"]);
        assert!(code == 0 && printed.contains(line), "{printed}");
    }
}
