//! `br340 ctl`

use std::path::PathBuf;

use clap::Args;

use super::print;
use crate::host::control::{self, Request};
use crate::host::{Error, state_folder};

#[derive(Args)]
pub struct Options {
    /// The console's state folder
    #[arg(long, value_name = "DIR")]
    state: Option<PathBuf>,
    /// Its site's name or folder, if several consoles share the state folder
    #[arg(long, value_name = "NAME|DIR")]
    site: Option<String>,
    /// The command, such as: fault pump-trip. Quote it, or put -- first, if it has an option such as -m
    #[arg(required = true, allow_negative_numbers = true)]
    command: Vec<String>,
}

pub fn send(options: &Options) -> Result<(), Error> {
    let request = Request::new(&options.command)?;
    let folder = state_folder(options.state.as_deref())?;
    let answer = control::ask(&folder, options.site.as_deref(), &request)?;
    print(answer.into_result()?.lines()).map(drop)
}
