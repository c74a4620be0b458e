//! Takes a product apart into its single terms and its sums.

use rformc_ir::Expr;
use rformc_ir::analysis::Observation;
use rformc_ir::term::{Parts, Term, TermList};
use smallvec::SmallVec;

use super::factor::is_sum;
use super::{Env, Item, Items};
use crate::machine::Machine;
use crate::{Result, builtins};

enum Piece<'e> {
    /// Words of [`Opened::store`] that hold one term.
    Term(usize, usize),
    /// Words of [`Opened::store`] that hold a sum, and its power.
    Sum(usize, usize, u32),
    Data(&'e TermList),
    Lazy(&'e Expr),
    Late(&'e Expr),
}

/// The factors of a product, worked out as far as can be done once for all its terms.
pub(super) struct Opened<'e> {
    store: TermList,
    pieces: SmallVec<[Piece<'e>; 4]>,
    /// The single factors since the last sum.
    pending: Option<Parts>,
}

impl<'e> Opened<'e> {
    fn flush(&mut self) {
        if let Some(parts) = self.pending.take() {
            let start = self.store.words().len();
            parts.write(&mut self.store);
            let end = self.store.words().len();
            self.pieces.push(if start == end {
                Piece::Sum(0, 0, 1)
            } else {
                Piece::Term(start, end)
            });
        }
    }

    fn push(&mut self, piece: Piece<'e>) {
        self.flush();
        self.pieces.push(piece);
    }

    /// Adjacent equal sums become a power.
    fn push_sum(&mut self, terms: &TermList, power: u32) {
        self.flush();
        if let Some(Piece::Sum(start, end, earlier)) = self.pieces.last_mut()
            && self.store.words()[*start..*end] == *terms.words()
            && let Some(total) = earlier.checked_add(power)
        {
            *earlier = total;
            return;
        }
        let start = self.store.words().len();
        self.store.append(terms.iter());
        self.pieces.push(Piece::Sum(start, self.store.words().len(), power));
    }

    pub fn append_items<'i>(&'i self, env: Env<'i>, items: &mut Items<'i>) {
        let words = self.store.words();
        items.extend(self.pieces.iter().map(|piece| match *piece {
            Piece::Term(start, end) => Item::Term(Term::at(&words[start..end])),
            Piece::Sum(start, end, power) => Item::Sum(&words[start..end], power),
            Piece::Data(terms) => Item::sum(terms),
            Piece::Lazy(expr) => Item::Lazy(expr, env),
            Piece::Late(expr) => Item::Late(expr, env),
        }));
    }
}

impl Machine<'_> {
    pub(super) fn open<'e>(&mut self, expr: &'e Expr, env: Env<'_>) -> Result<Opened<'e>> {
        let mut opened = Opened { store: TermList::new(), pieces: SmallVec::new(), pending: None };
        self.open_factor(expr, env, &mut opened)?;
        opened.flush();
        Ok(opened)
    }

    fn must_wait(&self, expr: &Expr) -> bool {
        self.context.observation == Observation::Everything
            && self.assigning_for.is_none()
            && expr.any(&|part| matches!(part, Expr::Dollar(_)))
    }

    fn open_factor<'e>(
        &mut self,
        expr: &'e Expr,
        env: Env<'_>,
        opened: &mut Opened<'e>,
    ) -> Result<()> {
        match expr {
            Expr::Product(factors) => {
                return factors.iter().try_for_each(|factor| self.open_factor(factor, env, opened));
            }
            Expr::Terms(terms) => opened.push(Piece::Data(terms)),
            Expr::Sum(_)
                if self.context.may_merge
                    && let Some(number) =
                        self.number_of(expr, env).filter(|sum| !sum.is_zero()) =>
            {
                opened.pending.get_or_insert_with(Parts::one).coefficient *= &number;
            }
            Expr::Sum(members) if !members.iter().any(is_sum) && !self.must_wait(expr) => {
                let mut terms = TermList::roomy();
                for member in members {
                    let mut parts = Parts::one();
                    self.multiply_by_factor(member, env, &mut parts)?;
                    parts.write(&mut terms);
                }
                opened.push_sum(&terms, 1);
            }
            Expr::Sum(_) | Expr::Dollar(_) | Expr::Expression(_) => opened.push(Piece::Lazy(expr)),
            Expr::Wildcard(id) if let Some(sum) = env.values[id.index()].composite() => {
                opened.push_sum(sum.list(), 1);
            }
            Expr::Power(base, exponent)
                if is_sum(base)
                    && let Some(power @ 1..) = self.argument_in(exponent, env)?.as_integer() =>
            {
                // Each copy of an expression needs dummy indices of its own.
                let names_expression = base.any(&|part| matches!(part, Expr::Expression(_)));
                if names_expression
                    && (self.state.has_dummies
                        || self.context.observation == Observation::Everything)
                {
                    (0..power).try_for_each(|_| self.open_factor(base, env, opened))?;
                } else {
                    opened.push_sum(&self.raw_terms(base, env)?, power as u32);
                }
            }
            _ if self.must_wait(expr) => opened.push(Piece::Late(expr)),
            Expr::Call(id, args)
                if let Some(terms) = builtins::written_sum(*id, args, env, self)? =>
            {
                opened.push_sum(&terms, 1);
            }
            _ => {
                self.multiply_by_factor(expr, env, opened.pending.get_or_insert_with(Parts::one))?
            }
        }
        Ok(())
    }
}
