//! Rules that replace a vector wherever it is contracted: in dot products, components and tensors.

use std::cell::RefCell;
use std::rc::Rc;

use rformc_ir::kernel::Shape;
use rformc_ir::term::{
    self, Arg, FIRST_FACTOR, OwnedCall, Parts, Scalar, ScalarKind, Term, TermList,
};
use rformc_ir::{Expr, FunctionId, IndexId, Pattern, SetPosition, VectorId, WildcardId};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::run::Run;
use super::slots::{Content, Slot};
use crate::expand::{Env, Powers, multiply_by_value};
use crate::machine::Machine;
use crate::normal::AFTER_ORDERED;
use crate::{Error, Result};

struct VectorRule<'a> {
    pattern: &'a Pattern,
    target: std::result::Result<VectorId, WildcardId>,
    negative: bool,
    replacement: &'a Expr,
}

/// Rules that act at the same time. For each vector the first that fits counts.
#[derive(Default)]
pub struct VectorRules<'a> {
    rules: Vec<VectorRule<'a>>,
    /// Only count the factors that would be replaced.
    counts: bool,
    /// The results may differ from term to term, and are not remembered.
    is_volatile: bool,
    /// What each scalar, to the first power, is replaced by.
    known: RefCell<FxHashMap<Scalar, Rc<Powers>>>,
    values: RefCell<FxHashMap<VectorId, Option<Arg>>>,
}

impl<'a> VectorRules<'a> {
    pub fn counting() -> Self {
        Self { counts: true, ..Self::default() }
    }

    /// The shape must be a lone vector.
    pub fn push(&mut self, pattern: &'a Pattern, shape: &Shape, replacement: &'a Expr) {
        let has_dollar_set =
            pattern.wildcards.iter().flat_map(|w| &w.restriction).any(|r| r.set.has_dollars());
        self.is_volatile |= !replacement.is_pure() || pattern.has_captures() || has_dollar_set;
        let rule =
            |target| VectorRule { pattern, target, negative: shape.is_negative(), replacement };
        self.rules.extend(shape.lone_vector(pattern).map(rule));
    }

    #[inline]
    fn may_replace(&self, slot: Arg) -> bool {
        slot.as_vector().is_some_and(|id| {
            self.rules.iter().any(|rule| rule.target.map_or(true, |fixed| fixed == id))
        })
    }

    /// What a slot becomes, if a rule fits it.
    fn value(&self, slot: Arg, machine: &mut Machine<'a>) -> Result<Option<Arg>> {
        let Some(vector) = slot.as_vector().filter(|_| self.may_replace(slot)) else {
            return Ok(None);
        };
        if let Some(&known) = self.values.borrow().get(&vector) {
            return Ok(known);
        }
        let mut value = None;
        for rule in &self.rules {
            if let Some(values) = rule.bindings(vector, machine)? {
                value = Some(if self.counts { slot } else { rule.value(&values, machine)? });
                break;
            }
        }
        if !self.is_volatile {
            self.values.borrow_mut().insert(vector, value);
        }
        Ok(value)
    }

    fn factor(
        &self,
        scalar: Scalar,
        old: [Arg; 2],
        machine: &mut Machine<'a>,
    ) -> Result<Option<Rc<Powers>>> {
        if let Some(known) = self.known.borrow().get(&scalar) {
            return Ok(Some(Rc::clone(known)));
        }
        let new = [self.value(old[0], machine)?, self.value(old[1], machine)?];
        if new == [None; 2] {
            return Ok(None);
        }
        let (new, mut parts) = ([new[0].unwrap_or(old[0]), new[1].unwrap_or(old[1])], Parts::one());
        match scalar.kind() {
            ScalarKind::Loose(_) => multiply_by_value(new[0], &mut parts),
            _ => machine.multiply_by_pair_power(old, new, 1, &mut parts)?,
        }
        let (mut raw, mut is_open) = (TermList::new(), false);
        parts.write(&mut raw);
        raw.iter().for_each(|term| {
            term.for_each_object(&mut |object| {
                is_open |= Arg::from(object) == Arg::index(IndexId::OPEN)
            })
        });
        // An open index may need a dummy that the whole term does not have yet.
        let factor = Rc::new(Powers::new(if is_open { raw } else { machine.sorted(&raw)? }));
        if !self.is_volatile {
            self.known.borrow_mut().insert(scalar, Rc::clone(&factor));
        }
        Ok(Some(factor))
    }

