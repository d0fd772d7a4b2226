//! The console apart from its terminal: it takes keys, clicks and time, and gives screens.

use std::path::Path;
use std::time::Duration;

use ratatui::buffer::Buffer;
use ratatui::layout::Position;

use super::canvas::{Click, Hotspots};
use super::keys::{self, Effect, Key};
use super::overlay::Overlay;
use super::panes::Pane;
use super::source::Source;
use super::view::{Tone, View};
use super::{chrome, glow};
use crate::drill::Origin;
use crate::host::control::Request;
use crate::host::{Error, Output, Session};
use crate::station::Section;
use crate::station::command::{Command, Page};

const MESSAGE_TIME: Duration = Duration::from_secs(8);
/// A script that prints without end must not fill memory.
const MAX_REPLY_LINES: usize = 200_000;

#[derive(Clone, PartialEq, Debug)]
pub enum Input {
    Key(Key),
    Click(Position),
    /// The mouse wheel, as the arrow key that it stands for.
    Scroll(Position, Key),
    Paste(String),
}

pub struct Console {
    pub session: Session,
    pub view: View,
    /// The speed or the clock has changed, and pacing must start afresh.
    pub retimed: bool,
    hotspots: Hotspots,
    /// What the command in progress was, and what it has printed so far.
    asked: String,
    reply: Vec<String>,
    /// The instructor's command is in progress, and what it prints is not for this screen.
    is_instructed: bool,
    answer: Option<(u8, String)>,
}

impl Console {
    pub fn new(session: Session, mut view: View) -> Self {
        (view.source, view.drills) = (Source::of(&session.draft), session.catalog.list());
        let (hotspots, asked, reply) = Default::default();
        let mut console =
            Self { session, view, retimed: false, hotspots, asked, reply, is_instructed: false, answer: None };
        console.settle(Ok(()));
        console
    }

    pub fn settings(&self) -> Section {
        Section::of(&self.view.settings(&self.session))
    }

    pub fn draw(&mut self) -> Buffer {
        let clock = self.view.clock;
        self.view.message.take_if(|message| message.tone != Tone::Error && clock > message.shown_at + MESSAGE_TIME);
        self.view.glow.end_frame(&self.session.station);
        self.view.judge.clone_from(&self.session.judge);
        let (buffer, hotspots) = chrome::draw(&self.view, &self.session);
        self.hotspots = hotspots;
        buffer
    }

    pub fn handle(&mut self, input: Input) {
        (self.view.welcome, self.view.message) = (false, None);
        self.view.judge.clone_from(&self.session.judge);
        match input {
            Input::Key(key) => self.press(key),
            Input::Click(position) => self.click(position),
            Input::Scroll(position, key) => {
                if self.view.overlay.is_none() {
                    self.focus_at(position);
                }
                self.press(key);
            }
            Input::Paste(text) => self.paste(&text),
        }
        if self.view.focus() == Pane::Editor {
            self.view.source.update(&mut self.session.draft);
        }
    }

    fn press(&mut self, key: Key) {
        if key.digit().is_none() {
            self.view.entry.clear();
        }
        let binding = keys::active(&self.view).into_iter().find(|binding| binding.keys.has(key));
        match (key, binding, &self.view.overlay) {
            (Key::Control('c'), _, Some(Overlay::Quit)) => self.run("quit"),
            (Key::Control('c'), ..) => self.view.overlay = Some(Overlay::Quit),
            (Key::Escape, _, None) if self.session.is_busy() => {
                self.session.cancel();
                self.retimed = true;
                self.settle(Ok(()));
            }
            (_, Some(binding), overlay) => {
                let typed = matches!(overlay, Some(Overlay::Prompt));
                let line = match binding.effect {
                    Effect::Command(line) => Some(line.into()),
                    Effect::View(effect) => effect(&mut self.view, &self.session, key),
                };
                line.into_iter().for_each(|line| if typed { self.run_typed(&line) } else { self.run_for_key(&line) });
            }
            // A reply that is only being read gives way to the next thing that the user does.
            (_, None, Some(Overlay::Pager { .. } | Overlay::Quit)) => {
                self.view.overlay = None;
                self.press(key);
            }
            _ => {}
        }
    }

