//! A picture of the graph. Passes are rows, in the order they run; each resource is a line down through its users.

use std::ops::RangeInclusive;

use egui::{Align2, Color32, Painter, Rect, ScrollArea, Sense, Stroke, StrokeKind, Ui, pos2, vec2};
use skyloom::graph::{PassReport, Report};

use super::theme::{self, ACCENT, BODY, CARD, LINE, MUTED, PANEL, SMALL, TEXT};

const ROW: f32 = 42.0;
const WIDEST_LANE: f32 = 15.0;
/// The most of the width that the lines take.
const LANES_SHARE: f32 = 0.5;

struct Line {
    passes: RangeInclusive<usize>,
    /// Counted from the passes leftward.
    lane: usize,
}

/// Returns the resource that was clicked.
pub fn show(ui: &mut Ui, report: &Report) -> Option<usize> {
    legend(ui);
    let lines = lay_out(report);
    let lanes = lines.iter().flatten().map(|line| line.lane + 1).max().unwrap_or(0) as f32;
    let scrolled = ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        let size = vec2(ui.available_width(), ROW * report.passes.len() as f32);
        let (response, painter) = ui.allocate_painter(size, Sense::CLICK);
        let area = response.rect;
        let pitch = (area.width() * LANES_SHARE / lanes).min(WIDEST_LANE);
        let cards_left = area.left() + (lanes + 0.7) * pitch;
        let x = |line: &Line| cards_left - (line.lane as f32 + 1.2) * pitch;
        let y = |pass: usize| area.top() + (pass as f32 + 0.5) * ROW;

        let pointer = response.hover_pos();
        let pointed_row = pointer.map(|pointer| ((pointer.y - area.top()) / ROW) as usize);
        let pointed_pass = pointed_row.filter(|_| pointer.is_some_and(|pointer| pointer.x >= cards_left));
        let pointed_pass = pointed_pass.and_then(|row| report.passes.get(row));
        let pointed_line = pointer.zip(pointed_row).and_then(|(pointer, row)| {
            let near = |line: &Line| line.passes.contains(&row) && (x(line) - pointer.x).abs() <= pitch / 2.0;
            lines.iter().position(|line| line.as_ref().is_some_and(near))
        });
        let color = |resource: usize| {
            let lit = match (pointed_line, pointed_pass) {
                (Some(line), _) => line == resource,
                (_, Some(pass)) => uses(pass).any(|used| used == resource),
                _ => true,
            };
            theme::series(resource).lerp_to_gamma(PANEL, if lit { 0.0 } else { 0.75 })
        };

        let visible = |index: &usize| ui.clip_rect().y_range().expand(ROW).contains(y(*index));
        let placed = |resource: usize| Some((resource, x(lines[resource].as_ref()?)));
        for index in (0..report.passes.len()).filter(visible) {
            let left = uses(&report.passes[index]).filter_map(placed).fold(cards_left, |left, (_, x)| left.min(x));
            painter.hline(left..=cards_left, y(index), (1.0, LINE));
        }
        for (resource, line) in lines.iter().enumerate().filter_map(|(index, line)| Some((index, line.as_ref()?))) {
            painter.vline(x(line), y(*line.passes.start())..=y(*line.passes.end()), (2.0, color(resource)));
        }
        for index in (0..report.passes.len()).filter(visible) {
            let pass = &report.passes[index];
            for (resource, x) in uses(pass).filter_map(placed) {
                let radius = (0.36 * pitch).clamp(2.0, 4.5);
                dot(&painter, pos2(x, y(index)), radius, color(resource), pass.writes.contains(&resource));
            }
            let rect = Rect::from_x_y_ranges(cards_left..=area.right(), y(index) - 18.0..=y(index) + 18.0);
            card(&painter, rect, report, pass, pointed_pass.is_some_and(|pointed| std::ptr::eq(pointed, pass)));
        }

        let clicked = pointed_line.or(pointed_pass.and_then(|pass| pass.writes.first().copied()));
        let clicked = clicked.filter(|_| response.clicked());
        if let Some(resource) = pointed_line.map(|index| &report.resources[index]) {
            response.on_hover_text_at_pointer(format!("{}\n{}", resource.name, resource.describe()));
        } else if let Some(pass) = pointed_pass.filter(|pass| !pass.culled) {
            let [reads, writes] = [&pass.reads, &pass.writes].map(|resources| names(report, resources));
            response.on_hover_text_at_pointer(format!("Reads {reads}\nWrites {writes}\n{} barriers", pass.barriers));
        }
        clicked
    });
    scrolled.inner
}

fn uses(pass: &PassReport) -> impl Iterator<Item = usize> {
    pass.reads.iter().chain(&pass.writes).copied()
}

fn names(report: &Report, resources: &[usize]) -> String {
    let names: Vec<_> = resources.iter().map(|index| report.resources[*index].name.as_str()).collect();
    if names.is_empty() { "nothing".into() } else { names.join(", ") }
}

/// One for each resource. Short lines go first, and so lie nearest to the passes, where they are crossed least.
fn lay_out(report: &Report) -> Vec<Option<Line>> {
    let mut lines: Vec<Option<Line>> = report.resources.iter().map(|_| None).collect();
    for (index, pass) in report.passes.iter().enumerate() {
        for resource in uses(pass) {
            let line = lines[resource].get_or_insert(Line { passes: index..=index, lane: 0 });
            line.passes = *line.passes.start()..=index;
        }
    }
    let mut by_length: Vec<_> = lines.iter_mut().flatten().collect();
    by_length.sort_by_key(|line| line.passes.end() - line.passes.start());
    let mut lanes: Vec<Vec<bool>> = Vec::new();
    for line in by_length {
        line.lane = lanes.iter().position(|taken| !taken[line.passes.clone()].contains(&true)).unwrap_or_else(|| {
            lanes.push(vec![false; report.passes.len()]);
            lanes.len() - 1
        });
        lanes[line.lane][line.passes.clone()].fill(true);
    }
    lines
}

fn dot(painter: &Painter, center: egui::Pos2, radius: f32, color: Color32, writes: bool) {
    painter.circle(center, radius - 0.75, if writes { color } else { PANEL }, Stroke::new(1.5, color));
}

fn card(painter: &Painter, rect: Rect, report: &Report, pass: &PassReport, pointed: bool) {
    let (fill, text) = if pass.culled { (PANEL, MUTED) } else { (CARD, TEXT) };
    painter.rect(rect, 5.0, fill, (1.0, if pointed { ACCENT } else { LINE }), StrokeKind::Inside);
    let inner = rect.shrink2(vec2(8.0, 10.0));
    let kind = painter.text(inner.right_bottom(), Align2::RIGHT_CENTER, pass.kind, SMALL, MUTED);
    theme::elided(painter, inner.left_top(), inner.width(), &pass.name, BODY, text);
    let (writes, color) = match pass.writes.first() {
        _ if pass.culled => ("culled".into(), MUTED),
        first => (names(report, &pass.writes), first.map_or(MUTED, |first| theme::series(*first))),
    };
    theme::elided(painter, inner.left_bottom(), kind.left() - inner.left() - 6.0, &writes, SMALL, color);
}

fn legend(ui: &mut Ui) {
    ui.horizontal(|ui| {
        for (writes, text) in [(true, "writes"), (false, "reads")] {
            let (_, spot) = ui.allocate_space(vec2(10.0, 10.0));
            dot(ui.painter(), spot.center(), 4.5, MUTED, writes);
            ui.weak(text);
            ui.add_space(6.0);
        }
        ui.weak("Click a pass or a line to see its image.");
    });
}
