//! Multiplies out products of sums, term by term and in FORM's order.
//!
//! A product is a list of items. The sum that is due is replaced by each of its terms in turn,
//! until only terms are left, which are then normalised together.

mod arithmetic;
mod batch;
pub mod deferred;
mod dense;
mod factor;
mod freedom;
mod power;

use std::borrow::Cow;

pub use batch::{Batch, Outlet, Sink};
pub use factor::multiply_by_value;
pub use power::Powers;
use rformc_ir::analysis::Observation;
use rformc_ir::term::{Arg, Parts, Scalar, Term, TermList, Terms};
use rformc_ir::{Expr, ExpressionUse, FunctionId, Wildcard, WildcardId};
use smallvec::SmallVec;

use crate::Result;
use crate::builtins::WrittenSum;
use crate::machine::Machine;
use crate::normal::{AFTER_ORDERED, Plain, Replacement};
use crate::state::Value;
use crate::storage::Expression;

/// An item of a shared loop is to make about this many words of terms.
const ITEM_WORDS: f64 = 8192.0;
/// A written sum is shared in at most this many items.
const MOST_ITEMS: usize = 256;

/// The values of the wildcards of one match.
#[derive(Clone, Copy, Default)]
pub struct Env<'e> {
    /// One for each wildcard. That of an argument field is [`Arg::field`] with the position of
    /// its length, which its arguments follow.
    pub values: &'e [Arg],
    pub wildcards: &'e [Wildcard],
}

impl<'e> Env<'e> {
    pub fn of_values(values: &'e [Arg]) -> Self {
        Self { values, wildcards: &[] }
    }

    /// The arguments that a wildcard stands for.
    pub fn arguments(self, id: WildcardId) -> &'e [Arg] {
        let value = &self.values[id.index()];
        match value.has_tag(rformc_ir::term::Tag::Field) {
            true => {
                let at = value.0 as u32 as usize;
                &self.values[at + 1..][..self.values[at].0 as usize]
            }
            false => std::slice::from_ref(value),
        }
    }
}

#[derive(Clone, Copy)]
pub enum Item<'i> {
    Term(Term<'i>),
    /// A term known to be normal.
    Normal(Term<'i>),
    /// A sum of raw terms, to a positive power.
    Sum(&'i [u64], u32),
    /// A factor that is looked at only when its turn comes.
    Lazy(&'i Expr, Env<'i>),
    /// A single factor that depends on variables, and so waits until all sums are done.
    Late(&'i Expr, Env<'i>),
}

impl<'i> Item<'i> {
    pub fn sum(terms: &'i TermList) -> Self {
        Self::Sum(terms.words(), 1)
    }

    fn term(self) -> Option<Term<'i>> {
        match self {
            Self::Term(term) | Self::Normal(term) => Some(term),
            _ => None,
        }
    }

    fn is_sum(self) -> bool {
        match self {
            Self::Lazy(expr, _) => !matches!(expr, Expr::Expression(_)),
            _ => matches!(self, Self::Sum(..)),
        }
    }
}

pub type Items<'i> = SmallVec<[Item<'i>; 6]>;

