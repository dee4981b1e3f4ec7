//! Models and images from files.

mod cache;
mod image;
mod openexr;

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use self::cache::Cache;
pub use self::image::TextureOptions;
use crate::common::{Files, Result, Texture};

/// What was decoded from files. It outlives reloads, so that a file that did not change is not decoded again.
#[derive(Default)]
pub struct Assets {
    textures: Cache<(PathBuf, TextureOptions), Texture>,
}

impl Assets {
    /// An image file as a texture of the caller's own: editing it changes no other.
    pub fn texture(&self, files: &Files, path: &Path, options: TextureOptions) -> Result<Arc<Texture>> {
        let shared = self.shared_texture(files, path, options)?;
        let own = Texture::new(&shared.name, shared.size, shared.format, shared.mips, shared.read(<[u8]>::to_vec)?)?;
        Ok(Arc::new(own.with_decoder(move || shared.read(<[u8]>::to_vec))))
    }

    /// Drops what the latest loads did not use. Call it after each load that succeeded.
    pub fn sweep(&self) {
        self.textures.sweep();
    }

    fn shared_texture(&self, files: &Files, path: &Path, options: TextureOptions) -> Result<Arc<Texture>> {
        self.textures.get(files, (path.into(), options), |reader| {
            let name = path.display().to_string();
            let texture = image::texture(&name, &reader.read(path)?, options)?;
            let (path, files) = (path.to_owned(), Files::new(files.project()));
            Ok(texture.with_decoder(move || Ok(image::decode(&name, &files.read(&path)?, options)?.texels)))
        })
    }
}
