//! The data display's large characters, three columns by three rows.

const ORDER: &str = "0123456789+-RG";
const DRAWN: [&str; 3] = [
    "┏━┓ ╻ ╺━┓╺━┓╻ ╻┏━╸┏━╸╺━┓┏━┓┏━┓ ╻          ",
    "┃ ┃ ┃ ┏━┛ ━┫┗━┫┗━┓┣━┓  ┃┣━┫┗━┫╺╋╸╺━╸ ●  ○ ",
    "┗━┛ ╹ ┗━╸╺━┛  ╹╺━┛┗━┛  ╹┗━┛╺━┛ ╹          ",
];
const ASCII: [&str; 3] = [
    " _     _  _     _  _  _  _  _             ",
    "| |  | _| _||_||_ |_   ||_||_| +  -  *  o ",
    "|_|  ||_  _|  | _||_|  ||_| _|            ",
];

pub fn row(character: char, row: usize, ascii: bool) -> String {
    let font = if ascii { ASCII } else { DRAWN };
    ORDER.find(character).map_or("   ".into(), |place| font[row].chars().skip(3 * place).take(3).collect())
}
