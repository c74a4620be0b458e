//! Byte strings that compare as their terms do, so that a large sort never looks at a term twice.
//!
//! No key is the beginning of another. A composite argument enters as its rank among those of the
//! terms being sorted, so keys are short, and mean nothing beyond one sort.

use std::cmp::Ordering;

use rformc_ir::term::{Arg, ArgKind, Call, Composite, Scalar, ScalarKind, Term};
use rformc_ir::{Declarations, FunctionId, IndexId, PowerOrder};
use rustc_hash::{FxHashMap, FxHashSet};

use super::TermOrder;
use super::terms::{Group, Groups, Rank, argument_rank, compare_sums, plain_end, total_power};

/// Ends a list of which the longer sorts first.
const LONGER_FIRST: u8 = 0xff;
/// Above the first byte of any unsigned number, and below its complement.
const MIDDLE: u8 = 0x80;

/// The first declared functions take one byte.
const NEAR_FUNCTIONS: u32 = 120;

/// The places in their order of the composite arguments of some terms.
pub struct Ranks(FxHashMap<Arg, u32>);

impl Ranks {
    pub fn of(composites: FxHashSet<Arg>, order: &TermOrder<'_>) -> Self {
        let (declarations, no_ranks, mut bytes) =
            (order.declarations, FxHashMap::default(), Vec::new());
        let start =
            |sum| Start::of(sum, &mut Key { bytes: &mut bytes, declarations, ranks: &no_ranks });
        let mut starts: Vec<_> = composites.into_iter().map(start).collect();
        starts.sort_unstable_by(|a, b| {
            a.compare(b).then_with(|| compare_sums(a.sum, b.sum, declarations))
        });
        Self(starts.into_iter().map(|start| start.sum).zip(0..).collect())
    }
}

/// The first bytes of a key for a composite argument, which spare most looks at its terms.
struct Start {
    bytes: [u8; Self::MOST_BYTES],
    length: u8,
    sum: Arg,
}

impl Start {
    const MOST_BYTES: usize = 39;

    /// It ends before a term that has composite arguments, and within a coefficient that is not a
    /// small integer.
    fn of(sum: Arg, key: &mut Key<'_>) -> Self {
        key.bytes.clear();
        for term in sum.composite().into_iter().flat_map(Composite::terms) {
            if key.bytes.len() >= Self::MOST_BYTES || has_composites(&term) {
                break;
            }
            key.groups(Groups::of(term), plain_end(key.declarations));
            let Some((numerator, denominator)) = term.small_coefficient() else { break };
            key.signed(numerator.div_euclid(denominator), 0);
            if denominator != 1 {
                break;
            }
        }
        let (mut bytes, length) = ([0; Self::MOST_BYTES], key.bytes.len().min(Self::MOST_BYTES));
        bytes[..length].copy_from_slice(&key.bytes[..length]);
        Self { bytes, length: length as u8, sum }
    }

    /// Equal unless the bytes that both have decide.
    #[inline]
    fn compare(&self, other: &Self) -> Ordering {
        let length = usize::from(self.length.min(other.length));
        self.bytes[..length].cmp(&other.bytes[..length])
    }
}

/// No head word looks like a composite argument.
fn has_composites(term: &Term<'_>) -> bool {
    term.function_words().iter().any(|&word| Arg(word).is_composite())
}

impl TermOrder<'_> {
    /// The composite arguments that have a say in the order of the terms.
    pub fn composites<'t>(&self, terms: impl Iterator<Item = Term<'t>>) -> FxHashSet<Arg> {
        let calls = terms.filter(has_composites).flat_map(Term::calls);
        let args = calls.filter(|&call| !self.views[0].ignores(call)).flat_map(|call| call.args);
        args.copied().filter(|arg| arg.is_composite()).collect()
    }
}

pub struct KeyMaker<'o, 'a> {
    order: &'o mut TermOrder<'a>,
    ranks: &'o FxHashMap<Arg, u32>,
}

impl<'o, 'a> KeyMaker<'o, 'a> {
    /// Makes keys only for the terms that the ranks are of.
    pub fn new(order: &'o mut TermOrder<'a>, Ranks(ranks): &'o Ranks) -> Self {
        Self { order, ranks }
    }

    #[inline]
    pub fn append(&mut self, term: Term<'_>, bytes: &mut Vec<u8>) {
        let mut key = Key { bytes, declarations: self.order.declarations, ranks: self.ranks };
        let (outside, rest) = self.order.views[0].of(term);
        if let Some(outside) = outside {
            key.groups(outside, Rank::BracketSeparator);
        }
        key.groups(rest, self.order.end);
    }
}

struct Key<'k> {
    bytes: &'k mut Vec<u8>,
    declarations: &'k Declarations,
    ranks: &'k FxHashMap<Arg, u32>,
}

