//! Turns a screen into SVG. Lines, blocks, lamps and chart dots are drawn as shapes, so that they
//! meet exactly whatever font the viewer has.

use std::collections::{BTreeMap, BTreeSet};

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};

const CELL_WIDTH: i32 = 10;
const CELL_HEIGHT: i32 = 20;
const BASELINE: i32 = 15;
const MARGIN: i32 = 16;
const BACKGROUND: &str = "#15181d";
const FONT: &str = "'DejaVu Sans Mono',Menlo,Consolas,'Liberation Mono',monospace";

/// The box-drawing characters that have an arm of each kind: up, right, down and left.
const ARMS: [(Pen, [&str; 4]); 3] = [
    (
        Pen::Light,
        ["│└┘├┤┴┼╵", "─┌└├┬┴┼╶", "│┌┐├┤┬┼╷╤", "─┐┘┤┬┴┼╴"],
    ),
    (Pen::Heavy, ["┃┗┛┣┫┻╋╹", "━┏┗┣┳┻╋╺", "┃┏┓┣┫┳╋╻", "━┓┛┫┳┻╋╸"]),
    (Pen::Double, ["║╚╝", "═╔╚╤", "║╔╗", "═╗╝╤"]),
];
/// The column and row of each dot of a Braille character, from its lowest bit.
const BRAILLE_DOTS: [(i32, i32); 8] = [
    (0, 0),
    (0, 1),
    (0, 2),
    (1, 0),
    (1, 1),
    (1, 2),
    (0, 3),
    (1, 3),
];

type Colour = &'static str;

/// In the order of painting.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Pen {
    Backdrop,
    Fill,
    Light,
    Heavy,
    Double,
    /// Between the two lines of [`Pen::Double`].
    Gap,
    Dot,
}

