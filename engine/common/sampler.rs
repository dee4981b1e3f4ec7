//! How a shader samples an image. Depth comparison is not here: it follows from the sampler's GLSL type.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Filter {
    Nearest,
    Linear,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Wrap {
    Clamp,
    Repeat,
    Mirror,
    /// Zero outside the image.
    Border,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sampler {
    pub magnify: Filter,
    pub minify: Filter,
    /// `None` reads only the first mip.
    pub mips: Option<Filter>,
    pub wrap: [Wrap; 2],
    /// 1 is off. Ignored on a CPU device, where it costs several times the frame.
    pub anisotropy: u8,
}

impl Sampler {
    /// The default for a graph image given to a pass.
    pub const CLAMPED: Self = Self {
        magnify: Filter::Linear,
        minify: Filter::Linear,
        mips: Some(Filter::Linear),
        wrap: [Wrap::Clamp; 2],
        anisotropy: 1,
    };
    /// The default in materials, and for textures from files.
    pub const TILED: Self = Self { wrap: [Wrap::Repeat; 2], anisotropy: 8, ..Self::CLAMPED };
}
