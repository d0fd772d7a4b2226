//! The standard program: assembling it for a site, and reading its tables for the screen.
//!
//! The program itself is 340 source, in `images/standard/`. Nothing here decides an alarm or types a line.

mod tables;
mod view;

pub use view::{Alarm, Condition, View};

use super::Site;
use super::site::{SETTINGS_FILE, image};
use crate::lang::asm340::{self, Assembly, Includes};
use crate::lang::{Diagnostic, Diagnostics};

/// What is engraved on the function matrix, and how each function reads the thumbwheels.
pub const FUNCTIONS: [(u8, &str, &str); 4] = [
    (11, "TREND DISP", "S31-36 point. S21: 1 scan, 2 fresh, 3 volts"),
    (14, "LINEUP", "Lines up the set points, ready to CONNECT"),
    (21, "TIME", "Shows the time of day"),
    (22, "DEMAND LOG", "Types every point on writer 2"),
];

struct Sources<'a>(&'a Site);

impl Includes for Sources<'_> {
    fn open(&mut self, _from: &str, name: &str) -> Result<(String, String), String> {
        let text = match name {
            "site.s340" => tables::sizes(self.0),
            "tables.s340" => tables::tables(self.0),
            _ => image(&format!("standard/{name}"))?,
        };
        Ok((name.into(), text))
    }
}

pub fn assemble(site: &Site) -> Result<Assembly, Diagnostics> {
    let too_large = || {
        let why = format!(
            "the standard program and {} points do not fit in {} words of core",
            site.points.len(),
            site.core_words
        );
        let text = &site.files[SETTINGS_FILE];
        let at = text.find("core").unwrap_or(0);
        Diagnostics::from(Diagnostic::within(SETTINGS_FILE, text, at..at + "core".len(), why))
    };
    let assembly = asm340::assemble("standard", r#"INCLUDE "main.s340""#, &mut Sources(site));
    let assembly = assembly.map_err(|errors| {
        if errors.0.iter().any(|e| e.message.contains("runs past")) { too_large() } else { errors }
    })?;
    let dedicated = tables::core_top(site) - 0o600;
    if assembly.program.words.iter().any(|placed| placed.address.index() >= dedicated) {
        return Err(too_large());
    }
    Ok(assembly)
}
