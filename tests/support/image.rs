//! Pixels as the file holds them: linear in an EXR, encoded and scaled to 0..1 in a PNG.

use std::path::Path;

#[derive(Clone, PartialEq)]
pub struct Image {
    pub width: u32,
    pub height: u32,
    /// Row by row from the top left.
    pub pixels: Vec<[f32; 4]>,
}

impl Image {
    #[track_caller]
    pub fn load(path: &Path) -> Self {
        let image = ::image::open(path).unwrap_or_else(|cause| panic!("{}: {cause}", path.display())).into_rgba32f();
        Self { width: image.width(), height: image.height(), pixels: image.pixels().map(|pixel| pixel.0).collect() }
    }

    #[track_caller]
    pub fn rgba(&self, x: u32, y: u32) -> [f32; 4] {
        assert!(x < self.width && y < self.height, "({x}, {y}) is outside {self:?}");
        self.pixels[(y * self.width + x) as usize]
    }

    #[track_caller]
    pub fn rgb(&self, x: u32, y: u32) -> [f32; 3] {
        let [r, g, b, _] = self.rgba(x, y);
        [r, g, b]
    }

    /// A PNG's pixel in 8-bit steps.
    #[track_caller]
    pub fn bytes(&self, x: u32, y: u32) -> [u8; 3] {
        self.rgb(x, y).map(|value| (value * 255.0).round() as u8)
    }

    pub fn center(&self) -> [f32; 3] {
        self.rgb(self.width / 2, self.height / 2)
    }

    pub fn crop(&self, [left, top, width, height]: [u32; 4]) -> Self {
        let pixels = (top..top + height).flat_map(|y| (left..left + width).map(move |x| self.rgba(x, y))).collect();
        Self { width, height, pixels }
    }

    pub fn mean(&self) -> [f32; 3] {
        let sum = |channel: usize| self.pixels.iter().map(|pixel| f64::from(pixel[channel])).sum::<f64>();
        [0, 1, 2].map(|channel| (sum(channel) / self.pixels.len() as f64) as f32)
    }

    /// Over the colour channels.
    pub fn mean_difference(&self, other: &Self) -> f32 {
        (self.differences(other).map(f64::from).sum::<f64>() / (3 * self.pixels.len()) as f64) as f32
    }

    /// Over the colour channels; NaN if either holds one.
    pub fn max_difference(&self, other: &Self) -> f32 {
        self.differences(other).max_by(f32::total_cmp).unwrap()
    }

    fn differences(&self, other: &Self) -> impl Iterator<Item = f32> {
        assert_eq!((self.width, self.height), (other.width, other.height));
        let pairs = self.pixels.iter().zip(&other.pixels);
        pairs.flat_map(|(ours, theirs)| (0..3).map(|channel| (ours[channel] - theirs[channel]).abs()))
    }

    #[track_caller]
    pub fn assert_near(&self, [x, y]: [u32; 2], expected: [f32; 3], tolerance: f32) -> &Self {
        let found = self.rgb(x, y);
        let near = found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() <= tolerance);
        assert!(near, "pixel ({x}, {y}) is {found:?}, not {expected:?} within {tolerance}");
        self
    }
}

impl std::fmt::Debug for Image {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "a {}x{} image with mean {:?}", self.width, self.height, self.mean())
    }
}

// Apart from the engine's own pair, so that a slip there cannot cancel out here.
pub fn srgb_to_linear(encoded: f32) -> f32 {
    if encoded > 0.04045 { ((encoded + 0.055) / 1.055).powf(2.4) } else { encoded / 12.92 }
}

pub fn linear_to_srgb(linear: f32) -> f32 {
    if linear > 0.003_130_8 { linear.powf(2.4f32.recip()) * 1.055 - 0.055 } else { 12.92 * linear }
}
