//! The summation convention: `d_` and vector components are contracted with whatever shares an
//! index with them.

use rformc_ir::term::{Arg, OwnedCall, Parts, Scalar, ScalarKind};
use rformc_ir::{FunctionId, Number, Size};
use smallvec::SmallVec;

use crate::machine::Machine;

type Pairs = SmallVec<[[Arg; 2]; 8]>;

/// The arguments of a function that an index can be contracted into.
fn sites(call: &mut OwnedCall) -> &mut [Arg] {
    let is_arithmetic = (FunctionId::FAC..=FunctionId::INTEGER).contains(&call.id);
    match call.id {
        FunctionId::GAMMA => call.args.get_mut(1..).unwrap_or_default(),
        FunctionId::POWER
        | FunctionId::DENOMINATOR
        | FunctionId::REPLACE
        | FunctionId::BERNOULLI => &mut [],
        _ if is_arithmetic => &mut [],
        _ => &mut call.args,
    }
}

impl Machine<'_> {
    fn is_summed(&self, slot: Arg) -> bool {
        slot.as_index().is_some_and(|id| self.declarations.is_summable(id))
    }

    /// Returns whether the argument of a table has changed, so that it must be looked up again.
    pub(super) fn contract(&self, parts: &mut Parts) -> bool {
        let (mut deltas, mut components) = (Pairs::new(), Pairs::new());
        parts.scalars.retain(|scalar| {
            match scalar.kind() {
                ScalarKind::Delta(a, b) => deltas.push([a, b]),
                ScalarKind::Component(vector, index) => {
                    components.push([index, Arg::vector(vector)])
                }
                _ => return true,
            }
            false
        });
        self.contract_deltas(&mut deltas, parts);

        let mut touched_table = false;
        let mut into_site = |from: Arg, to: Arg, calls: &mut [OwnedCall]| {
            calls.iter_mut().any(|call| {
                let id = call.id;
                let Some(site) = sites(call).iter_mut().find(|site| **site == from) else {
                    return false;
                };
                *site = to;
                touched_table |= self.declarations.function(id).table.is_some();
                true
            })
        };
        let either_way = |[a, b]: [Arg; 2]| {
            [(a, b), (b, a)].into_iter().filter(|&(from, _)| self.is_summed(from))
        };
        deltas.retain(|delta| {
            !either_way(*delta).any(|(from, to)| {
                components
                    .iter_mut()
                    .find(|[index, _]| *index == from)
                    .map(|[index, _]| *index = to)
                    .is_some()
            })
        });
        deltas.retain(|delta| {
            !either_way(*delta).any(|(from, to)| into_site(from, to, &mut parts.calls))
        });

        let mut at = 0;
        while let Some(&[index, vector]) = components.get(at) {
            let partner = (at + 1..components.len()).find(|&other| components[other][0] == index);
            if let Some(partner) = partner.filter(|_| self.is_summed(index)) {
                parts.scalars.push(Scalar::pair(vector, components.remove(partner)[1]));
                components.remove(at);
            } else {
                at += 1;
            }
        }
        components.retain(|&mut [index, vector]| {
            !(self.is_summed(index) && into_site(index, vector, &mut parts.calls))
        });
        parts.scalars.extend(deltas.iter().chain(&components).map(|&[a, b]| Scalar::pair(a, b)));
        touched_table
    }

    fn contract_deltas(&self, deltas: &mut Pairs, parts: &mut Parts) {
        let mut at = 0;
        while let Some(&[a, b]) = deltas.get(at) {
            if let (Some(row), Some(column)) = (a.as_integer(), b.as_integer()) {
                let diagonal = self.declarations.metric.get(&row).copied().unwrap_or(1);
                parts.coefficient *= &if row == column { diagonal.into() } else { Number::ZERO };
                deltas.remove(at);
            } else if let Some(index) = a.as_index().filter(|_| a == b && self.is_summed(a)) {
                match self.declarations.dimension(index).size {
                    Size::Number(size) => parts.coefficient *= &size.into(),
                    Size::Symbol(id) => parts.scalars.push(Scalar::symbol(id, 1)),
                }
                deltas.remove(at);
            } else if let Some((other, own, far)) = self.linked_delta(deltas, at) {
                deltas[at][own] = far;
                deltas.remove(other);
            } else {
                at += 1;
            }
        }
    }

    /// A later `d_` that shares an index with this one, which of its own that is, and the other
    /// index of the later one.
    fn linked_delta(&self, deltas: &Pairs, at: usize) -> Option<(usize, usize, Arg)> {
        (0..2).filter(|&own| self.is_summed(deltas[at][own])).find_map(|own| {
            (at + 1..deltas.len()).find_map(|other| {
                let shared = deltas[other].iter().position(|&slot| slot == deltas[at][own])?;
                Some((other, own, deltas[other][1 - shared]))
            })
        })
    }
}