impl Key<'_> {
    #[inline(never)]
    fn groups(&mut self, groups: Groups<'_>, end: Rank) {
        for group in groups {
            self.rank(group.rank(self.declarations));
            match group {
                Group::Call(call) => self.call(call),
                Group::Scalars(scalars) => self.scalars(scalars),
            }
        }
        self.rank(end);
        self.bytes.push(0);
    }

    #[inline(always)]
    fn rank(&mut self, rank: Rank) {
        let (first_code, id) = match rank {
            Rank::Commuting(id) => (6, id),
            Rank::NonCommuting(id) => (8 + NEAR_FUNCTIONS, id),
            Rank::EndLow => return self.bytes.push(0),
            Rank::Symbols => return self.bytes.push(1),
            Rank::Dots => return self.bytes.push(2),
            Rank::Components => return self.bytes.push(3),
            Rank::Loose => return self.bytes.push(4),
            Rank::Deltas => return self.bytes.push(5),
            Rank::BracketSeparator => return self.bytes.push(254),
            Rank::EndHigh => return self.bytes.push(255),
        };
        let place = (id.0 + 1).saturating_sub(FunctionId::FIRST_DECLARED).min(NEAR_FUNCTIONS + 1);
        self.bytes.push((first_code + place) as u8);
        if place == 0 || place > NEAR_FUNCTIONS {
            self.unsigned(id.0.into(), 0);
        }
    }

    /// With `flip` all ones, larger numbers sort first.
    #[inline(always)]
    fn unsigned(&mut self, value: u64, flip: u8) {
        if value < 0x70 {
            return self.bytes.push(value as u8 ^ flip);
        }
        let skipped = value.leading_zeros() as usize / 8;
        self.bytes.push((0x78 - skipped as u8) ^ flip);
        self.bytes.extend(value.to_be_bytes()[skipped..].iter().map(|byte| byte ^ flip));
    }

    #[inline(always)]
    fn signed(&mut self, value: i64, flip: u8) {
        let (size, flip) = if value < 0 { (!value, !flip) } else { (value, flip) };
        let start = self.bytes.len();
        self.unsigned(size as u64, flip);
        self.bytes[start] ^= MIDDLE;
    }

    #[inline(always)]
    fn slot(&mut self, slot: Arg) {
        let (class, number) = match slot.kind() {
            ArgKind::Vector(id) => (1, id.0),
            ArgKind::Index(id) if id.is_chiral() => (2, id.0),
            ArgKind::Integer(fixed) => (3, fixed as u32),
            ArgKind::Index(id) if let Some(number) = id.dummy_number() => (5, number),
            _ => (4, (slot.0 as u32).wrapping_sub(IndexId::FIRST_DECLARED)),
        };
        // Small numbers share a byte with their class.
        self.bytes.push(class * 40 + number.min(39) as u8);
        if number >= 39 {
            self.unsigned(number.into(), 0);
        }
    }

    #[inline(always)]
    fn call(&mut self, call: Call<'_>) {
        if self.declarations.function(call.id).is_tensor {
            call.args.iter().for_each(|&slot| self.slot(slot));
            return self.bytes.push(LONGER_FIRST);
        }
        for &arg in call.args {
            let (kind, place) = argument_rank(arg);
            let place = if arg.is_composite() { self.ranks[&arg].into() } else { place };
            // So do small arguments with their kind.
            let near = place.clamp(-5, 22);
            self.bytes.push((kind - 1) * 28 + (near + 6) as u8);
            if near == -5 || near == 22 {
                self.signed(place, 0);
            }
        }
        self.bytes.push(0);
    }

    #[inline(always)]
    fn scalars(&mut self, scalars: &[Scalar]) {
        let powers = self.declarations.settings.sort.powers;
        let flip = if powers == PowerOrder::LowFirst { 0 } else { 0xff };
        if powers == PowerOrder::PowerFirst && !scalars[0].has_slots() {
            self.signed(total_power(scalars), flip);
        }
        for scalar in scalars {
            match scalar.kind() {
                // A negative power sorts before the symbol's absence, a positive one after it.
                ScalarKind::Symbol(id, power) => {
                    self.unsigned(id.0.into(), if power < 0 { flip } else { !flip });
                    self.signed(power.into(), flip);
                }
                ScalarKind::Dot(a, b, power) => {
                    self.unsigned(a.0.into(), 0);
                    self.unsigned(b.0.into(), 0);
                    self.signed(power.into(), flip);
                }
                ScalarKind::Component(vector, index) => {
                    self.slot(Arg::vector(vector));
                    self.slot(index);
                }
                ScalarKind::Loose(only) => self.slot(only),
                ScalarKind::Delta(a, b) => {
                    self.slot(a);
                    self.slot(b);
                }
            }
        }
        self.bytes.push(if scalars[0].is_symbol() { MIDDLE } else { LONGER_FIRST });
    }
}
