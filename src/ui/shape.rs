//! What a site needs of the screen: which panes, and how wide their columns are. It is worked out
//! once for each site.

use std::sync::Arc;

use super::canvas::columns;
use super::panes::Pane;
use crate::site::{Point, Site, Terminal, Wiring};

#[derive(Default)]
pub struct Shape {
    site: Option<Arc<Site>>,
    /// The panes that would have nothing to show.
    absent: Vec<Pane>,
    pub tag_width: usize,
    pub contact_tag_width: usize,
    pub name_width: usize,
    pub value_width: usize,
    pub unit_width: usize,
    pub limits_width: usize,
}

impl Shape {
    /// Does nothing unless the site has been replaced.
    pub fn update(&mut self, site: &Arc<Site>) {
        if let Some(known) = &self.site
            && Arc::ptr_eq(known, site)
        {
            return;
        }
        let points = &site.points;
        *self = Self {
            site: Some(site.clone()),
            absent: absent_panes(site),
            tag_width: widest(points, |point| point.tag.len()),
            contact_tag_width: widest(&site.contacts, |contact| contact.tag.len()),
            name_width: widest(points, |point| columns(&point.name)),
            value_width: widest(points, value_width).max("open".len()),
            unit_width: widest(points, |point| point.unit.len()),
            limits_width: widest(points, |point| {
                limits_text(point, point.low, point.high).len()
            }),
        };
    }

    pub fn has(&self, pane: Pane) -> bool {
        !self.absent.contains(&pane)
    }
}

fn absent_panes(site: &Site) -> Vec<Pane> {
    let contacts = &site.contacts;
    let has_buttons = contacts
        .iter()
        .any(|contact| contact.wiring == Wiring::Button);
    let has_pc20_terminals = contacts
        .iter()
        .any(|contact| matches!(contact.terminal, Terminal::Pc20 { .. }));
    let contacts_show_elsewhere = site.diagram.is_some() && site.logic.is_some();

    let mut absent = Vec::new();
    if site.diagram.is_none() {
        absent.push(Pane::Diagram);
    }
    if contacts.is_empty() || contacts_show_elsewhere {
        absent.push(Pane::Contacts);
    }
    if site.stations.is_empty() && site.dividers.is_empty() {
        absent.push(Pane::Stations);
    }
    if site.controls.is_empty() {
        absent.push(Pane::Controls);
    }
    if site.programs.is_empty() {
        absent.push(Pane::Programs);
    }
    if !has_pc20_terminals && site.counters.is_empty() {
        absent.push(Pane::Terminals);
    }
    if site.faults.is_empty() && !has_buttons {
        absent.push(Pane::Field);
    }
    absent
}

/// The greatest width among some items, or 0 if there are none.
pub fn widest<T>(items: &[T], width: impl Fn(&T) -> usize) -> usize {
    items.iter().map(width).max().unwrap_or(0)
}

fn value_width(point: &Point) -> usize {
    let (min, max) = point.range;
    point.format(min).len().max(point.format(max).len())
}

/// The words name a limit, so that they are not read as the state of the value before them.
pub fn limits_text(point: &Point, low: Option<f64>, high: Option<f64>) -> String {
    let low = low.map(|limit| point.format(limit));
    let high = high.map(|limit| point.format(limit));
    match (low, high) {
        (Some(low), Some(high)) if low.starts_with('-') => format!("{low} to {high}"),
        (Some(low), Some(high)) => format!("{low}-{high}"),
        (Some(low), None) => format!("min {low}"),
        (None, Some(high)) => format!("max {high}"),
        (None, None) => String::new(),
    }
}
