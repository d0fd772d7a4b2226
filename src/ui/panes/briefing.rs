//! A drill's briefing and checklist, or its debrief once it is over.

use ratatui::style::Style;
use ratatui::text::Span;

use super::{Pane, PaneSpec, drills};
use crate::command::Page;
use crate::drill::{Debrief, Form, Grain, Ink, Judge, Section, Step};
use crate::host::Context;
use crate::installation::Installation;
use crate::text::one_line;
use crate::ui::canvas::{Canvas, wrap};
use crate::ui::keys::{Binding, ENTER_OR_SPACE, Key, Keys, SCROLLING};
use crate::ui::theme::{FAINT, PLAIN, RED, RUNNING, STRONG, TRACE};
use crate::ui::view::{Tone, View};

/// The border and a space, on each side.
const MARGINS: usize = 4;
const INDENT: &str = "  ";
const BULLET: &str = "- ";

pub static PANE: PaneSpec = PaneSpec {
    title: "Briefing",
    about: "the task, its steps, and at the end the debrief",
    keys: KEYS,
    note: Some(|view, _| view.briefing.note.clone()),
    draw,
};

static KEYS: &[Binding] = &[
    ENTER_OR_SPACE
        .calls(go_to_task)
        .offered_if(|view| !view.is_drill_over)
        .hint("to the task")
        .help("Go to the page for the current step"),
    SCROLLING.calls(scroll).help("Scroll"),
    Keys::chars("r")
        .calls(rewind)
        .offered_if(|view| view.can_rewind)
        .hint("rewind")
        .help("Go back to before a mistake"),
    drills::LEAVE,
    Keys::chars("s")
        .calls(save_debrief)
        .offered_if(|view| view.is_drill_over)
        .hint("save")
        .help("Save the debrief as .html, .md or .json"),
    Keys::chars("e")
        .runs("drill end")
        .offered_if(|view| view.has_drill && !view.is_drill_over)
        .hint("end")
        .help("End the drill now, and score it"),
    Keys::chars("t")
        .calls(try_again)
        .offered_if(|view| view.has_drill)
        .hint("again")
        .help("Try the same drill again"),
];

/// The step to do next. An exam shows none.
pub fn guided_step(judge: &Judge) -> Option<&Step> {
    if judge.is_exam() {
        return None;
    }
    judge.drill.steps.get(judge.next_step()?)
}

fn go_to_task(view: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    let Some(judge) = context.runtime.judge() else {
        return drills::start_command(view, "guided");
    };
    let page = if judge.ended.is_some() {
        Page::Drills.name()
    } else {
        let step_page = guided_step(judge).and_then(|step| step.page.as_deref());
        step_page.unwrap_or(Page::Operator.name())
    };
    Some(format!("page {page}"))
}

/// The cursor is the first line shown.
fn scroll(view: &mut View, context: &Context<'_>, key: Key) -> Option<String> {
    let area = view.slot_of(Pane::Briefing)?.area.inner(1.into());
    let length = Briefing::of(view, context).rows.len();
    let positions = (length + 1).saturating_sub(area.height.into());
    view.move_cursor(Pane::Briefing, key.distance(), positions);
    None
}

fn rewind(view: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    if !view.can_rewind {
        view.say(Tone::Reply, "An exam cannot be rewound.");
        return None;
    }
    match context.runtime.judge().and_then(Judge::last_mistake) {
        Some(_) => Some("rewind mistake".into()),
        None => view.open_prompt("rewind "),
    }
}

/// The judge, for a key that needs one. With no drill, the key says so.
fn judge_for_key<'a>(view: &mut View, context: &Context<'a>) -> Option<&'a Judge> {
    let judge = context.runtime.judge();
    if judge.is_none() {
        view.say(Tone::Reply, "No drill is in progress.");
    }
    judge
}

fn save_debrief(view: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    let judge = judge_for_key(view, context)?;
    view.open_prompt(&format!("debrief {}.html", judge.drill.name))
}

fn try_again(view: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    let judge = judge_for_key(view, context)?;
    let drill = &judge.drill;
    Some(format!(
        "drill {} {} {}",
        drill.name,
        judge.mode.name(),
        drill.seed
    ))
}

