//! Which panes each page has, and where they go at each size.

use ratatui::layout::Constraint::{self, Fill, Length, Percentage};
use ratatui::layout::{Layout, Rect, Size};

use super::panes::Pane::{self, *};
use crate::command::Page;

pub const SMALLEST: Size = Size::new(80, 24);
/// From this size the first page shows the whole workstation.
const WIDE: Size = Size::new(156, 42);
/// From this size there is room for a second column of panes, as in a laptop's window.
const MEDIUM: Size = Size::new(120, 30);
/// From this height a narrow page has room for another row of panes.
const TALL: u16 = 36;

/// The status line and the page tabs.
pub const HEADER_ROWS: u16 = 2;
/// The panels, the diagram and the ladder are drawn for the smallest screen's width.
const PANEL_COLUMNS: u16 = SMALLEST.width;
const OPERATOR_ROWS: u16 = 10;
const MAINTENANCE_ROWS: u16 = 12;
const REGISTER_ROWS: u16 = 9;
const REGISTER_COLUMNS: u16 = 30;
const KEYBOARD_ROWS: u16 = 4;
const DEVICE_ROWS: u16 = 17;
const DIAGRAM_ROWS: u16 = 13;
const CONTROLLER_ROWS: u16 = 7;
/// The PC20's wiring with its names.
const WIRING_COLUMNS: u16 = 68;
const PU20_ROWS: u16 = 13;
/// The PU20 with gaps between its rows of keys.
const SPACED_PU20_ROWS: u16 = 17;

/// An area of the page. Panes that share one are shown as tabs.
pub struct Slot {
    pub area: Rect,
    pub panes: Vec<Pane>,
}

#[derive(Clone, Copy)]
enum SizeClass {
    Small,
    Tall,
    Medium,
    /// Tall too.
    Wide,
}

impl SizeClass {
    fn of(size: Size) -> Self {
        if size.width >= WIDE.width && size.height >= WIDE.height {
            Self::Wide
        } else if size.width >= MEDIUM.width && size.height >= MEDIUM.height {
            Self::Medium
        } else if size.height >= TALL {
            Self::Tall
        } else {
            Self::Small
        }
    }
}

/// The area between the header and the hint line. A drill's guide takes one more row at the foot.
pub fn body(size: Size, has_drill: bool) -> Rect {
    let footer_rows = if has_drill { 2 } else { 1 };
    let height = size.height.saturating_sub(HEADER_ROWS + footer_rows);
    Rect::new(0, HEADER_ROWS, size.width, height)
}

/// The columns that these panes' tabs take on a border.
pub fn tabs_width(panes: &[Pane]) -> usize {
    panes.iter().map(|pane| pane.title().len() + 2).sum()
}

/// A page's slots, in the order that Tab visits them. Panes for which `has` is false are left out.
pub fn slots(page: Page, size: Size, has_drill: bool, has: impl Fn(Pane) -> bool) -> Vec<Slot> {
    let body = body(size, has_drill);
    let class = SizeClass::of(size);
    let mut slots = match page {
        Page::Operator => operator(body, class),
        Page::Plant => plant(body, class, &has),
        Page::Panel => panel(body, class),
        Page::Pdp14 => pdp14(body, class),
        Page::Pc20 => pc20(body, class),
        Page::Programmer => programmer(body, class),
        Page::Drills if has_drill => drill_in_hand(body, class),
        Page::Drills => drills(body, size, has(Briefing)),
        Page::Alarms => alarms(body, size),
    };
    for slot in &mut slots {
        slot.panes.retain(|&pane| has(pane));
    }
    slots.retain(|slot| !slot.panes.is_empty());
    slots
}

fn slot(area: Rect, panes: &[Pane]) -> Slot {
    Slot {
        area,
        panes: panes.into(),
    }
}

fn rows<const N: usize>(area: Rect, heights: [Constraint; N]) -> [Rect; N] {
    Layout::vertical(heights).areas(area)
}

fn columns<const N: usize>(area: Rect, widths: [Constraint; N]) -> [Rect; N] {
    Layout::horizontal(widths).areas(area)
}

fn operator(body: Rect, class: SizeClass) -> Vec<Slot> {
    let trend_rows = match class {
        SizeClass::Small => Length(0),
        SizeClass::Tall => Fill(4),
        SizeClass::Medium => return medium_operator(body),
        SizeClass::Wide => return workstation(body),
    };
    let [panel, trend, alarms, writers] =
        rows(body, [Length(OPERATOR_ROWS), trend_rows, Fill(4), Fill(5)]);
    let [writer_1, writer_2] = columns(writers, [Percentage(60), Fill(1)]);
    let mut slots = vec![slot(panel, &[Operator])];
    if matches!(class, SizeClass::Tall) {
        slots.push(slot(trend, &[Trend]));
    }
    slots.push(slot(alarms, &[Alarms]));
    slots.push(slot(writer_1, &[Writer1]));
    slots.push(slot(writer_2, &[Writer2]));
    slots
}