impl Pen {
    fn attributes(self, colour: Colour) -> String {
        let stroke = |width: f32, cap: &str| {
            format!(
                r#"fill="none" stroke="{colour}" stroke-width="{width}" stroke-linecap="{cap}""#
            )
        };
        match self {
            Self::Backdrop | Self::Fill => format!(r#"fill="{colour}""#),
            Self::Light => stroke(1.3, "square"),
            Self::Heavy => stroke(2.8, "square"),
            Self::Double => stroke(5.0, "square"),
            Self::Gap => stroke(2.4, "square"),
            Self::Dot => stroke(3.4, "round"),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Axis {
    Horizontal,
    Vertical,
}

/// Part of the line that lies at `level` along an axis. The order puts neighbours together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Segment {
    axis: Axis,
    level: i32,
    start: i32,
    end: i32,
}

/// Joins the segments that touch.
fn path_of(segments: &BTreeSet<Segment>) -> String {
    let mut joined: Vec<Segment> = Vec::new();
    for &next in segments {
        match joined.last_mut() {
            Some(last)
                if (last.axis, last.level, last.end) == (next.axis, next.level, next.start) =>
            {
                last.end = next.end;
            }
            _ => joined.push(next),
        }
    }
    let command = |line: Segment| match line.axis {
        Axis::Horizontal => format!("M{} {}H{}", line.start, line.level, line.end),
        Axis::Vertical => format!("M{} {}V{}", line.level, line.start, line.end),
    };
    joined.into_iter().map(command).collect()
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Look {
    ink: Colour,
    paper: Colour,
    is_bold: bool,
    is_underlined: bool,
}

impl Look {
    fn of(cell: &Cell) -> Self {
        let is_bold = cell.modifier.contains(Modifier::BOLD);
        let colour = match cell.fg {
            Color::Reset if is_bold => "#f2f4f7",
            Color::Reset => "#cdd3db",
            Color::DarkGray => "#76808e",
            Color::Red => "#ff6159",
            Color::Yellow => "#ffb53d",
            Color::Green => "#55c878",
            Color::Cyan => "#4fcbe0",
            Color::Magenta => "#d68af0",
            other => panic!("the pictures have no shade for {other}"),
        };
        let is_reversed = cell.modifier.contains(Modifier::REVERSED);
        Self {
            ink: if is_reversed { BACKGROUND } else { colour },
            paper: if is_reversed { colour } else { BACKGROUND },
            is_bold,
            is_underlined: cell.modifier.contains(Modifier::UNDERLINED),
        }
    }
}

#[derive(Default)]
struct Drawing {
    segments: BTreeMap<(Pen, Colour), BTreeSet<Segment>>,
    paths: BTreeMap<(Pen, Colour), String>,
    texts: BTreeMap<Look, String>,
}

impl Drawing {
    fn path(&mut self, pen: Pen, colour: Colour, commands: &str) {
        let path = self.paths.entry((pen, colour)).or_default();
        path.push_str(commands);
    }

    /// Cells that are next to each other and look alike, from the top left corner of the first.
    fn run(&mut self, cells: &[Cell], left: i32, top: i32) {
        let look = Look::of(&cells[0]);
        let width = cells.len() as i32 * CELL_WIDTH;
        if look.paper != BACKGROUND {
            let outline = format!("M{left} {top}h{width}v{CELL_HEIGHT}h-{width}z");
            self.path(Pen::Backdrop, look.paper, &outline);
        }
        if look.is_underlined {
            let line = format!("M{left} {}h{width}", top + BASELINE + 3);
            self.path(Pen::Light, look.ink, &line);
        }
        let mut word = String::new();
        let characters = cells.iter().filter_map(|cell| cell.symbol().chars().next());
        for (column, character) in (0..).zip(characters.chain([' '])) {
            let x = left + column * CELL_WIDTH;
            let is_drawn =
                self.lines(character, look, x, top) || self.shape(character, look, x, top);
            if is_drawn || character == ' ' {
                self.word(&std::mem::take(&mut word), look, x, top);
            } else {
                word.push(character);
            }
        }
    }

    /// Each word is placed by itself and given its length, so that no font moves the columns.
    fn word(&mut self, word: &str, look: Look, right: i32, top: i32) {
        if word.is_empty() {
            return;
        }
        let width = word.chars().count() as i32 * CELL_WIDTH;
        let (x, y) = (right - width, top + BASELINE);
        let escaped = word
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;");
        let text = format!(r#"<text x="{x}" y="{y}" textLength="{width}">{escaped}</text>"#);
        self.texts.entry(look).or_default().push_str(&text);
    }

    /// Whether it is a box-drawing character.
    fn lines(&mut self, character: char, look: Look, left: i32, top: i32) -> bool {
        let (x, y) = (left + CELL_WIDTH / 2, top + CELL_HEIGHT / 2);
        let arms = [
            (Axis::Vertical, x, top, y),
            (Axis::Horizontal, y, x, left + CELL_WIDTH),
            (Axis::Vertical, x, y, top + CELL_HEIGHT),
            (Axis::Horizontal, y, left, x),
        ];
        let mut is_drawn = false;
        for (pen, owners) in ARMS {
            for (owners, (axis, level, start, end)) in owners.iter().zip(arms) {
                if !owners.contains(character) {
                    continue;
                }
                let arm = Segment {
                    axis,
                    level,
                    start,
                    end,
                };
                self.segments
                    .entry((pen, look.ink))
                    .or_default()
                    .insert(arm);
                if pen == Pen::Double {
                    self.segments
                        .entry((Pen::Gap, look.paper))
                        .or_default()
                        .insert(arm);
                }
                is_drawn = true;
            }
        }
        is_drawn
    }

    /// Whether the character has a shape.
    fn shape(&mut self, character: char, look: Look, left: i32, top: i32) -> bool {
        let disc = "m.5 10a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0";
        let ring = "m1 10a4 4 0 1 0 8 0a4 4 0 1 0-8 0";
        let (pen, commands) = match character {
            '●' => (Pen::Fill, disc.into()),
            '○' => (Pen::Light, ring.into()),
            '◉' => {
                self.path(Pen::Dot, look.ink, &format!("M{left} {top}m5 10h0"));
                (Pen::Light, ring.into())
            }
            '▲' => (Pen::Fill, "m0 15h10l-5-10z".into()),
            '▼' => (Pen::Fill, "m0 5h10l-5 10z".into()),
            '▽' => (Pen::Light, "m1 6h8l-4 8z".into()),
            '▶' => (Pen::Fill, "m0 5v10l10-5z".into()),
            '╌' => (Pen::Light, "m3 10h4".into()),
            '▁'..='█' => {
                let eighths = u32::from(character) - u32::from('▁') + 1;
                let height = eighths as i32 * CELL_HEIGHT / 8;
                let outline = format!("m0 {CELL_HEIGHT}h{CELL_WIDTH}v-{height}h-{CELL_WIDTH}z");
                (Pen::Fill, outline)
            }
            '\u{2800}'..='\u{28ff}' => {
                for (bit, (column, row)) in BRAILLE_DOTS.into_iter().enumerate() {
                    if u32::from(character) >> bit & 1 == 1 {
                        let dot = format!("M{} {}h0", left + 2 + 5 * column, top + 2 + 5 * row);
                        self.path(Pen::Dot, look.ink, &dot);
                    }
                }
                return true;
            }
            _ => return false,
        };
        self.path(pen, look.ink, &format!("M{left} {top}{commands}"));
        true
    }

    fn elements(mut self) -> String {
        for ((pen, colour), segments) in std::mem::take(&mut self.segments) {
            self.path(pen, colour, &path_of(&segments));
        }
        let mut elements = String::new();
        for ((pen, colour), path) in self.paths {
            elements += &format!("<path {} d=\"{path}\"/>\n", pen.attributes(colour));
        }
        for (look, texts) in self.texts {
            let weight = if look.is_bold { "bold" } else { "normal" };
            elements += &format!(
                "<g fill=\"{}\" font-weight=\"{weight}\">{texts}</g>\n",
                look.ink
            );
        }
        elements
    }
}

pub fn picture(screen: &Buffer) -> String {
    let mut drawing = Drawing::default();
    for (y, row) in (0..).zip(screen.content.chunks(screen.area.width.into())) {
        let mut left = MARGIN;
        for cells in row.chunk_by(|first, second| Look::of(first) == Look::of(second)) {
            drawing.run(cells, left, MARGIN + y * CELL_HEIGHT);
            left += cells.len() as i32 * CELL_WIDTH;
        }
    }
    let width = i32::from(screen.area.width) * CELL_WIDTH + 2 * MARGIN;
    let height = i32::from(screen.area.height) * CELL_HEIGHT + 2 * MARGIN;
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" font-family=\"{FONT}\" font-size=\"16.6\">\n\
         <rect width=\"{width}\" height=\"{height}\" rx=\"10\" fill=\"{BACKGROUND}\"/>\n\
         {}</svg>\n",
        drawing.elements()
    )
}

#[test]
fn lines_are_joined_and_words_keep_their_columns() {
    let svg = picture(&Buffer::with_lines(["┌──┐ a<b"]));
    assert!(svg.contains(r#"d="M21 26H51M21 26V36M51 26V36""#), "{svg}");
    let word = r#"<text x="66" y="31" textLength="30">a&lt;b</text>"#;
    assert!(svg.contains(word), "{svg}");
}
