//! The orders in which the arguments of a function with a symmetry are offered to a pattern.

use super::{Binding, CallAt, Search};
use crate::kernel::builder::WORD;
use crate::kernel::shape::{CallPattern, Item};
use crate::kernel::{ArrangementPlan, Helper, Operand, Register, Site};
use crate::term::Arg;
use crate::{Object, Symmetry};

/// Up to this many arguments are compared inline before the runtime is asked to arrange them.
const MOST_PRESCREENED: usize = 6;

/// The value that an item must have, where that is settled before its function is looked at.
#[derive(Clone, Copy)]
pub(super) enum Known {
    Literal(Arg),
    Bound(Operand),
}

impl Search<'_, '_> {
    pub(super) fn call_arguments(&mut self, pattern: &CallPattern, call: CallAt) {
        let has_one_order = pattern.args.len() <= 1 && pattern.wildcard.is_none();
        match pattern.symmetry {
            _ if pattern.args.is_empty() => {}
            _ if pattern.wildcard.is_some() => self.arranged(pattern, call),
            Symmetry::Symmetric | Symmetry::Antisymmetric if !has_one_order => {
                self.arranged(pattern, call);
            }
            Symmetry::Cyclic | Symmetry::ReverseCyclic if !has_one_order => {
                self.rotated(pattern, call);
            }
            _ => self.argument_list(&pattern.args, call.args, call.end, &[]),
        }
    }

    pub(super) fn known_value(&self, item: &Item) -> Option<Known> {
        match *item {
            Item::Literal(arg) => Some(Known::Literal(arg)),
            Item::Wildcard(id) => match self.bindings[id.index()] {
                Some(Binding::Value(value)) => Some(Known::Bound(value)),
                _ => None,
            },
            _ => None,
        }
    }

    pub(super) fn operand(&mut self, known: Known) -> Operand {
        match known {
            Known::Literal(arg) => self.builder.constant(arg.0),
            Known::Bound(value) => value,
        }
    }

    /// The sizes of the fields are the outer choice, and the rotation the inner one.
    fn rotated(&mut self, pattern: &CallPattern, call: CallAt) {
        let with_reverse = pattern.symmetry == Symmetry::ReverseCyclic;
        let arguments = [self.choice(), call.address.into(), i64::from(with_reverse).into()];
        let doubled = self.builder.help(Helper::Rotations, &arguments);
        let bytes = self.builder.subtract(call.end, call.args);
        let sizes = self.shortest_first(&pattern.args, bytes);

        let first = self.builder.variable(doubled);
        if with_reverse {
            let (exhausted, stride) = (self.fail, self.builder.add(bytes, bytes));
            let forward = self.builder.label();
            self.builder.jump(forward);
            self.fail = self.builder.here();
            self.builder.if_different(first, doubled, exhausted);
            self.builder.if_equal(bytes, 0, exhausted);
            self.builder.increase(first, stride);
            self.builder.place(forward);
        }
        // An empty list has one rotation too.
        let reach = self.builder.subtract(bytes, WORD);
        let some = self.builder.label();
        self.builder.if_not_less(reach, 0, some);
        self.builder.set(reach, 0);
        self.builder.place(some);
        let last = self.builder.add(first, reach);
        let limit = self.builder.add(last, 1);
        let (start, next) = self.builder.each_word(first, limit, self.fail);
        self.fail = next;
        let end = self.builder.add(start, bytes);
        self.argument_list(&pattern.args, start, end, &sizes);
    }

    /// Shares out the spare arguments, the field that was named first taking the fewest first.
    fn shortest_first(&mut self, items: &[Item], bytes: Register) -> Vec<(usize, Register)> {
        let field = |(position, item): (usize, &Item)| match *item {
            Item::Field(id) => Some((id, position)),
            _ => None,
        };
        let mut fields: Vec<_> = items.iter().enumerate().filter_map(field).collect();
        fields.sort();
        let mut spare = self.builder.subtract(bytes, (items.len() - fields.len()) as i64 * WORD);
        let Some(((_, last), others)) = fields.split_last() else { return Vec::new() };
        let mut sizes = Vec::new();
        for &(_, position) in others {
            let limit = self.builder.add(spare, 1);
            let (size, longer) = self.builder.each_word(0, limit, self.fail);
            self.fail = longer;
            sizes.push((position, size));
            spare = self.builder.subtract(spare, size);
        }
        sizes.push((*last, spare));
        sizes
    }

