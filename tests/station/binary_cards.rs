use super::{assertions, deposits, desk_with_job, reply, scattered_words, typed};
use crate::desk::Desk;

const BOOTSTRAP: &str = "load boot.s340\ngo 36600\nwait stop 5min";

/// Punches 100 words from 3000 as the self-loading `deck`, whose start is a `STP` after them.
fn desk_with_deck() -> (Desk, Vec<u32>) {
    let desk = Desk::new();
    desk.put("boot.s340", " INCLUDE \"card-bootstrap.s340\"");
    let mut words = scattered_words(100);
    words[30..60].fill(0);
    words[99] = 0o1777777777;
    let script = deposits(0o3000, &words)
        + "deposit -m 3144 STP 1234\nattach card-punch deck\ntype PUNCH CARDS 3000 3144 3144";
    assert_eq!(reply(&desk, &script), "PUNCHED");
    (desk, words)
}

#[test]
fn a_punched_deck_loads_from_the_station_and_by_the_bootstrap() {
    let (desk, words) = desk_with_deck();
    let check = assertions(0o3000, &words);
    let script = format!("attach card-reader deck\ntype LOAD CARDS\nwait 30s\n{check}");
    assert_eq!(reply(&desk, &script), "LOADED, STARTS AT 03144");
    let script = format!("attach card-reader deck\n{BOOTSTRAP}\nassert N 1234\n{check}");
    desk.runs("bare", &script);
}

#[test]
fn a_spoilt_deck_is_refused_at_the_card_that_is_wrong() {
    let (desk, _) = desk_with_deck();
    let deck = desk.text("deck");
    let cards: Vec<&str> = deck.lines().collect();
    let laced = format!("{}7777{}", &cards[4][..45], &cards[4][49..]);
    let cases = [
        (vec![cards[5], cards[4]], "CARD 5 IS OUT OF ORDER"),
        (vec![cards[3]], "CARD 5 IS OUT OF ORDER"),
        (vec![&laced], "CARD 5 HAS A BAD CHECKSUM"),
        (vec!["HELLO"], "CARD 5 IS NOT A BINARY CARD"),
    ];
    for (rest, why) in cases {
        desk.put("bad", [&cards[..4], &rest].concat().join("\n"));
        let script = "attach card-reader bad\ntype LOAD CARDS\nwait 30s\nassert 3030 0";
        assert_eq!(reply(&desk, script), format!("{why}, LOAD STOPPED"));
        let script = format!("attach card-reader bad\n{BOOTSTRAP}\nassert N 36623\nassert I3 2");
        desk.runs("bare", &script);
    }
    desk.put("bad", cards[..5].join("\n"));
    let short = reply(&desk, "attach card-reader bad\ntype LOAD CARDS");
    assert_eq!(short, "CARD 5 IS THE LAST, BUT NO END CARD, LOAD STOPPED");
}

#[test]
fn a_deck_cannot_overwrite_the_standard_program() {
    let desk = Desk::new();
    let script = "attach card-punch deck\ntype PUNCH CARDS 7770 10010\nwait 30s
        detach card-punch\nattach card-reader deck\ntype LOAD CARDS";
    let refusal = "THAT WOULD OVERWRITE THE STANDARD PROGRAM";
    assert_eq!(reply(&desk, script), refusal);
    let script = "attach card-reader deck\ntype BATCH 7000 37100";
    assert_eq!(reply(&desk, script), refusal);
}

#[test]
fn a_relocatable_tape_becomes_a_deck_that_runs_anywhere() {
    let desk = desk_with_job();
    let script = "attach reader sum.tape\nattach card-punch deck\ntype TRANSLATE";
    assert_eq!(reply(&desk, script), "PUNCHED");
    for (place, start) in [("", "02000"), ("5432", "05432")] {
        let script = format!("attach card-reader deck\ntype LOAD CARDS {place}\ntype EXECUTE");
        let loaded = format!("LOADED, STARTS AT {start}");
        let expected = [&loaded, "EXECUTE", "25", "JOB ENDED"];
        assert_eq!(typed(&desk, &script)[1..], expected);
    }
}

#[test]
fn batch_reads_the_cards_that_fit_a_column_to_a_word() {
    let desk = Desk::new();
    desk.put("deck", "A\n~00007777\nLEFT");
    let script = "attach card-reader deck\ntype BATCH 3000 3356\nwait 20s
        assert 3000 4400\nassert 3121 7777\nassert 3240 0\ntype BATCH 3000 3356";
    let lines = typed(&desk, script);
    assert_eq!(lines[1], "2 CARDS READ, AND NO ROOM FOR THE REST");
    assert_eq!(lines[3], "1 CARD READ");
}

#[test]
fn a_program_calls_the_card_subroutines_as_a_job_and_on_a_bare_machine() {
    let desk = Desk::new();
    let program = |calls: &str| {
        format!(
            "GO: {calls}\n STR A 6000\n STR B 6001\n BUN .\n INCLUDE \"binary-cards.s340\"\n END GO"
        )
    };
    let punch = "LOD A,L 5000\n LOD B,L 50.\n LOD C,L 5007\n SRB PUNCH_CARDS";
    desk.put("punch.s340", program(punch));
    desk.put("load.s340", program("SRB LOAD_CARDS"));
    let batch = "LOD A,L 5000\n LOD B,L 9.\n SRB READ_BATCH";
    desk.put("batch.s340", program(batch));
    let words = scattered_words(50);
    let (fill, check) = (deposits(0o5000, &words), assertions(0o5000, &words));

    for (site, load, go) in [("reactor", "load job", ""), ("bare", "load", "go 2000")] {
        let run = |before: &str, name: &str, after: &str| {
            let start = format!("deposit 6000 77\n{load} {name}.s340\n{go}");
            desk.runs(
                site,
                &format!("wait 2s\n{before}\n{start}\nwait 20s\n{after}"),
            );
        };
        run("", "punch", "assert 6000 1");
        run(
            &format!("{fill}attach -n card-punch deck"),
            "punch",
            "assert 6000 0",
        );
        let loaded = format!("{check}assert 6000 0\nassert 6001 5007");
        run("attach card-reader deck", "load", &loaded);
        run("", "load", "assert 6000 1");
        run(
            "attach card-reader deck",
            "batch",
            "assert 6000 4\nassert 5121 2",
        );
    }
}

#[test]
fn fortran_keeps_every_bit_of_an_array_on_binary_cards() {
    let desk = Desk::new();
    let fill = "DIMENSION A(30), B(31)\nDO 1 I = 1, 30\n1 A(I) = 1. / FLOAT(I)";
    desk.put("out.f", format!("{fill}\nCALL BINOUT (A, 30)\nEND"));
    desk.fed(&["fortran", "out.f", "--run", "--punch", "deck"], "");
    for (count, expected) in [(30, "0 0"), (29, "5 1"), (31, "5 0")] {
        let source = format!(
            "{fill}\nCALL BININ (B, {count}, IERR)\nN = 0\nDO 3 I = 1, 30
IF (A(I) - B(I)) 2, 3, 2\n2 N = N + 1\n3 CONTINUE\nTYPE 4, IERR, N\n4 FORMAT (2I2)\nEND"
        );
        desk.put("in.f", source);
        let printed = desk.fed(&["fortran", "in.f", "--run", "--data", "deck"], "");
        assert_eq!(printed.trim(), expected);
    }
}
