//! When the factors of a product may be multiplied in any order, and simplified by themselves.

use rformc_ir::analysis::Observation;
use rformc_ir::term::{Call, Scalar, ScalarKind, Tag, Term, TermList};
use rformc_ir::{FunctionId, SymbolId};

use super::Batch;
use crate::machine::Machine;
use crate::normal::AFTER_ORDERED;
use crate::sort::Combiner;

/// A longer sum is data, which has as a rule been sorted before.
const MOST_SIMPLIFIED_WORDS: usize = 1 << 16;

impl Machine<'_> {
    /// Whether terms that add up to zero may vanish on their way.
    #[inline]
    pub fn may_cancel(&self) -> bool {
        self.context.may_merge && self.context.observation == Observation::Nothing
    }

    /// It meets no index, and no limit that another such factor could take it back from.
    fn is_free_scalar(&self, scalar: Scalar) -> bool {
        match scalar.kind() {
            ScalarKind::Dot(..) | ScalarKind::Symbol(SymbolId::IMAGINARY | SymbolId::PI, _) => true,
            ScalarKind::Symbol(id, power) if id.0 >= SymbolId::FIRST_DECLARED => {
                self.declarations.symbol(id).is_none_or(|symbol| {
                    symbol.max_power.is_none_or(|most| power > 0 && most >= 0)
                        && symbol.min_power.is_none_or(|least| power < 0 && least <= 0)
                })
            }
            _ => false,
        }
    }

    fn is_free_call(&self, call: Call<'_>) -> bool {
        let function = self.declarations.function(call.id);
        (function.commutes && !function.is_tensor && function.table.is_none())
            && !call.id.is_builtin()
            && Some(call.id) != self.context.eager_poly_fun
            && !call.args.iter().any(|arg| arg.has_tag(Tag::Index) || arg.has_dummies())
    }

    /// Whether normalising after each factor like this one comes to the same as after them all.
    pub(super) fn is_free(&self, term: Term<'_>) -> bool {
        term.scalars().iter().all(|&scalar| self.is_free_scalar(scalar))
            && term.calls().all(|call| self.is_free_call(call))
    }

    /// A built-in function of plain polynomials, whose value does not depend on its term.
    fn is_closed_builtin(&self, call: Call<'_>) -> bool {
        use FunctionId as F;
        let acts_on_term = [F::REPLACE, F::ID, F::COUNT, F::TERM, F::MATCH, F::EXTRASYMBOL];
        (call.id.is_builtin() && !acts_on_term.contains(&call.id))
            && !self.declarations.function(call.id).is_tensor
            && (call.args.iter())
                .all(|arg| arg.is_polynomial() && arg.summary() & self.traits.limited_symbols == 0)
    }

    /// Raw terms that are to be a factor many times, brought to normal form if that is harmless.
    pub fn simplified(&mut self, raw: &TermList) -> Option<TermList> {
        if !self.context.may_merge || raw.words().len() > MOST_SIMPLIFIED_WORDS {
            return None;
        }
        let has_tables = raw.iter().any(|term| self.traits.may_have_table(term));
        let looked_up = if has_tables {
            Some(self.with_tables_looked_up(raw, MOST_SIMPLIFIED_WORDS)?)
        } else {
            None
        };
        let raw = looked_up.as_ref().unwrap_or(raw);
        let is_harmless = |term: Term<'_>| {
            // Another factor may have the inverse of a power that is beyond its limit.
            let has_limit = |scalar: &Scalar| {
                scalar
                    .objects()
                    .any(|object| object.summary_bit() & self.traits.limited_symbols != 0)
            };
            term.scalars().iter().all(|scalar| self.is_free_scalar(*scalar) && !has_limit(scalar))
                && term.calls().all(|call| self.is_free_call(call) || self.is_closed_builtin(call))
        };
        if !raw.iter().all(is_harmless) {
            return None;
        }
        let (mut normal, mut combiner) = (TermList::new(), Combiner::default());
        let mut batch = Batch::keeping(&mut normal);
        self.multiply_terms(Term::ONE, AFTER_ORDERED, raw.iter(), &mut batch).ok()?;
        combiner.add(normal.iter());
        normal.clear();
        combiner.drain_into(!self.may_cancel(), &mut normal);
        Some(normal)
    }
}
