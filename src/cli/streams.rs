//! Standard input, output and error, as every subcommand uses them.

use std::io::{self, BufRead, Read, Write};

use super::progress;
use crate::host::{Error, Output, files};
use crate::text::{MAX_FILE_BYTES, decode, encoding_guess, printable, wide_encoding};

/// Prints what a seat has to say. False if the reader has closed the pipe.
pub fn print_outputs(outputs: Vec<Output>) -> Result<bool, Error> {
    for output in outputs {
        if let Output::Remark(text) | Output::Warning(text) | Output::Message(text) = output {
            remark(&text);
        } else if !print(output.lines())? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// One line; or everything, if it is UTF-16, where a line does not end at one byte. `None` at the
/// end.
pub fn next_input(input: &mut impl BufRead) -> Result<Option<String>, Error> {
    let bytes = next_bytes(input).map_err(unreadable_input)?;
    if bytes.is_empty() {
        return Ok(None);
    }
    if let Some(guess) = encoding_guess(&bytes) {
        remark(&format!("standard input: {guess}"));
    }
    Ok(Some(decode(&bytes)))
}

fn next_bytes(input: &mut impl BufRead) -> io::Result<Vec<u8>> {
    if wide_encoding(input.fill_buf()?).is_some() {
        return files::read_all(input, MAX_FILE_BYTES);
    }
    let mut line = Vec::new();
    input.take(MAX_FILE_BYTES).read_until(b'\n', &mut line)?;
    if line.contains(&0) || line.len() as u64 == MAX_FILE_BYTES {
        return Err(io::Error::other("it is not text"));
    }
    Ok(line)
}

pub fn all_input() -> Result<Vec<u8>, Error> {
    files::read_all(io::stdin(), MAX_FILE_BYTES).map_err(unreadable_input)
}

fn unreadable_input(error: io::Error) -> Error {
    Error::wrong(format!(
        "cannot read standard input: {}",
        files::reason(&error)
    ))
}

/// Unlike `eprintln!`, this does not panic when the terminal has gone.
pub fn remark(text: &str) {
    progress::clear();
    let lines: Vec<String> = text.split('\n').map(shortened).collect();
    _ = writeln!(io::stderr(), "br340: {}", printable(&lines.join("\n")));
}

/// A remark may quote a word that is a whole file long. Its two ends say the place and the cause.
fn shortened(line: &str) -> String {
    const KEPT_BYTES: usize = 1000;
    if line.len() <= 4 * KEPT_BYTES {
        return line.into();
    }
    let boundary = |from: usize| {
        (from..)
            .find(|&at| line.is_char_boundary(at))
            .unwrap_or(from)
    };
    let head = &line[..boundary(KEPT_BYTES)];
    let tail = &line[boundary(line.len() - KEPT_BYTES)..];
    format!("{head} ... {tail}")
}

/// Prints lines. False if the reader has closed the pipe, which ends a command quietly.
pub fn print<S: AsRef<str>>(lines: impl IntoIterator<Item = S>) -> Result<bool, Error> {
    let text: String = lines
        .into_iter()
        .map(|line| printable(line.as_ref()) + "\n")
        .collect();
    if !text.is_empty() {
        progress::clear_for_output();
    }
    match io::stdout().write_all(text.as_bytes()) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
        Err(error) => Err(Error::wrong(format!(
            "cannot write to standard output: {}",
            files::reason(&error)
        ))),
    }
}
