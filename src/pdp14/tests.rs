use proptest::prelude::*;

use super::instruction::{JFF, JFN, JMP, SYF, SYN, TXF, TXN, TYD, TYF, TYN};
use super::*;

/// Each word is octal or symbolic.
fn loaded(program: &[&str]) -> Pdp14 {
    let mut controller = Pdp14::new(Boxes::new());
    for (address, text) in (0..).zip(program) {
        let word = match u16::from_str_radix(text, 8) {
            Ok(bits) => Word12::new(bits),
            Err(_) => assemble(text).unwrap(),
        };
        controller.write(Word12::new(address), word, 0);
    }
    controller
}

fn pc1(controller: &Pdp14) -> u16 {
    controller.registers().pc1.bits()
}

#[test]
fn each_instruction_has_its_result_and_its_time() {
    // The words, then PC1, TEST, OUTPUT and the time in half-microseconds.
    let cases: [(&[&str], u16, bool, u16, u64); 22] = [
        (&["NOP"], 1, false, 0, 8),
        (&["TXN 1"], 1, true, 0, 39),
        (&["TXF 1"], 1, false, 0, 39),
        (&["TXF 2"], 1, true, 0, 39),
        (&["TYN 2"], 1, true, 0, 39),
        (&["TYF 2"], 1, false, 0, 39),
        (&["SYN 3"], 1, false, 0, 39),
        (&["JFF 30"], 0o30, false, 0, 8),
        (&["JFN 30"], 1, false, 0, 8),
        (&["SKP"], 2, false, 0, 8),
        (&["JMR"], 0o41, false, 0, 8),
        (&["JMP", "1234"], 0o1234, false, 0, 9),
        (&["JMS", "1234"], 0o1234, false, 0, 9),
        (&["TRM", "7001"], 2, false, 0o7001, 9),
        (&["TRS", "7001"], 2, false, 0, 9),
        (&["6334"], 1, false, 0, 8),
        (&["6734"], 2, false, 0, 8),
        (&["TXD 1"], 1, false, 0o2001, 39),
        (&["TYD 3"], 1, false, 0o0403, 39),
        (&["0304"], 0, false, 0, 8),
        (&["0164"], 0o76, false, 0, 8),
        (&["0366"], 1, false, 0o77, 8),
    ];
    for (program, next, test, output, time) in cases {
        let mut controller = loaded(program);
        controller.set_input(1, true, 0);
        controller.set_output(2, true, 0);
        let registers = controller.registers_mut(0);
        registers.pc2 = 0o40.into();
        registers.spare = 0o40.into();
        registers.input = 0o77.into();
        controller.step(0);
        let registers = controller.registers();
        assert_eq!(registers.pc1.bits(), next, "{program:?}");
        assert_eq!(registers.test, test, "{program:?}");
        assert_eq!(registers.output.bits(), output, "{program:?}");
        assert_eq!(controller.time, time, "{program:?}");
    }
}

#[test]
fn a_timer_waits_and_a_retentive_memory_outlasts_a_start() {
    let mut controller = loaded(&["SYN 40", "SYN 50", "SYN 1", "TYF 40", "JFN 3", "CLR", "HLT"]);
    controller.boxes.fit(0o40, Circuit::Timer(1_000_000));
    controller.boxes.fit(0o50, Circuit::Retentive);
    controller.start(0);
    let outputs = |controller: &Pdp14, now| {
        [0o40, 0o50, 1].map(|number| controller.boxes().output(number, now))
    };
    controller.run_until(999_999);
    assert!(controller.is_running());
    assert_eq!(outputs(&controller, 999_999), [false, true, true]);
    controller.run_until(1_000_100);
    assert!(!controller.is_running());
    assert_eq!(outputs(&controller, 1_000_100), [false, true, false]);
    controller.start(1_000_100);
    assert_eq!(outputs(&controller, 1_000_100), [false, true, false]);
}

#[test]
fn an_interrupt_is_executed_between_two_of_the_programs_instructions() {
    let mut controller = loaded(&["NOP", "NOP", "NOP", "NOP"]);
    controller.resume(0);
    controller.generate_interrupt(assemble("SYN 5").unwrap(), 0);
    controller.run_until(1);
    assert!(controller.interface().external_flag);
    assert!(controller.boxes().output(5, 1));
    assert_eq!(pc1(&controller), 0);

    controller.generate_interrupt(assemble("SYF 5").unwrap(), 1);
    controller.run_until(20);
    assert!(!controller.interface().external_flag);
    assert_eq!(pc1(&controller), 1, "the program is owed a turn");
    controller.run_until(24);
    assert!(controller.interface().external_flag);
    assert!(!controller.boxes().output(5, 24));
}

