//! What an executable carries besides the runtime. Only the image that wrote it reads it.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result};
use rformc_frontend::Options;
use serde::{Deserialize, Serialize};

use crate::flags::SourceFlags;
use crate::library::{Compiled, Shelf, folder_of};
use crate::native::Jit;
use crate::system::os_str;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Source<'b> {
    /// The path under which the compiler found it.
    #[serde(with = "serde_bytes")]
    pub path: &'b [u8],
    #[serde(with = "serde_bytes")]
    pub text: &'b [u8],
}

#[derive(Serialize, Deserialize)]
pub struct Bundle<'b> {
    #[serde(borrow)]
    pub program: Source<'b>,
    /// They serve where the file is absent at run time.
    #[serde(borrow)]
    pub included: Vec<Source<'b>>,
    /// Whole `.rfl` files.
    #[serde(borrow)]
    pub libraries: Vec<Source<'b>>,
    pub defaults: SourceFlags,
    /// A [`Compiled`], or nothing.
    #[serde(with = "serde_bytes")]
    pub compiled: &'b [u8],
}

impl<'b> Source<'b> {
    pub fn new(path: &'b Path, text: &'b [u8]) -> Self {
        Self { path: path.as_os_str().as_encoded_bytes(), text }
    }

    pub fn path(&self) -> &'b Path {
        os_str(self.path).as_ref()
    }
}

impl<'b> Bundle<'b> {
    /// A program with nothing else.
    pub fn of(program: Source<'b>, defaults: SourceFlags) -> Self {
        Self { program, included: Vec::new(), libraries: Vec::new(), defaults, compiled: &[] }
    }

    /// Links what it holds, and the libraries that `flags` name.
    pub fn open(&self, flags: &SourceFlags, jit: &Arc<Jit>) -> Result<(Shelf<'b>, Options)> {
        let mut shelf = Shelf::new(Arc::clone(jit));
        if !self.compiled.is_empty() {
            shelf.add_compiled(Compiled::from_bytes(self.compiled)?)?;
        }
        self.included.iter().for_each(|&source| shelf.add(source));
        flags.libraries.iter().try_for_each(|path| shelf.link_file(path))?;
        self.libraries.iter().try_for_each(|&library| shelf.link(library))?;
        let flags = flags.clone().over(self.defaults.clone());
        let folders = shelf.libraries.iter().map(|library| folder_of(library.path()).into());
        let options = flags.options(self.program.path(), self.program.text.to_vec());
        let options = Options { library_path: folders.collect(), ..options };
        Ok((shelf, options))
    }

    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        Ok(postcard::to_stdvec(self)?)
    }

    pub fn from_bytes(bytes: &'b [u8]) -> Result<Self> {
        postcard::from_bytes(bytes).context("this executable is damaged")
    }
}
