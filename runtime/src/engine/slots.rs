//! What the rules of a group leave behind: the rest of the term, and a slot for each match, which
//! holds the right-hand side that goes in its place.

use std::ops::Range;
use std::rc::Rc;

use rformc_ir::term::{self, Arg, Scalar, Term, TermList, Terms};
use rformc_ir::{Formula, FunctionId, Number, Wildcard};
use smallvec::SmallVec;

use super::right_side::RightSide;
use crate::Result;
use crate::expand::{Batch, Env, Item, Items, Powers};
use crate::machine::Machine;
use crate::normal::AFTER_ORDERED;

/// A product of sums is deferred if it has at least this many words.
const LEAST_DEFERRED_WORDS: usize = 1024;

pub enum Content<'a> {
    /// Words of [`Work::written`].
    Written(Range<usize>),
    Constant(Rc<Powers>),
    /// With the values of the wildcards, which lie in [`Work::values`].
    General(&'a Formula, &'a [Wildcard], Range<usize>),
}

pub struct Slot<'a> {
    /// A number of words into the functions of the term.
    pub place: usize,
    pub power: u32,
    pub content: Content<'a>,
}

/// The working term, and what has been taken out of it.
#[derive(Default)]
pub struct Work<'a> {
    pub term: TermList,
    pub slots: Vec<Slot<'a>>,
    pub written: TermList,
    pub values: Vec<Arg>,
    /// The results of an `id all` so far, and the number of its matches.
    pub alternatives: (TermList, u32),
    /// What they are to be multiplied by.
    pub scale: Option<Number>,
    rest: TermList,
}

impl<'a> Work<'a> {
    /// Adds a slot for a right-hand side whose wildcards have the last values, from `first` on.
    #[inline]
    pub fn add(
        &mut self,
        right: &RightSide<'a>,
        first: usize,
        place: usize,
        power: u32,
        machine: &mut Machine<'a>,
    ) {
        let content = match right.terms(&self.values[first..], machine) {
            Some(terms) => Content::Constant(terms),
            None => Content::General(right.formula, right.wildcards, first..self.values.len()),
        };
        self.slots.push(Slot { place, power, content });
    }

    /// Copies what is left of the term, and moves the places of the slots along with it.
    #[inline]
    fn close_gaps(&mut self) {
        let term = Term::at(self.term.words());
        self.rest.clear();
        // A gap in a gamma string takes one word, and the piece after it two more.
        let mut rest = self.rest.fill(2 * term.key().len());
        let (slots, mut placed) = (&mut self.slots[..], 0);
        let mut arrive = |old: usize, new: usize| {
            while let Some(slot) = slots.get_mut(placed).filter(|slot| slot.place <= old) {
                (slot.place, placed) = (new, placed + 1);
            }
        };
        let mut old = 0;
        for call in term.calls() {
            arrive(old, rest.written());
            if call.id == FunctionId::GAMMA && call.args.contains(&Arg::NONE) {
                let mut at = old + 2;
                for piece in call.args[1..].split(|&matrix| matrix == Arg::NONE) {
                    if !piece.is_empty() {
                        rest.extend(&[term::head(call.id, 1 + piece.len()), call.args[0].0]);
                        rest.extend(bytemuck::cast_slice(piece));
                    }
                    at += piece.len() + 1;
                    arrive(at - 1, rest.written());
                }
            } else if call.id != FunctionId::TAKEN {
                rest.extend(&term.function_words()[old..=old + call.args.len()]);
            }
            old += 1 + call.args.len();
        }
        rest.end_functions();
        for &scalar in term.scalars() {
            rest.push_if(scalar != Scalar::TAKEN, scalar.0);
        }
        rest.finish_like(term);
    }

    /// Gives the terms of the rest times the slots, and clears the slots.
    #[inline]
    pub fn multiply_out(
        &mut self,
        machine: &mut Machine<'a>,
        batch: &mut Batch<'_, 'a>,
    ) -> Result<()> {
        if self.slots.len() > 1 {
            self.slots.sort_by_key(|slot| slot.place);
        }
        self.close_gaps();
        let rest = Term::at(self.rest.words());
        let single = match &self.slots[..] {
            [Slot { place, power: 1, content }]
                if *place == AFTER_ORDERED || !machine.traits.gaps_matter(rest) =>
            {
                match content {
                    Content::Written(range) => {
                        Some((*place, Terms(&self.written.words()[range.clone()])))
                    }
                    Content::Constant(constant) => Some((*place, constant.terms.iter())),
                    Content::General(..) => None,
                }
            }
            _ => None,
        };
        let outcome = match single {
            Some((place, terms)) => machine.multiply_terms(rest, place, terms, batch),
            None => self.multiply_out_generally(machine, batch),
        };
        self.slots.clear();
        self.written.clear();
        self.values.clear();
        outcome
    }

