//! The quick way to multiply a normal term by a raw one, for products in which nothing is to be
//! evaluated, looked up or contracted.

use std::rc::Rc;

use rformc_ir::term::{Arg, Call, Calls, Filler, Scalar, Tag, Term, TermList, head};
use rformc_ir::{Declarations, FunctionId, IndexId, MAX_POWER, PolyRatFun, SymbolId, Symmetry};
use smallvec::SmallVec;

use super::powers::{Limited, add_powers};
use crate::Result;
use crate::float::has_float;
use crate::machine::Machine;
use crate::order::compare_calls;
use crate::poly_fun::{MOST_FACTORS, can_wait};
use crate::symmetry::{self, Sign};

/// As a place among the non-commuting functions of a term: after them all.
pub const AFTER_ORDERED: usize = usize::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Plain {
    Done,
    Vanished,
    /// The full normalisation is needed.
    Refused,
}

const ORDERED: u8 = 1;
const TENSOR: u8 = 2;
const SYMMETRIC: u8 = 4;
const SPECIAL: u8 = 8;
const RATIO: u8 = 16;
const TABLE: u8 = 32;

type Origin = (u64, u64, i32, Option<PolyRatFun>);

/// The properties of the declared variables that every product needs, in compact form.
#[derive(Clone)]
pub struct Traits {
    /// What they were worked out for.
    origin: Origin,
    functions: Rc<[u8]>,
    /// The summary bits of all tables.
    tables: u64,
    /// Bit `id % 64` is set for each symbol whose powers need a second look.
    constrained_symbols: u64,
    /// The summary bits of `i_` and of the symbols whose powers are limited.
    pub limited_symbols: u64,
    max_fixed_index: u64,
    has_commuting_sets: bool,
    has_floats: bool,
}

impl Traits {
    /// Between two commands they seldom change, so the `latest` are used again if they can be.
    pub fn of(declarations: &Declarations, latest: &mut Option<Self>) -> Self {
        let &Declarations { revision, additions, max_fixed_index, poly_rat_fun, .. } = declarations;
        let origin = (revision, additions, max_fixed_index, poly_rat_fun);
        latest.take_if(|latest| latest.origin != origin);
        latest.get_or_insert_with(|| Self::new(declarations, origin)).clone()
    }

    fn new(declarations: &Declarations, origin: Origin) -> Self {
        let ratio = declarations.poly_rat_fun;
        let tables = declarations.functions.iter().zip(0..).filter(|(it, _)| it.table.is_some());
        let functions = declarations.functions.iter().zip(0..).map(|(function, number)| {
            let id = FunctionId(number);
            let is_special = (id.is_builtin() && id != FunctionId::EPSILON)
                || function.table.is_some()
                || function.arity.is_some()
                || ratio.is_some_and(|ratio| ratio.inverse == Some(id));
            u8::from(!function.commutes) * ORDERED
                + u8::from(function.is_tensor) * TENSOR
                + u8::from(function.symmetry != Symmetry::None) * SYMMETRIC
                + u8::from(is_special) * SPECIAL
                + u8::from(function.table.is_some()) * TABLE
                + u8::from(ratio.is_some_and(|ratio| ratio.function == id)) * RATIO
        });
        let constrained = declarations.symbols.iter().zip(0..).filter(|&(symbol, number)| {
            number < SymbolId::FIRST_DECLARED
                || symbol.min_power.or(symbol.max_power).or(symbol.root_of_unity).is_some()
        });
        let limited = constrained.clone().map(|(_, number)| SymbolId(number));
        let limited =
            limited.filter(|&id| id == SymbolId::IMAGINARY || id.0 >= SymbolId::FIRST_DECLARED);
        Self {
            origin,
            functions: functions.collect(),
            tables: tables.fold(0, |all, (_, id)| all | Arg::function(FunctionId(id)).summary()),
            limited_symbols: limited.fold(0, |all, id| all | Arg::symbol(id).summary()),
            constrained_symbols: constrained.fold(0, |mask, (_, number)| mask | 1 << (number % 64)),
            max_fixed_index: declarations.max_fixed_index as u64,
            has_floats: declarations.settings.floats.is_some(),
            has_commuting_sets: !declarations.commuting_sets.is_empty(),
        }
    }

