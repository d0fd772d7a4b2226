//! `br340`, with no subcommand.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use clap::Args;

use super::SiteOption;
use crate::host::{Error, Store};
use crate::station::command::Speed;
use crate::ui::{self, Theme};

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    site: SiteOption,
    /// Boot the site afresh; the saved state is kept aside
    #[arg(long)]
    fresh: bool,
    /// Draw with ASCII characters only
    #[arg(long)]
    ascii: bool,
    /// Run at N times real time, or as fast as the host can
    #[arg(long, value_name = "N|max")]
    speed: Option<Speed>,
    /// Keep saved states in this folder
    #[arg(long, value_name = "DIR")]
    state: Option<PathBuf>,
}

pub fn open(options: &Options) -> Result<(), Error> {
    if !io::stdin().is_terminal() || !io::stdout().is_terminal() {
        return Err(Error::wrong("the console needs a terminal; over SSH use ssh -t, and for a script use br340 run"));
    }
    let link = options.site.serve_link()?;
    let opened = Store::open(options.state.as_deref(), &options.site.site, options.fresh).map_err(Error::wrong)?;
    // The screen goes when the console closes, so what matters is also left on the terminal.
    opened.warnings.iter().for_each(|warning| super::remark(warning));
    ui::run(opened, Theme::for_environment(options.ascii), options.speed, link).map_err(Error::wrong)
}