    /// The rest of the term with a symbol for each slot, if they all allow it. That clears them.
    pub fn with_deferred_factors(
        &mut self,
        machine: &mut Machine<'a>,
    ) -> Result<Option<Terms<'_>>> {
        let (mut symbols, mut words) = (SmallVec::<[Scalar; 16]>::new(), 1usize);
        for slot in &self.slots {
            let Content::Constant(sum) = &slot.content else { return Ok(None) };
            let Some(id) = machine.symbol_for(sum) else { return Ok(None) };
            match symbols.binary_search_by_key(&Scalar::symbol(id, 1).base(), |known| known.base())
            {
                Ok(at) => symbols[at] = Scalar::symbol(id, symbols[at].power() + slot.power as i32),
                Err(at) => symbols.insert(at, Scalar::symbol(id, slot.power as i32)),
            }
        }
        for &symbol in &symbols {
            let Some(terms) = machine.deferred_factor(symbol)? else { return Ok(None) };
            words = words.saturating_mul(terms.words().len());
        }
        let is_worthwhile = symbols.len() > 1 && words >= LEAST_DEFERRED_WORDS;
        if !is_worthwhile || machine.traits.gaps_matter(Term::at(self.term.words())) {
            return Ok(None);
        }
        self.close_gaps();
        self.slots.clear();
        self.values.clear();
        let rest = Term::at(self.rest.words());
        self.term.clear();
        let mut writer = self.term.start_term();
        writer.function_words(rest.function_words());
        writer.scalars(rest.scalars());
        writer.scalars(&symbols);
        writer.finish_like(rest);
        Ok(Some(self.term.iter()))
    }

    fn have_same_content(&self, a: &Slot<'a>, b: &Slot<'a>) -> bool {
        let (words, values) = (self.written.words(), &self.values);
        match (&a.content, &b.content) {
            (Content::Written(a), Content::Written(b)) => words[a.clone()] == words[b.clone()],
            (Content::Constant(a), Content::Constant(b)) => Rc::ptr_eq(a, b),
            (Content::General(a, _, of_a), Content::General(b, _, of_b)) => {
                std::ptr::eq(*a, *b) && values[of_a.clone()] == values[of_b.clone()] && a.is_pure()
            }
            _ => false,
        }
    }

    #[inline(never)]
    fn multiply_out_generally(
        &self,
        machine: &mut Machine<'a>,
        batch: &mut Batch<'_, 'a>,
    ) -> Result<()> {
        let rest = Term::at(self.rest.words());
        let ordered = machine.traits.ordered_words(rest);
        let place = |slot: &Slot<'a>| slot.place.min(ordered);

        // Each factor is a place, and either a list of terms with its power or a slot to work out.
        type Factor<'s, 'a> = (&'s Slot<'a>, u32, Option<Rc<TermList>>);
        let mut factors = SmallVec::<[Factor<'_, 'a>; 4]>::new();
        for run in self.slots.chunk_by(|a, b| place(a) == place(b) && self.have_same_content(a, b))
        {
            let (slot, power) = (&run[0], run.iter().map(|slot| slot.power).sum());
            match &slot.content {
                Content::Constant(constant)
                    if power > 1
                        && let Some(terms) = constant.get(power, machine)? =>
                {
                    factors.push((slot, 1, Some(terms)));
                }
                // Each copy of an expression needs dummy indices of its own.
                Content::General(expr, ..)
                    if power > 1 && machine.state.has_dummies && !expr.is_pure() =>
                {
                    factors.extend((0..power).map(|_| (slot, 1, None)));
                }
                Content::General(expr, wildcards, range) if power > 1 => {
                    let env = Env { values: &self.values[range.clone()], wildcards };
                    factors.push((slot, power, Some(Rc::new(machine.raw_terms(expr, env)?))));
                }
                // Otherwise it would be worked out anew for each term of the other slots.
                Content::Written(range) if self.slots.len() > 1 => {
                    let terms = Terms(&self.written.words()[range.clone()]);
                    factors.push((slot, power, machine.simplified_if_needed(terms).map(Rc::new)));
                }
                _ => factors.push((slot, power, None)),
            }
        }

        // Slots among the non-commuting functions cut the term into pieces.
        let (mut pieces, mut cut) = (TermList::new(), 0);
        let is_cut = factors.iter().any(|(slot, ..)| place(slot) < ordered);
        for (slot, ..) in factors.iter().filter(|_| is_cut) {
            let mut piece = pieces.start_term();
            piece.function_words(&rest.function_words()[cut..place(slot)]);
            piece.finish(&Number::ONE);
            cut = place(slot);
        }
        if is_cut {
            let mut last = pieces.start_term();
            last.function_words(&rest.function_words()[cut..]);
            last.scalars(rest.scalars());
            last.finish_like(rest);
        }

        let (mut pieces, mut items) = (pieces.iter().map(Item::Term), Items::new());
        items.extend((!is_cut).then_some(Item::Normal(rest)));
        for (slot, power, terms) in &factors {
            items.extend(pieces.next());
            let words = match (terms, &slot.content) {
                (Some(terms), _) => terms.words(),
                (_, Content::Written(range)) => &self.written.words()[range.clone()],
                (_, Content::Constant(constant)) => constant.terms.words(),
                (_, Content::General(expr, wildcards, range)) => {
                    items.push(Item::Lazy(
                        expr,
                        Env { values: &self.values[range.clone()], wildcards },
                    ));
                    continue;
                }
            };
            let only =
                Terms(words).next().filter(|term| *power == 1 && term.words().len() == words.len());
            items.push(only.map_or(Item::Sum(words, *power), Item::Term));
        }
        items.extend(pieces);
        machine.expand(&items, batch)
    }
}