/// The panel and what it watches on the left, and the paper on the right.
fn medium_operator(body: Rect) -> Vec<Slot> {
    let [left, right] = columns(body, [Length(PANEL_COLUMNS), Fill(1)]);
    let [panel, trend, alarms] = rows(left, [Length(OPERATOR_ROWS), Fill(3), Fill(2)]);
    let [writer_1, writer_2, keyboard] = rows(right, [Fill(1), Fill(1), Length(KEYBOARD_ROWS)]);
    vec![
        slot(panel, &[Operator]),
        slot(trend, &[Trend]),
        slot(alarms, &[Alarms]),
        slot(writer_1, &[Writer1]),
        slot(writer_2, &[Writer2]),
        slot(keyboard, &[Keyboard]),
    ]
}

/// The operator's panes on the left, and the programmer's on the right.
fn workstation(body: Rect) -> Vec<Slot> {
    let [left, right] = columns(body, [Fill(1), Fill(1)]);
    let [panel, trend, alarms, writer_1] =
        rows(left, [Length(OPERATOR_ROWS), Fill(12), Fill(9), Fill(14)]);
    let [maintenance, processor, programmers_station] = rows(
        right,
        [Length(MAINTENANCE_ROWS), Length(REGISTER_ROWS + 1), Fill(1)],
    );
    let [registers, code] = columns(processor, [Length(REGISTER_COLUMNS), Fill(1)]);
    let [writer_2, keyboard] = rows(programmers_station, [Fill(1), Length(KEYBOARD_ROWS)]);
    vec![
        slot(panel, &[Operator]),
        slot(trend, &[Trend]),
        slot(alarms, &[Alarms]),
        slot(writer_1, &[Writer1]),
        slot(maintenance, &[Maintenance]),
        slot(registers, &[Registers]),
        slot(code, &[Code]),
        slot(writer_2, &[Writer2]),
        slot(keyboard, &[Keyboard]),
    ]
}

/// A pane that the site lacks leaves its room to the others.
fn plant(body: Rect, class: SizeClass, has: impl Fn(Pane) -> bool) -> Vec<Slot> {
    const LISTS: &[Pane] = &[Controls, Points, Stations, Field, Contacts, Programs];
    let room_for = |pane, room| if has(pane) { room } else { Length(0) };
    let diagram_rows = room_for(Diagram, Length(DIAGRAM_ROWS));
    match class {
        SizeClass::Small => {
            let upper_rows = if has(Diagram) {
                diagram_rows
            } else {
                Percentage(45)
            };
            let [upper, lists] = rows(body, [upper_rows, Fill(1)]);
            vec![slot(lists, LISTS), slot(upper, &[Diagram, Trend])]
        }
        SizeClass::Medium if has(Diagram) => medium_plant(body, has(Field)),
        SizeClass::Tall | SizeClass::Medium => {
            let [diagram, trend, lists] = rows(body, [diagram_rows, Fill(1), Fill(1)]);
            vec![
                slot(lists, LISTS),
                slot(diagram, &[Diagram]),
                slot(trend, &[Trend]),
            ]
        }
        SizeClass::Wide => {
            let right_columns = if has(Diagram) {
                Fill(1)
            } else {
                Percentage(60)
            };
            let contact_rows = room_for(Contacts, Fill(1));
            let station_rows = room_for(Stations, Length(8));
            let [left, right] = columns(body, [Fill(1), right_columns]);
            let control_rows = room_for(Controls, Fill(2));
            let heights = [
                diagram_rows,
                control_rows,
                Fill(1),
                contact_rows,
                station_rows,
            ];
            let [diagram, controls, trend, contacts, stations] = rows(left, heights);
            let program_rows = room_for(Programs, Length(8));
            let [points, field, programs] =
                rows(right, [Fill(2), room_for(Field, Fill(1)), program_rows]);
            vec![
                slot(controls, &[Controls]),
                slot(points, &[Points]),
                slot(field, &[Field]),
                slot(diagram, &[Diagram]),
                slot(trend, &[Trend]),
                slot(contacts, &[Contacts]),
                slot(stations, &[Stations]),
                slot(programs, &[Programs]),
            ]
        }
    }
}

