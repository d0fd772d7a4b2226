use super::{assertions, deposits, desk_with_job, reply, scattered_words, typed};
use crate::desk::Desk;

#[test]
fn cards_and_tape_are_duplicated_hole_for_hole() {
    let desk = desk_with_job();
    let deck = format!("TEXT\n\n~777700001202\n{}\n", "X".repeat(80));
    desk.put("deck", &deck);
    let script = "attach card-reader deck\nattach card-punch copy\ntype COPY CARDS CARDS";
    assert_eq!(reply(&desk, script), "4 CARDS COPIED");
    assert_eq!(desk.text("copy"), deck);
    typed(
        &desk,
        "attach reader sum.tape\nattach punch twin\ntype COPY TAPE TAPE",
    );
    assert_eq!(desk.bytes("twin"), desk.bytes("sum.tape"));
}

#[test]
fn text_goes_from_tape_to_cards_and_back_and_is_listed() {
    let desk = Desk::new();
    let full = "X".repeat(80);
    desk.put("text", format!("A\tB\n\n{full}\n{full}{full}END\n"));
    let script = "attach reader text\nattach card-punch deck\ntype COPY TAPE CARDS";
    assert_eq!(reply(&desk, script), "4 LINES COPIED");
    let cards = format!("A       B\n\n{full}\n{full}\n{full}\nEND\n");
    assert_eq!(desk.text("deck"), cards);

    typed(
        &desk,
        "attach card-reader deck\nattach punch tape\ntype COPY CARDS TAPE",
    );
    typed(
        &desk,
        "attach reader tape\nattach printer paper\ntype COPY TAPE",
    );
    assert_eq!(desk.text("paper"), cards);

    typed(
        &desk,
        "attach card-reader deck\nattach printer listing\ntype LIST",
    );
    let listing = desk.text("listing");
    assert!(listing.starts_with("     1  A       B\n"), "{listing}");
    assert!(listing.ends_with("     6  END\n"), "{listing}");
}

#[test]
fn a_copy_is_stopped_by_bad_parity_or_halt_and_refused_without_cards() {
    let desk = desk_with_job();
    let mut tape = desk.bytes("sum.tape");
    tape[50] ^= 1;
    desk.put("bad.tape", tape)
        .put("deck", "CARD\n".repeat(1000));
    let script = "attach reader bad.tape\nattach punch twin\ntype COPY TAPE TAPE";
    let stopped = "10 FRAMES COPIED, STOPPED BY A TAPE PARITY ERROR";
    assert_eq!(reply(&desk, script), stopped);

    let script = "attach card-reader deck\nattach printer paper\ntype LIST\nwait 10s\ntype HALT";
    assert_eq!(reply(&desk, script), "HALTED");
    assert!((10..30).contains(&desk.text("paper").lines().count()));

    let not_ready = "THE DEVICE IS NOT READY: ATTACH A FILE";
    assert_eq!(reply(&desk, "type COPY CARDS"), not_ready);
    let script = "attach card-reader deck\ntype COPY CARDS TAPE";
    assert_eq!(reply(&desk, script), not_ready);
}

#[test]
fn a_symbolic_dump_of_any_words_assembles_to_the_same_words() {
    let desk = Desk::new();
    let mut words = scattered_words(3000);
    // Small operands and 37777 are what shifts and B mode depend on.
    for trio in words.chunks_mut(3) {
        trio[0] &= !0o337700;
        trio[1] = trio[1] & !0o300000 | 0o37777;
    }
    let dump = "attach card-punch deck\ntype DUMP SYMBOLIC 1000 6667 1234 CARDS\nwait 31min";
    typed(&desk, &(deposits(0o1000, &words) + dump));
    let source = desk.text("deck");
    let constants = source.matches("WORD").count();
    assert!((500..2000).contains(&constants), "{constants}");
    assert!(source.ends_with("END 01234\n"));
    desk.put("dump.s340", source);
    let check = assertions(0o1000, &words);
    desk.runs("bare", &format!("load dump.s340\n{check}"));
}
