//! What a run remembers from one module to the next.

use std::rc::Rc;
use std::time::Instant;

use rformc_ir::term::{Arg, Collector, Composite, TermList};
use rformc_ir::{DollarId, ExpressionId, Number, SpectatorId};
use rustc_hash::FxHashMap;

use crate::Result;
use crate::algebra::dollars::DollarFactors;
use crate::engine::Tiers;
use crate::extra_symbols::ExtraSymbols;
use crate::memory::Memory;
use crate::output::Output;
use crate::profile::Profiler;
use crate::random::Random;
use crate::rational::Rationals;
use crate::storage::{Expression, TermStore};

/// Unused composite arguments are left alone until they take this much memory.
const LEAST_COLLECTED_BYTES: usize = 16 << 20;

/// The contents of a `$`-variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    /// A sorted sum.
    Terms(TermList),
    /// What a wildcard for indices or for an argument field stood for.
    Arguments(Vec<Arg>),
}

impl Value {
    pub fn as_number(&self) -> Option<Number> {
        match self {
            Self::Terms(terms) => terms.as_number(),
            Self::Arguments(args) => <[Arg; 1]>::try_from(&args[..]).ok()?[0].as_number(),
        }
    }
}

pub struct State {
    pub expressions: FxHashMap<ExpressionId, Rc<Expression>>,
    pub flags: FxHashMap<ExpressionId, u32>,
    pub spectators: FxHashMap<SpectatorId, TermStore>,
    pub dollars: Vec<Option<Rc<Value>>>,
    pub dollar_factors: FxHashMap<DollarId, DollarFactors>,
    pub extra_symbols: ExtraSymbols,
    pub random: Random,
    pub rationals: Rationals,
    pub output: Output,
    pub started: Instant,
    pub memory: Rc<Memory>,
    pub tiers: Tiers,
    pub profiler: Profiler,
    /// Until a dummy index has been made, no term needs to be searched for one.
    pub has_dummies: bool,
    /// The sort mode has changed, so a `$`-variable may be in an old order.
    pub has_other_orders: bool,
    /// A PolyRatFun may have left arguments that run from the highest term down.
    pub has_had_ratio: bool,
    /// What `On totalsize` reports.
    pub most_space: u64,
    bytes_after_collection: usize,
}

impl State {
    pub fn new(output: Output, memory: Memory, tiers: Tiers, profiler: Profiler) -> Self {
        Self {
            expressions: FxHashMap::default(),
            flags: FxHashMap::default(),
            spectators: FxHashMap::default(),
            dollars: Vec::new(),
            dollar_factors: FxHashMap::default(),
            extra_symbols: ExtraSymbols::default(),
            random: Random::default(),
            rationals: Rationals::default(),
            output,
            started: Instant::now(),
            memory: Rc::new(memory),
            tiers,
            profiler,
            has_dummies: false,
            has_other_orders: false,
            has_had_ratio: false,
            most_space: 0,
            bytes_after_collection: 0,
        }
    }

    pub fn dollar_mut(&mut self, id: DollarId) -> &mut Option<Rc<Value>> {
        if self.dollars.len() <= id.index() {
            self.dollars.resize(id.index() + 1, None);
        }
        &mut self.dollars[id.index()]
    }

    pub fn set_dollar(&mut self, id: DollarId, value: Value) {
        *self.dollar_mut(id) = Some(Rc::new(value));
    }

    pub fn set_flags(&mut self, expression: ExpressionId, flags: u32, value: bool) {
        let current = self.flags.entry(expression).or_default();
        *current = if value { *current | flags } else { *current & !flags };
    }

    /// Frees the composite arguments that are no longer used, if there may be many.
    ///
    /// # Safety
    ///
    /// All terms in the process that are still needed must be in this state, or pinned.
    pub unsafe fn collect_arguments(&mut self) -> Result<()> {
        if Composite::total_bytes() < 2 * self.bytes_after_collection + LEAST_COLLECTED_BYTES {
            return Ok(());
        }
        let mut collector = Collector::default();
        let stores = self.expressions.values().map(|expression| expression.store());
        for store in stores.chain(self.spectators.values()) {
            store.for_each_chunk(|chunk| {
                collector.keep(chunk.iter());
                Ok(())
            })?;
        }
        let factors = self.dollar_factors.values().flat_map(|known| &known.factors);
        for value in self.dollars.iter().flatten().chain(factors) {
            match &**value {
                Value::Terms(terms) => collector.keep(terms.iter()),
                Value::Arguments(args) => collector.keep_args(args),
            }
        }
        self.extra_symbols.definitions().for_each(|definition| collector.keep_args(&[definition]));
        self.rationals.retain(&|arg| collector.keeps(arg));
        // SAFETY: every term of the state was just shown to the collector, and the caller
        // vouches for the rest.
        unsafe { collector.sweep() };
        self.bytes_after_collection = Composite::total_bytes();
        Ok(())
    }
}