fn medium_plant(body: Rect, has_field: bool) -> Vec<Slot> {
    let diagram_columns = Length(if has_field { PANEL_COLUMNS } else { body.width });
    let [upper, lower] = rows(body, [Length(DIAGRAM_ROWS), Fill(1)]);
    let [diagram, field] = columns(upper, [diagram_columns, Fill(1)]);
    let [lists, trend] = columns(lower, [Length(74), Fill(1)]);
    vec![
        slot(lists, &[Controls, Points, Stations, Contacts, Programs]),
        slot(field, &[Field]),
        slot(trend, &[Trend]),
        slot(diagram, &[Diagram]),
    ]
}

fn panel(body: Rect, class: SizeClass) -> Vec<Slot> {
    match class {
        SizeClass::Small => small_panel(body),
        SizeClass::Tall => panel_column(body, &[Code, History], &[Core, Drum, Lines, Channels]),
        SizeClass::Medium => medium_panel(body),
        SizeClass::Wide => wide_panel(body),
    }
}

fn small_panel(body: Rect) -> Vec<Slot> {
    let [maintenance, lower] = rows(body, [Length(MAINTENANCE_ROWS), Fill(1)]);
    let [registers, beside] = columns(lower, [Length(REGISTER_COLUMNS), Fill(1)]);
    vec![
        slot(maintenance, &[Maintenance]),
        slot(registers, &[Registers]),
        slot(beside, &[Code, History, Core, Drum, Lines, Channels]),
    ]
}

/// The maintenance panel over the registers, with other panes beside those and below them.
fn panel_column(area: Rect, beside: &[Pane], below: &[Pane]) -> Vec<Slot> {
    let heights = [Length(MAINTENANCE_ROWS), Length(REGISTER_ROWS + 3), Fill(1)];
    let [maintenance, middle, bottom] = rows(area, heights);
    let [registers, right] = columns(middle, [Length(REGISTER_COLUMNS), Fill(1)]);
    vec![
        slot(maintenance, &[Maintenance]),
        slot(registers, &[Registers]),
        slot(right, beside),
        slot(bottom, below),
    ]
}

fn medium_panel(body: Rect) -> Vec<Slot> {
    let [upper, lower] = rows(body, [Length(MAINTENANCE_ROWS), Fill(1)]);
    let [maintenance, registers] = columns(upper, [Length(PANEL_COLUMNS), Fill(1)]);
    let [code, memory] = columns(lower, [Fill(1), Fill(1)]);
    vec![
        slot(maintenance, &[Maintenance]),
        slot(registers, &[Registers]),
        slot(code, &[Code, History]),
        slot(memory, &[Core, Drum, Lines, Channels]),
    ]
}

fn wide_panel(body: Rect) -> Vec<Slot> {
    let [left, right] = columns(body, [Fill(1), Fill(1)]);
    let [code, history, memory] = rows(right, [Fill(1), Fill(1), Fill(1)]);
    let mut slots = panel_column(left, &[Channels], &[Lines]);
    slots.push(slot(code, &[Code]));
    slots.push(slot(history, &[History]));
    slots.push(slot(memory, &[Core, Drum]));
    slots
}

fn pdp14(body: Rect, class: SizeClass) -> Vec<Slot> {
    let lamp_rows = match class {
        SizeClass::Small => Length(7),
        SizeClass::Tall => Fill(1),
        SizeClass::Medium => return medium_pdp14(body),
        SizeClass::Wide => return wide_pdp14(body),
    };
    let [program, lamps] = rows(body, [Fill(2), lamp_rows]);
    let [inputs, outputs] = columns(lamps, [Fill(1), Fill(1)]);
    vec![
        slot(program, &[Ladder, Editor, Rom]),
        slot(inputs, &[Inputs]),
        slot(outputs, &[Outputs, Controller]),
    ]
}

/// The inputs have a column of their own, and the outputs stand in two columns under the ladder.
fn medium_pdp14(body: Rect) -> Vec<Slot> {
    let [left, right] = columns(body, [Fill(2), Fill(1)]);
    let [program, outputs] = rows(left, [Fill(1), Length(CONTROLLER_ROWS + 1)]);
    let [inputs, controller] = rows(right, [Fill(1), Length(CONTROLLER_ROWS)]);
    vec![
        slot(program, &[Ladder, Editor, Rom]),
        slot(inputs, &[Inputs]),
        slot(outputs, &[Outputs]),
        slot(controller, &[Controller]),
    ]
}

