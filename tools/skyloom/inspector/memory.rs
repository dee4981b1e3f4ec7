//! How long each resource lives, and which of them share memory.

use egui::{Align2, Rangef, Rect, ScrollArea, Sense, StrokeKind, Ui, pos2, vec2};
use skyloom::graph::{Report, ResourceReport};

use super::theme::{self, BODY, CARD, FIGURES, MUTED, ROW, SMALL, TEXT, WELL};

const MAP_HEIGHT: f32 = 170.0;
const NAME_WIDTH: f32 = 124.0;
const SIZE_WIDTH: f32 = 70.0;

/// Returns the resource that was clicked.
pub fn show(ui: &mut Ui, report: &Report) -> Option<usize> {
    let totals = [
        (report.transient_bytes, "transients"),
        (report.allocated_bytes, "when shared"),
        (report.peak_live_bytes, "lower bound"),
        (report.kept_bytes, "kept"),
    ];
    theme::figures(ui, &totals.map(|(total, caption)| (bytes(total), caption)));
    theme::heading(ui, "Shared memory");
    let mut clicked = map(ui, report);
    theme::heading(ui, "Lifetimes");
    let mut order: Vec<_> = (0..report.resources.len()).collect();
    order.sort_by_key(|index| (report.resources[*index].kept, report.resources[*index].first_pass));
    ui.spacing_mut().item_spacing.y = 0.0;
    ScrollArea::vertical().auto_shrink(false).show_rows(ui, ROW, order.len(), |ui, rows| {
        for &index in &order[rows] {
            clicked = clicked.or(lifetime(ui, report, index).then_some(index));
        }
    });
    clicked
}

/// Passes run from left to right, and addresses from the bottom up.
fn map(ui: &mut Ui, report: &Report) -> Option<usize> {
    let (response, painter) = ui.allocate_painter(vec2(ui.available_width(), MAP_HEIGHT), Sense::CLICK);
    painter.rect_filled(response.rect, 5.0, WELL);
    let (area, axis) = response.rect.shrink(6.0).split_top_bottom_at_y(response.rect.bottom() - 20.0);
    painter.text(axis.left_bottom(), Align2::LEFT_BOTTOM, "first pass", SMALL, MUTED);
    painter.text(axis.center_bottom(), Align2::CENTER_BOTTOM, "height is address", SMALL, MUTED);
    painter.text(axis.right_bottom(), Align2::RIGHT_BOTTOM, "last pass", SMALL, MUTED);
    let y = |offset: u64| area.bottom() - area.height() * (offset as f32 / report.allocated_bytes.max(1) as f32);
    let mut pointed = None;
    for (index, resource) in report.resources.iter().enumerate() {
        let Some(offset) = resource.offset else { continue };
        let block = Rect::from_x_y_ranges(life(report, resource, area), y(offset + resource.bytes)..=y(offset));
        let shown = Rect::from_center_size(block.center(), (block.size() - vec2(1.0, 1.0)).max(vec2(1.0, 1.0)));
        painter.rect_filled(shown, 2.0, theme::series(index));
        if block.height() > 13.0 && block.width() > 28.0 {
            let left = block.left_center() + vec2(4.0, 0.0);
            theme::elided(&painter, left, block.width() - 8.0, &resource.name, SMALL, WELL);
        }
        if response.hover_pos().is_some_and(|pointer| shown.expand(1.0).contains(pointer)) {
            painter.rect_stroke(shown, 2.0, (1.0, TEXT), StrokeKind::Outside);
            pointed = Some(index);
        }
    }
    let index = pointed?;
    response.on_hover_text_at_pointer(about(report, index)).clicked().then_some(index)
}

fn lifetime(ui: &mut Ui, report: &Report, index: usize) -> bool {
    let resource = &report.resources[index];
    let (row, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW), Sense::CLICK);
    let painter = ui.painter();
    if response.hovered() {
        painter.rect_filled(row, 3.0, CARD);
    }
    theme::elided(painter, row.left_center(), NAME_WIDTH - 6.0, &resource.name, BODY, TEXT);
    painter.text(row.right_center(), Align2::RIGHT_CENTER, bytes(resource.bytes), FIGURES, MUTED);
    let track = Rect::from_min_max(
        pos2(row.left() + NAME_WIDTH, row.center().y - 4.0),
        pos2(row.right() - SIZE_WIDTH, row.center().y + 4.0),
    );
    painter.rect_filled(track, 2.0, WELL);
    if resource.kept {
        painter.rect_stroke(track, 2.0, (1.0, theme::series(index)), StrokeKind::Inside);
    } else {
        painter.rect_filled(
            Rect::from_x_y_ranges(life(report, resource, track), track.y_range()),
            2.0,
            theme::series(index),
        );
    }
    response.on_hover_ui_at_pointer(|ui| drop(ui.label(about(report, index)))).clicked()
}

fn life(report: &Report, resource: &ResourceReport, frame: Rect) -> Rangef {
    let x = |pass: usize| frame.left() + frame.width() * pass as f32 / report.passes.len().max(1) as f32;
    Rangef::new(x(resource.first_pass), x(resource.last_pass + 1))
}

fn about(report: &Report, index: usize) -> String {
    let resource = &report.resources[index];
    let head = format!("{}\n{}, {}", resource.name, resource.describe(), bytes(resource.bytes));
    let Some(start) = resource.offset else { return head + "\nKept between frames" };
    let overlaps = |other: &&ResourceReport| {
        let place = other.offset.filter(|_| !std::ptr::eq(*other, resource));
        place.is_some_and(|offset| offset < start + resource.bytes && start < offset + other.bytes)
    };
    let sharers: Vec<_> = report.resources.iter().filter(overlaps).take(12).map(|other| other.name.as_str()).collect();
    let sharers = if sharers.is_empty() { "nothing".into() } else { sharers.join(", ") };
    let [first, last] = [resource.first_pass, resource.last_pass].map(|pass| &report.passes[pass].name);
    format!("{head}\nFrom {first} to {last}\nShares memory with {sharers}")
}

fn bytes(bytes: u64) -> String {
    match bytes {
        ..0x400 => format!("{bytes} B"),
        0x400..0x10_0000 => format!("{} KiB", bytes >> 10),
        _ => format!("{:.1} MiB", bytes as f64 / f64::from(1 << 20)),
    }
}
