//! The PolyFun: a function whose argument acts as the coefficient.
//!
//! The sorter treats it as any other function, except that it has no say in the order. Terms that
//! differ only in it then come out together, and are added up here.

use rformc_ir::FunctionId;
use rformc_ir::term::{Arg, Call, OwnedCall, Parts, Term, TermList};
use smallvec::SmallVec;

use crate::Result;
use crate::expand::Item;
use crate::machine::Machine;

fn is_coefficient(call: Call<'_>, poly_fun: FunctionId) -> bool {
    call.id == poly_fun && call.args.len() == 1
}

/// Adds to `out` the term without its PolyFuns.
pub fn strip(term: Term<'_>, poly_fun: FunctionId, out: &mut TermList) {
    let mut writer = out.start_term();
    for call in term.calls().filter(|&call| !is_coefficient(call, poly_fun)) {
        writer.call(call.id, call.args);
    }
    writer.scalars(term.scalars());
    writer.finish_like(term);
}

fn factors(term: Term<'_>, poly_fun: FunctionId) -> impl Iterator<Item = Arg> {
    term.calls().filter(move |&call| is_coefficient(call, poly_fun)).map(|call| call.args[0])
}

impl Machine<'_> {
    /// Leaves at most one PolyFun in a term, and says whether it had several.
    pub fn join_poly_funs(&mut self, parts: &mut Parts, poly_fun: FunctionId) -> Result<bool> {
        let is_factor = |call: &OwnedCall| is_coefficient(call.as_call(), poly_fun);
        if parts.calls.iter().filter(|call| is_factor(call)).count() < 2 {
            return Ok(false);
        }
        let mut product = TermList::number(&1.into());
        for call in parts.calls.extract_if(.., |call| is_factor(call)) {
            product = self.product(&product, &call.args[0].to_terms())?;
        }
        match Arg::from_sorted(&product) {
            Arg::ZERO => parts.coefficient = 0.into(),
            joined => parts.calls.push(OwnedCall::new(poly_fun, &[joined])),
        }
        Ok(true)
    }

    /// The argument of the PolyFun of the sum of terms that differ in nothing else.
    fn add_poly_funs(&mut self, terms: &TermList, poly_fun: FunctionId) -> Result<Arg> {
        if let Some(term) = terms.single().filter(|term| term.small_coefficient() == Some((1, 1)))
            && let [only] = factors(term, poly_fun).collect::<SmallVec<[Arg; 2]>>()[..]
        {
            return Ok(only);
        }
        let sum = self.sum_of(|machine, batch| {
            for term in terms {
                let mut scale = TermList::roomy();
                scale.start_term().finish_like(term);
                let mut lists: SmallVec<[TermList; 4]> =
                    factors(term, poly_fun).map(Arg::to_terms).collect();
                // Short factors first, and added up on the way, keep the products small.
                lists.sort_by_key(|list| list.words().len());
                let last = lists.pop();
                for list in &lists {
                    scale = machine.product(&scale, list)?;
                }
                let last = last.as_ref().map_or(Item::Term(Term::ONE), Item::sum);
                machine.expand(&[Item::sum(&scale), last], batch)?;
            }
            Ok(())
        })?;
        Ok(Arg::from_sorted(&sum))
    }
}

/// Gathers the terms of a sort into terms with one PolyFun each.
pub struct Gatherer {
    poly_fun: FunctionId,
    rest: TermList,
    next_rest: TermList,
    alike: TermList,
}

impl Gatherer {
    pub fn new(poly_fun: FunctionId) -> Self {
        Self { poly_fun, rest: TermList::new(), next_rest: TermList::new(), alike: TermList::new() }
    }

    /// `None` ends the sort. Gives the finished term, if there is one.
    pub fn push(&mut self, next: Option<Term<'_>>, machine: &mut Machine<'_>) -> Result<TermList> {
        self.next_rest.clear();
        next.into_iter().for_each(|term| strip(term, self.poly_fun, &mut self.next_rest));
        let mut finished = TermList::new();
        if let Some(rest) = self.rest.single()
            && self.next_rest.single().is_none_or(|next| next.key() != rest.key())
        {
            let sum = machine.add_poly_funs(&self.alike, self.poly_fun)?;
            self.alike.clear();
            if sum != Arg::ZERO {
                let mut parts = Parts::of(rest);
                parts.coefficient = 1.into();
                parts.calls.push(OwnedCall::new(self.poly_fun, &[sum]));
                machine.order_functions(&mut parts);
                parts.write(&mut finished);
            }
        }
        std::mem::swap(&mut self.rest, &mut self.next_rest);
        next.into_iter().for_each(|term| self.alike.push(term));
        Ok(finished)
    }
}
