//! The card that shows an error over the last good picture.

use egui::{Align2, Area, Color32, FontId, Frame, Id, Label, Order, RichText, ScrollArea, Sides, Ui, vec2};
use skyloom::Error;

use super::theme::{ACCENT, AMBER, MUTED, RED, TEXT, WELL};

const FILL: Color32 = Color32::from_rgb(40, 22, 25);
const WIDEST: f32 = 760.0;
const MARGIN: f32 = 14.0;

/// Takes the bottom of what the panels have left of `ui`. `outcome` says what the window shows meanwhile.
pub fn show(ui: &Ui, error: &Error, outcome: &str) {
    let free = ui.available_rect_before_wrap();
    let area = Area::new(Id::unique("error")).order(Order::Middle).fade_in(false).pivot(Align2::CENTER_BOTTOM);
    area.fixed_pos(free.center_bottom() - vec2(0.0, MARGIN)).show(ui.ctx(), |ui| {
        Frame::new().fill(FILL).stroke((1.0, RED)).corner_radius(7).inner_margin(MARGIN).show(ui, |ui| {
            ui.set_width((free.width() - 4.0 * MARGIN).clamp(120.0, WIDEST));
            let place = error.origin.as_ref().map(ToString::to_string).unwrap_or_default();
            Sides::new().shrink_left().truncate().show(
                ui,
                |ui| {
                    ui.label(RichText::new("Error").size(16.0).color(RED));
                    ui.label(RichText::new(place).font(FontId::monospace(12.5)).color(ACCENT));
                },
                |ui| {
                    if ui.button("Copy").clicked() {
                        ui.copy_text(error.to_string());
                    }
                },
            );
            let height = (free.height() * 0.45).max(40.0);
            ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| body(ui, error));
            ui.add_space(2.0);
            ui.label(RichText::new(outcome).small().color(MUTED));
        });
    });
}

fn body(ui: &mut Ui, error: &Error) {
    // A script can raise a message of any length.
    let short = |text: &str| text.chars().take(4000).collect::<String>();
    ui.label(RichText::new(short(&error.message)).size(15.0).color(TEXT));
    if let (Some(origin), Some(line)) = (&error.origin, &error.source_line) {
        ui.add_space(4.0);
        Frame::new().fill(WELL).corner_radius(4).inner_margin(8).show(ui, |ui| {
            ui.take_available_width();
            ui.horizontal_top(|ui| {
                let code = |text: String| RichText::new(text).font(FontId::monospace(12.5));
                ui.label(code(format!("{} │", origin.line)).color(MUTED));
                ui.add(Label::new(code(line.trim().into()).color(AMBER)).wrap());
            });
        });
    }
    for note in error.notes.iter().take(32) {
        ui.label(RichText::new(short(note)).color(MUTED));
    }
}