    #[inline]
    fn of_function(&self, id: FunctionId) -> u8 {
        let wildcards = SPECIAL * u8::from(id.0 >= FunctionId::FIRST_WILDCARD);
        self.functions[(id.0 & !FunctionId::FIRST_WILDCARD) as usize] | wildcards
    }

    #[inline]
    pub fn is_ordered(&self, id: FunctionId) -> bool {
        self.of_function(id) & ORDERED != 0
    }

    /// False only if no table is named in the term, at any depth.
    pub fn may_have_table(&self, term: Term<'_>) -> bool {
        let may_hide_one = |arg: &Arg| !arg.is_polynomial() && arg.summary() & self.tables != 0;
        term.calls().any(|call| {
            self.of_function(call.id) & TABLE != 0 || call.args.iter().any(may_hide_one)
        })
    }

    /// Whether it can stand in a tensor as it is.
    #[inline]
    pub fn is_slot(&self, arg: Arg) -> bool {
        (arg.0 >> Tag::SHIFT) | 1 == Tag::Vector as u64
            || arg.0.wrapping_sub(Arg::ZERO.0) <= self.max_fixed_index
    }

    /// The number of words that the non-commuting functions of a term take.
    #[inline]
    pub fn ordered_words(&self, term: Term<'_>) -> usize {
        term.calls().filter(|call| self.is_ordered(call.id)).map(|call| 1 + call.args.len()).sum()
    }

    #[inline]
    fn has_too_many_ratios(&self, a: Term<'_>, b: Term<'_>) -> bool {
        let is_ratio = |call: &Call<'_>| self.of_function(call.id) & RATIO != 0;
        a.function_words().len() + b.function_words().len() > 2 * MOST_FACTORS
            && a.calls().chain(b.calls()).filter(is_ratio).count() > MOST_FACTORS
    }

    /// Whether taking a function out from between others can leave them out of order.
    pub fn gaps_matter(&self, term: Term<'_>) -> bool {
        self.has_commuting_sets || term.calls().any(|call| call.id == FunctionId::GAMMA)
    }
}

#[inline(always)]
fn push_call(filler: &mut Filler<'_>, call: Call<'_>) {
    filler.push(head(call.id, call.args.len()));
    filler.extend(bytemuck::cast_slice(call.args));
}

