//! Splits a term into what stands outside its bracket and what stands inside.

use rformc_ir::term::{Arg, Call, Scalar, ScalarKind, Term, TermList};
use rformc_ir::{Bracketing, Declarations, Number, Object};
use rustc_hash::FxHashSet;

use crate::sets;

pub struct Splitter<'a> {
    names: Names<'a>,
    outside: TermList,
    inside: TermList,
}

struct Names<'a> {
    bracketing: &'a Bracketing,
    declarations: &'a Declarations,
    objects: FxHashSet<Object>,
    summary: u64,
    reaches_into_tensors: bool,
}

impl<'a> Splitter<'a> {
    pub fn new(bracketing: &'a Bracketing, declarations: &'a Declarations) -> Self {
        let objects = &bracketing.objects;
        let names = Names {
            bracketing,
            declarations,
            objects: objects.iter().copied().collect(),
            summary: objects.iter().fold(0, |all, object| all | object.summary_bit()),
            reaches_into_tensors: !bracketing.sets.is_empty()
                || objects.iter().any(|object| matches!(object, Object::Vector(_))),
        };
        Self { names, outside: TermList::new(), inside: TermList::new() }
    }

    /// The inside has the coefficient.
    pub fn split(&mut self, term: Term<'_>) -> (Term<'_>, Term<'_>) {
        self.outside.clear();
        self.inside.clear();
        let (mut outside, mut inside) = (self.outside.start_term(), self.inside.start_term());
        let names = &self.names;
        let is_ordered = |call: &Call<'_>| !names.declarations.function(call.id).commutes;
        let is_outside = |call: Call<'_>| names.has_call(call) != names.bracketing.inverted;

        // Non-commuting functions keep their sequence, so only a leading run can come out.
        let ordered = term.calls().take_while(is_ordered);
        let leading = if names.bracketing.inverted {
            ordered.take_while(|&call| is_outside(call)).count()
        } else {
            ordered
                .enumerate()
                .filter(|&(_, call)| is_outside(call))
                .last()
                .map_or(0, |(n, _)| n + 1)
        };
        for (number, call) in term.calls().enumerate() {
            let comes_out = if is_ordered(&call) { number < leading } else { is_outside(call) };
            if comes_out { &mut outside } else { &mut inside }.call(call.id, call.args);
        }
        for &scalar in term.scalars() {
            let comes_out = names.has_scalar(scalar) != names.bracketing.inverted;
            if comes_out { &mut outside } else { &mut inside }.scalar(scalar);
        }
        outside.finish(&Number::ONE);
        inside.finish_like(term);
        (Term::at(self.outside.words()), Term::at(self.inside.words()))
    }
}

impl Names<'_> {
    #[inline]
    fn has(&self, object: Object) -> bool {
        (self.summary & object.summary_bit() != 0 && self.objects.contains(&object))
            || (self.bracketing.sets.iter())
                .any(|set| sets::builtin_contains(set, object.into(), self.declarations))
    }

    fn has_vector(&self, slot: Arg) -> bool {
        slot.as_vector().is_some_and(|id| self.has(Object::Vector(id)))
    }

    fn has_call(&self, call: Call<'_>) -> bool {
        self.has(Object::Function(call.id))
            || (self.reaches_into_tensors
                && self.declarations.function(call.id).is_tensor
                && call.args.iter().any(|&slot| self.has_vector(slot)))
    }

    #[inline]
    fn has_scalar(&self, scalar: Scalar) -> bool {
        match scalar.kind() {
            ScalarKind::Symbol(id, _) => self.has(Object::Symbol(id)),
            ScalarKind::Dot(a, b, _) => {
                self.has(Object::Vector(a))
                    || self.has(Object::Vector(b))
                    || self.bracketing.dots.iter().any(|&dot| dot == (a, b) || dot == (b, a))
            }
            ScalarKind::Component(id, _) => self.has(Object::Vector(id)),
            ScalarKind::Loose(slot) => slot.object().is_some_and(|object| self.has(object)),
            ScalarKind::Delta(..) => self.bracketing.deltas,
        }
    }
}