    fn focus_at(&mut self, position: Position) {
        if let Some(Click::Pane(pane)) = self.hotspots.at(position).find(|click| matches!(click, Click::Pane(_))) {
            self.view.set_focus(*pane);
        }
    }

    fn click(&mut self, position: Position) {
        let Some(click) = self.hotspots.at(position).next().cloned() else { return };
        if !matches!(click, Click::Key(_)) {
            self.view.overlay = None;
            self.view.entry.clear();
            self.focus_at(position);
        }
        match click {
            Click::Command(line) => self.run_for_key(&line),
            Click::Key(key) => self.press(key),
            Click::Line(row) => self.view.source.go_to(row),
            Click::Pane(_) => {}
            Click::Cursor { pane, place, key, at_once } => {
                let was_there = self.view.cursor(pane) == place;
                self.view.set_cursor(pane, place);
                key.filter(|_| was_there || at_once).into_iter().for_each(|key| self.press(key));
            }
        }
    }

    /// Pasted text is only ever text: it never works the controls.
    fn paste(&mut self, text: &str) {
        let text = crate::host::files::decode(text.as_bytes());
        if self.view.overlay.is_none() && self.view.focus() == Pane::Editor {
            self.view.source.area.insert_str(text.replace(|c: char| c.is_control() && c != '\n' && c != '\t', ""));
            return;
        }
        let text: String = text.replace('\t', " ").chars().filter(|c| *c == '\n' || !c.is_control()).collect();
        let (whole_lines, rest) = text.rsplit_once('\n').map_or((None, &*text), |(lines, rest)| (Some(lines), rest));
        match (&self.view.overlay, whole_lines) {
            (Some(Overlay::Prompt), None) => _ = self.view.prompt.editor.insert_str(rest),
            (Some(Overlay::Prompt), Some(_)) if self.session.is_busy() => {
                self.view.say(Tone::Error, "a wait is in progress; paste again when it ends")
            }
            (Some(Overlay::Prompt), Some(_)) => {
                self.asked = "pasted commands".into();
                self.session.queue(Some("pasted line"), 0, &(self.view.prompt.line() + &text));
                self.view.overlay = None;
            }
            (Some(Overlay::Search), _) => self.view.search.extend(text.lines().next()),
            (None, _) if self.view.focus() == Pane::Keyboard => {
                for line in whole_lines.into_iter().flat_map(|lines| lines.split('\n')) {
                    self.view.keyboard.insert_str(line);
                    self.press(Key::Enter);
                }
                self.view.keyboard.insert_str(rest);
            }
            _ => self.view.say(Tone::Reply, "To paste commands, open the command line with : first."),
        }
    }

    /// Typed lines keep their order, as in a script, so one that follows a wait comes after it.
    fn run_typed(&mut self, line: &str) {
        match Command::parse(line) {
            Ok(Some(command)) if self.session.is_hurrying() && command != Command::Quit => {
                self.session.queue_last(line)
            }
            _ => self.run(line),
        }
    }

    fn run_for_key(&mut self, line: &str) {
        self.view.say(Tone::Echo, line);
        self.run(line);
    }

    pub fn run(&mut self, line: &str) {
        if !self.session.is_busy() {
            self.asked = line.trim().into();
        }
        let result = self.session.interject(line, Path::new(""), Origin::Trainee);
        self.view.source.name(&self.session.draft);
        self.settle(result);
    }

    /// A command from `br340 ctl`. One that takes time is answered when it is over.
    pub fn instruct(&mut self, request: &Request) {
        let (was_busy, kept) = (self.session.is_busy(), std::mem::take(&mut self.reply));
        let result = self.session.interject(&request.command, &request.folder, Origin::Instructor);
        self.is_instructed = true;
        self.take_outputs();
        if was_busy || result.is_err() || !self.session.is_hurrying() {
            self.answer_instructor(result);
            self.reply = kept;
        }
    }