/// The pane's text, wrapped to its width.
#[derive(Default)]
pub struct Briefing {
    note: String,
    width: usize,
    rows: Vec<Vec<Span<'static>>>,
}

impl Briefing {
    /// For the drill in progress, or else for the one selected in the list.
    pub fn of(view: &View, context: &Context<'_>) -> Self {
        let pane_width = view
            .slot_of(Pane::Briefing)
            .map_or(0, |slot| slot.area.width);
        let mut briefing = Self {
            width: usize::from(pane_width).saturating_sub(MARGINS),
            ..Self::default()
        };
        if let Some(judge) = context.runtime.judge() {
            briefing.note = format!("{}, seed {}", judge.mode.name(), judge.drill.seed);
            match context.runtime.debrief() {
                Ok(debrief) => briefing.add_debrief(&debrief, view.theme.ascii),
                Err(_) => briefing.add_attempt(judge),
            }
        } else if let Some(drill) = drills::selected(view) {
            briefing.add_spaced(&drill.title, STRONG);
            for paragraph in drill.briefing.split("\n\n") {
                briefing.add_spaced(&one_line(paragraph), PLAIN);
            }
        }
        briefing
    }

    fn add_debrief(&mut self, debrief: &Debrief, is_ascii: bool) {
        let grain = if is_ascii { Grain::Coarse } else { Grain::Fine };
        let width = self.width.saturating_sub(INDENT.len());
        for section in debrief.sections(width, grain) {
            self.add("", &section.heading, STRONG);
            self.add_section(&section);
            self.rows.push(Vec::new());
        }
        self.rows.pop();
    }

    fn add_section(&mut self, section: &Section) {
        for line in &section.lines {
            if section.form == Form::List {
                self.add(BULLET, &line.text(), style_of(line.ink()));
                continue;
            }
            let mut row = vec![Span::raw(INDENT)];
            for (ink, text) in &line.pieces {
                row.push(Span::styled(text.clone(), style_of(*ink)));
            }
            self.rows.push(row);
        }
    }

    fn add_attempt(&mut self, judge: &Judge) {
        self.add_spaced(&judge.drill.title, STRONG);
        for paragraph in judge.drill.briefing.lines() {
            self.add_spaced(paragraph, PLAIN);
        }
        if !judge.is_exam() {
            self.add_checklist(judge);
        }
    }

    fn add_checklist(&mut self, judge: &Judge) {
        for (index, step) in judge.drill.steps.iter().enumerate() {
            if judge.is_step_done(index) {
                self.add("[x] ", &step.task, RUNNING);
            } else if judge.next_step() == Some(index) {
                self.add("[>] ", &step.task, STRONG);
                self.add("    ", &step.hint, TRACE);
            } else {
                self.add("[ ] ", &step.task, PLAIN);
            }
        }
    }

    /// Wraps a paragraph. Its first row opens with `lead`, and the others line up with that one.
    fn add(&mut self, lead: &str, text: &str, style: Style) {
        let mut lead = lead.to_owned();
        for line in wrap(text, self.width.saturating_sub(lead.len())) {
            self.rows
                .push(vec![Span::styled(format!("{lead}{line}"), style)]);
            lead = " ".repeat(lead.len());
        }
    }

    /// Adds a paragraph with a blank line after it.
    fn add_spaced(&mut self, text: &str, style: Style) {
        self.add("", text, style);
        self.rows.push(Vec::new());
    }
}

fn style_of(ink: Ink) -> Style {
    match ink {
        Ink::Plain => PLAIN,
        Ink::Good => RUNNING,
        Ink::Bad | Ink::Limit => RED,
        Ink::Pen => TRACE,
        Ink::Axis => FAINT,
        Ink::Action => STRONG,
    }
}

fn draw(view: &View, _: &Installation, canvas: &mut Canvas<'_>) {
    let height = canvas.height();
    let rows = &view.briefing.rows;
    let last_first = rows.len().saturating_sub(height);
    let first = view.cursor(Pane::Briefing).min(last_first);
    for (y, row) in rows[first..].iter().take(height).enumerate() {
        let mut x = 1;
        for span in row {
            x = canvas.span(x, y, span);
        }
    }
    if first < last_first {
        canvas.right(canvas.width(), height.saturating_sub(1), " ↓ more", FAINT);
    }
}