/// The first sum or expression; of a run of sums, the last.
fn due(items: &[Item<'_>]) -> Option<usize> {
    let Some(first) = items.iter().position(|item| matches!(item, Item::Sum(..) | Item::Lazy(..)))
    else {
        return items.iter().position(|item| matches!(item, Item::Late(..)));
    };
    let continues_run =
        |at: &usize| items[*at].is_sum() || items[*at].term().is_some_and(Term::is_number);
    (first..items.len())
        .take_while(continues_run)
        .filter(|&at| items[at].is_sum())
        .last()
        .or(Some(first))
}

/// About how many terms each term in place of item `at` leads to.
fn breadth(items: &[Item<'_>], at: usize) -> f64 {
    const WORDS_PER_TERM: f64 = 6.0;
    let terms = |(_, item): (usize, &Item<'_>)| match *item {
        Item::Sum(words, power) => {
            (words.len() as f64 / WORDS_PER_TERM).max(1.0) * f64::from(power)
        }
        Item::Lazy(Expr::Sum(members), _) => members.len().max(1) as f64,
        Item::Lazy(..) => 16.0,
        _ => 1.0,
    };
    items.iter().enumerate().filter(|&(other, _)| other != at).map(terms).product()
}

impl<'a> Machine<'a> {
    /// The sorted value of an expression.
    pub fn evaluate_in(&mut self, expr: &Expr, env: Env<'_>) -> Result<TermList> {
        self.sum_of(|machine, batch| machine.expand_around(&[], expr, env, &[], batch))
    }

    /// The terms of an expression as they are written.
    pub fn raw_terms(&mut self, expr: &Expr, env: Env<'_>) -> Result<TermList> {
        let mut terms = TermList::roomy();
        let mut batch = Batch::keeping(&mut terms);
        batch.stays_raw = true;
        self.expand_around(&[], expr, env, &[], &mut batch)?;
        Ok(terms)
    }

    /// As [`Self::raw_terms`], unless that fails, or takes more than a batch and more than `words`.
    pub fn raw_terms_within(
        &mut self,
        expr: &Expr,
        env: Env<'_>,
        words: usize,
    ) -> Option<TermList> {
        let (mut all, mut latest) = (TermList::new(), TermList::roomy());
        let mut keep = |_: &mut Self, terms: Terms<'_>| {
            all.append(terms);
            if all.words().len() > words {
                Err(crate::Error::new("too many terms"))
            } else {
                Ok(())
            }
        };
        let mut batch = Batch::draining(&mut latest, Outlet::Own(&mut keep));
        batch.stays_raw = true;
        self.expand_around(&[], expr, env, &[], &mut batch).ok()?;
        if all.is_empty() {
            return Some(latest);
        }
        all.append(latest.iter());
        Some(all)
    }

    /// Expands `expr` as a factor between others.
    pub fn expand_around(
        &mut self,
        before: &[Item<'_>],
        expr: &Expr,
        env: Env<'_>,
        after: &[Item<'_>],
        batch: &mut Batch<'_, 'a>,
    ) -> Result<()> {
        if let Expr::Call(FunctionId::SUM, args) = expr
            && before.iter().chain(after).all(|item| item.term().is_some())
            && self.context.runs == 0
            && batch.sink(self).is_some()
            && expr.is_pure()
            && let Some(sum) = WrittenSum::read(FunctionId::SUM, args, env, self)?
        {
            return self.expand_steps(before, (&sum, env), after, batch);
        }
        let opened = self.open(expr, env)?;
        let mut items = Items::from_slice(before);
        opened.append_items(env, &mut items);
        items.extend_from_slice(after);
        self.expand(&items, batch)
    }

    /// A `sum_` that defines an expression may be long, so its terms are not made all at once.
    fn expand_steps(
        &mut self,
        before: &[Item<'_>],
        (sum, env): (&WrittenSum, Env<'_>),
        after: &[Item<'_>],
        batch: &mut Batch<'_, 'a>,
    ) -> Result<()> {
        const MOST_PIECES: i64 = 1 << 12;
        let size = sum.count() / MOST_PIECES + 1;
        batch.share(
            self,
            (sum.count() as usize).div_ceil(size as usize),
            |machine, piece, batch| {
                let first = piece as i64 * size;
                let terms = sum.terms(first..sum.count().min(first + size), env, machine)?;
                let items =
                    before.iter().copied().chain([Item::sum(&terms)]).chain(after.iter().copied());
                if terms.is_empty() {
                    Ok(())
                } else {
                    machine.expand(&items.collect::<Items<'_>>(), batch)
                }
            },
        )
    }

    pub fn expand(&mut self, items: &[Item<'_>], batch: &mut Batch<'_, 'a>) -> Result<()> {
        self.state.stack.check()?;
        let Some(at) = due(items) else { return self.finish_product(items, batch) };
        if self.may_cancel() && self.multiply_as_polynomials(items, batch)? {
            return Ok(());
        }
        let (before, after) = (&items[..at], &items[at + 1..]);
        match items[at] {
            Item::Sum(terms, 1) => self.expand_terms(items, at, Terms(terms), batch),
            Item::Sum(terms, power) => self.expand_power(items, at, Terms(terms), power, batch),
            Item::Lazy(Expr::Sum(members), env) => {
                let is_long = members.len() > MOST_ITEMS
                    || (self.context.runs == 0 && (items.len() == 1 || breadth(items, at) > 32.0));
                let size = if is_long { members.len().div_ceil(MOST_ITEMS) } else { members.len() };
                batch.share(self, members.len().div_ceil(size.max(1)), |machine, item, batch| {
                    let mut own = members[item * size..].iter().take(size);
                    own.try_for_each(|one| machine.expand_around(before, one, env, after, batch))
                })
            }
            Item::Lazy(Expr::Expression(used), env) => {
                self.expand_expression(items, at, used, env, batch)
            }
            Item::Lazy(&Expr::Dollar(id), _) => {
                self.catch_up(batch)?;
                match &*self.dollar(id)? {
                    Value::Terms(terms) => self.expand_terms(items, at, terms.iter(), batch),
                    Value::Arguments(_) => {
                        let value = self.dollar_argument(id)?;
                        value.with_terms(|terms| self.expand_terms(items, at, terms, batch))
                    }
                }
            }
            Item::Lazy(expr, env) => self.expand_around(before, expr, env, after, batch),
            Item::Late(expr, env) => {
                self.catch_up(batch)?;
                let (mut parts, mut term) = (Parts::one(), TermList::new());
                self.multiply_by_factor(expr, env, &mut parts)?;
                parts.write(&mut term);
                self.expand_terms(items, at, term.iter(), batch)
            }
            Item::Term(_) | Item::Normal(_) => unreachable!("a term is never due"),
        }
    }

    /// Lets the terms so far run to their end, since they may change the variable about to be read.
    fn catch_up(&mut self, batch: &mut Batch<'_, 'a>) -> Result<()> {
        if batch.runs_statements && self.context.observation == Observation::Everything {
            batch.drain(self)?;
        }
        Ok(())
    }

    fn expand_power(
        &mut self,
        items: &[Item<'_>],
        at: usize,
        terms: Terms<'_>,
        power: u32,
        batch: &mut Batch<'_, 'a>,
    ) -> Result<()> {
        let is_large =
            self.power_size(terms.clone(), power) * breadth(items, at) > 4.0 * ITEM_WORDS;
        let Some(sink) = batch.sink(self).filter(|_| is_large) else {
            let mut go_on = |machine: &mut Self, terms: Terms<'_>| {
                machine.expand_terms(items, at, terms, batch)
            };
            return self.stream_power(terms, power, Outlet::Own(&mut go_on));
        };
        batch.drain(self)?;
        let (stays_raw, runs_statements) = (batch.stays_raw, batch.runs_statements);
        let go_on: &Sink<'_> = &|machine, terms| {
            let mut made = TermList::from_words(Vec::with_capacity(2 * terms.0.len()));
            let mut batch = Batch::draining(&mut made, Outlet::Shared(sink));
            (batch.stays_raw, batch.runs_statements) = (stays_raw, runs_statements);
            machine.expand_terms(items, at, terms, &mut batch)?;
            batch.finish(machine)
        };
        self.stream_power(terms, power, Outlet::Shared(go_on))
    }

    /// Expands the product with each of `terms` in place of item `at`.
    #[inline]
    fn expand_terms(
        &mut self,
        items: &[Item<'_>],
        at: usize,
        terms: Terms<'_>,
        batch: &mut Batch<'_, 'a>,
    ) -> Result<()> {
        let words_per_item = ITEM_WORDS / breadth(items, at);
        if (terms.0.len() as f64) < 4.0 * words_per_item || batch.sink(self).is_none() {
            return self.expand_each(items, at, terms, batch);
        }
        let pieces = terms.pieces(words_per_item as usize);
        batch.share(self, pieces.len(), |machine, item, batch| {
            machine.expand_each(items, at, pieces[item].clone(), batch)
        })
    }

    fn expand_each(
        &mut self,
        items: &[Item<'_>],
        at: usize,
        mut terms: Terms<'_>,
        batch: &mut Batch<'_, 'a>,
    ) -> Result<()> {
        let mut items = Items::from_slice(items);
        items[at] = Item::Term(Term::ONE);
        let mut rest = TermList::new();
        if !batch.stays_raw
            && let Some(product) = self.plain_product(&items, &mut rest)?
        {
            let earlier = items[..at].iter().filter_map(|item| item.term());
            let place = earlier.map(|term| self.traits.ordered_words(term)).sum();
            return self.multiply_terms(product, place, terms, batch);
        }
        terms.try_for_each(|term| {
            let mut items = items.clone();
            items[at] = Item::Term(term);
            self.expand(&items, batch)
        })
    }

    /// The normal product of the items, if all are terms and multiplying them has no surprises.
    fn plain_product<'t>(
        &mut self,
        items: &[Item<'t>],
        store: &'t mut TermList,
    ) -> Result<Option<Term<'t>>> {
        // Which index of a `d_` was written first decides how it contracts with a later factor.
        let is_reversed = |scalar: &Scalar| {
            let (first, second) = scalar.slot_codes();
            scalar.0 < Scalar::LOOSE && first > second
        };
        let must_wait = |term: Term<'_>| term.scalars().iter().any(is_reversed);
        if items.iter().any(|item| item.term().is_none_or(must_wait)) {
            return Ok(None);
        }
        let mut items = items.iter().filter(|item| item.term() != Some(Term::ONE)).peekable();
        let first = match items.next_if(|item| matches!(item, Item::Normal(_))) {
            Some(item) => item.term(),
            None => Some(Term::ONE),
        };
        let mut previous = TermList::new();
        for factor in items.filter_map(|item| item.term()) {
            std::mem::swap(store, &mut previous);
            store.clear();
            let Some(so_far) = previous.single().or(first) else { return Ok(None) };
            if self.multiply_plain(so_far, AFTER_ORDERED, factor, store)? != Plain::Done {
                return Ok(None);
            }
        }
        Ok(store.single().or(first))
    }

    fn finish_product(&mut self, items: &[Item<'_>], batch: &mut Batch<'_, 'a>) -> Result<()> {
        match *items {
            [Item::Term(only)] if !batch.stays_raw => return self.normalize_into(only, batch),
            [Item::Normal(rest), Item::Term(factor)] if !batch.stays_raw => {
                return self.multiply_terms(rest, AFTER_ORDERED, Terms(factor.words()), batch);
            }
            _ => {}
        }
        let mut parts = Parts::one();
        items.iter().filter_map(|item| item.term()).for_each(|term| parts.multiply(term));
        if batch.stays_raw {
            parts.write(batch.terms);
            return batch.relieve(self);
        }
        let mut raw = TermList::roomy();
        parts.write(&mut raw);
        raw.iter().try_for_each(|term| self.normalize_into(term, batch))
    }

    fn expand_expression(
        &mut self,
        items: &[Item<'_>],
        at: usize,
        used: &ExpressionUse,
        env: Env<'_>,
        batch: &mut Batch<'_, 'a>,
    ) -> Result<()> {
        let mut pairs = Vec::new();
        for (object, value) in &used.renaming {
            pairs.push((Arg::from(*object), self.argument_in(value, env)?));
        }
        // Wildcards reach into the contents of an expression.
        let named = env.wildcards.iter().zip(env.values).filter(|(_, value)| **value != Arg::NONE);
        let wildcards: Vec<_> = named
            .filter_map(|(wildcard, &value)| Some((Arg::from(wildcard.name?), value)))
            .collect();
        let resorts = used.is_stored && (self.state.has_other_orders || self.state.has_had_ratio);
        let replacements = || -> SmallVec<[Replacement; 2]> {
            let lists = [&pairs, &wildcards].into_iter().filter(|pairs| !pairs.is_empty());
            let replacements = lists.map(|pairs| Replacement::new(pairs));
            replacements.chain(resorts.then(Replacement::resorting)).collect()
        };

        let outside =
            used.bracket.as_ref().map(|outside| self.evaluate_in(outside, env)).transpose()?;
        let outside = match outside.as_ref().map(TermList::single) {
            Some(None) => {
                return Err(crate::Error::new("the outside of a bracket must be one term"));
            }
            single => single.flatten(),
        };
        if let Some(&definition) = self.context.definitions.get(&used.id) {
            if outside.is_some_and(|outside| !outside.is_number()) {
                return Ok(());
            }
            let mut terms = TermList::new();
            let mut consume = |machine: &mut Self, terms: Terms<'_>| {
                let has_dummies = machine.state.has_dummies;
                machine.splice((items, at), &terms.collect(), has_dummies, replacements(), batch)
            };
            let mut inner = Batch::draining(&mut terms, Outlet::Own(&mut consume));
            inner.stays_raw = true;
            self.expand_around(&[], definition, Env::default(), &[], &mut inner)?;
            return inner.drain(self);
        }
        let expression = self.expression(used.id)?;
        let (store, has_dummies) = (expression.store(), expression.has_dummies);
        let Some(outside) = outside else {
            let is_dealt = std::ptr::from_ref(used).addr() == self.context.scene.dealt_use;
            let chunks = if is_dealt { store.own_chunks() } else { 0..store.chunk_count() };
            return batch.share(self, chunks.len(), |machine, chunk, batch| {
                machine.splice(
                    (items, at),
                    &*store.chunk(chunks.start + chunk)?,
                    has_dummies,
                    replacements(),
                    batch,
                )
            });
        };
        let contents = match pairs.is_empty() {
            true => expression.bracket(outside, self.declarations)?,
            false => self.renamed_bracket(&expression, outside, &pairs)?,
        };
        self.splice((items, at), &contents, has_dummies, replacements(), batch)
    }

    /// The contents of the brackets whose outside is `wanted` once its variables are replaced.
    fn renamed_bracket(
        &mut self,
        expression: &Expression,
        wanted: Term<'_>,
        pairs: &[(Arg, Arg)],
    ) -> Result<TermList> {
        let (mut found, mut renamed) = (TermList::new(), TermList::new());
        expression.for_each_bracket(self.declarations, |outside, contents| {
            renamed.clear();
            self.replace(outside, pairs, &mut renamed)?;
            for same in renamed.iter().filter(|term| term.key() == wanted.key()) {
                contents.iter().for_each(|term| found.push_scaled(term, &same.coefficient()));
            }
            Ok(())
        })?;
        Ok(found)
    }

    /// As [`Self::expand_terms`], for some of the terms of an expression.
    fn splice(
        &mut self,
        (items, at): (&[Item<'_>], usize),
        terms: &TermList,
        has_dummies: bool,
        replacements: SmallVec<[Replacement; 2]>,
        batch: &mut Batch<'_, 'a>,
    ) -> Result<()> {
        let others = items.iter().filter(|_| has_dummies).filter_map(|item| item.term());
        let shift = others.map(|term| self.last_dummy(term)).max().unwrap_or(0);
        let mut terms = Cow::Borrowed(terms);
        for mut replacement in replacements {
            if terms.iter().any(|term| replacement.affects(term)) {
                let mut replaced = TermList::roomy();
                for term in terms.iter() {
                    self.replace_raw(term, &mut replacement, &mut replaced)?;
                }
                terms = Cow::Owned(replaced);
            }
        }
        if shift > 0 {
            let mut shifted = TermList::roomy();
            terms.iter().try_for_each(|term| self.shift_dummies(term, shift, &mut shifted))?;
            terms = Cow::Owned(shifted);
        }
        self.expand_terms(items, at, terms.iter(), batch)
    }
}
