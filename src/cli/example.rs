//! `br340 example`

use clap::Args;

use super::print;
use crate::host::{Error, sites};
use crate::lang::library;
use crate::standard;
use crate::text::{closest_or, columns};

#[derive(Args)]
pub struct Options {
    /// The example to print; omit it to list them
    name: Option<String>,
    /// The site whose addresses assembler.s340 is to use
    #[arg(long, value_name = "NAME|DIR", default_value = "reactor")]
    site: String,
}

/// This one is put together for a site when it is asked for.
const ASSEMBLER: &str = "assembler.s340";
const ASSEMBLER_HEADING: &str = "; The 340's own assembler, which can assemble itself.";

struct Example {
    name: String,
    text: String,
}

impl Example {
    fn summary(&self) -> &str {
        if self.name.ends_with(".dat") {
            return "Data cards";
        }
        // Each program opens with a comment, whose mark is its first character.
        let comment = self.text.lines().next().unwrap_or_default().trim();
        comment.get(1..).unwrap_or_default().trim()
    }
}

fn examples() -> Vec<Example> {
    let assembler = Example {
        name: ASSEMBLER.into(),
        text: ASSEMBLER_HEADING.into(),
    };
    library::files("examples")
        .into_iter()
        .map(|path| Example {
            name: path.replacen("examples/", "", 1),
            text: library::image(&path).unwrap_or_default(),
        })
        .chain([assembler])
        .collect()
}

fn assembler_source(site_name: &str) -> Result<String, Error> {
    let site = sites::site(site_name)?;
    let deck = standard::assembler_deck(&site)?;
    let why = format!("{site_name} has no programmer's station, and so no assembler");
    let deck = deck.ok_or(Error::wrong(why))?;
    Ok(format!("{ASSEMBLER_HEADING}\n{deck}"))
}

pub fn example(options: &Options) -> Result<(), Error> {
    let examples = examples();
    let Some(wanted) = &options.name else {
        let row = |example: &Example| vec![example.name.clone(), example.summary().into()];
        return print(columns(examples.iter().map(row).collect())).map(drop);
    };
    let is_wanted = |example: &&Example| example.name.eq_ignore_ascii_case(wanted);
    let Some(example) = examples.iter().find(is_wanted) else {
        let names = examples.iter().map(|example| &example.name);
        let hint = closest_or(wanted, names, "br340 example lists them");
        return Err(Error::wrong(format!(
            "there is no example {wanted:?}{hint}"
        )));
    };
    if example.name == ASSEMBLER {
        return print(assembler_source(&options.site)?.lines()).map(drop);
    }
    print(example.text.lines()).map(drop)
}
