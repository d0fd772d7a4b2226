//! The lines on the chart: which points have one, and each one's colour and scale.

use ratatui::style::{Color, Style};
use ratatui::text::Span;

use super::scale::Scale;
use crate::command::MAX_PENS;
use crate::installation::{Installation, SAMPLE_TIME};
use crate::site::Point;
use crate::text::parse::MINUTE;
use crate::ui::theme::{PEN_COLOURS, TRACE_COLOUR};
use crate::ui::view::View;

const LETTERS: [char; MAX_PENS] = ['A', 'B', 'C'];

/// The letter tells the lines apart where there is no colour.
#[derive(Clone, Copy)]
pub struct Ink {
    pub mark: char,
    pub colour: Color,
}

impl Ink {
    /// For the selected point, unless it is held.
    const SELECTED: Self = Self {
        mark: '+',
        colour: TRACE_COLOUR,
    };

    /// The ink of a point, if it is among those held on the chart.
    pub fn of(number: usize, held: &[usize]) -> Option<Self> {
        let place = held.iter().position(|&other| other == number)?;
        Some(Self {
            mark: LETTERS[place],
            colour: PEN_COLOURS[place],
        })
    }

    pub fn style(self) -> Style {
        Style::new().fg(self.colour)
    }

    pub fn label(self) -> Span<'static> {
        Span::styled(format!("pen {}", self.mark), self.style())
    }
}

pub struct Pen<'a> {
    pub number: usize,
    pub point: &'a Point,
    pub ink: Ink,
    pub samples: Vec<f64>,
    /// Only the selected point's are drawn, so the other pens have none.
    pub limits: Vec<f64>,
    pub scale: Scale,
}

/// How many samples fill the chart's width.
pub fn capacity(view: &View) -> usize {
    (view.trend.minutes * MINUTE / SAMPLE_TIME) as usize
}

/// The held points' pens, and then the selected point's if it is not among them.
pub fn pens<'a>(selected: usize, view: &View, installation: &'a Installation) -> Vec<Pen<'a>> {
    let held = view.trend.held(&installation.site);
    let mut numbers = held.clone();
    if !held.contains(&selected) {
        numbers.push(selected);
    }
    let mut pens = Vec::new();
    for number in numbers {
        let point = &installation.site.points[number];
        let samples = samples(number, capacity(view), installation);
        let mut limits = Vec::new();
        if number == selected {
            let (low, high) = installation.limits(number);
            limits.extend([low, high].into_iter().flatten());
        }
        pens.push(Pen {
            number,
            point,
            ink: Ink::of(number, &held).unwrap_or(Ink::SELECTED),
            scale: Scale::for_point(point, &[samples.as_slice(), &limits].concat()),
            samples,
            limits,
        });
    }
    share_scales(&mut pens);
    pens
}

/// Before the first sample is taken, the present reading stands in.
fn samples(number: usize, count: usize, installation: &Installation) -> Vec<f64> {
    let mut samples = installation.recorder.latest(number, count);
    if samples.is_empty() {
        samples.push(installation.reading(number));
    }
    samples
}

/// Points in one unit get one scale, so that their lines can be compared.
fn share_scales(pens: &mut [Pen<'_>]) {
    for this in 0..pens.len() {
        for other in 0..pens.len() {
            let unit = &pens[this].point.unit;
            if !unit.is_empty() && *unit == pens[other].point.unit {
                pens[this].scale = pens[this].scale.join(pens[other].scale);
            }
        }
    }
}
