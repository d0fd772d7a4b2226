//! The console's position in the log, and its search. Only the lines on the screen are held.

use std::ops::Range;

use chrono::NaiveDate;
use ratatui::layout::Size;

use super::canvas::columns;
use crate::command::LogMove;
use crate::host::logs::{Line, Logbook, Place};

/// A search reads this many lines for each frame, so that keys and the clock are not held up.
const LINES_PER_FRAME: usize = 40_000;

#[derive(Debug, thiserror::Error)]
pub enum LogError {
    #[error("there is no search to repeat; / or log find TEXT starts a search")]
    NoSearch,
    #[error("no line of the log has {0:?}")]
    NoHit(String),
    #[error("no older line of the log has {0:?}")]
    NoOlderHit(String),
    #[error("no newer line of the log has {0:?}")]
    NoNewerHit(String),
    #[error("there is no log of {day}; the nearest is of {nearest}")]
    NoSuchDay { day: NaiveDate, nearest: NaiveDate },
    #[error("there is no log of {0}")]
    Empty(NaiveDate),
}

/// Where a search goes on from, and in which direction.
#[derive(Clone, Copy)]
enum Search {
    Before(Place),
    From(Place),
}

#[derive(Default)]
pub struct LogReader {
    pub is_open: bool,
    /// The first line shown. With none, the view follows the end of the log.
    top: Option<Place>,
    pub lines: Vec<Line>,
    /// The text searched for, in upper case.
    pub wanted: String,
    pub hit: Option<Line>,
    search: Option<Search>,
}

impl LogReader {
    pub fn is_following(&self) -> bool {
        self.top.is_none()
    }

    pub fn is_searching(&self) -> bool {
        self.search.is_some()
    }

    /// As `apply`, with the error as the text of a reply.
    /// Carries out a `log` command. `room` is the size of the area that shows the lines.
    pub fn apply(&mut self, movement: LogMove, log: &Logbook, room: Size) -> Result<(), LogError> {
        self.read_lines(log, room);
        self.is_open = movement != LogMove::Close;
        self.search = None;
        let top = self.lines.first().map_or(Place::END, |line| line.place);
        let bottom = self.lines.last().map_or(Place::END, |line| line.end);
        // Once the hit has been scrolled away, a search goes on from what is shown.
        let shown = top..bottom;
        let hit = self.hit.as_ref().filter(|hit| shown.contains(&hit.place));
        match movement {
            LogMove::Find(text) => {
                self.wanted = text.to_ascii_uppercase();
                self.hit = None;
                self.search = Some(Search::Before(Place::END));
            }
            LogMove::Older | LogMove::Newer if self.wanted.is_empty() => {
                return Err(LogError::NoSearch);
            }
            LogMove::Older => {
                let start = hit.map_or(bottom, |hit| hit.place);
                self.search = Some(Search::Before(start));
            }
            LogMove::Newer => {
                let start = hit.map_or(top, |hit| hit.end);
                self.search = Some(Search::From(start));
            }
            LogMove::Back(count) => {
                let line = log.lines_before(top).take(count as usize).last();
                self.top = Some(line.map_or(top, |line| line.place));
            }
            LogMove::Forward(count) => {
                let line = log.lines_from(top).nth(count as usize);
                self.top = line.map(|line| line.place);
            }
            LogMove::Day(day) => self.top = Some(start_of_day(log, day)?),
            LogMove::Start => self.top = Some(Place::START),
            LogMove::End | LogMove::Close => self.top = None,
            LogMove::Open => {}
        }
        self.update(log, room)
    }

    /// Continues any search, and reads the lines to show. It is an error if the search runs out.
    pub fn update(&mut self, log: &Logbook, room: Size) -> Result<(), LogError> {
        let result = match self.search.take() {
            Some(search) => self.continue_search(search, log, room),
            None => Ok(()),
        };
        self.read_lines(log, room);
        result
    }

