//! A clipped area to draw in, which also records what a click on each part does.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::{Color, Style};
use ratatui::text::Span;
use ratatui::widgets::{Block, BorderType, Clear, Widget};

use super::keys::Key;
use super::panes::Pane;
use super::theme::{self, FAINT, PLAIN, STRONG};

/// A width or a height that reaches to the canvas's edge.
pub const REST: usize = usize::MAX;

#[derive(Clone, PartialEq, Debug)]
pub enum Click {
    /// Runs a line of the command language.
    Command(String),
    /// Acts as if this key were pressed.
    Key(Key),
    /// Puts the editor's cursor on a row.
    Line(usize),
    /// Focuses a pane.
    Pane(Pane),
    /// Moves a pane's cursor. Presses `key` if the cursor was there already or `at_once` is set.
    Cursor {
        pane: Pane,
        place: usize,
        key: Option<Key>,
        at_once: bool,
    },
}

impl Click {
    /// Moves a pane's cursor.
    pub fn select(pane: Pane, place: usize) -> Self {
        Self::Cursor {
            pane,
            place,
            key: None,
            at_once: false,
        }
    }

    /// The first click moves a pane's cursor, and the second presses `key`.
    pub fn select_or_press(pane: Pane, place: usize, key: Key) -> Self {
        Self::Cursor {
            pane,
            place,
            key: Some(key),
            at_once: false,
        }
    }

    /// One click moves a pane's cursor and presses `key`.
    pub fn select_and_press(pane: Pane, place: usize, key: Key) -> Self {
        Self::Cursor {
            pane,
            place,
            key: Some(key),
            at_once: true,
        }
    }
}

/// The clickable areas of a screen. Later entries lie on top.
#[derive(Default)]
pub struct Hotspots {
    clicks: Vec<(Rect, Click)>,
    /// Where the control for each command is, so that a drill can point at it.
    controls: Vec<(Rect, String)>,
}

impl Hotspots {
    /// The clicks at a position, topmost first.
    pub fn at(&self, position: Position) -> impl Iterator<Item = &Click> {
        self.clicks
            .iter()
            .rev()
            .filter(move |(area, _)| area.contains(position))
            .map(|(_, click)| click)
    }
}

/// Coordinates count from the canvas's top left corner. Whatever falls outside it is clipped.
///
/// The methods that draw text return the column after it.
pub struct Canvas<'a> {
    buffer: &'a mut Buffer,
    hotspots: &'a mut Hotspots,
    area: Rect,
}

impl<'a> Canvas<'a> {
    pub fn new(buffer: &'a mut Buffer, hotspots: &'a mut Hotspots) -> Self {
        Self {
            area: buffer.area,
            buffer,
            hotspots,
        }
    }

    pub fn width(&self) -> usize {
        self.area.width.into()
    }

    pub fn height(&self) -> usize {
        self.area.height.into()
    }

    /// A rectangle of this canvas, clipped and in the screen's coordinates.
    fn clip(&self, x: usize, y: usize, width: usize, height: usize) -> Rect {
        let x = x.min(self.width());
        let y = y.min(self.height());
        Rect {
            x: self.area.x + x as u16,
            y: self.area.y + y as u16,
            width: width.min(self.width() - x) as u16,
            height: height.min(self.height() - y) as u16,
        }
    }

