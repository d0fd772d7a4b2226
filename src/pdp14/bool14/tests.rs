use proptest::prelude::*;

use super::compile;
use crate::pdp14::{Boxes, Pdp14, disassemble};

fn listing(source: &str) -> String {
    let words = compile("t", source).unwrap().into_iter().filter(|(_, word)| word.bits() != 0);
    words.map(|(address, word)| format!("{:o} {}", address.bits(), disassemble(word))).collect::<Vec<_>>().join(", ")
}

#[test]
fn neighbouring_tests_share_a_jump() {
    assert_eq!(
        listing("y3 = x1*/x2 + y3 $ carried on\n + X4\n.ENDN"),
        "0 TXF 001, 1 TXN 002, 2 JFF 010, 3 TYN 003, 4 TXN 004, 5 JFN 010, 6 SYF 003, 7 SKP, 10 SYN 003"
    );
}

#[test]
fn an_equation_never_crosses_a_page() {
    assert_eq!(
        listing(".LOC 374\n/Y1 = X1\n.END 374"),
        "400 TXN 001, 401 JFN 004, 402 SYN 001, 403 SKP, 404 SYF 001, 405 JMP, 406 TRR HALT+1>PC1"
    );
}

#[test]
fn a_monitored_output_reports_each_change_once() {
    let mut controller = Pdp14::new(Boxes::new());
    controller.load(&compile("t", ".MFN 1001, 3001\nY1 = X1\n.MN\nY2 = X2\n.END").unwrap(), 0);
    controller.resume(0);
    let reports = (1..).zip([(1, true), (1, true), (2, true), (2, false), (1, false)]).map(|(step, (input, on))| {
        controller.set_input(input, on, step * 1000);
        controller.run_until(step * 1000 + 900);
        controller.interface().output_flag.then(|| controller.read_output(step * 1000 + 900).bits())
    });
    assert_eq!(reports.collect::<Vec<_>>(), [Some(0o3001), None, Some(0o2402), None, Some(0o1001)]);
}

#[test]
fn each_error_has_its_number_and_its_line() {
    let many: String = (0..65).map(|number| format!("Z{number} = X1\n")).collect();
    let wrong = [
        "Y5 = X",
        "Y5 = X8",
        "Y400 = X1",
        "/X1 = X2",
        "Y1 X2",
        "Y1 = (X1]",
        "Y1 = /3",
        "Y1 = (+X1)",
        "Y1 = X1 * *",
        "Y1 = +",
        "Y1 = X1 X2",
        "Y1 = (X1) X2",
        "Z1 = X1\nZ2 = Z1",
        "R4",
        "Y1 = X1)",
        "Y1 = (X1",
        ".STOP",
        ".LO#",
        ".",
        "Y1 = X1\n.LOC 5",
        "Y1 = X1\nZ1 = X1",
        "Z1 = X1\nZ1 = X2",
        many.trim(),
        "R1: X1 = X2",
    ];
    for (number, source) in (1..).zip(wrong) {
        let errors = compile("t", &format!("{source}\n.END")).unwrap_err().0;
        assert_eq!(errors.len(), 1, "{source}");
        assert!(
            errors[0].summary().starts_with(&format!("t:{}: E{number:03}", source.lines().count())),
            "{}",
            errors[0].summary()
        );
    }
}

#[test]
fn what_cannot_fit_or_never_ends_is_refused() {
    let long = format!("Y1 = X1{}\n.END", " + X1".repeat(300));
    let deep = format!("Y1 = {}X1\n.END", "(".repeat(5000));
    for (source, why) in
        [(&*long, "a page holds"), (&*deep, "nest"), (".LOC 7775\nY1 = X1\n.ENDN", "ROM ends"), ("Y1 = X1", "no .END")]
    {
        assert!(compile("t", source).unwrap_err().0[0].message.contains(why), "{why}");
    }
}

/// An expression over X0 to X3 and Z1, which is X0 + X1, with its truth table.
fn expression() -> impl Strategy<Value = (String, u16)> {
    let leaves = [("X0", 0xaaaa), ("X1", 0xcccc), ("X2", 0xf0f0), ("X3", 0xff00), ("Z1", 0xeeee)];
    let leaves: Vec<(String, u16)> =
        leaves.iter().flat_map(|&(name, table)| [(name.into(), table), (format!("/{name}"), !table)]).collect();
    prop::sample::select(leaves).prop_recursive(4, 24, 2, |inner| {
        (inner.clone(), inner, 0..4).prop_map(|((a, left), (b, right), form)| match form {
            0 => (format!("{a}*{b}"), left & right),
            1 => (format!("({a}+{b})"), left | right),
            2 => (format!("/[{a}*{b}]"), !(left & right)),
            _ => (format!("/({a}+{b})"), !(left | right)),
        })
    })
}

proptest! {
    #![proptest_config(crate::seeded(200))]

    #[test]
    fn compiled_equations_equal_their_truth_tables((text, table) in expression()) {
        let mut controller = Pdp14::new(Boxes::new());
        controller.load(&compile("t", &format!("Z1 = X0 + X1\nY1 = {text}\n.MFN\n/Y2 = {text}\n.END")).unwrap(), 0);
        controller.resume(0);
        for row in 0..16 {
            (0..4).for_each(|input| controller.set_input(input, row >> input & 1 == 1, row * 20_000));
            controller.run_until(row * 20_000 + 19_000);
            let wanted = table >> row & 1 == 1;
            prop_assert_eq!([1, 2].map(|output| controller.boxes().output(output, u64::MAX)), [wanted, !wanted]);
        }
    }
}
