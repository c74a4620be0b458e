//! The `.rfl` file. Every later release must go on reading version 1.
//!
//! | Bytes | Contents |
//! |---|---|
//! | 8 | `RFORMLIB` |
//! | 4 | The version of the format, least significant byte first |
//! | 16 | The XXH3-128 hash of all that follows, least significant byte first |
//! | rest | A [`Library`] in Postcard's wire format 1 |

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_128;

use super::Compiled;
use crate::bundle::Source;
use crate::native::BUILD;

const MAGIC: &[u8; 8] = b"RFORMLIB";
const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
pub struct Library<'l> {
    /// The header first. Paths are relative to its folder.
    #[serde(borrow)]
    pub sources: Vec<Source<'l>>,
    /// The build of rformc that made the rest, and alone can use it.
    pub build: &'l str,
    /// A [`Compiled`] as that build lays it out.
    #[serde(with = "serde_bytes")]
    pub compiled: &'l [u8],
}

impl<'l> Library<'l> {
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let body = postcard::to_stdvec(self)?;
        Ok([&MAGIC[..], &VERSION.to_le_bytes(), &xxh3_128(&body).to_le_bytes(), &body].concat())
    }

    pub fn from_bytes(bytes: &'l [u8]) -> Result<Self> {
        let damaged = "it is damaged";
        let rest = bytes.strip_prefix(MAGIC).context("it is not a library of rformc")?;
        let (&version, rest) = rest.split_first_chunk().context(damaged)?;
        if let later @ (0 | 2..) = u32::from_le_bytes(version) {
            bail!("it has format {later}, which needs a later release of rformc");
        }
        let (&checksum, body) = rest.split_first_chunk().context(damaged)?;
        ensure!(u128::from_le_bytes(checksum) == xxh3_128(body), damaged);
        let library: Self = postcard::from_bytes(body).context(damaged)?;
        ensure!(!library.sources.is_empty(), damaged);
        Ok(library)
    }

    /// `None` if it is for another release or processor.
    pub fn usable_part(&self) -> Result<Option<Compiled<'l>>> {
        (self.build == BUILD).then(|| Compiled::from_bytes(self.compiled)).transpose()
    }
}
