//! Replaces pieces of a source file on disk, and leaves every other byte as it is.

use std::{fs, io::Write, ops::Range, path::Path};

use encoding_rs::{UTF_16BE, UTF_16LE};
use skyloom::{
    Error, Result,
    common::{decode_text, detect_encoding},
    ensure,
};

/// ASCII text to put in place of a span of ASCII text on one line.
pub type Replacement = (Range<usize>, String);

/// Spans count bytes of `text`, and come in order. The file must still decode to `text`.
pub fn save(path: &Path, text: &str, replacements: &[Replacement]) -> Result<()> {
    let failed = |cause: std::io::Error| Error::new(cause.to_string());
    // Renaming onto a symlink would replace the link.
    let path = fs::canonicalize(path).map_err(failed)?;
    let metadata = fs::metadata(&path).map_err(failed)?;
    ensure!(metadata.is_file(), "it is not a regular file");
    ensure!(!metadata.permissions().readonly(), "it is read-only");
    let old = fs::read(&path).map_err(failed)?;
    ensure!(decode_text(&old) == text, "it changed on disk meanwhile");

    let mut file = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path)).map_err(failed)?;
    file.write_all(&splice(&old, text, replacements)).map_err(failed)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only the group may be allowed, or neither. An editor's save would then change the owner too.
        let _ = fchown(file.as_file(), None, Some(metadata.gid()));
        let _ = fchown(file.as_file(), Some(metadata.uid()), None);
    }
    file.as_file().set_permissions(metadata.permissions()).map_err(failed)?;
    file.as_file().sync_all().map_err(failed)?;
    // Syncing is slow enough for an editor to get in between.
    ensure!(fs::read(&path).map_err(failed)? == old, "it changed on disk meanwhile");
    file.persist(&path).map_err(|error| failed(error.error))?;
    Ok(())
}

/// Decoding changes line ends and other characters' widths, but keeps every printable ASCII character. So the n-th
/// of those in `text` is the n-th in `bytes`, and nothing else has to survive being encoded again.
fn splice(bytes: &[u8], text: &str, replacements: &[Replacement]) -> Vec<u8> {
    let (encoding, mark) = detect_encoding(bytes);
    let (width, low) = match encoding {
        _ if encoding == UTF_16LE => (2, 0),
        _ if encoding == UTF_16BE => (2, 1),
        _ => (1, 0),
    };
    let unit = |byte: u8| (0..width).map(move |index| if index == low { byte } else { 0 });
    let in_bytes = bytes[mark..].chunks_exact(width).enumerate().filter_map(|(index, found)| {
        (found[low].is_ascii_graphic() && unit(found[low]).eq(found.iter().copied())).then_some(mark + index * width)
    });
    let in_text = text.bytes().enumerate().filter(|(_, byte)| byte.is_ascii_graphic()).map(|(index, _)| index);
    let mut offsets = in_text.zip(in_bytes);

    let (mut spliced, mut copied) = (Vec::with_capacity(bytes.len()), 0);
    for (span, new) in replacements {
        let (_, start) = offsets.find(|(index, _)| *index == span.start).expect("a literal starts with ASCII");
        spliced.extend(&bytes[copied..start]);
        spliced.extend(new.bytes().flat_map(unit));
        copied = start + span.len() * width;
    }
    spliced.extend(&bytes[copied..]);
    spliced
}
