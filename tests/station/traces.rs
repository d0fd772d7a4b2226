use super::{desk_with_job, typed};

/// What these lines make the station type, once the job is loaded at 3000.
fn traced(lines: &str) -> String {
    let script = format!("attach reader sum.tape\ntype LOAD 3000\n{lines}");
    typed(&desk_with_job(), &script)[2..].join("\n")
}

#[test]
fn step_shows_chosen_cells_and_goes_on_to_another_line() {
    let expected = "\
STEP 3 CELL 3013 AT 3002 3003
03002 ADD,I1,R 03013    03013 0000000000
03003 STR A,R 03013     03013 0000000012
03002 ADD,I1,R 03013    03013 0000000012
STEP A 3010 3011 3012 3013 I1
03003 STR A,R 03013     A 0000000036 03010 0000000012 03011 0000000024 03012 1777777773
                        03013 0000000036 I1 00002";
    let lines = "type STEP 3 CELL 3013 AT 3002 3003\ntype STEP A 3010 3011 3012 3013 I1";
    assert_eq!(traced(lines), expected);
}

#[test]
fn a_horizontal_trace_has_a_column_for_each_item() {
    let expected = "\
TRACE HORIZONTAL I1 3013 AT 3003
AT    INSTRUCTION           I1    03013
03003 STR A,R 03013         00003 0000000012
03003 STR A,R 03013         00002 0000000036
03003 STR A,R 03013         00001 0000000031
25
JOB ENDED";
    assert_eq!(traced("type TRACE HORIZONTAL I1 3013 AT 3003"), expected);
}

#[test]
fn a_vertical_trace_has_a_line_for_each_item() {
    let expected = "\
TRACE 1 VERTICAL A N 3010
03000 LOD A,L 00000
        A     0000000000
        N     03001
        03010 0000000012";
    assert_eq!(traced("type TRACE 1 VERTICAL A N 3010"), expected);
    assert_eq!(traced("type STEP VERTICAL").lines().count(), 2 + 8);
}

#[test]
fn a_wrong_line_executes_nothing() {
    let lines = "type STEP 1 40000\ntype TRACE SIDEWAYS\ntype STEP AT\ntype DISPLAY N";
    let typed = traced(lines);
    let replies: Vec<&str> = typed.lines().skip(1).step_by(2).collect();
    let expected = ["NO SUCH ADDRESS", "ILLEGAL CODE", "ILLEGAL CODE", "N 03000"];
    assert_eq!(replies, expected);
}