    fn continue_search(
        &mut self,
        search: Search,
        log: &Logbook,
        room: Size,
    ) -> Result<(), LogError> {
        let reached = match search {
            Search::Before(place) => self.scan(log.lines_before(place)),
            Search::From(place) => self.scan(log.lines_from(place)),
        };
        let Some(line) = reached else {
            return Err(self.not_found(search));
        };
        if self.is_hit(&line) {
            // The hit goes in the middle of the screen.
            let upper_half = Size::new(room.width, room.height.div_ceil(2));
            let above = lines_that_fit(log.lines_before(line.end), upper_half);
            self.top = above.last().map(|first| first.place);
            self.hit = Some(line);
        } else {
            self.search = Some(match search {
                Search::Before(_) => Search::Before(line.place),
                Search::From(_) => Search::From(line.end),
            });
        }
        Ok(())
    }

    /// The first hit, or else the line at which this frame's share of the search ends.
    fn scan(&self, lines: impl Iterator<Item = Line>) -> Option<Line> {
        for (count, line) in lines.enumerate() {
            if count == LINES_PER_FRAME || self.is_hit(&line) {
                return Some(line);
            }
        }
        None
    }

    fn is_hit(&self, line: &Line) -> bool {
        !hits(&line.text, &self.wanted).is_empty()
    }

    fn not_found(&self, search: Search) -> LogError {
        let wanted = self.wanted.clone();
        if self.hit.is_none() {
            return LogError::NoHit(wanted);
        }
        match search {
            Search::Before(_) => LogError::NoOlderHit(wanted),
            Search::From(_) => LogError::NoNewerHit(wanted),
        }
    }

    fn read_lines(&mut self, log: &Logbook, room: Size) {
        let mut last_page = lines_that_fit(log.lines_before(Place::END), room);
        last_page.reverse();
        if let Some(top) = self.top
            && last_page.first().is_some_and(|first| top <= first.place)
        {
            self.lines = lines_that_fit(log.lines_from(top), room);
        } else {
            // Scrolling past the last page goes back to following the end.
            self.top = None;
            self.lines = last_page;
        }
    }
}

fn start_of_day(log: &Logbook, day: NaiveDate) -> Result<Place, LogError> {
    let days = log.days();
    match days.into_iter().min_by_key(|other| (*other - day).abs()) {
        Some(nearest) if nearest == day => Ok(Place::start_of(day)),
        Some(nearest) => Err(LogError::NoSuchDay { day, nearest }),
        None => Err(LogError::Empty(day)),
    }
}

/// The byte ranges of `text` that match `wanted`, which is in upper case. Case and the number of
/// spaces between words do not count.
pub fn hits(text: &str, wanted: &str) -> Vec<Range<usize>> {
    let text = text.to_ascii_uppercase();
    let mut words = wanted.split_whitespace();
    let Some(first) = words.next() else {
        return Vec::new();
    };
    let mut hits = Vec::new();
    for (start, _) in text.match_indices(first) {
        if let Some(rest) = strip_words(&text[start + first.len()..], words.clone()) {
            hits.push(start..text.len() - rest.len());
        }
    }
    hits
}

/// What follows `words` in `text`, if it begins with them and each has a space before it.
fn strip_words<'a, 'b>(mut text: &'a str, words: impl Iterator<Item = &'b str>) -> Option<&'a str> {
    for word in words {
        text = text.strip_prefix(' ')?.trim_start().strip_prefix(word)?;
    }
    Some(text)
}

/// The rows that a line takes when it is wrapped to `width`.
pub fn rows_of(line: &Line, width: u16) -> usize {
    let width = usize::from(width.max(1));
    columns(&line.text).div_ceil(width).max(1)
}

/// As many of the lines as fit, and always the first.
fn lines_that_fit(lines: impl Iterator<Item = Line>, room: Size) -> Vec<Line> {
    let mut fitting = Vec::new();
    let mut rows = 0;
    for line in lines {
        rows += rows_of(&line, room.width);
        if rows > room.height.into() && !fitting.is_empty() {
            break;
        }
        fitting.push(line);
    }
    fitting
}
