//! The part of a library or an executable that only the build which made it can use.

use anyhow::{Context, Result};
use rformc_codegen::{Backend, MachineCode};
use serde::{Deserialize, Serialize};

use super::Files;
use super::readings::{Recorded, Volume};

#[derive(Serialize, Deserialize)]
pub struct Compiled<'c> {
    #[serde(with = "serde_bytes")]
    pub(super) object: &'c [u8],
    #[serde(borrow)]
    pub(super) readings: Volume<'c>,
}

impl<'c> Compiled<'c> {
    pub fn from_bytes(bytes: &'c [u8]) -> Result<Self> {
        postcard::from_bytes(bytes).context("the compiled part of this file is damaged")
    }
}

/// What reading a program ahead, or a training run, has needed.
#[derive(Default)]
pub struct Lessons {
    pub kernels: Vec<MachineCode>,
    pub readings: Recorded,
    pub files: Files,
}

impl Lessons {
    pub fn add(&mut self, more: Self) {
        self.kernels.extend(more.kernels);
        self.readings.extend(more.readings);
        self.files.extend(more.files);
    }

    pub fn object(&mut self) -> Result<Vec<u8>> {
        self.kernels.sort_by_key(|kernel| kernel.fingerprint);
        self.kernels.dedup_by_key(|kernel| kernel.fingerprint);
        Ok(Backend::new()?.object(&self.kernels)?)
    }

    /// The bytes of a [`Compiled`].
    pub fn compiled(&mut self) -> Result<Vec<u8>> {
        let (object, mut volume) = (self.object()?, Vec::new());
        let readings = Volume::write(&self.readings, &mut volume);
        Ok(postcard::to_stdvec(&Compiled { object: &object, readings })?)
    }
}
