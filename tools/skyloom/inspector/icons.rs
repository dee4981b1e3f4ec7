//! Small symbols, drawn as shapes because the fonts lack them.

use egui::{
    Button, Color32, ColorImage, GlyphBitmap, GlyphRasterizerRequest, Painter, Pos2, RasterizedGlyph, Rect, Response,
    Shape, Stroke, Ui, Vec2, vec2,
};

use super::theme::{ROW, TEXT};

#[derive(Clone, Copy)]
pub enum Icon {
    Back,
    Play,
    Pause,
    Forward,
    Undo,
}

impl Icon {
    pub fn paint(self, painter: &Painter, center: Pos2, color: Color32) {
        let at = |x: f32, y: f32| center + vec2(x, y);
        let bar =
            |x: f32, width: f32| Shape::rect_filled(Rect::from_center_size(at(x, 0.0), vec2(width, 10.0)), 0.0, color);
        let triangle = |corners: [Pos2; 3]| Shape::convex_polygon(corners.into(), color, Stroke::NONE);
        let arrow = |base: f32, tip: f32| triangle([at(base, -5.0), at(tip, 0.0), at(base, 5.0)]);
        painter.extend(match self {
            Self::Back => vec![bar(-4.0, 2.0), arrow(4.0, -3.0)],
            Self::Play => vec![arrow(-4.0, 5.0)],
            Self::Pause => vec![bar(-2.5, 3.0), bar(2.5, 3.0)],
            Self::Forward => vec![arrow(-4.0, 3.0), bar(4.0, 2.0)],
            Self::Undo => {
                let arc = (-6..=10).map(|step| center + 4.5 * Vec2::angled(step as f32 * 0.28));
                vec![Shape::line(arc.collect(), (1.5, color)), triangle([at(0.0, -8.0), at(0.0, -1.0), at(-5.0, -4.5)])]
            }
        });
    }
}

pub fn icon_button(ui: &mut Ui, icon: Icon) -> Response {
    let response = ui.add(Button::new("").min_size(vec2(28.0, ROW)));
    icon.paint(ui.painter(), response.rect.center(), TEXT);
    response
}

/// The colour picker's copy button asks the fonts for a clipboard. This gives it two sheets.
pub fn copy_glyph(request: &GlyphRasterizerRequest<'_>) -> Option<RasterizedGlyph> {
    if request.cluster != "📋" {
        return None;
    }
    let side = (request.font_size_px * 0.8).round() as usize;
    let (shift, pen) = (side / 4, (side / 10).max(1));
    let inked = |x: usize, y: usize| match (x.checked_sub(shift), y.checked_sub(shift)) {
        (Some(x), Some(y)) => x.min(y) < pen || x.max(y) + shift + pen >= side,
        _ => x.min(y) < pen && x.max(y) + shift < side,
    };
    let ink = |texel: usize| if inked(texel % side, texel / side) { Color32::WHITE } else { Color32::TRANSPARENT };
    let image = ColorImage::new([side; 2], (0..side * side).map(ink).collect());
    let bitmap = GlyphBitmap { image, offset_px: vec2(0.0, 1.0 - side as f32), is_color: false };
    Some(RasterizedGlyph { bitmap, advance_px: side as f32 })
}
