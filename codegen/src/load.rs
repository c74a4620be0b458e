//! Makes the kernels of an object callable.

use memmap2::MmapMut;
use object::{Object, ObjectSection, ObjectSymbol};
use rformc_ir::kernel::{Entry, Fingerprint};
use rustc_hash::FxHashMap;

use crate::compile::fingerprint_in;
use crate::{Error, Result};

/// Loaded kernels. Their code stays in memory until the process ends.
#[derive(Default)]
pub struct Library {
    entries: FxHashMap<Fingerprint, Entry>,
}

impl Library {
    pub fn load(&mut self, object: &[u8]) -> Result<()> {
        let file = object::File::parse(object).map_err(Error::of)?;
        let Some(section) = file.section_by_name(".text").filter(|text| text.size() > 0) else {
            return Ok(());
        };
        if section.relocations().next().is_some() {
            return Err(Error::of("a kernel needs a relocation"));
        }
        let bytes = section.data().map_err(Error::of)?;
        let mut memory = MmapMut::map_anon(bytes.len()).map_err(Error::of)?;
        memory.copy_from_slice(bytes);
        let text: &'static [u8] = Box::leak(Box::new(memory.make_exec().map_err(Error::of)?));
        for symbol in file.symbols() {
            if let Some(fingerprint) = symbol.name().ok().and_then(fingerprint_in) {
                let start = text
                    .get(symbol.address() as usize..)
                    .ok_or_else(|| Error::of("a kernel lies outside the text"))?;
                // SAFETY: the symbol is a function with the signature of an entry, in memory that
                // is executable and never freed. Calling an entry is unsafe in its own right.
                self.entries.insert(fingerprint, unsafe {
                    std::mem::transmute::<*const u8, Entry>(start.as_ptr())
                });
            }
        }
        Ok(())
    }

    pub fn get(&self, fingerprint: Fingerprint) -> Option<Entry> {
        self.entries.get(&fingerprint).copied()
    }
}
