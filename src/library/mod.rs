//! Compiled libraries, and the sources that stand in for absent files.
//!
//! A library acts as if its sources lay in its folder. A file that does lie there wins, and since
//! all that is compiled is found by its content, none can go stale.

mod compiled;
mod format;
mod readings;
mod survey;

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};
use rustc_hash::{FxHashMap, FxHashSet};

pub use self::compiled::{Compiled, Lessons};
pub use self::format::Library;
use self::readings::{Recorded, Volumes};
pub use self::survey::add_files_named_in;
use crate::bundle::Source;
use crate::native::Jit;
use crate::system;

pub type Files = BTreeMap<PathBuf, Vec<u8>>;

pub fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

/// Where a run, or the reading ahead of one, gets its files.
pub struct Shelf<'s> {
    jit: Arc<Jit>,
    stand_ins: FxHashMap<PathBuf, &'s [u8]>,
    sought: FxHashSet<PathBuf>,
    /// The libraries that have been linked, whole.
    pub libraries: Vec<Source<'s>>,
    pub readings: Volumes<'s>,
    /// If it is kept at all: what has been read from disk, unless a library has the same.
    record: Option<Files>,
}

impl<'s> Shelf<'s> {
    pub fn new(jit: Arc<Jit>) -> Self {
        let (stand_ins, sought, libraries, readings, record) = Default::default();
        Self { jit, stand_ins, sought, libraries, readings, record }
    }

    pub fn start_recording(&mut self) {
        (self.record, self.readings.record) = (Some(Files::new()), Some(Recorded::new()));
    }

    /// What has been read since [`Self::start_recording`], and the code that has been kept.
    pub fn take_lessons(&mut self) -> Lessons {
        Lessons {
            kernels: self.jit.take_lessons(),
            readings: self.readings.record.take().unwrap_or_default(),
            files: self.record.take().unwrap_or_default(),
        }
    }

    pub fn add_compiled(&mut self, compiled: Compiled<'s>) -> Result<()> {
        self.readings.add(compiled.readings);
        Ok(self.jit.link(compiled.object)?)
    }

    pub fn add(&mut self, source: Source<'s>) {
        self.stand_ins.insert(source.path().into(), source.text);
    }

    pub fn link(&mut self, file: Source<'s>) -> Result<()> {
        let unusable = || format!("cannot use the library {}", file.path().display());
        let library = Library::from_bytes(file.text).with_context(unusable)?;
        for source in &library.sources {
            self.stand_ins.entry(folder_of(file.path()).join(source.path())).or_insert(source.text);
        }
        if let Some(compiled) = library.usable_part()? {
            self.add_compiled(compiled)?;
        }
        self.sought.insert(file.path().into());
        self.libraries.push(file);
        Ok(())
    }

    pub fn link_file(&mut self, path: &Path) -> Result<()> {
        let bytes = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
        self.link(Source::new(path.to_owned().leak(), bytes.leak()))
    }

    /// Links the library of a header that is about to be looked for here, if there is one.
    pub fn link_beside(&mut self, header: &Path) -> Result<()> {
        let path = header.with_extension("rfl");
        if self.sought.insert(path.clone()) && path.is_file() {
            self.link_file(&path)?;
        }
        Ok(())
    }

    pub fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        let stand_in = self.stand_ins.get(path).copied();
        let text = match (fs::read(path), stand_in) {
            (Err(error), Some(text))
                if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) =>
            {
                return Ok(text.to_vec());
            }
            (outcome, _) => outcome?,
        };
        if let Some(record) = self.record.as_mut().filter(|_| stand_in != Some(&text)) {
            record.insert(path.into(), text.clone());
        }
        Ok(text)
    }

    pub fn stamp(&self, path: &Path) -> Option<u64> {
        system::file_stamp(path).or_else(|| self.stand_ins.contains_key(path).then_some(0))
    }
}
