//! What a trainee may do in a drill, and what it costs.

use std::collections::BTreeSet;

use super::Judge;
use super::rules::Rules;
use crate::command::{
    Action, Command, Control, FileCommand, Machine, Names, PanelButton, PlantCommand,
    ResolvedAction, Setting, Speed, Table, ViewCommand, WrittenAction,
};
use crate::subsystems::operator_panel::Button;

#[derive(Clone, Copy)]
pub struct Penalty {
    pub cost: u32,
    pub why: &'static str,
}

const SHORTCUT: Penalty = Penalty {
    cost: 30,
    why: "It goes round the task: no operator could do it.",
};
const STRAY: Penalty = Penalty {
    cost: 10,
    why: "It is no part of this task, and on a live plant every control does something.",
};
pub const REFUSED_REQUEST: Penalty = Penalty {
    cost: 3,
    why: "Check the wheels before pressing REQUEST.",
};
pub const DEFEATED_ALARM: Penalty = Penalty {
    cost: 30,
    why: "That silences the alarm and leaves its cause, and the next upset will come unannounced.",
};
pub const NEEDLESS_REPAIR: Penalty = Penalty {
    cost: 15,
    why: "Nothing was wrong with it. Find the fault before sending the technician.",
};
pub const GUESSING: Penalty = Penalty {
    cost: 3,
    why: "Trying everything is not a procedure.",
};

/// The commands that a drill's `uses` may name, beside buttons.
pub const USABLE_COMMANDS: [&str; 3] = ["type", "repair", "pu20"];

/// The buttons and commands that belong to the task.
#[derive(Default)]
pub struct Uses {
    controls: Vec<Control>,
    /// The signals of the site's dials, which belong to every task.
    dials: Vec<usize>,
    keyboard: bool,
    repair: bool,
    pu20: bool,
}

impl Uses {
    /// A switch may be listed too, but setting one never costs anything.
    pub fn resolve(listed: &BTreeSet<String>, names: Names<'_>) -> Self {
        let [keyboard, repair, pu20] = USABLE_COMMANDS.map(|command| listed.contains(command));
        let controls = listed.iter().filter_map(|name| names.control(name).ok());
        Self {
            controls: controls.collect(),
            dials: names.site.dials().map(|dial| dial.signal).collect(),
            keyboard,
            repair,
            pu20,
        }
    }

    /// Whether an action does what no operator could. Its kind alone decides.
    fn is_shortcut(&self, action: &WrittenAction) -> bool {
        use WrittenAction as Written;
        match action {
            Written::Type(_) => !self.keyboard,
            Written::Force(..) | Written::Release(_) | Written::Fault(_) | Written::Clear(_) => {
                true
            }
            Written::Deposit { .. } | Written::Link(_) => true,
            Written::LoadCore(_)
            | Written::LoadJob(_)
            | Written::LoadRom(_)
            | Written::LoadPc20(_) => true,
            _ => false,
        }
    }

    /// A command that starts or stops a machine counts as the buttons that do the same.
    fn covers(&self, action: &Action) -> bool {
        use PanelButton::{
            AuxStart, EnterLoader, Pdp14Continue, Pdp14Stop, Resume, Start, Step, Stop,
        };
        match action {
            // Looking things up and silencing the alarm belong to every task.
            Action::Press(Control::Operator(Button::Request | Button::Cancel | Button::Alarm)) => {
                true
            }
            Action::Press(control) => self.controls.contains(control),
            Action::Go(_) => self.has_any(&[Resume, Start, AuxStart]),
            Action::Halt(Machine::Cpu340) => self.has_any(&[Stop, EnterLoader]),
            Action::Step(_) => self.has_any(&[Step]),
            Action::GoPdp14(_) => self.has_any(&[Pdp14Continue]),
            Action::Halt(Machine::Pdp14) | Action::StepPdp14 => self.has_any(&[Pdp14Stop]),
            Action::GoPc20(_) | Action::Halt(Machine::Pc20) | Action::StepPc20 => self.pu20,
            Action::CyclePc20(_) | Action::Pu20(_) | Action::Pu20Transfer(..) => self.pu20,
            Action::Repair(_) => self.repair,
            _ => true,
        }
    }

    fn has_any(&self, buttons: &[PanelButton]) -> bool {
        buttons
            .iter()
            .any(|&button| self.controls.contains(&Control::Panel(button)))
    }
}

impl Rules {
    pub fn penalty(&self, resolved: &ResolvedAction) -> Option<Penalty> {
        if self.is_shortcut(resolved) {
            Some(SHORTCUT)
        } else if self.uses.covers(&resolved.action) {
            None
        } else {
            Some(STRAY)
        }
    }

    /// A signal that the model answer sets stands for one of the site's controls.
    fn is_shortcut(&self, resolved: &ResolvedAction) -> bool {
        match resolved.action {
            Action::Set(Setting::Signal(signal, _)) => {
                !self.answer.signals.contains(&signal) && !self.uses.dials.contains(&signal)
            }
            _ => self.uses.is_shortcut(&resolved.written),
        }
    }
}

impl Judge {
    /// An exam blocks shortcuts such as `force`.
    pub fn exam_refuses_action(&self, action: &WrittenAction) -> bool {
        self.rules.uses.is_shortcut(action)
    }

    pub fn exam_refuses(&self, command: &Command) -> bool {
        match command {
            Command::View(command) => matches!(
                command,
                ViewCommand::Show(Table::Faults) | ViewCommand::Hint
            ),
            Command::Plant(PlantCommand::Act(action)) => self.rules.is_shortcut(action),
            Command::Plant(PlantCommand::Speed(Speed::Times(times))) => *times < 1.0,
            Command::Plant(command) => matches!(
                command,
                PlantCommand::Rewind(_)
                    | PlantCommand::RewindToMistake
                    | PlantCommand::LoadDraft(_)
                    | PlantCommand::Link(_)
                    | PlantCommand::Pause
            ),
            Command::Service(_) => false,
            Command::File(command) => matches!(
                command,
                FileCommand::Restore(_)
                    | FileCommand::Save { .. }
                    | FileCommand::Load { .. }
                    | FileCommand::LoadDraft(_)
                    | FileCommand::Do(_)
            ),
        }
    }
}
