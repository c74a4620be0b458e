//! `rformc --lib`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::kernels::{self, Effort};
use super::{Arguments, Product, foresight, read};
use crate::bundle::{Bundle, Source};
use crate::library::{Files, Lessons, Library, add_files_named_in, folder_of};
use crate::native::BUILD;
use crate::run;

/// `given` is a header, or an older library that is to be built again. `None` after errors.
pub fn build(given: &Path, arguments: &Arguments) -> Result<Option<Product>> {
    let (text, folder) = (read(given)?, folder_of(given));
    let mut files = Files::new();
    let header = if given.extension().is_some_and(|extension| extension == "rfl") {
        let unusable = || format!("cannot use the library {}", given.display());
        let sources = Library::from_bytes(&text).with_context(unusable)?.sources;
        for source in &sources {
            let path = folder.join(source.path());
            files.insert(path.clone(), read(&path).unwrap_or_else(|_| source.text.to_vec()));
        }
        folder.join(sources[0].path())
    } else {
        files.insert(given.into(), text);
        given.into()
    };
    let folders = [folder.to_owned()].into_iter().chain(arguments.sources.folders()).collect();
    add_files_named_in(&mut files, folders)?;

    let name = |path: &Path| -> PathBuf {
        let within = path.strip_prefix(folder).ok().filter(|within| within.is_relative());
        within.or(path.file_name().map(Path::new)).unwrap_or(path).into()
    };
    let mut named: Vec<_> = files.iter().map(|(path, text)| (name(path), text)).collect();
    named.sort_by_key(|(path, _)| *path != name(&header));
    let sources = || named.iter().map(|(path, text)| Source::new(path, text)).collect();
    let untrained = Library { sources: sources(), build: "", compiled: &[] }.to_bytes()?;

    let own_path = header.with_extension("rfl");
    let bundle = |program| Bundle {
        libraries: vec![Source::new(&own_path, &untrained)],
        ..Bundle::of(program, arguments.sources.clone())
    };
    let includer = format!("#include \"{}\"\n.end\n", header.display());
    let includer = bundle(Source::new(Path::new("(library)"), includer.as_bytes()));
    let Some(foreseen) = foresight::read_ahead(&includer, Effort::THOROUGH, false)? else {
        return Ok(None);
    };
    let mut lessons =
        Lessons { kernels: kernels::compile(&foreseen, Effort::THOROUGH)?, ..foreseen.lessons };
    let samples = arguments.train.iter().flatten();
    for sample in samples.clone() {
        let Some(more) = run::train(bundle(Source::new(sample, &read(sample)?.leak()[..])))? else {
            return Ok(None);
        };
        lessons.add(more);
    }
    let library = Library { sources: sources(), build: BUILD, compiled: &lessons.compiled()? };
    let sources_read = files.keys().chain(lessons.files.keys()).chain(samples).cloned().collect();
    let default_name = name(&own_path);
    Ok(Some(Product {
        bytes: library.to_bytes()?,
        default_name,
        is_executable: false,
        sources_read,
    }))
}
