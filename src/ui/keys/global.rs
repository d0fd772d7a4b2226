//! The keys that work on every page.

use strum::VariantArray;

use super::{Binding, Key, Keys, cycle};
use crate::command::{Page, Speed};
use crate::host::Context;
use crate::ui::help;
use crate::ui::overlay::Overlay;
use crate::ui::panes::Pane;
use crate::ui::view::View;

/// The speeds that + and - step through, as multiples of real time.
const SPEEDS: [f64; 12] = [
    0.000_01, 0.0001, 0.001, 0.01, 0.1, 1.0, 2.0, 5.0, 10.0, 60.0, 300.0, 1000.0,
];

/// These come before a pane's own keys. They work in the input keyboard while its line is empty.
pub static NAVIGATION: &[Binding] = &[
    Keys::listed("Tab", &[Key::Tab, Key::BackTab])
        .calls(next_pane)
        .hint("pane")
        .help("Next pane; Shift-Tab goes back"),
    Keys::chars("><")
        .labelled("<>")
        .calls(next_page)
        .hint("page")
        .help("Previous or next page"),
    Keys::chars(":")
        .calls(|view, _, _| view.open_prompt(""))
        .hint("command")
        .help("Open the command line"),
    Keys::chars("?")
        .calls(open_help)
        .keeping_entry()
        .hint("help")
        .help("This help"),
];

/// These come after a pane's own keys.
pub static GLOBAL: &[Binding] = &[
    Keys::chars("D")
        .calls(open_drill)
        .help("Show the drill's briefing, or offer the next drill"),
    Keys::chars("H")
        .runs("hint")
        .keeping_entry()
        .help("A hint for the drill's current step"),
    Keys::chars("W")
        .runs("log")
        .help("Open the typewriter log, to scroll and search"),
    Keys::chars("R")
        .runs("page alarms")
        .help("Open the alarm report (not on the maintenance panel or PU20)"),
    Keys::chars("a")
        .runs("press alarm")
        .keeping_entry()
        .help("Acknowledge: press ALARM"),
    Keys::chars("+=-")
        .labelled("+-")
        .calls(change_speed)
        .keeping_entry()
        .help("Faster or slower than real time"),
    Keys::chars("p")
        .runs("pause")
        .keeping_entry()
        .help("Pause or resume the clock"),
    Keys::chars("q")
        .calls(confirm_quit)
        .keeping_entry()
        .help("Save and quit, after asking; Ctrl-C does the same"),
];

pub fn is_navigation(binding: &Binding) -> bool {
    NAVIGATION.iter().any(|other| std::ptr::eq(other, binding))
}

fn next_pane(view: &mut View, _: &Context<'_>, key: Key) -> Option<String> {
    let pane = cycle(&view.panes(), view.focus(), key.distance());
    view.set_focus(pane);
    None
}

fn next_page(view: &mut View, _: &Context<'_>, key: Key) -> Option<String> {
    let by = if key == Key::Char('<') { -1 } else { 1 };
    let page = cycle(Page::VARIANTS, view.page, by);
    Some(format!("page {}", page.name()))
}

fn open_help(view: &mut View, _: &Context<'_>, _: Key) -> Option<String> {
    view.overlay = Some(Overlay::pager(help::TITLE, help::lines(view)));
    None
}

fn open_drill(view: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    if context.runtime.judge().is_none()
        && let Some(next) = view.drills.iter().find(|drill| !drill.progress.is_passed())
    {
        return Some(format!("drill {}", next.name));
    }
    view.turn_to(Page::Drills);
    view.set_focus(Pane::Briefing);
    None
}

fn change_speed(_: &mut View, context: &Context<'_>, key: Key) -> Option<String> {
    let current = match context.runtime.speed() {
        Speed::Times(times) => times,
        Speed::Max => f64::INFINITY,
    };
    if key == Key::Char('-') {
        let slower = SPEEDS.into_iter().rfind(|&speed| speed < current);
        return Some(format!("speed {}", slower.unwrap_or(current)));
    }
    match SPEEDS.into_iter().find(|&speed| speed > current) {
        Some(faster) => Some(format!("speed {faster}")),
        None => Some("speed max".into()),
    }
}

fn confirm_quit(view: &mut View, _: &Context<'_>, _: Key) -> Option<String> {
    view.overlay = Some(Overlay::Quit);
    None
}