    /// Takes out every factor with a vector that a rule fits, and returns their number.
    pub fn apply(&self, run: &mut Run<'_, 'a>) -> Result<u64> {
        let (work, machine) = (&mut run.buffers.work, &mut *run.machine);
        let term = Term::at(work.term.words());
        let mut marks: SmallVec<[(usize, u64); 8]> = SmallVec::new();
        let (slots_before, mut offset) = (work.slots.len(), 0);
        for call in term.calls() {
            let is_whole = call.id != FunctionId::TAKEN && !call.args.contains(&Arg::NONE);
            if call.args.iter().any(|&slot| self.may_replace(slot))
                && is_whole
                && machine.declarations.function(call.id).is_tensor
            {
                let (mut replaced, mut fits, mut parts) =
                    (OwnedCall::new(call.id, call.args), false, Parts::one());
                for slot in &mut replaced.args {
                    if let Some(value) = self.value(*slot, machine)? {
                        (*slot, fits) = (value, true);
                        parts.coefficient *= &i32::from(value != Arg::ZERO).into();
                    }
                }
                if fits {
                    let start = work.written.words().len();
                    parts.calls.push(replaced);
                    parts.write(&mut work.written);
                    let content = Content::Written(start..work.written.words().len());
                    work.slots.push(Slot { place: offset, power: 1, content });
                    marks.push((offset, term::head(FunctionId::TAKEN, call.args.len())));
                }
            }
            offset += 1 + call.args.len();
        }
        for (&scalar, offset) in
            term.scalars().iter().zip(offset..).filter(|(scalar, _)| **scalar != Scalar::TAKEN)
        {
            let (old, power) = match scalar.kind() {
                ScalarKind::Dot(a, b, power @ 1..) => ([a, b].map(Arg::vector), power),
                ScalarKind::Component(vector, index) => ([Arg::vector(vector), index], 1),
                ScalarKind::Loose(only) => ([only, Arg::ZERO], 1),
                ScalarKind::Symbol(..) => break,
                _ => continue,
            };
            let base = if scalar.has_slots() { scalar } else { scalar.with_power(1) };
            if old.iter().any(|&slot| self.may_replace(slot))
                && let Some(factor) = self.factor(base, old, machine)?
            {
                work.slots.push(Slot {
                    place: AFTER_ORDERED,
                    power: power as u32,
                    content: Content::Constant(factor),
                });
                marks.push((offset, Scalar::TAKEN.0));
            }
        }
        if self.counts {
            work.slots.truncate(slots_before);
            work.written.clear();
        } else if !marks.is_empty() {
            marks
                .iter()
                .for_each(|&(offset, word)| work.term.words_mut()[FIRST_FACTOR + offset] = word);
            run.frame.matched = 1;
        }
        Ok(marks.len() as u64)
    }
}

impl<'a> VectorRule<'a> {
    fn bindings(
        &self,
        vector: VectorId,
        machine: &mut Machine<'a>,
    ) -> Result<Option<SmallVec<[Arg; 2]>>> {
        let mut values = smallvec![Arg::NONE; self.pattern.wildcards.len()];
        let id = match self.target {
            Ok(fixed) => return Ok((fixed == vector).then_some(values)),
            Err(id) => id,
        };
        let mut value = Arg::vector(vector);
        if let Some(restriction) = &self.pattern.wildcards[id.index()].restriction {
            let position = machine.position_in_set(&restriction.set, value)?;
            if position.is_some() == restriction.negated {
                return Ok(None);
            }
            let position = position.unwrap_or(0) as i32;
            match restriction.position {
                Some(SetPosition::Fixed(fixed)) if fixed != position => return Ok(None),
                Some(SetPosition::Wildcard(number)) => {
                    values[number.index()] = Arg::integer(position)
                }
                _ => {}
            }
            if let Some(other) = &restriction.mapped_to {
                let Some(mapped) = machine.set_member(other, position.into(), &[])? else {
                    return Ok(None);
                };
                value = mapped;
            }
        }
        values[id.index()] = value;
        machine.capture(self.pattern, Env::of_values(&values));
        Ok(Some(values))
    }

    fn value(&self, values: &[Arg], machine: &mut Machine<'a>) -> Result<Arg> {
        let value = machine
            .argument_in(self.replacement, Env { values, wildcards: &self.pattern.wildcards })?;
        if value.as_integer().is_some_and(|number| number != 0) {
            return Err(Error::new("a vector cannot be replaced by a number"));
        }
        if self.negative { machine.negated(value) } else { Ok(value) }
    }
}
