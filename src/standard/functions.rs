//! The operator's functions, as the screen's function matrix names them.
//!
//! The 340's own table is in `images/standard/requests.s340`, and a test checks that they agree.

pub struct Function {
    pub code: u8,
    /// What is engraved on its square.
    pub name: &'static str,
    /// A line on how it reads the thumbwheels.
    pub usage: &'static str,
}

/// In order of code.
pub const FUNCTIONS: &[Function] = &[
    Function {
        code: 11,
        name: "TREND DISP",
        usage: "S31-36 point. S21: 1 scan, 2 fresh, 3 volts",
    },
    Function {
        code: 12,
        name: "TREND LOG",
        usage: "S31-36 first point. Every 5 min for an hour",
    },
    Function {
        code: 13,
        name: "TREND PT",
        usage: "S31-36 point. S21-22 count, or place to add",
    },
    Function {
        code: 14,
        name: "LINEUP",
        usage: "Lines up the set points, ready to CONNECT",
    },
    Function {
        code: 15,
        name: "PRINT PT",
        usage: "S31-36 point. Types it with its limits",
    },
    Function {
        code: 16,
        name: "SET POINT",
        usage: "S31-36 station. S21-26 value, without its point",
    },
    Function {
        code: 17,
        name: "DIVIDER",
        usage: "S31-36 divider. S21-26 from 0 to 255",
    },
    Function {
        code: 21,
        name: "TIME",
        usage: "Shows the time of day",
    },
    Function {
        code: 22,
        name: "DEMAND LOG",
        usage: "Types every point on writer 2",
    },
    Function {
        code: 23,
        name: "ALARM SUM",
        usage: "Types whatever is in alarm",
    },
    Function {
        code: 24,
        name: "LIMITS LOG",
        usage: "Types the points out of limits this hour",
    },
    Function {
        code: 25,
        name: "P14 STATUS",
        usage: "Types the PDP-14's monitored outputs",
    },
    Function {
        code: 26,
        name: "TRIP RESET",
        usage: "Asks the PDP-14 to reset its trip",
    },
    Function {
        code: 27,
        name: "P14 INPUTS",
        usage: "Checks the PDP-14's inputs",
    },
    Function {
        code: 31,
        name: "MEM DISP",
        usage: "S31-36 address. S21: 1 decimal, 2-4 octal",
    },
    Function {
        code: 32,
        name: "MEM PRNT",
        usage: "S31-36 address. S21-22 how many words",
    },
    Function {
        code: 33,
        name: "ENTER",
        usage: "S31-36 address. S21-26 a decimal number",
    },
    Function {
        code: 34,
        name: "SET TIME",
        usage: "S21-26 hours, minutes and seconds",
    },
    Function {
        code: 35,
        name: "HI LIMIT",
        usage: "S31-36 point. S21-26 limit. CANCEL shows it",
    },
    Function {
        code: 36,
        name: "LO LIMIT",
        usage: "S31-36 point. S21-26 limit. CANCEL shows it",
    },
    Function {
        code: 37,
        name: "OFF SCAN",
        usage: "S31-36 point. CANCEL puts it back on scan",
    },
    Function {
        code: 41,
        name: "CPU",
        usage: "Tests the processor",
    },
    Function {
        code: 42,
        name: "CORE",
        usage: "Tests core",
    },
    Function {
        code: 43,
        name: "DRUM",
        usage: "Tests the drum",
    },
    Function {
        code: 44,
        name: "I/O",
        usage: "Tests the relays, clock and converter",
    },
    Function {
        code: 45,
        name: "ROM",
        usage: "Reads the PDP-14's ROM back, and checks it",
    },
    Function {
        code: 46,
        name: "ROM LS",
        usage: "S31-36 ROM address. S21-22 how many words",
    },
    Function {
        code: 51,
        name: "SHELVE",
        usage: "S31-36 point. S21-26 minutes. CANCEL ends it",
    },
    Function {
        code: 52,
        name: "SHELF",
        usage: "Types the points that are shelved",
    },
];

/// Those of a site that has functional programs, beside each program's own.
pub const PROGRAM_FUNCTIONS: &[Function] = &[
    Function {
        code: 53,
        name: "RUN PROG",
        usage: "S31-36 program. Runs it now. CANCEL stops it",
    },
    Function {
        code: 54,
        name: "STOP PROG",
        usage: "S31-36 program. 53 starts it again",
    },
    Function {
        code: 55,
        name: "PERIOD",
        usage: "S31-36 program. S21-26 hours, minutes, seconds",
    },
    Function {
        code: 56,
        name: "PRIORITY",
        usage: "S31-36 program. S21-26 from 1, most urgent",
    },
];

/// Of the function that starts a fast scan, whose code is the site's choice.
pub const FAST_SCAN_NAME: &str = "FAST SCAN";
pub const FAST_SCAN_USAGE: &str = "A minute of it, to tape. CANCEL ends it";
