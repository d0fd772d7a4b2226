//! The peripherals: a list of them, and the tape, card or paper in the selected one.

mod media;

use strum::VariantArray;

use super::{Pane, PaneSpec};
use crate::command::Device;
use crate::host::Context;
use crate::installation::Installation;
use crate::ui::canvas::{Canvas, REST, fit, window};
use crate::ui::keys::{Binding, ENTER_OR_SPACE, Key, Keys, SCROLLING};
use crate::ui::theme::{self, FAINT, PLAIN, RUNNING, STRONG};
use crate::ui::view::View;

const LIST_WIDTH: usize = 15;

pub static PANE: PaneSpec = PaneSpec {
    title: "Peripherals",
    about: "tapes, cards, printer and plotter",
    keys: KEYS,
    note: Some(|view, _| selected(view).rating().into()),
    draw,
};

static KEYS: &[Binding] = &[
    SCROLLING
        .calls(scroll)
        .hint("device")
        .help("Choose a device"),
    ENTER_OR_SPACE
        .calls(attach)
        .hint("attach")
        .help("Attach a file"),
    Keys::chars("d")
        .calls(detach)
        .hint("detach")
        .help("Detach its file"),
];

fn scroll(view: &mut View, _: &Context<'_>, key: Key) -> Option<String> {
    view.move_cursor(Pane::Devices, key.distance(), Device::VARIANTS.len());
    None
}

fn attach(view: &mut View, _: &Context<'_>, _: Key) -> Option<String> {
    view.open_prompt(&format!("attach {} ", selected(view).name()))
}

fn detach(view: &mut View, _: &Context<'_>, _: Key) -> Option<String> {
    Some(format!("detach {}", selected(view).name()))
}

fn cursor(view: &View) -> usize {
    view.cursor(Pane::Devices) % Device::VARIANTS.len()
}

fn selected(view: &View) -> Device {
    Device::VARIANTS[cursor(view)]
}

fn draw(view: &View, installation: &Installation, canvas: &mut Canvas<'_>) {
    draw_list(view, installation, &mut canvas.part(0, 0, LIST_WIDTH, REST));
    for y in 0..canvas.height() {
        canvas.text(LIST_WIDTH, y, "│", FAINT);
    }

    let device = selected(view);
    let detail = &mut canvas.part(LIST_WIDTH + 1, 0, REST, REST);
    let file = installation
        .media
        .get(&device)
        .map_or("no file", String::as_str);
    let x = detail.text(1, 0, fit(file, detail.width() / 2), STRONG);
    detail.text(x + 2, 0, installation.device_state(device), PLAIN);
    media::draw(
        device,
        view,
        installation,
        &mut detail.part(0, 1, REST, REST),
    );
}

fn draw_list(view: &View, installation: &Installation, canvas: &mut Canvas<'_>) {
    let cursor = cursor(view);
    for (y, place) in window(cursor, Device::VARIANTS.len(), canvas.height()).enumerate() {
        let device = Device::VARIANTS[place];
        // The lamp is half lit for a device that has a file and is idle.
        let glow = if installation.is_device_busy(device) {
            1.0
        } else if installation.media.contains_key(&device) {
            0.5
        } else {
            0.0
        };
        let style = if place == cursor { STRONG } else { PLAIN };
        let row = &mut canvas.row(y);
        row.span(1, 0, &theme::lamp(glow, RUNNING));
        row.text(3, 0, device.name(), style);
        Pane::Devices.list_row(view, row, place, cursor);
    }
}
