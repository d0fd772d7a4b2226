//! Why one value of a site's files is refused. The reader adds the file and the line.

use std::fmt::Display;

#[derive(Debug, thiserror::Error)]
pub enum Mistake {
    // Numbers and times.
    #[error("expected one of {0}")]
    NotAmong(String),
    #[error("expected {least} to {most}")]
    TimeOutOfRange { least: String, most: String },
    #[error("expected a number within {0:e} of zero")]
    NumberTooLarge(f64),
    #[error("this cannot be negative")]
    Negative,

    // Names and texts.
    #[error("a name is up to {max_length} letters, digits, hyphens and underscores")]
    NameSpelling { max_length: usize },
    #[error("this name is taken")]
    NameTaken,
    #[error("a tag is a letter, then letters, digits or hyphens, {max_length} at most")]
    TagSpelling { max_length: usize },
    #[error("{0} is the name of a register or another target; choose another tag")]
    TagReserved(String),
    #[error("this tag is taken")]
    TagTaken,
    #[error("{0} is a calculated point, and has no sensor")]
    Calculated(String),
    #[error("there is no {what} {tag}{hint}")]
    UnknownTag {
        what: &'static str,
        tag: String,
        hint: String,
    },
    #[error("the output writers cannot type {0:?}")]
    Untypable(char),
    #[error("this is typed, so it has at most {max_length} characters")]
    TooLongToType { max_length: usize },
    #[error("there is no {0}")]
    NoFile(String),

    // The computer and its points.
    #[error("expected a multiple of {block} from {least} to {most}")]
    MemorySize {
        block: usize,
        least: usize,
        most: usize,
    },
    #[error(r#"the only program is "standard"; leave this line out for a blank drum"#)]
    UnknownProgram,
    #[error("the standard program needs at least one point")]
    NoPoints,
    #[error("with {decimals} decimals a value lies within {largest} of zero")]
    TooManyDigits { decimals: usize, largest: f64 },

    // Signals and recordings.
    #[error(
        "a signal's name is a letter, then letters, digits, points, hyphens or underscores, \
         {max_length} at most"
    )]
    SignalSpelling { max_length: usize },
    #[error("there is already a signal {0}")]
    SignalTaken(String),
    #[error("{0} is a switch of the 340; choose another name")]
    SignalReserved(String),
    #[error("a site has at most {0} blocks")]
    TooManyBlocks(usize),
    #[error("expected a low limit and then a higher one")]
    LimitOrder,
    #[error("a block drives only a signal of the model; other blocks take it as their input")]
    NotOfTheModel,
    #[error("expected a gain for each of the {inputs} inputs")]
    GainCount { inputs: usize },
    #[error("this is later than the simulated clock can count")]
    PastEndOfTime,
    #[error("this is not later than the row before")]
    TimeNotRising,

    // Contacts.
    #[error(
        "expected X0-X377, Y0-Y376, I3.1-I77.28, O2.1-O37.28, L24-L26, or such as PI0004.0 or \
         PO0008.0"
    )]
    UnknownTerminal,
    #[error("a terminal of the PC20 is PI or PO and a bit from 0002.0 up, such as PI0004.0")]
    UnknownPc20Terminal,
    #[error("a PDP-14 input (X) may expect on, off, or the tag of a PDP-14 output")]
    CannotExpect,
    #[error("a timer runs from 10ms to 4min")]
    TimerRange,
    #[error("expected the tag of a PDP-14 output")]
    NotPdp14Output,

    // Analog outputs.
    #[error("expected a low and a high stop between {min} and {max}, the feedback point's range")]
    StopsOutOfRange { min: f64, max: f64 },
    #[error("expected the output at 4 mA and then a higher one at 20 mA")]
    DividerRange,
    #[error("a signal has this name, and set could not tell the two apart")]
    TagIsSignal,
    #[error("the 340 has at most {0} analog outputs of each kind")]
    TooManyOutputs(usize),

    // Counters.
    #[error(
        "expected up to {max_digits} scratchpad addresses from 0002 up, the units first, such as \
         \"0012-0015\""
    )]
    CounterAddresses { max_digits: usize },
    #[error("the input {0} is wired there")]
    AddressTaken(String),
    #[error("expected a group of the 340's contact inputs, from I3 to I77")]
    UnknownGroup,
    #[error("a counter takes a whole group, and {0} is in this one")]
    GroupTaken(String),

    // Faults.
    #[error("a fault has just one of signal, open, drift, stuck, machine, jam and garble")]
    NotOneEffect,
    #[error("a fault's value lies within a million of zero")]
    FaultValue,
    #[error("{0} is recorded; hold a sum of it, or use drift or open on its point")]
    FaultOnRecording(String),
    #[error("this fault needs at, the label or address of a word of core")]
    FaultNeedsAddress,

    /// The message of another layer: a parser, the plant, or whatever reads the files.
    #[error("{0}")]
    Other(String),
}

impl Mistake {
    pub(super) fn other(error: impl Display) -> Self {
        Self::Other(error.to_string())
    }
}