/// Whether some symbolic index may occur both in a `d_` or component and elsewhere.
fn may_contract(terms: [Term<'_>; 2]) -> bool {
    const FIRST_SYMBOLIC: u64 = Scalar::FIRST_INDEX_SLOT + IndexId::FIRST_DECLARED as u64;
    let bit = |code: u64| u64::from(code >= FIRST_SYMBOLIC) << ((code + (code >> 22)) % 64);
    let (mut seen, mut repeated) = (0, 0);
    for term in terms {
        for scalar in
            term.scalars().iter().filter(|scalar| scalar.has_slots() && !scalar.is_loose())
        {
            let (a, b) = scalar.slot_codes();
            let is_numeric = a.min(b) >= Scalar::FIRST_INDEX_SLOT && a.max(b) < FIRST_SYMBOLIC;
            repeated |= u64::from(is_numeric) | (seen & (bit(a) | bit(b))) | (bit(a) & bit(b));
            seen |= bit(a) | bit(b);
        }
    }
    // No head word has the tag of an index.
    let is_seen = |&word: &u64| {
        Arg(word)
            .as_index()
            .is_some_and(|id| seen & bit(Scalar::FIRST_INDEX_SLOT + u64::from(id.0)) != 0)
    };
    repeated != 0 || terms.iter().any(|term| term.function_words().iter().any(is_seen))
}

/// Whether they are as [`tidy`] would leave them.
#[inline]
fn is_tidy(scalars: &[Scalar]) -> bool {
    let mut floor = 0;
    scalars.iter().all(|&scalar| {
        let (is_in_order, (a, b)) = (scalar.0 >= floor, scalar.slot_codes());
        floor =
            if scalar.has_slots() { scalar.0 } else { scalar.with_power(-1).0.saturating_add(1) };
        is_in_order && (scalar.0 >= Scalar::LOOSE || a <= b)
    })
}

/// The commonest case by far: powers that are in order and have no limits. Says if it was.
#[inline(always)]
fn merge_free_powers(old: &[Scalar], new: &[Scalar], filler: &mut Filler<'_>) -> bool {
    let (mut at, mut previous, mut is_simple) = (0, Scalar::TAKEN.base(), true);
    for &scalar in new {
        let (base, mut power) = (scalar.base(), scalar.power());
        while let Some(&earlier) = old.get(at).filter(|earlier| earlier.base() <= base) {
            at += 1;
            if earlier.base() == base {
                power += earlier.power();
                break;
            }
            filler.push(earlier.0);
        }
        is_simple &= (base > previous) & (power.unsigned_abs() <= MAX_POWER as u32);
        previous = base;
        filler.push_if(power != 0, scalar.with_power(power).0);
    }
    filler.extend(bytemuck::cast_slice(&old[at..]));
    is_simple
}

impl Machine<'_> {
    /// Appends `rest` times `factor`, whose non-commuting functions go `place` words into `rest`.
    #[inline(always)]
    pub fn multiply_plain(
        &self,
        rest: Term<'_>,
        place: usize,
        factor: Term<'_>,
        out: &mut TermList,
    ) -> Result<Plain> {
        if self.traits.has_floats && has_float(rest) {
            return Ok(Plain::Refused);
        }
        let has_pairs =
            |term: Term<'_>| term.scalars().first().is_some_and(|first| first.has_slots());
        let needs_care = |any: bool, scalar: &Scalar| {
            any | scalar.has_slots()
                | (self.traits.constrained_symbols >> (scalar.base() % 64)
                    & u64::from(scalar.is_symbol())
                    != 0)
        };
        if !factor.scalars().iter().fold(has_pairs(rest), needs_care) {
            let mut filler = out.fill(rest.key().len() + factor.key().len());
            let mut negative = false;
            if factor.function_words().is_empty() {
                filler.extend(rest.function_words());
            } else if let failure @ (Plain::Vanished | Plain::Refused) =
                self.merge_functions(rest, place, factor, &mut filler, &mut negative)
            {
                return Ok(failure);
            }
            filler.end_functions();
            if merge_free_powers(rest.scalars(), factor.scalars(), &mut filler) {
                filler.finish_with_product(rest, factor, negative);
                return Ok(Plain::Done);
            }
        }
        self.multiply_with_care(rest, place, factor, out)
    }

    #[inline(never)]
    fn multiply_with_care(
        &self,
        rest: Term<'_>,
        place: usize,
        factor: Term<'_>,
        out: &mut TermList,
    ) -> Result<Plain> {
        let (old, mut new) = (rest.scalars(), factor.scalars());
        let meets_pairs = old.first().is_some_and(|first| first.has_slots())
            && !factor.function_words().is_empty();
        if (meets_pairs || new.iter().any(|scalar| scalar.has_slots()))
            && may_contract([rest, factor])
        {
            return Ok(Plain::Refused);
        }
        let tidied;
        if !is_tidy(new) {
            tidied = tidy(new)?;
            new = &tidied;
        }

        let mut filler = out.fill(rest.key().len() + factor.key().len());
        let mut negative = false;
        if factor.function_words().is_empty() {
            filler.extend(rest.function_words());
        } else if let failure @ (Plain::Vanished | Plain::Refused) =
            self.merge_functions(rest, place, factor, &mut filler, &mut negative)
        {
            return Ok(failure);
        }
        filler.end_functions();

        let mut at = 0;
        for &scalar in new {
            let floor = if scalar.has_slots() { scalar } else { scalar.with_power(0) };
            while at < old.len() && old[at] < floor {
                filler.push(old[at].0);
                at += 1;
            }
            if scalar.has_slots() {
                filler.push(scalar.0);
                continue;
            }
            let mut power = scalar.power();
            if at < old.len() && old[at].base() == scalar.base() {
                power = add_powers(power, old[at].power())?;
                at += 1;
            }
            match self.limit_power(scalar.with_power(power)) {
                Limited::Power { reduced, flips_sign } => {
                    (power, negative) = (reduced, negative != flips_sign)
                }
                Limited::Vanishes => return Ok(Plain::Vanished),
                Limited::NeedsValue => return Ok(Plain::Refused),
            }
            filler.push_if(power != 0, scalar.with_power(power).0);
        }
        filler.extend(bytemuck::cast_slice(&old[at..]));
        filler.finish_with_product(rest, factor, negative);
        Ok(Plain::Done)
    }

    #[inline(never)]
    fn merge_functions(
        &self,
        rest: Term<'_>,
        place: usize,
        factor: Term<'_>,
        filler: &mut Filler<'_>,
        negative: &mut bool,
    ) -> Plain {
        let (traits, declarations) = (&self.traits, self.declarations);
        let (mut all, mut common) = (0, u8::MAX);
        for call in factor.calls() {
            let own = traits.of_function(call.id);
            let has_sums = own & TENSOR != 0 && !call.args.iter().all(|&arg| traits.is_slot(arg));
            if has_sums
                || Some(call.id) == self.context.eager_poly_fun
                || (own & RATIO != 0 && !can_wait(call))
            {
                return Plain::Refused;
            }
            (all, common) = (all | own, common & own);
        }
        if all & SPECIAL != 0 || (all & ORDERED != 0 && traits.has_commuting_sets) {
            return Plain::Refused;
        }
        if all & RATIO != 0 && traits.has_too_many_ratios(rest, factor) {
            return Plain::Refused;
        }
        if all & (SYMMETRIC | ORDERED) == 0
            && rest.function_words().is_empty()
            && factor.calls().nth(1).is_none()
        {
            filler.extend(factor.function_words());
            return Plain::Done;
        }
        let mut symmetrized: SmallVec<[u64; 96]> = SmallVec::new();
        let mut new = factor.function_words();
        if all & SYMMETRIC != 0 {
            symmetrized.extend_from_slice(new);
            let mut at = 0;
            for call in factor.calls() {
                let args = &mut symmetrized[at + 1..][..call.args.len()];
                match symmetry::apply_declared(
                    bytemuck::cast_slice_mut(args),
                    declarations.function(call.id),
                    declarations,
                ) {
                    Sign::Plus => {}
                    Sign::Minus => *negative = !*negative,
                    Sign::Zero => return Plain::Vanished,
                }
                at += 1 + call.args.len();
            }
            new = &symmetrized;
        }

        if common & ORDERED != 0
            && let Some((before, after)) = rest.function_words().split_at_checked(place)
            && (before.is_empty() || Calls(after).next().is_some_and(|it| traits.is_ordered(it.id)))
        {
            filler.extend(before);
            filler.extend(new);
            filler.extend(after);
            return Plain::Done;
        }

        let mut old = rest.calls();
        while old.clone().next().is_some_and(|call| traits.is_ordered(call.id)) {
            old.next();
        }
        let ordered = &rest.function_words()[..rest.function_words().len() - old.0.len()];
        let (before, after) = ordered.split_at(place.min(ordered.len()));
        filler.extend(before);
        let mut commuting: SmallVec<[Call<'_>; 16]> = SmallVec::new();
        for call in Calls(new) {
            if all & ORDERED != 0 && traits.is_ordered(call.id) {
                push_call(filler, call);
                continue;
            }
            let mut at = commuting.len();
            commuting.push(call);
            while at > 0 && compare_calls(call, commuting[at - 1], declarations).is_lt() {
                commuting.swap(at, at - 1);
                at -= 1;
            }
        }
        filler.extend(after);
        for &call in &commuting {
            while let Some(earlier) =
                old.clone().next().filter(|&other| compare_calls(other, call, declarations).is_le())
            {
                push_call(filler, earlier);
                old.next();
            }
            push_call(filler, call);
        }
        filler.extend(old.0);
        Plain::Done
    }
}

/// The scalars in order, with equal bases gathered and each `d_` the right way round.
#[inline(never)]
pub(super) fn tidy(scalars: &[Scalar]) -> Result<SmallVec<[Scalar; 16]>> {
    let mut sorted: SmallVec<[Scalar; 16]> = SmallVec::from_slice(scalars);
    for scalar in sorted.iter_mut().filter(|scalar| scalar.0 < Scalar::LOOSE) {
        let (first, second) = scalar.slot_codes();
        scalar.0 = first.min(second) << Scalar::SLOT_BITS | first.max(second);
    }
    sorted.sort_unstable();
    let mut kept = 0;
    for next in 0..sorted.len() {
        let scalar = sorted[next];
        if kept > 0 && !scalar.has_slots() && sorted[kept - 1].base() == scalar.base() {
            sorted[kept - 1] =
                scalar.with_power(add_powers(sorted[kept - 1].power(), scalar.power())?);
        } else {
            sorted[kept] = scalar;
            kept += 1;
        }
    }
    sorted.truncate(kept);
    Ok(sorted)
}
