//! The keys of `[computer]` that choose what the standard program logs.

use serde::Deserialize;
use toml::Spanned;

use super::checker::{Checker, Text};
use super::programs::FREE_CODES;
use super::{Fast, Site};
use crate::text::closest_or;

#[derive(Debug, thiserror::Error)]
enum Mistake {
    #[error("there is no such point{0}")]
    NoPoint(String),
    #[error("this point is in the list already")]
    Repeated,
    #[error("list at least one point, or leave hourly_log out to log them all")]
    EmptyList,
    #[error("the free codes are 47, 57, 61 to 67 and 71 to 77")]
    Code,
    #[error("a program has this code")]
    CodeTaken,
    #[error("a fast scan needs points that have yes or start in their fast column")]
    NoFastPoints,
}

/// What the 8-hour log gives for each point.
#[derive(Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ShiftLog {
    #[default]
    Averages,
    Latest,
}

#[derive(Default)]
pub struct Logging {
    pub shift_log: ShiftLog,
    /// The hourly log's points, in its order. If there are none, it has every point.
    pub hourly_points: Vec<usize>,
    /// Whether each press of a button on the operator's panel is typed.
    pub records_console: bool,
    /// The operator's function that starts a fast scan.
    pub fast_scan_code: Option<u8>,
}

pub fn hourly_points(
    tags: &Spanned<Vec<Text>>,
    site: &Site,
    checker: &mut Checker<'_>,
) -> Vec<usize> {
    if tags.get_ref().is_empty() {
        checker.refuse(tags.span(), Mistake::EmptyList);
    }
    let mut points = Vec::new();
    for tag in tags.get_ref() {
        let point = checker.check(tag, |tag| match site.point_named(tag) {
            Some(point) if points.contains(&point) => Err(Mistake::Repeated),
            Some(point) => Ok(point),
            None => Err(no_point(tag, site)),
        });
        points.extend(point);
    }
    points
}

fn no_point(tag: &str, site: &Site) -> Mistake {
    let tags = site.points.iter().map(|point| point.tag.as_str());
    Mistake::NoPoint(closest_or(tag, tags, "use a tag from the points file"))
}

pub fn fast_scan_code(code: &Spanned<i64>, site: &Site, checker: &mut Checker<'_>) -> Option<u8> {
    checker.check(code, |&code| {
        let free = FREE_CODES.into_iter().find(|&free| code == i64::from(free));
        let code = free.ok_or(Mistake::Code)?;
        if site.program_with_code(code).is_some() {
            Err(Mistake::CodeTaken)
        } else if site.points.iter().all(|point| point.fast == Fast::No) {
            Err(Mistake::NoFastPoints)
        } else {
            Ok(code)
        }
    })
}
