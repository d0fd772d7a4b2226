//! The things that have an address in the Modbus map.

use strum::EnumIter;

use super::scale::Scale;
use crate::site::Site;

/// What a block has one value for.
#[derive(Clone, Copy)]
pub enum Item {
    Point(usize),
    Contact(usize),
    /// A PDP-14 input or output that the site does not list.
    SpareInput(u8),
    SpareOutput(u8),
    SetPoint(usize),
    Divider(usize),
    Signal(usize),
    Status(StatusBit),
    Clock,
}

/// In the order of their addresses.
#[derive(Clone, Copy, EnumIter)]
pub enum StatusBit {
    Running,
    Connected,
    Alarm,
    Pdp14Running,
}

impl StatusBit {
    fn meaning(self) -> &'static str {
        match self {
            Self::Running => "The 340 is running",
            Self::Connected => "Its outputs are connected",
            Self::Alarm => "The alarm lamp is lit or flashing",
            Self::Pdp14Running => "The PDP-14 is running",
        }
    }
}

impl Item {
    /// What commands call it.
    pub fn tag(self, site: &Site) -> String {
        match self {
            Self::Point(number) => site.points[number].tag.clone(),
            Self::Contact(number) => site.contacts[number].tag.clone(),
            Self::SpareInput(input) => format!("p14:X{input:o}"),
            Self::SpareOutput(output) => format!("p14:Y{output:o}"),
            Self::SetPoint(number) => site.stations[number].tag.clone(),
            Self::Divider(number) => site.dividers[number].tag.clone(),
            Self::Signal(number) => site.signals.names()[number].clone(),
            Self::Status(_) => String::new(),
            Self::Clock => "TIME".into(),
        }
    }

    /// How far from zero its range reaches, if the site gives it one.
    pub fn size(self, site: &Site) -> Option<f64> {
        match self {
            Self::Point(number) => size_of(site.points[number].range),
            Self::SetPoint(number) => Self::Point(site.stations[number].feedback).size(site),
            Self::Divider(number) => size_of(site.dividers[number].range),
            Self::Signal(signal) => signal_size(site, signal),
            _ => None,
        }
    }

    pub fn scale(self, site: &Site) -> Scale {
        Scale::for_size(self.size(site))
    }

    pub fn description(self, site: &Site) -> String {
        match self {
            Self::Point(number) => {
                let point = &site.points[number];
                with_detail(&point.name, &point.unit)
            }
            Self::Contact(number) => {
                let contact = &site.contacts[number];
                with_detail(&contact.name, &contact.terminal.to_string())
            }
            Self::SetPoint(number) => {
                let station = &site.stations[number];
                with_detail(&station.name, &site.points[station.feedback].unit)
            }
            Self::Divider(number) => {
                let divider = &site.dividers[number];
                with_detail(&divider.name, &divider.unit)
            }
            Self::Status(bit) => bit.meaning().into(),
            Self::Clock => "Simulated time".into(),
            Self::SpareInput(_) | Self::SpareOutput(_) | Self::Signal(_) => String::new(),
        }
    }
}

fn size_of((low, high): (f64, f64)) -> Option<f64> {
    let size = low.abs().max(high.abs());
    size.is_normal().then_some(size)
}

/// That of its limits, or else of the widest point that reads it.
fn signal_size(site: &Site, signal: usize) -> Option<f64> {
    site.signals.limits(signal).and_then(size_of).or_else(|| {
        let readers = site
            .points
            .iter()
            .filter(|point| point.signal == Some(signal));
        let sizes = readers.filter_map(|point| size_of(point.range));
        sizes.reduce(f64::max)
    })
}

fn with_detail(name: &str, detail: &str) -> String {
    let comma = if name.is_empty() || detail.is_empty() {
        ""
    } else {
        ", "
    };
    format!("{name}{comma}{detail}")
}
