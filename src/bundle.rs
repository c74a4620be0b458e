//! What an executable carries besides the runtime. Only the image that wrote it reads it.

use std::path::Path;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use crate::flags::SourceFlags;

#[derive(Serialize, Deserialize)]
pub struct Source<'b> {
    /// The path under which the compiler found it.
    pub path: &'b [u8],
    pub text: &'b [u8],
}

#[derive(Serialize, Deserialize)]
pub struct Bundle<'b> {
    #[serde(borrow)]
    pub program: Source<'b>,
    /// They serve where the file is absent at run time.
    #[serde(borrow)]
    pub included: Vec<Source<'b>>,
    pub defaults: SourceFlags,
    /// The kernels that were compiled ahead of time.
    pub object: &'b [u8],
}

impl<'b> Source<'b> {
    pub fn new(path: &'b Path, text: &'b [u8]) -> Self {
        Self { path: path.as_os_str().as_encoded_bytes(), text }
    }

    pub fn path(&self) -> &'b Path {
        crate::system::os_str(self.path).as_ref()
    }
}

impl<'b> Bundle<'b> {
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        Ok(postcard::to_stdvec(self)?)
    }

    pub fn from_bytes(bytes: &'b [u8]) -> Result<Self> {
        postcard::from_bytes(bytes).context("this executable is damaged")
    }
}
