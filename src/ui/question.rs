//! The question that stands between a stray key and a command that cannot be taken back.

use super::canvas::{Canvas, Click, REST, wrap};
use super::keys::{Binding, Key, Keys};
use super::overlay::{self, Overlay};
use super::theme::{PLAIN, STRONG};
use super::view::View;
use crate::command::{
    Action, Command, Control, Destination, FileCommand, Machine, PanelButton, PlantCommand,
    Setting, WrittenCommand,
};
use crate::host::Context;
use crate::installation::Installation;
use crate::subsystems::maintenance_panel::InterruptMode;

const WIDTH: usize = 64;

/// Only small letters answer, and every other key is refused. So neither Caps Lock nor the rest of
/// a line that was meant for the input keyboard can get past.
pub static KEYS: &[Binding] = &[
    Keys::chars("y").calls(agree).hint("yes"),
    Keys::listed("n", &[Key::Char('n'), Key::Escape])
        .calls(overlay::close)
        .hint("no"),
];

pub struct Question {
    text: String,
    /// The commands that wait for the answer.
    lines: String,
}

impl Question {
    /// `None` if the commands can be given without asking.
    pub fn about(lines: &str, context: &Context<'_>) -> Option<Self> {
        let text = lines.lines().find_map(|line| ask(line, context))?;
        Some(Self {
            text,
            lines: lines.into(),
        })
    }

    pub fn draw(&self, canvas: &mut Canvas<'_>) {
        let lines = wrap(&self.text, WIDTH - 4);
        let height = lines.len() + 4;
        let top = canvas.height().saturating_sub(height) / 2;
        let mut column = canvas.centred(WIDTH);
        let mut panel = column.part(0, top, REST, height);
        panel.frame("Are you sure?", true);
        panel.lines(2, 1, &lines, PLAIN);
        let yes = Click::Key(Key::Char('y'));
        let no = Click::Key(Key::Char('n'));
        panel.button(15, height - 2, "[ y  Yes ]", PLAIN, yes);
        panel.button(33, height - 2, "[ n or Esc  No ]", STRONG, no);
    }
}

fn agree(view: &mut View, _: &Context<'_>, _: Key) -> Option<String> {
    match view.overlay.take()? {
        Overlay::Question(question) => Some(question.lines),
        _ => None,
    }
}

fn ask(line: &str, context: &Context<'_>) -> Option<String> {
    let installation = context.installation;
    let written = WrittenCommand::parse(line).ok()??;
    let judge = context.runtime.judge();
    let is_in_drill = judge.is_some_and(|judge| judge.ended.is_none());
    let text = match installation.names().command(written).ok()? {
        Command::Plant(PlantCommand::Drill(start)) | Command::File(FileCommand::Drill(start)) => {
            return ask_of_drill(&start.name, context);
        }
        Command::Plant(PlantCommand::LeaveDrill) if is_in_drill => {
            "Leave this drill unfinished, and return to your own plant?"
        }
        Command::Plant(PlantCommand::EndDrill) if is_in_drill => {
            "End this drill now, and score it as it stands?"
        }
        Command::Plant(PlantCommand::RewindToMistake) => {
            "Go back to before the last mistake, and lose what has been done since?"
        }
        Command::Plant(PlantCommand::Step(machine, _)) => ask_of_stop(machine, installation)?,
        Command::Plant(PlantCommand::CyclePc20(_)) => ask_of_stop(Machine::Pc20, installation)?,
        Command::Plant(PlantCommand::LoadDraft(placing))
        | Command::File(FileCommand::LoadDraft(placing)) => {
            ask_of_load(placing.destination, installation)?
        }
        Command::Plant(PlantCommand::Act(act)) => ask_of_action(&act.action, installation)?,
        _ => return None,
    };
    Some(text.into())
}

/// Nothing is lost with the plant of a drill that is over.
fn ask_of_drill(name: &str, context: &Context<'_>) -> Option<String> {
    match context.runtime.judge() {
        None => Some(format!(
            "Start the drill {name}? It runs on a fresh plant, and yours is paused until you leave it."
        )),
        Some(judge) if judge.ended.is_none() => Some(format!(
            "Give up the drill in progress, and start {name} from its beginning?"
        )),
        Some(_) => None,
    }
}

fn ask_of_load(destination: Destination, installation: &Installation) -> Option<&'static str> {
    Some(match destination {
        Destination::Core if installation.cpu.is_running() => {
            "The 340 is running. Load this text over its program in core?"
        }
        Destination::Rom if installation.pdp14.is_running() => {
            "The PDP-14 is running. Replace its program with this text?"
        }
        Destination::Pc20 if installation.pc20.is_running() => {
            "The PC20 is running. Replace its program with this text?"
        }
        _ => return None,
    })
}

fn ask_of_stop(machine: Machine, installation: &Installation) -> Option<&'static str> {
    Some(match machine {
        Machine::Cpu340 if installation.cpu.is_running() => {
            "The 340 is running. Stop it, and its scanning and alarms with it?"
        }
        Machine::Pdp14 if installation.pdp14.is_running() => {
            "The PDP-14 is running. Stop it, and its interlocks with it?"
        }
        Machine::Pc20 if installation.pc20.is_running() => {
            "The PC20 is running. Halt it, with its outputs left as they are?"
        }
        _ => return None,
    })
}

fn ask_of_action(action: &Action, installation: &Installation) -> Option<&'static str> {
    let is_running = installation.cpu.is_running();
    Some(match action {
        Action::Press(Control::Panel(button)) => ask_of_button(*button, installation)?,
        Action::Halt(machine) => ask_of_stop(*machine, installation)?,
        Action::Pu20(keys) if installation.is_pc20_halted_by(keys) => {
            ask_of_stop(Machine::Pc20, installation)?
        }
        Action::Mark(..) | Action::Set(Setting::StopAtAddress(true)) if is_running => {
            "The 340 is running. Have it stop when it reaches that address?"
        }
        Action::Set(Setting::IncrementN(false)) if is_running => {
            "The 340 is running. Turn INCREMENT N off, so that it repeats one instruction?"
        }
        Action::Set(Setting::Interrupts(mode)) if is_running && *mode != InterruptMode::Normal => {
            "The 340 is running. Override its normal interrupts?"
        }
        _ => return None,
    })
}

fn ask_of_button(button: PanelButton, installation: &Installation) -> Option<&'static str> {
    let is_running = installation.cpu.is_running();
    Some(match button {
        PanelButton::Stop | PanelButton::Step => ask_of_stop(Machine::Cpu340, installation)?,
        PanelButton::Pdp14Stop => ask_of_stop(Machine::Pdp14, installation)?,
        PanelButton::Start if is_running => "The 340 is running. Restart it at the origin?",
        PanelButton::AuxStart if is_running => {
            "The 340 is running. Restart it at the auxiliary origin? \
             To acknowledge an alarm, press Esc and then a small a. Is Caps Lock on?"
        }
        PanelButton::EnterLoader if is_running => {
            "The 340 is running. Stop it, and load the bootstrap?"
        }
        PanelButton::Pdp14Start if installation.pdp14.is_running() => {
            "The PDP-14 is running. Clear its outputs, and restart it?"
        }
        PanelButton::Pc20Reset if installation.pc20.is_running() => {
            "The PC20 is running. Reset it to line 0?"
        }
        _ => return None,
    })
}