    pub fn part(&mut self, x: usize, y: usize, width: usize, height: usize) -> Canvas<'_> {
        Canvas {
            area: self.clip(x, y, width, height),
            buffer: self.buffer,
            hotspots: self.hotspots,
        }
    }

    pub fn row(&mut self, y: usize) -> Canvas<'_> {
        self.part(0, y, REST, 1)
    }

    /// A part of this width in the middle.
    pub fn centred(&mut self, width: usize) -> Canvas<'_> {
        let left = self.width().saturating_sub(width) / 2;
        self.part(left, 0, width, REST)
    }

    /// The part within the border.
    pub fn inside(&mut self) -> Canvas<'_> {
        let width = self.width().saturating_sub(2);
        let height = self.height().saturating_sub(2);
        self.part(1, 1, width, height)
    }

    pub fn widget(&mut self, widget: impl Widget) {
        if !self.area.is_empty() {
            widget.render(self.area, self.buffer);
        }
    }

    /// Control characters are never drawn.
    pub fn text(&mut self, x: usize, y: usize, text: impl AsRef<str>, style: Style) -> usize {
        let text = text.as_ref();
        let room = self.clip(x, y, REST, 1);
        if !room.is_empty() {
            let style = Style::reset().patch(style);
            self.buffer
                .set_stringn(room.x, room.y, text, room.width.into(), style);
        }
        x + columns(text)
    }

    pub fn character(&mut self, x: usize, y: usize, character: char, style: Style) -> usize {
        self.text(x, y, character.encode_utf8(&mut [0; 4]), style)
    }

    pub fn span(&mut self, x: usize, y: usize, span: &Span<'_>) -> usize {
        self.text(x, y, &span.content, span.style)
    }

    pub fn lamp(&mut self, x: usize, y: usize, is_on: bool, colour: Style) -> usize {
        self.span(x, y, &theme::lamp(is_on.into(), colour))
    }

    /// Draws lines one below another, from row `top`.
    pub fn lines(&mut self, x: usize, top: usize, lines: &[String], style: Style) {
        for (y, line) in (top..).zip(lines) {
            self.text(x, y, line, style);
        }
    }

    /// Draws text that ends just before column `end`.
    pub fn right(&mut self, end: usize, y: usize, text: impl AsRef<str>, style: Style) {
        let x = end.saturating_sub(columns(text.as_ref()));
        self.text(x, y, text, style);
    }

    /// Draws text in the middle of a row.
    pub fn middle(&mut self, y: usize, text: impl AsRef<str>, style: Style) {
        let x = self.width().saturating_sub(columns(text.as_ref())) / 2;
        self.text(x, y, text, style);
    }

    /// Draws text that can be clicked.
    pub fn button(
        &mut self,
        x: usize,
        y: usize,
        text: impl AsRef<str>,
        style: Style,
        click: Click,
    ) -> usize {
        let end = self.text(x, y, text, style);
        self.part(x, y, end - x, 1).on_click(click);
        end
    }

    pub fn on_click(&mut self, click: Click) {
        if let Click::Command(line) = &click {
            self.name_control(line);
        }
        self.hotspots.clicks.push((self.area, click));
    }

    /// Records that this area is the control that gives `command`.
    pub fn name_control(&mut self, command: &str) {
        self.hotspots.controls.push((self.area, command.into()));
    }

    /// Puts a pointer before each control that gives `command`. Returns whether there was one.
    pub fn mark_controls(&mut self, command: &str, style: Style) -> bool {
        // A dial is known by its command without the value.
        let (dial, _value) = command.rsplit_once(' ').unwrap_or_default();
        let mut found = false;
        for (area, line) in &self.hotspots.controls {
            if (line.eq_ignore_ascii_case(command) || line.eq_ignore_ascii_case(dial))
                && !area.is_empty()
            {
                mark_control(self.buffer, *area, style);
                found = true;
            }
        }
        found
    }

    /// Adds a style to a whole row.
    pub fn highlight(&mut self, y: usize, style: Style) {
        let row = self.clip(0, y, REST, 1);
        self.buffer.set_style(row, style);
    }

    /// Clears the canvas and draws its border and title. The focused pane has a thick border.
    pub fn frame(&mut self, title: &str, focused: bool) -> usize {
        let border = if focused {
            Block::bordered()
                .border_type(BorderType::Thick)
                .border_style(PLAIN)
        } else {
            Block::bordered().border_style(FAINT)
        };
        self.widget(Clear);
        self.widget(border);
        let style = if focused { STRONG } else { PLAIN };
        let room = self.width().saturating_sub(1);
        self.part(0, 0, room, 1)
            .text(1, 0, format!(" {title} "), style)
    }
}

fn mark_control(buffer: &mut Buffer, area: Rect, style: Style) {
    let first = &buffer[area.as_position()];
    let has_margin = matches!(first.symbol(), " " | "▶");
    let pointer_x = if has_margin {
        area.x
    } else {
        area.x.saturating_sub(1)
    };
    if first.fg == Color::Reset {
        buffer.set_style(area, style);
    } else {
        // A lamp or an alarm keeps its colour.
        buffer.set_style(area, Style { fg: None, ..style });
    }
    buffer[(pointer_x, area.y)].set_char('»').set_style(style);
}

/// The width of a text, at one column for each character.
pub fn columns(text: &str) -> usize {
    text.chars().count()
}

/// The rows of a list to show in `height` lines, with the cursor among them. It scrolls by pages.
pub fn window(cursor: usize, length: usize, height: usize) -> Range<usize> {
    let page_start = cursor / height.max(1) * height;
    let first = page_start.min(length.saturating_sub(height));
    first..length.min(first + height)
}

/// Cuts text to `width`, and ends it in an ellipsis if it was longer.
pub fn fit(text: &str, width: usize) -> String {
    if columns(text) <= width {
        return text.into();
    }
    if width == 0 {
        return String::new();
    }
    let mut cut: String = text.chars().take(width - 1).collect();
    cut.push('…');
    cut
}

/// Breaks text at spaces, or anywhere if a word is too long.
pub fn wrap(text: &str, width: usize) -> Vec<String> {
    let width = width.max(1);
    let characters: Vec<char> = text.chars().collect();
    let mut rest = characters.as_slice();
    let mut lines = Vec::new();
    while rest.len() > width {
        match rest[..=width].iter().rposition(|&c| c == ' ') {
            Some(space) if space > 0 => {
                lines.push(String::from_iter(&rest[..space]));
                rest = &rest[space + 1..];
            }
            _ => {
                lines.push(String::from_iter(&rest[..width]));
                rest = &rest[width..];
            }
        }
    }
    lines.push(String::from_iter(rest));
    lines
}
