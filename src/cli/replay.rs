//! `br340 replay`

use std::path::PathBuf;

use clap::Args;

use super::console::ScreenOptions;
use super::progress::Progress;
use super::{print, print_outputs, remark, seat};
use crate::host::{Error, Output, Runtime, Seat};
use crate::ui::server::Opening;

#[derive(Args)]
pub struct Options {
    /// A journal written by --record
    journal: PathBuf,
    /// Play it in the console; your saved state is not changed
    #[arg(long)]
    watch: bool,
    #[command(flatten)]
    screen: ScreenOptions,
}

pub fn replay(options: &Options) -> Result<(), Error> {
    let mut runtime = Runtime::replaying(&options.journal)?;
    if options.watch {
        let terminal = seat::terminal(options.screen.ascii, "with no screen leave out --watch")?;
        if let Some(speed) = options.screen.speed {
            runtime.set_speed(speed);
        }
        return seat::run_here(Opening::new(runtime), terminal);
    }
    let mut seat = Seat::new(&mut runtime);
    let mut progress = Progress::new(&runtime);
    while runtime.is_replaying() {
        let limit = progress.update(&runtime, &seat);
        let result = seat.advance(&mut runtime, limit);
        let mut outputs = seat.take_outputs();
        // The HASH shows that it has ended, and a difference is told after that.
        outputs.retain(|output| *output != Output::Remark(Runtime::END_OF_JOURNAL.into()));
        outputs.retain(|output| !matches!(output, Output::Warning(_)));
        if !print_outputs(outputs)? {
            return Ok(());
        }
        if let Err(error) = result {
            // An entry may fail because the replay had already gone another way.
            if let Some(difference) = runtime.replay_difference() {
                remark(&difference.to_string());
            }
            return Err(error);
        }
    }
    print(vec![format!("HASH: {:016x}", runtime.installation.hash())])?;
    match runtime.replay_difference() {
        Some(difference) => Err(difference.clone()),
        None => Ok(()),
    }
}