fn wide_pdp14(body: Rect) -> Vec<Slot> {
    let [program, right] = columns(body, [Fill(1), Length(50)]);
    let [inputs, outputs, controller] = rows(right, [Fill(1), Fill(1), Length(CONTROLLER_ROWS)]);
    vec![
        slot(program, &[Ladder, Editor, Rom]),
        slot(inputs, &[Inputs]),
        slot(outputs, &[Outputs]),
        slot(controller, &[Controller]),
    ]
}

fn pc20(body: Rect, class: SizeClass) -> Vec<Slot> {
    let unit_rows = match class {
        SizeClass::Small => PU20_ROWS,
        SizeClass::Tall | SizeClass::Medium => SPACED_PU20_ROWS,
        SizeClass::Wide => return wide_pc20(body),
    };
    let [unit, lower] = rows(body, [Length(unit_rows), Fill(1)]);
    let terminal_columns = match class {
        SizeClass::Medium => Length(WIRING_COLUMNS),
        _ => Fill(1),
    };
    let [program, terminals] = columns(lower, [Fill(1), terminal_columns]);
    vec![
        slot(unit, &[Pu20, Editor]),
        slot(program, &[Program]),
        slot(terminals, &[Terminals, Scratchpad, DataProcessor]),
    ]
}

fn wide_pc20(body: Rect) -> Vec<Slot> {
    let [left, right] = columns(body, [Fill(1), Fill(1)]);
    let [unit, lower] = rows(left, [Length(SPACED_PU20_ROWS), Fill(1)]);
    let [terminals, scratchpad] = rows(lower, [Length(12), Fill(1)]);
    let [program, processor] = rows(right, [Fill(1), Length(6)]);
    vec![
        slot(unit, &[Pu20]),
        slot(program, &[Program, Editor]),
        slot(terminals, &[Terminals]),
        slot(scratchpad, &[Scratchpad]),
        slot(processor, &[DataProcessor]),
    ]
}

fn programmer(body: Rect, class: SizeClass) -> Vec<Slot> {
    let right_columns = match class {
        SizeClass::Small | SizeClass::Tall => 0,
        SizeClass::Medium => PANEL_COLUMNS,
        SizeClass::Wide => body.width / 2 + 4,
    };
    let [left, right] = columns(body, [Fill(1), Length(right_columns)]);
    let [upper, keyboard] = rows(left, [Fill(1), Length(KEYBOARD_ROWS)]);
    let mut slots = vec![slot(keyboard, &[Keyboard])];
    match class {
        SizeClass::Small => slots.push(slot(upper, &[Writer2, Editor, Devices])),
        SizeClass::Tall => {
            let tool_rows = DEVICE_ROWS.max(upper.height / 2);
            let [tools, writer] = rows(upper, [Length(tool_rows), Fill(1)]);
            slots.push(slot(writer, &[Writer2]));
            slots.push(slot(tools, &[Editor, Devices]));
        }
        SizeClass::Medium => {
            slots.push(slot(upper, &[Writer2]));
            slots.push(slot(right, &[Editor, Devices]));
        }
        SizeClass::Wide => {
            let [editor, devices] = rows(right, [Fill(1), Length(DEVICE_ROWS)]);
            slots.push(slot(upper, &[Writer2]));
            slots.push(slot(editor, &[Editor]));
            slots.push(slot(devices, &[Devices]));
        }
    }
    slots
}

fn drills(body: Rect, size: Size, has_briefing: bool) -> Vec<Slot> {
    if !has_briefing {
        return vec![slot(body, &[Drills])];
    }
    let [list, briefing] = if size.width >= MEDIUM.width {
        columns(body, [Length(72), Fill(1)])
    } else if size.height >= TALL {
        rows(body, [Length(17), Fill(1)])
    } else {
        return vec![slot(body, &[Drills, Briefing])];
    };
    vec![slot(list, &[Drills]), slot(briefing, &[Briefing])]
}

/// The briefing, and later the debrief, has the room. The list keeps a place only on a wide screen.
fn drill_in_hand(body: Rect, class: SizeClass) -> Vec<Slot> {
    if !matches!(class, SizeClass::Wide) {
        return vec![slot(body, &[Drills, Briefing])];
    }
    let [list, briefing] = columns(body, [Length(52), Fill(1)]);
    vec![slot(list, &[Drills]), slot(briefing, &[Briefing])]
}

fn alarms(body: Rect, size: Size) -> Vec<Slot> {
    if size.height < TALL {
        return vec![slot(body, &[AlarmReport, Alarms])];
    }
    let [report, list] = rows(body, [Fill(3), Fill(1)]);
    vec![slot(report, &[AlarmReport]), slot(list, &[Alarms])]
}
