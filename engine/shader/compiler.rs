//! The way in: a request becomes a module, from memory, from disk or from shaderc.

use std::{
    collections::{BTreeMap, HashMap, VecDeque},
    sync::{
        Arc, Mutex,
        atomic::{AtomicU64, Ordering},
    },
};

use super::{Module, Stage, closure::Closure, disk::Disk, glslang, reflect::reflect, source::Source};
use crate::common::{FileRef, Files, Result, hash_bytes, hash_of, lock};

/// What none of this many loads has used is forgotten.
const LOADS_REMEMBERED: usize = 4;
/// Raise it when the options given to shaderc change.
const CACHE_VERSION: u32 = 1;

/// One variant of one shader.
#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    pub stage: Stage,
    pub file: &'a FileRef,
    pub defines: &'a BTreeMap<String, String>,
    /// What `#include <name>` stands for. Each also defines `HAS_NAME`.
    pub includes: &'a BTreeMap<String, FileRef>,
}

/// Compiles shaders on any thread, and remembers them across reloads and runs.
#[derive(Debug)]
pub struct Compiler {
    memory: Mutex<Memory>,
    disk: Option<Disk>,
    compiled: AtomicU64,
}

/// Entries by key, each with the [`Files::id`] of the last load that used it.
type Table<T> = HashMap<u64, (u64, Arc<T>)>;

#[derive(Debug, Default)]
struct Memory {
    loads: VecDeque<u64>,
    sources: Table<Source>,
    closures: Table<Closure>,
    /// A thread that wants what another is compiling waits at the inner lock.
    modules: Table<Mutex<Option<Arc<Module>>>>,
}

impl Memory {
    fn enter(&mut self, load: u64) {
        if self.loads.contains(&load) {
            return;
        }
        self.loads.truncate(LOADS_REMEMBERED - 1);
        self.loads.push_front(load);
        let recent = |load: &u64| self.loads.contains(load);
        self.sources.retain(|_, (load, _)| recent(load));
        self.closures.retain(|_, (load, _)| recent(load));
        // The version on screen keeps its modules however many bad saves follow it.
        let in_use = |module: &Option<Arc<Module>>| module.as_ref().is_some_and(|it| Arc::strong_count(it) > 1);
        self.modules.retain(|_, (load, cell)| recent(load) || cell.try_lock().is_ok_and(|module| in_use(&module)));
    }
}

impl Default for Compiler {
    fn default() -> Self {
        Self::new()
    }
}

impl Compiler {
    pub fn new() -> Self {
        Self { memory: Mutex::default(), disk: Disk::open(), compiled: AtomicU64::new(0) }
    }

    /// How often shaderc has really run.
    pub fn compiled(&self) -> u64 {
        self.compiled.load(Ordering::Relaxed)
    }

    pub fn compile(&self, files: &Files, request: &Request) -> Result<Arc<Module>> {
        self.find_or_build(files, request).map_err(|error| {
            let error = files.quote(error.at(&request.file.origin));
            match &request.file.origin {
                Some(named) if error.origin.as_ref() != Some(named) => {
                    error.note(format!("in the shader '{}', named at {named}", request.file.name))
                }
                _ => error,
            }
        })
    }

    fn find_or_build(&self, files: &Files, request: &Request) -> Result<Arc<Module>> {
        let load = files.id();
        lock(&self.memory).enter(load);
        let closure_key = hash_of(&(load, request.file, request.includes));
        let closure = match self.recall(|memory| &mut memory.closures, load, closure_key) {
            Some(closure) => closure,
            None => {
                let closure = Closure::gather(files, request, |text| self.scan(load, text))?;
                self.keep(|memory| &mut memory.closures, load, closure_key, closure)
            }
        };
        let macros = closure.macros(request)?;
        let key = hash_of(&(CACHE_VERSION, shaderc::get_spirv_version(), closure.hash, request.stage, &macros));
        let path = &closure.units[0].path;
        let cell = self.keep(|memory| &mut memory.modules, load, hash_of(&(key, path)), Mutex::default());
        let mut module = lock(&cell);
        if let Some(module) = &*module {
            return Ok(module.clone());
        }
        let spirv = match self.disk.as_ref().and_then(|disk| disk.load(key)) {
            Some(spirv) => spirv,
            None => {
                let _span = tracing::info_span!("compile shader", file = %path.display()).entered();
                self.compiled.fetch_add(1, Ordering::Relaxed);
                let spirv = glslang::compile(&closure, request.stage, &macros)?;
                self.disk.iter().for_each(|disk| disk.store(key, &spirv));
                spirv
            }
        };
        Ok(module.insert(Arc::new(reflect(&spirv, request.stage, &closure)?)).clone())
    }

    fn scan(&self, load: u64, text: &str) -> Arc<Source> {
        let key = hash_bytes(text.as_bytes());
        self.recall(|memory| &mut memory.sources, load, key)
            .unwrap_or_else(|| self.keep(|memory| &mut memory.sources, load, key, Source::scan(text)))
    }

    fn recall<T>(&self, table: fn(&mut Memory) -> &mut Table<T>, load: u64, key: u64) -> Option<Arc<T>> {
        table(&mut lock(&self.memory)).get_mut(&key).map(|(used, value)| {
            *used = load;
            value.clone()
        })
    }

    /// Returns what is already kept under the key, if anything is.
    fn keep<T>(&self, table: fn(&mut Memory) -> &mut Table<T>, load: u64, key: u64, value: T) -> Arc<T> {
        let mut memory = lock(&self.memory);
        let (used, value) = table(&mut memory).entry(key).or_insert_with(|| (load, Arc::new(value)));
        *used = load;
        value.clone()
    }
}

#[cfg(test)]
#[path = "tests.rs"]
mod tests;