#[test]
fn external_mode_reads_the_rom_back_and_returns() {
    let mut controller = loaded(&["JMP", "0", "1111", "2222"]);
    controller.resume(0);
    let mut now = 0;
    let mut supply = |controller: &mut Pdp14, how: fn(&mut Pdp14, Word12, u64), word: Word12| {
        how(controller, word, now);
        now += 50;
        controller.run_until(now);
        assert!(controller.interface().external_flag);
        controller.read_output(now).bits()
    };
    let [ees, jmp, trm, ler] = ["EES", "JMP", "TRM", "LER"].map(|name| assemble(name).unwrap());
    supply(&mut controller, Pdp14::generate_interrupt, ees);
    supply(&mut controller, Pdp14::load_and_execute, jmp);
    supply(&mut controller, Pdp14::load_and_execute, 2.into());
    for word in [0o1111, 0o2222] {
        assert_eq!(
            supply(&mut controller, Pdp14::generate_interrupt, trm),
            word
        );
    }
    assert!(controller.interface().external_mode);
    supply(&mut controller, Pdp14::load_and_execute, ler);
    assert!(!controller.interface().external_mode);
    assert_eq!(pc1(&controller), 0);
}

#[test]
fn the_symbolic_form_goes_both_ways() {
    for text in ["TXN 015", "JFF 377", "CLR", "JMS", "LER"] {
        assert_eq!(disassemble(assemble(text).unwrap()), text);
    }
    assert_eq!(
        [0o256, 0o6734, 0o303].map(|word| disassemble(Word12::new(word))),
        ["TRR PC2>OUTPUT", "SKE SPARE", "TRR DUMMY+1>SPARE"]
    );
}

/// Twelve tests, sets and jumps that stay among them, in a loop.
fn looping_program() -> impl Strategy<Value = Words> {
    let codes = vec![TYF, TYN, TXF, TXN, SYF, SYN, JFF, JFN, TYD];
    let word = (prop::sample::select(codes), 0..12u16).prop_map(|(code, number)| code + number);
    prop::collection::vec(word, 12).prop_map(|mut words| {
        words.extend([JMP, 0]);
        from_address_zero(words)
    })
}

pub fn from_address_zero(words: Vec<u16>) -> Words {
    let addresses = (0..).map(Word12::new);
    addresses.zip(words.into_iter().map(Word12::new)).collect()
}

/// Each is the time since the last, an input, and its new state.
fn input_changes() -> impl Strategy<Value = Vec<(u64, u8, bool)>> {
    prop::collection::vec((1..9000u64, 0..12u8, any::<bool>()), 6)
}

fn saved(controller: &Pdp14) -> Vec<u8> {
    bincode::serde::encode_to_vec(controller, bincode::config::standard()).unwrap()
}

proptest! {
    #![proptest_config(crate::tests::seeded(200))]

    #[test]
    fn skipping_idle_passes_is_exact(words in looping_program(), changes in input_changes()) {
        let mut fast = Pdp14::new(Boxes::new());
        for number in 0..3 {
            let delay = 1000 + 777 * u64::from(number);
            fast.boxes.fit(number, Circuit::Timer(delay));
        }
        fast.load(&words, 0);
        fast.resume(0);
        let mut plain = fast.clone();
        let mut now = 0;
        for (gap, input, on) in changes {
            now += gap;
            fast.set_input(input, on, now);
            fast.run_until(now);
            while plain.time() < now {
                plain.execute_next();
            }
            plain.boxes.set_input(input, on);
            prop_assert!(saved(&fast) == saved(&plain), "at {now}");
        }
    }

    #[test]
    fn rejoining_a_loop_after_the_computer_interrupts_is_exact(
        words in looping_program(),
        exchanges in proptest::collection::vec((0..4000u64, 0..8u16, 0..4u16, any::<bool>()), 40),
    ) {
        let mut fast = Pdp14::new(Boxes::new());
        fast.boxes.fit(0, Circuit::Timer(9000));
        fast.load(&words, 0);
        fast.resume(0);
        let mut plain = fast.clone();
        plain.is_plain = true;
        let mut now = 0;
        for (gap, kind, number, reads) in exchanges {
            // Mostly the questions TXD and TYD; sometimes SYF, SYN or a test.
            let word = match kind {
                0 => 0o3000,
                1 => 0o3400,
                2 => 0o2000,
                3..6 => 0o7000,
                _ => 0o7400,
            };
            now += gap;
            for controller in [&mut fast, &mut plain] {
                controller.generate_interrupt(Word12::new(word + number), now);
                if reads {
                    controller.read_output(now + gap / 2);
                }
                controller.run_until(now + gap);
            }
            now += gap;
            prop_assert!(saved(&fast) == saved(&plain), "at {now}");
        }
    }
}