    fn arranged(&mut self, pattern: &CallPattern, call: CallAt) {
        let plan = self.plan(pattern);
        let area = self.builder.locals(plan.known.len());
        for (number, &position) in plan.known.iter().enumerate() {
            let Some(known) = self.known_value(&pattern.args[position]) else { continue };
            let value = self.operand(known);
            if !plan.has_fields && pattern.args.len() <= MOST_PRESCREENED {
                self.require_among(value, call.args, pattern.args.len());
            }
            self.builder.store(Operand::Locals, area + number as i32, value);
        }
        let (known, dealt, has_fields) = (plan.known.clone(), plan.dealt.clone(), plan.has_fields);
        let (choice, site) = (self.choice(), self.builder.site(Site::Arrangement(plan)));
        let values = self.builder.local_address(area);
        self.builder.help(Helper::Arrange, &[choice, site, call.address.into(), values.into()]);

        let fitted = self.builder.variable(0);
        let next = self.builder.here();
        let start = self.builder.help(Helper::NextArrangement, &[choice, fitted.into()]);
        self.builder.if_equal(start, 0, self.fail);
        self.fail = next;
        if pattern.wildcard.is_some() || pattern.symmetry == Symmetry::Antisymmetric {
            let sign = self.builder.load(start, -1);
            self.sign = Some(self.sign.map_or(sign, |so_far| self.builder.multiply(so_far, sign)));
        }
        if has_fields || pattern.symmetry < Symmetry::Symmetric {
            self.builder.set(fitted, dealt.len() as i64);
            let bytes = self.builder.subtract(call.end, call.args);
            let end = self.builder.add(start, bytes);
            return self.argument_list(&pattern.args, start, end, &[]);
        }
        for (number, &position) in known.iter().chain(&dealt).enumerate() {
            self.builder.set(fitted, number.saturating_sub(known.len()) as i64);
            let value = self.builder.load(start, position as i32);
            self.item(&pattern.args[position], value.into());
        }
        self.builder.set(fitted, dealt.len() as i64);
    }

    fn require_among(&mut self, value: Operand, args: Register, count: usize) {
        let present = self.builder.label();
        for offset in 0..count {
            let candidate = self.builder.load(args, offset as i32);
            self.builder.if_equal(candidate, value, present);
        }
        self.builder.jump(self.fail);
        self.builder.place(present);
    }

    fn plan(&self, pattern: &CallPattern) -> ArrangementPlan {
        let items = &pattern.args;
        let is_known = |position: &usize| self.known_value(&items[*position]).is_some();
        let is_vector = |position: &usize| {
            matches!(items[*position], Item::Wildcard(id)
                if matches!(self.pattern.wildcards[id.index()].name, Some(Object::Vector(_))))
        };
        let mut order: Vec<usize> = (0..items.len()).collect();
        if pattern.is_tensor {
            order.sort_by_key(|position| !is_vector(position));
        } else {
            // Each free wildcard changes places with the last argument not yet looked at.
            let (mut at, mut unseen) = (0, items.len());
            while at < unseen {
                if is_known(&order[at]) || matches!(items[order[at]], Item::Nested(..)) {
                    at += 1;
                } else {
                    unseen -= 1;
                    order.swap(at, unseen);
                }
            }
        }
        let (known, dealt): (Vec<_>, Vec<_>) = order.into_iter().partition(is_known);
        ArrangementPlan {
            symmetry: pattern.symmetry,
            has_fields: pattern.has_fields(),
            vector_slots: dealt.iter().filter(|position| is_vector(position)).count(),
            known,
            dealt,
        }
    }
}
