//! The PolyFun: a function whose argument acts as the coefficient.
//!
//! The sorter treats it as any other function, except that it has no say in the order. Terms that
//! differ only in it then come out together, and are added up here.

mod series;

use rformc_ir::FunctionId;
use rformc_ir::term::{Arg, Call, OwnedCall, Parts, Term, TermList, Terms};
use series::Series;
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
    fn add_poly_funs(
        &mut self,
        terms: &TermList,
        poly_fun: FunctionId,
        series: &mut Series,
    ) -> Result<Arg> {
        // Each term is split into its longest PolyFun and the product of all else.
        let (mut scales, mut products) = (TermList::roomy(), Vec::new());
        for term in terms {
            let mut args: SmallVec<[Arg; 4]> = factors(term, poly_fun).collect();
            args.sort_by_key(|arg| arg.composite().map_or(1, |sum| sum.term_count()));
            let longest = args.pop().unwrap_or(Arg::integer(1));
            if args.is_empty()
                && terms.single().is_some_and(|term| term.small_coefficient() == Some((1, 1)))
            {
                return Ok(longest);
            }
            let (start, mut others) = (scales.words().len(), args.pop().unwrap_or(Arg::integer(1)));
            for factor in args {
                others = Arg::from_sorted(&self.product(&others.to_terms(), &factor.to_terms())?);
            }
            let coefficient = term.coefficient();
            others
                .with_terms(|terms| terms.for_each(|term| scales.push_scaled(term, &coefficient)));
            products.push((start..scales.words().len(), longest));
        }
        let mut products =
            products.into_iter().map(|(range, longest)| (&scales.words()[range], longest));

        let is_series = products.clone().all(|(scale, longest)| {
            longest.with_terms(|terms| series.add_product(Terms(scale), terms)).is_some()
        });
        if let Some(sum) = series.take(self.declarations).filter(|_| is_series) {
            return Ok(Arg::from_sorted(&sum));
        }
        let sum = self.sum_of(|machine, batch| {
            products.try_for_each(|(scale, longest)| {
                longest.with_terms(|terms| {
                    machine.expand(&[Item::Sum(terms.0, 1), Item::Sum(scale, 1)], batch)
                })
            })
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
    series: Series,
}

impl Gatherer {
    pub fn new(poly_fun: FunctionId) -> Self {
        Self {
            poly_fun,
            rest: TermList::new(),
            next_rest: TermList::new(),
            alike: TermList::new(),
            series: Series::default(),
        }
    }

    /// `None` ends the sort. Gives the finished term, if there is one.
    pub fn push(&mut self, next: Option<Term<'_>>, machine: &mut Machine<'_>) -> Result<TermList> {
        self.next_rest.clear();
        next.into_iter().for_each(|term| strip(term, self.poly_fun, &mut self.next_rest));
        let mut finished = TermList::new();
        if let Some(rest) = self.rest.single()
            && self.next_rest.single().is_none_or(|next| next.key() != rest.key())
        {
            let sum = machine.add_poly_funs(&self.alike, self.poly_fun, &mut self.series)?;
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
