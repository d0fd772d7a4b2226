//! `br340 site`

use std::path::PathBuf;

use clap::{Args, Subcommand};

use super::print;
use crate::host::Error;

#[derive(Args)]
pub struct Options {
    #[command(subcommand)]
    task: Task,
}

#[derive(Subcommand)]
enum Task {
    /// Report every mistake in a site's files
    Check {
        /// The site's folder
        dir: PathBuf,
    },
}

pub fn site(options: &Options) -> Result<(), Error> {
    match &options.task {
        Task::Check { dir } => {
            let station = super::fresh_station(&dir.to_string_lossy())?;
            print([format!("{}: {} points", station.site.name, station.site.points.len())]).map(drop)
        }
    }
}
