//! What can cover a page and take its keys: the command line, a search, a long reply, and
//! questions.

use super::canvas::{Canvas, Click, REST, fit, wrap};
use super::keys::{Binding, Key, Keys, SCROLLING, SPACE};
use super::question::{self, Question};
use super::theme::{FAINT, PLAIN, STRONG};
use super::view::View;
use super::{help, panes, prompt};
use crate::host::{Context, Lifetime, Rights};

const MAX_PAGER_WIDTH: usize = 110;
/// A pager's border and margins.
const PAGER_FRAME_COLUMNS: usize = 4;
/// A pager's border, the screen's header and the hint line.
const PAGER_FRAME_ROWS: usize = 5;

pub enum Overlay {
    Prompt,
    /// The search through the list of points.
    Search,
    Pager {
        title: String,
        lines: Vec<String>,
        /// The first row shown, counted after wrapping.
        top: usize,
    },
    Question(Question),
    Quit,
}

const CLOSE: Keys = Keys::listed(
    "Esc",
    &[Key::Escape, Key::Enter, Key::Char('q'), Key::Char('?')],
);
const YES: Keys = Keys::listed(
    "y",
    &[Key::Char('y'), Key::Char('Y'), Key::Char('q'), Key::Enter],
);
const NO: Keys = Keys::listed("n", &[Key::Char('n'), Key::Char('N'), Key::Escape]);

static PAGER_KEYS: &[Binding] = &[
    SCROLLING.calls(scroll).hint("scroll"),
    SPACE.calls(page_down).hint("more"),
    CLOSE.calls(close).hint("close"),
];

static QUIT_KEYS: &[Binding] = &[
    YES.runs("quit").hint("leave"),
    Keys::chars("k")
        .runs("keep-running\nquit")
        .offered_if(can_keep_running)
        .hint("keep it running"),
    NO.calls(close).hint("stay"),
];

impl Overlay {
    pub fn pager(title: &str, lines: Vec<String>) -> Self {
        Self::Pager {
            title: title.into(),
            lines,
            top: 0,
        }
    }

    pub fn keys(&self) -> &'static [Binding] {
        match self {
            Self::Prompt => prompt::KEYS,
            Self::Search => panes::SEARCH_KEYS,
            Self::Pager { .. } => PAGER_KEYS,
            Self::Question(_) => question::KEYS,
            Self::Quit => QUIT_KEYS,
        }
    }

    /// `canvas` is the page, between the tabs and the hint line.
    pub fn draw(&self, view: &View, canvas: &mut Canvas<'_>) {
        match self {
            Self::Prompt => view.prompt.draw(canvas),
            // The Points pane shows the search in its title.
            Self::Search => {}
            Self::Pager { title, lines, top } => draw_pager(view, title, lines, *top, canvas),
            Self::Question(question) => question.draw(canvas),
            Self::Quit => draw_quit(view, canvas),
        }
    }
}

pub fn close(view: &mut View, _: &Context<'_>, _: Key) -> Option<String> {
    view.overlay = None;
    None
}

fn scroll(view: &mut View, _: &Context<'_>, key: Key) -> Option<String> {
    let width = pager_width(view);
    let height = pager_height(view);
    if let Some(Overlay::Pager { lines, top, .. }) = &mut view.overlay {
        let last_top = wrap_all(lines, width).len().saturating_sub(height);
        *top = top.saturating_add_signed(key.distance()).min(last_top);
    }
    None
}

fn page_down(view: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    scroll(view, context, Key::PageDown)
}

/// The columns that a pager has for text.
fn pager_width(view: &View) -> usize {
    let outer = usize::from(view.size.width).min(MAX_PAGER_WIDTH);
    outer.saturating_sub(PAGER_FRAME_COLUMNS)
}

/// The rows that a pager has for text.
fn pager_height(view: &View) -> usize {
    usize::from(view.size.height).saturating_sub(PAGER_FRAME_ROWS)
}

fn wrap_all(lines: &[String], width: usize) -> Vec<String> {
    lines.iter().flat_map(|line| wrap(line, width)).collect()
}

fn draw_pager(view: &View, title: &str, lines: &[String], top: usize, canvas: &mut Canvas<'_>) {
    let width = pager_width(view);
    let height = pager_height(view);
    let lines = wrap_all(lines, width);
    let top = top.min(lines.len().saturating_sub(height));
    let rows = lines.len().min(height);

    canvas.on_click(Click::Key(Key::Escape));
    let mut column = canvas.centred(width + PAGER_FRAME_COLUMNS);
    let mut panel = column.part(0, height - rows, REST, rows + 2);
    panel.frame(&fit(title, width), true);
    for (y, line) in (1..).zip(&lines[top..top + rows]) {
        let is_heading = title == help::TITLE && help::is_heading(line);
        panel.text(2, y, line, if is_heading { STRONG } else { PLAIN });
    }
    if lines.len() > rows {
        let position = format!(" {}-{} of {} ", top + 1, top + rows, lines.len());
        panel.right(width + 2, rows + 1, position, FAINT);
    }
}

fn can_keep_running(view: &View) -> bool {
    view.rights == Rights::Owner && view.lifetime == Lifetime::WithSeats
}

/// What becomes of the plant, and the button that agrees to it.
fn quit_wording(view: &View) -> (&'static str, &'static str) {
    const SAVE: &str = "[ y  Save and quit ]";
    const LEAVE: &str = "[ y  Leave ]";
    match view.rights {
        Rights::Watcher => ("You have only been watching.", LEAVE),
        Rights::Student => ("Your plant is saved until you return.", SAVE),
        Rights::Owner if view.lifetime == Lifetime::Lasting => {
            ("The plant keeps running. br340 ctl quit stops it.", LEAVE)
        }
        Rights::Owner if !view.company.others.is_empty() => {
            ("The plant runs until the last console quits.", LEAVE)
        }
        Rights::Owner => ("The simulation is saved, and resumes from here.", SAVE),
    }
}

fn draw_quit(view: &View, canvas: &mut Canvas<'_>) {
    const HEIGHT: usize = 5;
    const GAP: usize = 3;
    let (outcome, agree) = quit_wording(view);
    let mut buttons = vec![('y', agree, STRONG)];
    if can_keep_running(view) {
        buttons.push(('k', "[ k  Keep it running ]", PLAIN));
    }
    buttons.push(('n', "[ n  Stay ]", PLAIN));
    let buttons_width: usize = buttons.iter().map(|(_, label, _)| label.len() + GAP).sum();
    let width = buttons_width.max(outcome.len()) + 2 * GAP;

    let top = canvas.height().saturating_sub(HEIGHT) / 2;
    let mut column = canvas.centred(width);
    let mut panel = column.part(0, top, REST, HEIGHT);
    panel.frame("Quit?", true);
    panel.middle(1, outcome, PLAIN);
    let mut x = (width + GAP - buttons_width) / 2;
    for (key, label, style) in buttons {
        x = panel.button(x, 3, label, style, Click::Key(Key::Char(key))) + GAP;
    }
}
