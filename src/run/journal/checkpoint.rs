//! The two files of a checkpoint.
//!
//! The journal only grows. The state says how much of the journal belongs to it, and is replaced in
//! one step, so a kill at any moment leaves a pair that fits.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufReader, BufWriter, ErrorKind, Read, Seek};
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use atomic_write_file::AtomicWriteFile;
use rformc_frontend::Options;
use rformc_runtime::{Runtime, records};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_128;

use super::{Notes, Page, Past};
use crate::native::BUILD;

const STATE: &str = "FORMrecv.tmp";
const JOURNAL: &str = "FORMrecv.log";

#[derive(Serialize, Deserialize)]
struct Head {
    identity: u128,
    journal_length: u64,
}

pub struct Recovery {
    folder: PathBuf,
    /// A hash of the build, the program and its definitions.
    identity: u128,
    journal: Option<File>,
    /// The state that is to be loaded, after its head.
    state: Option<BufReader<File>>,
    /// The files that the earlier run began to append to afterwards, with their lengths before.
    appended: Vec<(PathBuf, u64)>,
    pub(super) latest: Instant,
}

impl Recovery {
    pub fn new(folder: PathBuf, options: &Options) -> Self {
        let program = xxh3_128(options.text.as_deref().unwrap_or_default());
        let identity = xxh3_128(format!("{BUILD} {program} {:?}", options.defines).as_bytes());
        let (journal, state, appended) = Default::default();
        Self { folder, identity, journal, state, appended, latest: Instant::now() }
    }

    pub(super) fn folder(&self) -> &Path {
        &self.folder
    }

    pub(super) fn name(&self) -> String {
        self.folder.join(STATE).display().to_string()
    }

    /// The answers up to the last checkpoint, of which there are none if there is none.
    pub(super) fn open(&mut self) -> Result<Past> {
        let mut past = Past::default();
        let mut state = match File::open(self.folder.join(STATE)) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(past),
            outcome => BufReader::new(outcome?),
        };
        let Head { identity, journal_length } = records::read(&mut state)?;
        ensure!(
            identity == self.identity,
            "it was written by another executable or program, or with other definitions"
        );
        let journal = OpenOptions::new().read(true).append(true).open(self.folder.join(JOURNAL));
        let journal = journal.with_context(|| format!("cannot open {JOURNAL}"))?;
        let mut pages = BufReader::new(&journal).take(journal_length);
        while pages.limit() > 0 {
            past.add(records::read(&mut pages)?);
        }
        let mut later_pages = pages.into_inner();
        while let Ok(page) = records::read(&mut later_pages) {
            if let Page::Appending(path, length) = page {
                self.appended.push((path, length));
            }
        }
        state.rewind()?;
        (self.journal, self.state) = (Some(journal), Some(state));
        Ok(past)
    }

    /// Undoes what the earlier run did to files after its checkpoint, and loads that.
    pub(super) fn load(&mut self, runtime: &mut Runtime) -> Result<()> {
        let Some((mut state, journal)) = self.state.take().zip(self.journal.as_ref()) else {
            return Ok(());
        };
        for (path, length) in self.appended.drain(..).rev() {
            if fs::metadata(&path).is_ok_and(|file| file.len() > length) {
                OpenOptions::new().write(true).open(path)?.set_len(length)?;
            }
        }
        let Head { journal_length, .. } = records::read(&mut state)?;
        runtime.read_checkpoint(&mut state)?;
        self.latest = Instant::now();
        Ok(journal.set_len(journal_length)?)
    }

    pub(super) fn note_appending(&mut self, path: &Path) -> io::Result<()> {
        let Some(journal) = &mut self.journal else { return Ok(()) };
        let length = fs::metadata(path).map_or(0, |file| file.len());
        records::write(&Page::Appending(path.into(), length), journal)
    }

    pub(super) fn save(&mut self, notes: &mut Notes, runtime: &mut Runtime) -> Result<()> {
        let path = self.folder.join(STATE);
        let journal = match &mut self.journal {
            Some(journal) => journal,
            None if path.exists() => {
                bail!("that of an earlier run is there; resume with -R, or remove it");
            }
            None => self.journal.insert(File::create(self.folder.join(JOURNAL))?),
        };
        notes.move_to(journal)?;
        journal.sync_data()?;
        let head = Head { identity: self.identity, journal_length: journal.metadata()?.len() };
        let mut state = BufWriter::new(AtomicWriteFile::open(path)?);
        records::write(&head, &mut state)?;
        runtime.write_checkpoint(&mut state)?;
        state.into_inner().map_err(|error| error.into_error())?.commit()?;
        self.latest = Instant::now();
        Ok(())
    }

    /// For a run that has come to its end.
    pub fn remove(self) -> Result<()> {
        for name in [STATE, JOURNAL].into_iter().filter(|_| self.journal.is_some()) {
            fs::remove_file(self.folder.join(name))
                .with_context(|| format!("cannot remove {name}"))?;
        }
        Ok(())
    }
}
