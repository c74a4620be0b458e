//! Machine code for the run: what was built in, and what is compiled as it proves hot.

use rformc_codegen::{Backend, Library, Result};
use rformc_ir::kernel::{Code, Entry, Fingerprint};
use rformc_runtime::Compiler;

pub struct Jit {
    library: Library,
    /// Many runs never need it.
    backend: Option<Backend>,
}

impl Jit {
    pub fn new(built_in: &[u8]) -> Result<Self> {
        let mut library = Library::default();
        if !built_in.is_empty() {
            library.load(built_in)?;
        }
        Ok(Self { library, backend: None })
    }

    fn add(&mut self, code: &Code) -> Result<()> {
        let backend = match &mut self.backend {
            Some(backend) => backend,
            empty => empty.insert(Backend::new()?),
        };
        self.library.load(&backend.object([code])?)
    }
}

// SAFETY: every entry was compiled by this very image from steps with its fingerprint, and a
// library never frees its code.
unsafe impl Compiler for Jit {
    fn find(&mut self, fingerprint: Fingerprint) -> Option<Entry> {
        self.library.get(fingerprint)
    }

    fn compile(&mut self, code: &Code) -> Option<Entry> {
        if let Err(error) = self.add(code) {
            debug_assert!(false, "a kernel does not compile: {error}");
            eprintln!("warning: a statement stays without machine code: {error}");
        }
        self.library.get(code.fingerprint())
    }
}