    fn answer_instructor(&mut self, result: Result<(), Error>) {
        let printed = std::mem::take(&mut self.reply).join("\n");
        self.answer = Some(result.map_or_else(|error| (error.exit_code(), error.to_string()), |()| (0, printed)));
        self.is_instructed = false;
    }

    /// An exit code and its text.
    pub fn take_answer(&mut self) -> Option<(u8, String)> {
        self.answer.take()
    }

    /// Does some of the work of reaching `limit`. While the neons show, it stops often to look at them.
    pub fn advance(&mut self, limit: u64) {
        let start = self.session.station.now();
        let samples =
            if self.view.is_visible(Pane::Maintenance) && !self.session.is_hurrying() { glow::SAMPLES } else { 1 };
        let (span, was_busy) = (limit.saturating_sub(start), self.session.is_hurrying());
        let mut result = Ok(());
        for sample in 1..=samples {
            // Uneven steps keep the looks from falling into step with the program.
            let jitter =
                if sample < samples { (start ^ sample).wrapping_mul(0x9e37_79b9) % (span / samples).max(1) } else { 0 };
            result = result.and(self.session.advance(start + span * sample / samples - jitter));
            if samples > 1 {
                self.view.glow.sample(&self.session.station);
            }
        }
        self.retimed |= was_busy && !self.session.is_hurrying();
        self.settle(result);
    }

    /// A drill opens at its briefing, ends at its debrief, and is left for the list.
    fn turn_to_drill(&mut self) {
        self.view.drills = self.session.catalog.list();
        // The hints count on where these cursors start.
        [Pane::Briefing, Pane::Operator, Pane::Maintenance].into_iter().for_each(|pane| self.view.set_cursor(pane, 0));
        self.view.turn_to(Page::Drills);
        self.view.set_focus(if self.session.judge.is_some() { Pane::Briefing } else { Pane::Drills });
    }

    fn take_outputs(&mut self) {
        for output in self.session.take_outputs() {
            match output {
                Output::Reply(lines) if self.reply.len() < MAX_REPLY_LINES => self.reply.extend(lines),
                Output::Remark(text) => self.view.say(Tone::Reply, text),
                Output::Page(page) => self.view.turn_to(page),
                Output::Edit => {
                    self.view.source = Source::of(&self.session.draft);
                    self.view.turn_to(if self.session.draft.is_logic() { Page::Pdp14 } else { Page::Programmer });
                    self.view.set_focus(Pane::Editor);
                }
                Output::Retimed => self.retimed = true,
                Output::Shown(command) => self.view.say(Tone::Reply, format!(":{command}")),
                Output::Drill => self.turn_to_drill(),
                Output::Reply(_) | Output::Typed(..) => {}
            }
        }
    }

    /// Shows what commands have printed, once they are over.
    fn settle(&mut self, result: Result<(), Error>) {
        self.take_outputs();
        if self.is_instructed {
            return if result.is_err() || !self.session.is_hurrying() {
                self.answer_instructor(result)
            };
        }
        let tone = if result.is_ok() { Tone::Reply } else { Tone::Error };
        self.reply.extend(
            result.err().iter().flat_map(|error| error.to_string().lines().map(String::from).collect::<Vec<_>>()),
        );
        if !self.reply.is_empty() && (tone == Tone::Error || !self.session.is_hurrying()) {
            let (title, lines) = (std::mem::take(&mut self.asked), std::mem::take(&mut self.reply));
            self.tell(tone, &title, lines);
        }
    }

    /// One short line goes on the hint line, and anything more into a pager.
    pub fn tell(&mut self, tone: Tone, title: &str, mut lines: Vec<String>) {
        let is_typing = matches!(self.view.overlay, Some(Overlay::Prompt | Overlay::Search));
        if is_typing || (lines.len() == 1 && lines[0].chars().count() + 2 <= self.view.size.width.into()) {
            self.view.say(tone, lines.pop().unwrap_or_default());
        } else {
            self.view.overlay = Some(Overlay::pager(if tone == Tone::Error { "Error" } else { title }, lines));
        }
    }
}
