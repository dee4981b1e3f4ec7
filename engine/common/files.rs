//! One load's view of the disk and the built-in library. It remembers what was looked at, for the watcher.

use std::{
    collections::{BTreeMap, HashMap},
    env, fs,
    path::{Component, Path, PathBuf},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use include_dir::{Dir, include_dir};

use super::{Error, Origin, Result, decode_text, hash_bytes, unique_id};

/// The folder that built-in files appear to be in.
pub const BUILT_IN: &str = "<skyloom>";

static LIBRARY: [(&str, Dir<'_>); 3] = [
    ("scripts", include_dir!("$CARGO_MANIFEST_DIR/scripts")),
    ("shaders", include_dir!("$CARGO_MANIFEST_DIR/shaders")),
    ("scenes", include_dir!("$CARGO_MANIFEST_DIR/scenes")),
];

/// A file's name as it was written, and the place where it was.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FileRef {
    pub name: String,
    pub origin: Option<Origin>,
}

impl From<&str> for FileRef {
    fn from(name: &str) -> Self {
        Self { name: name.into(), origin: None }
    }
}

/// What a load found at a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Seen {
    Missing,
    /// The hash of its bytes.
    Content(u64),
}

#[derive(Debug)]
pub struct Files {
    id: u64,
    project: PathBuf,
    /// `SKYLOOM_LIBRARY`: a checkout that stands in for the embedded files, for work on the library itself.
    library: Option<PathBuf>,
    /// Kept so that a shader variant compiled later comes from the same text as the rest.
    texts: Mutex<HashMap<PathBuf, Arc<str>>>,
    seen: Mutex<BTreeMap<PathBuf, Seen>>,
}

impl Files {
    /// `project` is the folder of the scene script.
    pub fn new(project: impl Into<PathBuf>) -> Self {
        let library = env::var_os("SKYLOOM_LIBRARY").map(PathBuf::from);
        Self { id: unique_id(), project: project.into(), library, texts: Mutex::default(), seen: Mutex::default() }
    }

    /// Tells this load from every other.
    pub fn id(&self) -> u64 {
        self.id
    }

    pub fn project(&self) -> &Path {
        &self.project
    }

    /// Finds a shader, model or image: beside the file that names it, in the project, then in the library.
    pub fn resolve(&self, file: &FileRef) -> Result<PathBuf> {
        let shaders = Path::new(BUILT_IN).join("shaders");
        let beside = file.origin.as_ref().and_then(|origin| origin.file.parent());
        // A project's copy of a built-in shader wins even when a built-in shader includes it.
        let (first, last) =
            if beside.is_some_and(|dir| dir.starts_with(&shaders)) { (None, beside) } else { (beside, None) };
        let project_shaders = self.project.join("shaders");
        let folders = [first, Some(&self.project), Some(&project_shaders), Some(&shaders), last];
        let name = file.name.replace('\\', "/");
        let mut candidates = folders.into_iter().flatten().map(|folder| tidy(&folder.join(&name)));
        candidates.find(|path| self.exists(path)).ok_or_else(|| {
            let wanted = tidy(&first.unwrap_or(&self.project).join(&name));
            let neighbours = wanted.parent().map(|folder| self.list(folder)).unwrap_or_default();
            let leaf = wanted.file_name().unwrap_or_default().to_string_lossy();
            let error = Error::new(format!("cannot find the file '{}'", file.name)).at(&file.origin);
            match super::nearest(&leaf, neighbours.iter().map(String::as_str)) {
                Some(near) => error.suggest(&leaf, [near]),
                None => error,
            }
        })
    }

    /// Whether a regular file is there. A miss is remembered, so that creating the file causes a reload.
    pub fn exists(&self, path: &Path) -> bool {
        let Some(disk) = self.on_disk(path) else { return embedded(path).is_some() };
        let found = lock(&self.texts).contains_key(path) || disk.is_file();
        if !found {
            lock(&self.seen).insert(disk, Seen::Missing);
        }
        found
    }

    pub fn read(&self, path: &Path) -> Result<Vec<u8>> {
        let failed = |cause: &dyn std::fmt::Display| Error::new(format!("cannot read '{}': {cause}", path.display()));
        let Some(disk) = self.on_disk(path) else {
            return embedded(path).map(<[u8]>::to_vec).ok_or_else(|| failed(&"no such built-in file"));
        };
        // A pipe or a device would block, or never end.
        let bytes = fs::metadata(&disk).and_then(|metadata| {
            if metadata.is_file() { fs::read(&disk) } else { Err(std::io::Error::other("not a regular file")) }
        });
        lock(&self.seen).insert(disk, bytes.as_ref().map_or(Seen::Missing, |bytes| Seen::Content(hash_bytes(bytes))));
        bytes.map_err(|cause| failed(&cause))
    }

    pub fn read_text(&self, path: &Path) -> Result<Arc<str>> {
        if let Some(text) = lock(&self.texts).get(path) {
            return Ok(text.clone());
        }
        let text: Arc<str> = decode_text(&self.read(path)?).into();
        lock(&self.texts).insert(path.into(), text.clone());
        Ok(text)
    }

    /// The names in a folder, sorted.
    pub fn list(&self, folder: &Path) -> Vec<String> {
        let leaf = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let mut names: Vec<String> = match self.on_disk(folder) {
            Some(disk) => fs::read_dir(disk).into_iter().flatten().flatten().map(|entry| leaf(&entry.path())).collect(),
            None => embedded_root(folder)
                .and_then(|(root, rest)| if rest.as_os_str().is_empty() { Some(root) } else { root.get_dir(rest) })
                .map(|dir| dir.entries().iter().map(|entry| leaf(entry.path())).collect())
                .unwrap_or_default(),
        };
        names.sort();
        names
    }

    /// Every path on disk that this load looked at.
    pub fn seen(&self) -> BTreeMap<PathBuf, Seen> {
        lock(&self.seen).clone()
    }

    /// Adds the text of the line that an error points at.
    pub fn quote(&self, mut error: Error) -> Error {
        if let Some(origin) = error.origin.as_ref().filter(|origin| origin.line > 0 && error.source_line.is_none()) {
            let text = self.read_text(&origin.file).unwrap_or_default();
            error.source_line = text.lines().nth(origin.line as usize - 1).map(|line| line.chars().take(200).collect());
        }
        error
    }

    /// Where a path really is, or `None` for an embedded file.
    pub fn on_disk(&self, path: &Path) -> Option<PathBuf> {
        match path.strip_prefix(BUILT_IN) {
            Ok(rest) => self.library.as_ref().map(|library| library.join(rest)),
            Err(_) => Some(path.into()),
        }
    }
}

/// Locks a mutex whose data stays sound even if a holder panicked.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn embedded_root(path: &Path) -> Option<(&'static Dir<'static>, &Path)> {
    let rest = path.strip_prefix(BUILT_IN).ok()?;
    LIBRARY.iter().find_map(|(name, dir)| Some((dir, rest.strip_prefix(name).ok()?)))
}

fn embedded(path: &Path) -> Option<&'static [u8]> {
    let (root, rest) = embedded_root(path)?;
    Some(root.get_file(rest)?.contents())
}

/// Drops `.`, and folds `..` in built-in paths. On disk `..` is left to the system, because of symlinks.
fn tidy(path: &Path) -> PathBuf {
    let mut tidied = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if path.starts_with(BUILT_IN) && tidied != Path::new(BUILT_IN) => drop(tidied.pop()),
            part => tidied.push(part),
        }
    }
    tidied
}
