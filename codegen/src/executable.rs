//! Writes an executable without a linker: a copy of a runtime image, with one section added.

use object::build::elf::{Builder, SectionData};
use object::{Object, ObjectSection, elf};

use crate::{Error, Result};

const SECTION: &str = ".rformc";

/// The bytes of `image` with `payload` in a section of its own, which survives `strip`.
pub fn with_payload(image: &[u8], payload: &[u8]) -> Result<Vec<u8>> {
    let mut builder = Builder::read(image).map_err(Error::of)?;
    for section in &mut builder.sections {
        section.delete = section.name.starts_with(b".debug");
    }
    let section = builder.sections.add();
    section.name = SECTION.as_bytes().into();
    section.sh_type = elf::SHT_PROGBITS;
    section.sh_addralign = 16;
    section.data = SectionData::Data(payload.into());
    builder.delete_orphans();
    let mut executable = Vec::with_capacity(image.len() + payload.len());
    builder.write(&mut executable).map_err(Error::of)?;
    Ok(executable)
}

/// What [`with_payload`] put into this executable, if it made it.
pub fn payload(executable: &[u8]) -> Result<Option<&[u8]>> {
    let file = object::File::parse(executable).map_err(Error::of)?;
    file.section_by_name(SECTION).map(|section| section.data().map_err(Error::of)).transpose()
}
