//! Decides for each kernel whether it runs as machine code or in the evaluator.

use std::cell::Cell;
use std::rc::Rc;

use rformc_ir::kernel::{Code, Constant, Entry, Fingerprint, Kernel};
use rustc_hash::FxHashMap;

use super::evaluator::{self, Evaluable};
use super::run::Run;
use crate::profile::{Phase, Profile};

/// Compiling a kernel takes about as long as evaluating this many steps, and as many again for
/// each of its own. It is compiled when it has taken that long in the evaluator.
const FIXED_COST: u64 = 20_000;
const COST_PER_STEP: u64 = 400;

/// When a kernel without machine code gets it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum NativePolicy {
    /// Once it proves hot.
    #[default]
    Auto,
    Always,
    /// Machine code that exists already is not used either.
    Never,
}

/// The source of machine code.
///
/// # Safety
///
/// An entry must do exactly what the steps of its kernel say, and stay valid for the whole run.
pub unsafe trait Compiler {
    /// Machine code that exists already.
    fn find(&mut self, fingerprint: Fingerprint) -> Option<Entry>;
    /// Without machine code, the run only takes longer.
    fn compile(&mut self, code: &Code) -> Option<Entry>;
}

/// What all kernels with the same steps have in common.
struct Shared {
    evaluable: Evaluable,
    entry: Cell<Option<Entry>>,
    /// The steps left to evaluate before it is compiled.
    patience: Cell<u64>,
}

pub struct Tiers {
    pub policy: NativePolicy,
    compiler: Box<dyn Compiler>,
    shared: FxHashMap<Fingerprint, Rc<Shared>>,
    built_in: usize,
    compiled: usize,
}

/// A kernel that is ready to run.
pub struct Instance<'a> {
    shared: Rc<Shared>,
    words: Box<[u64]>,
    /// Holds the sites that `words` point to.
    _constants: Vec<Constant<'a>>,
}

impl Tiers {
    pub fn new(policy: NativePolicy, compiler: Box<dyn Compiler>) -> Self {
        Self { policy, compiler, shared: FxHashMap::default(), built_in: 0, compiled: 0 }
    }

    pub fn load<'a>(&mut self, Kernel { code, constants }: Kernel<'a>) -> Instance<'a> {
        let fingerprint = code.fingerprint();
        let shared = self.shared.entry(fingerprint).or_insert_with(|| {
            let (entry, patience) = match self.policy {
                NativePolicy::Never => (None, u64::MAX),
                NativePolicy::Always => (self.compiler.find(fingerprint), 0),
                NativePolicy::Auto => (
                    self.compiler.find(fingerprint),
                    FIXED_COST + COST_PER_STEP * code.steps.len() as u64,
                ),
            };
            self.built_in += usize::from(entry.is_some());
            Rc::new(Shared {
                evaluable: Evaluable::new(code),
                entry: Cell::new(entry),
                patience: Cell::new(patience),
            })
        });
        let word = |constant: &Constant<'a>| match constant {
            Constant::Word(word) => *word,
            Constant::Site(site) => std::ptr::from_ref(&**site).expose_provenance() as u64,
        };
        Instance {
            shared: Rc::clone(shared),
            words: constants.iter().map(word).collect(),
            _constants: constants,
        }
    }

    pub fn count_kernels(&self, profile: &mut Profile) {
        profile.kernels_built_in = self.built_in;
        profile.kernels_compiled = self.compiled;
        profile.kernels_evaluated = self.shared.len() - self.built_in - self.compiled;
    }
}

impl Instance<'_> {
    /// The machine code, if there is any yet, and the constants to call it with.
    pub fn native(&self) -> Option<(Entry, *const u64)> {
        Some((self.shared.entry.get()?, self.words.as_ptr()))
    }

    pub fn call(&self, run: &mut Run<'_, '_>, parameter: u64) -> u64 {
        let shared = &*self.shared;
        let state = &mut *run.machine.state;
        let outer = state.profiler.enter(Phase::Compiling);
        if shared.entry.get().is_none() && shared.patience.get() == 0 {
            shared.entry.set(state.tiers.compiler.compile(shared.evaluable.code()));
            shared.patience.set(u64::MAX);
            state.tiers.compiled += usize::from(shared.entry.get().is_some());
        }
        let result = if let Some(entry) = shared.entry.get() {
            state.profiler.enter(Phase::MachineCode);
            // SAFETY: the compiler vouches that the entry does what the steps say, and the steps
            // were written for these constants and for the frame of a run.
            unsafe { entry(run.as_frame(), self.words.as_ptr(), parameter) }
        } else {
            state.profiler.enter(Phase::Evaluator);
            // SAFETY: the steps were written for these constants and for the frame of a run.
            let (result, steps) = unsafe {
                evaluator::evaluate(&shared.evaluable, run.as_frame(), &self.words, parameter)
            };
            shared.patience.set(shared.patience.get().saturating_sub(steps));
            result
        };
        run.machine.state.profiler.enter(outer);
        result
    }
}
