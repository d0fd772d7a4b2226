//! The maintenance panel: its keys, and the commands that its switches give.

mod draw;
mod toggles;
mod words;

use strum::VariantArray;

use super::{PaneSpec, opposite};
use crate::cpu340::Stop;
use crate::host::Context;
use crate::installation::Installation;
use crate::subsystems::registers::Register;
use crate::ui::keys::{
    BACKSPACE, Binding, ENTER, Key, Keys, LEFT_RIGHT, OCTAL_DIGITS, SPACE, UP_DOWN, cycle,
};
use crate::ui::view::View;

pub static PANE: PaneSpec = PaneSpec {
    title: "Maintenance panel",
    about: "toggle words into core, and run the 340",
    keys: KEYS,
    note: Some(note),
    draw: draw::draw,
};

static KEYS: &[Binding] = &[
    OCTAL_DIGITS
        .calls(words::type_digit)
        .keeping_entry()
        .hint("set")
        .help("Type the row in octal; further along the row, a digit sets three toggles"),
    UP_DOWN
        .calls(words::change_row)
        .hint("row")
        .help("DATA or CORE ADDRESS toggles"),
    Keys::chars("s")
        .calls(|_, context, _| Some(Switch::Store.command(context.installation)))
        .hint("store/read")
        .help("Switch between STORE and NON-STORE, which only reads"),
    Keys::chars("c")
        .runs("press cycle")
        .hint("cycle")
        .help("CYCLE: store the data at the address, or read that cell into F"),
    ENTER
        .calls(words::store_and_move_on)
        .hint("store next")
        .help("Store, and move to the next address; on ADDRESS, go to DATA"),
    Keys::chars("n")
        .calls(words::read_next)
        .hint("read next")
        .help("Move to the next address, and read it into F"),
    BACKSPACE
        .calls(words::take_back_digit)
        .keeping_entry()
        .hint("erase")
        .help("Delete a digit; Esc starts the number again"),
    SPACE
        .calls(words::flip_toggle)
        .hint("flip")
        .help("Flip one toggle"),
    LEFT_RIGHT
        .calls(words::next_toggle)
        .hint("toggle")
        .help("Next toggle of the row"),
    Keys::chars("h")
        .runs("press stop")
        .hint("stop")
        .help("STOP"),
    Keys::chars("g")
        .runs("press resume")
        .hint("resume")
        .help("RESUME at the next instruction"),
    Keys::chars("i")
        .runs("press step")
        .hint("step")
        .help("STEP"),
    Keys::chars("I")
        .calls(|_, context, _| Some(Switch::Step.command(context.installation)))
        .hint("step by")
        .help("Step by instruction, memory cycle, clock time or branch"),
    Keys::chars("eE")
        .labelled("e E")
        .calls(turn_register_selection)
        .hint("register")
        .help("Select the next or previous register (REGISTER SELECTION)"),
    Keys::chars("O")
        .runs("press start")
        .help("START at the origin, which boots from the drum"),
    Keys::chars("A")
        .runs("press aux-start")
        .help("AUX START, at the auxiliary origin"),
    Keys::chars("L")
        .runs("press enter-loader")
        .help("ENTER LOADER: stop, and load the bootstrap"),
    Keys::chars("x")
        .runs("press parity-reset")
        .help("PARITY RESET"),
    Keys::chars("X")
        .calls(|_, context, _| Some(Switch::ParityStop.command(context.installation)))
        .help("PARITY STOP on or off"),
    Keys::chars("R")
        .calls(|_, context, _| Some(Switch::REqualsCas.command(context.installation)))
        .help("R = CAS: stop at the CORE ADDRESS toggles"),
    Keys::chars("N")
        .calls(|_, context, _| Some(Switch::IncrementN.command(context.installation)))
        .help("INCREMENT N; when it is off, one instruction repeats"),
    Keys::chars("T")
        .calls(|_, context, _| Some(Switch::Interrupts.command(context.installation)))
        .help("The INTERRUPT toggles: normal, off or continuous"),
    Keys::chars("P")
        .calls(|_, context, _| Some(Switch::PowerOn.command(context.installation)))
        .help("POWER ON MODE: restart or stop"),
];

/// The switches that one key or click moves to their next position.
#[derive(Clone, Copy)]
enum Switch {
    Store,
    ParityStop,
    REqualsCas,
    IncrementN,
    Step,
    Interrupts,
    PowerOn,
}

impl Switch {
    /// The command that moves the switch to its next position.
    fn command(self, installation: &Installation) -> String {
        let panel = &installation.io.maintenance;
        let interrupt_mode = installation.io.interrupts.mode;
        let (name, position) = match self {
            Self::Store => ("store", opposite(panel.store)),
            Self::ParityStop => ("parity-stop", opposite(panel.parity_stop)),
            Self::REqualsCas => ("cas", opposite(panel.r_equals_cas)),
            Self::IncrementN => ("increment-n", opposite(panel.increment_n)),
            Self::Step => ("step", next_position(panel.step)),
            Self::Interrupts => ("interrupts", next_position(interrupt_mode)),
            Self::PowerOn => ("power-on", power_on_mode(!panel.auto_restart)),
        };
        format!("set {name} {position}")
    }
}

fn power_on_mode(auto_restart: bool) -> &'static str {
    if auto_restart { "restart" } else { "stop" }
}

/// The name of the position after a switch's own.
fn next_position<T: VariantArray + Copy + PartialEq + Into<&'static str>>(
    current: T,
) -> &'static str {
    cycle(T::VARIANTS, current, 1).into()
}

/// The command that turns REGISTER SELECTION `by` places.
fn select_register_command(installation: &Installation, by: isize) -> String {
    let positions: Vec<Register> = Register::selectable().collect();
    let register = cycle(&positions, installation.selected_register(), by);
    format!("set register {}", register.name())
}

fn turn_register_selection(_: &mut View, context: &Context<'_>, key: Key) -> Option<String> {
    let by = if key == Key::Char('e') { 1 } else { -1 };
    Some(select_register_command(context.installation, by))
}

fn note(_: &View, installation: &Installation) -> String {
    let Some(stop) = installation.cpu.stop_reason() else {
        return "running".into();
    };
    if installation.io.maintenance.power_failed {
        return "no power".into();
    }
    if stop == Stop::PowerFailure {
        return "stopped, and the power is back".into();
    }
    let address = installation.cpu.n;
    match installation.io.maintenance.part_stepped {
        0 => format!("stopped: {stop}"),
        time => format!("stopped {time} us into the instruction at {address}"),
    }
}
