//! The command table, which drives parsing, help and completion.

use super::words::Words;
use super::{CommandError, WrittenCommand, arguments, export, help, log, trend};

pub(super) type Parsed = Result<WrittenCommand, CommandError>;

pub struct Verb {
    pub name: &'static str,
    pub arguments: &'static str,
    pub about: &'static str,
    pub(super) parse: fn(&mut Words<'_>) -> Parsed,
    /// What `help` adds to the usage.
    pub(super) details: fn() -> Vec<String>,
}

impl Verb {
    pub fn usage(&self) -> String {
        let usage = format!("{} {}", self.name, self.arguments);
        usage.trim_end().into()
    }
}

pub fn named(name: &str) -> Option<&'static Verb> {
    let lower = name.to_ascii_lowercase();
    let full_name = match lower.as_str() {
        "e" => "examine",
        "d" => "deposit",
        "q" | "exit" => "quit",
        other => other,
    };
    VERBS.iter().find(|verb| verb.name == full_name)
}

pub static VERBS: &[Verb] = &[
    Verb {
        name: "examine",
        arguments: "[-m] TARGET...",
        about: "Print a target or a range; -m adds the mnemonic form",
        parse: arguments::examine,
        details: help::targets,
    },
    Verb {
        name: "deposit",
        arguments: "[-m] TARGET VALUE",
        about: "Set a target; -m takes an instruction",
        parse: arguments::deposit,
        details: help::targets,
    },
    Verb {
        name: "assert",
        arguments: "TARGET VALUE",
        about: "Fail unless the target has that value",
        parse: arguments::assert,
        details: help::targets,
    },
    Verb {
        name: "go",
        arguments: "[p14|pc20] [ADDRESS]",
        about: "Start the 340, or a controller",
        parse: arguments::go,
        details: Vec::new,
    },
    Verb {
        name: "halt",
        arguments: "[p14|pc20]",
        about: "Stop the 340, or a controller",
        parse: arguments::halt,
        details: Vec::new,
    },
    Verb {
        name: "step",
        arguments: "[p14|pc20] [N]",
        about: "Execute N instructions and stop",
        parse: arguments::step,
        details: Vec::new,
    },
    Verb {
        name: "cycle",
        arguments: "pc20 [N]",
        about: "Run N whole cycles of the PC20 and stop",
        parse: arguments::cycle,
        details: Vec::new,
    },
    Verb {
        name: "pu20",
        arguments: "KEY... | dump [-f] FILE | load|verify FILE",
        about: "Operate the PC20's programming unit",
        parse: arguments::pu20,
        details: help::pu20_keys,
    },
    Verb {
        name: "break",
        arguments: "ADDRESS",
        about: "Stop before executing that address",
        parse: arguments::breakpoint,
        details: Vec::new,
    },
    Verb {
        name: "watch",
        arguments: "ADDRESS",
        about: "Stop after a write to that address",
        parse: arguments::watch,
        details: Vec::new,
    },
    Verb {
        name: "nobreak",
        arguments: "[ADDRESS]",
        about: "Remove one or all breakpoints and watches",
        parse: arguments::nobreak,
        details: Vec::new,
    },
    Verb {
        name: "wait",
        arguments: "DURATION | stop [DURATION]",
        about: "Wait that long, or until the 340 stops (1h at most by default)",
        parse: arguments::wait,
        details: help::durations,
    },
    Verb {
        name: "expect",
        arguments: "\"TEXT\" [within DURATION]",
        about: "Wait for a typed line with that text (1min at most by default)",
        parse: arguments::expect,
        details: help::durations,
    },
    Verb {
        name: "set",
        arguments: "SWITCH VALUE",
        about: "Set a thumbwheel or a panel switch",
        parse: arguments::set,
        details: help::switches,
    },
    Verb {
        name: "press",
        arguments: "BUTTON",
        about: "Press a button on a panel or in the field",
        parse: arguments::press,
        details: help::buttons,
    },
    Verb {
        name: "type",
        arguments: "TEXT",
        about: "Type a line on the input keyboard",
        parse: arguments::type_line,
        details: help::action_words,
    },
    Verb {
        name: "force",
        arguments: "TAG VALUE",
        about: "Override what a sensor or a contact reports",
        parse: arguments::force,
        details: Vec::new,
    },
    Verb {
        name: "release",
        arguments: "TAG | all",
        about: "End an override",
        parse: arguments::release,
        details: Vec::new,
    },
    Verb {
        name: "fault",
        arguments: "NAME",
        about: "Start a malfunction; show faults lists them",
        parse: arguments::fault,
        details: Vec::new,
    },
    Verb {
        name: "clear",
        arguments: "NAME | all",
        about: "End a malfunction",
        parse: arguments::clear,
        details: Vec::new,
    },
    Verb {
        name: "repair",
        arguments: "TAG",
        about: "Repair a sensor or a switch, if it is faulty",
        parse: arguments::repair,
        details: Vec::new,
    },
    Verb {
        name: "load",
        arguments: "[job|p14|pc20] FILE|-e [at ADDRESS]",
        about: "Load source, a tape, or with -e the editor's text",
        parse: arguments::load,
        details: Vec::new,
    },
    Verb {
        name: "attach",
        arguments: "[-n|-r] DEVICE FILE",
        about: "Attach a file to a device; -n empties it, -r is read-only",
        parse: arguments::attach,
        details: help::devices,
    },
    Verb {
        name: "detach",
        arguments: "DEVICE | all",
        about: "Detach a device's file",
        parse: arguments::detach,
        details: help::devices,
    },
    Verb {
        name: "edit",
        arguments: "[-f] [FILE|p14|pc20]",
        about: "Open the editor; -f discards unsaved changes",
        parse: arguments::edit,
        details: Vec::new,
    },
    Verb {
        name: "why",
        arguments: "OUTPUT",
        about: "Name the contacts that keep a PDP-14 output off",
        parse: arguments::why,
        details: Vec::new,
    },
    Verb {
        name: "link",
        arguments: "WORD [WORD]",
        about: "Send one serial link command to the PDP-14",
        parse: arguments::link,
        details: Vec::new,
    },
    Verb {
        name: "write",
        arguments: "[-f] [FILE]",
        about: "Write the editor's text to its file; -f replaces any file",
        parse: arguments::write,
        details: Vec::new,
    },
    Verb {
        name: "save",
        arguments: "[-f] FILE",
        about: "Save the whole simulation; -f replaces any file",
        parse: arguments::save,
        details: Vec::new,
    },
    Verb {
        name: "restore",
        arguments: "FILE",
        about: "Restore a saved simulation",
        parse: arguments::restore,
        details: Vec::new,
    },
    Verb {
        name: "rewind",
        arguments: "DURATION | mistake",
        about: "Go back that far, or to before a drill's last mistake",
        parse: arguments::rewind,
        details: Vec::new,
    },
    Verb {
        name: "drill",
        arguments: "NAME [guided|exam|demo] [SEED] | end | leave",
        about: "Start a drill, end it now, or return to the plant",
        parse: arguments::drill,
        details: Vec::new,
    },
    Verb {
        name: "hint",
        arguments: "",
        about: "Give the hint for the drill's current step",
        parse: arguments::hint,
        details: Vec::new,
    },
    Verb {
        name: "debrief",
        arguments: "[[-f] FILE]",
        about: "Print the drill's debrief, or save it as .html, .md or .json",
        parse: arguments::debrief,
        details: Vec::new,
    },
    Verb {
        name: "show",
        arguments: "TABLE",
        about: "Print a table, or the alarm-report",
        parse: arguments::show,
        details: help::tables,
    },
    Verb {
        name: "export",
        arguments: "[-f] KIND FILE [TAG...]",
        about: "Write alarms, trends or alarm-report as CSV",
        parse: export::parse,
        details: help::exports,
    },
    Verb {
        name: "log",
        arguments: "[find TEXT | day DATE | ...]",
        about: "Show, scroll or search the console's log",
        parse: log::parse,
        details: help::log_words,
    },
    Verb {
        name: "trend",
        arguments: "pens [TAG...] | span DURATION",
        about: "Choose the trend chart's points, or its span",
        parse: trend::parse,
        details: help::trend_words,
    },
    Verb {
        name: "page",
        arguments: "NAME",
        about: "Go to a page of the console",
        parse: arguments::page,
        details: help::pages,
    },
    Verb {
        name: "speed",
        arguments: "N | max",
        about: "Run at N times real time",
        parse: arguments::speed,
        details: Vec::new,
    },
    Verb {
        name: "pause",
        arguments: "",
        about: "Pause or resume the simulated clock",
        parse: arguments::pause,
        details: Vec::new,
    },
    Verb {
        name: "keep-running",
        arguments: "[on|off]",
        about: "Keep the plant running after the last console quits",
        parse: arguments::keep_running,
        details: Vec::new,
    },
    Verb {
        name: "say",
        arguments: "TEXT",
        about: "Show a message on every connected console",
        parse: arguments::say,
        details: Vec::new,
    },
    Verb {
        name: "do",
        arguments: "FILE",
        about: "Run the commands in a file",
        parse: arguments::script,
        details: Vec::new,
    },
    Verb {
        name: "echo",
        arguments: "TEXT",
        about: "Print the text",
        parse: arguments::echo,
        details: Vec::new,
    },
    Verb {
        name: "help",
        arguments: "[COMMAND]",
        about: "List the commands, or explain one",
        parse: arguments::help,
        details: Vec::new,
    },
    Verb {
        name: "quit",
        arguments: "",
        about: "End the script, or save and quit the console",
        parse: arguments::quit,
        details: Vec::new,
    },
];
