//! The first stage of a search: which function of the term each function of the pattern takes.

use super::{CallAt, Found, FoundCall, Search, Subject};
use crate::kernel::builder::{LOW_HALF, WORD};
use crate::kernel::shape::{CallPattern, Item, Shape};
use crate::kernel::{Helper, Register};
use crate::term::{self, Arg};
use crate::{FunctionId, IndexId, Symmetry};

impl Search<'_, '_> {
    /// Returns whether the last function was dealt to wildcards in a way that is never resumed.
    pub(super) fn functions(&mut self, shape: &Shape, subject: Subject, found: &mut Found) -> bool {
        let mut last_was_open = false;
        for (number, pattern) in shape.calls.iter().enumerate() {
            let call = match found.calls.last() {
                Some(previous) if !pattern.commutes => {
                    self.builder.if_not_below(previous.call.end, subject.scalars, self.fail);
                    CallAt::read(self.builder, previous.call.end)
                }
                _ => {
                    let (call, next) = subject.each_call(self.builder, self.fail);
                    self.fail = next;
                    call
                }
            };
            let next_candidate = self.fail;
            self.head(pattern, call);
            for (earlier, taken) in shape.calls.iter().zip(&found.calls) {
                if earlier.id == pattern.id || earlier.wildcard.or(pattern.wildcard).is_some() {
                    self.builder.if_equal(call.address, taken.call.address, self.fail);
                }
            }

            last_was_open = pattern.symmetry >= Symmetry::Symmetric
                && !pattern.is_tensor
                && pattern.args.iter().any(|item| self.known_value(item).is_none());
            let following = shape.calls.get(number + 1);
            let mut substring = None;
            if pattern.is_gamma() && pattern.args.len() > 1 {
                let must_end = following.is_some_and(|next| !next.commutes);
                substring = Some(self.gamma_substring(pattern, call, number > 0, must_end));
            } else {
                self.call_arguments(pattern, call);
            }
            if !pattern.commutes && following.is_some_and(|next| next.commutes) {
                self.require_no_slot_after(call, subject);
            }
            found.calls.push(FoundCall { call, substring, next_candidate });
        }
        if self.pattern.disorder && !self.is_nested {
            self.require_disorder(&found.calls);
        }
        last_was_open
    }

    /// Tests the name and the number of arguments.
    fn head(&mut self, pattern: &CallPattern, call: CallAt) {
        let singles = pattern.args.iter().filter(|item| !matches!(item, Item::Field(_))).count();
        let takes_more = pattern.has_fields() || (pattern.is_gamma() && singles > 1);
        if let Some(wildcard) = pattern.wildcard {
            let count = self.builder.and(call.head, LOW_HALF);
            if takes_more {
                self.builder.if_below(count, singles as i64, self.fail);
            } else {
                self.builder.if_different(count, singles as i64, self.fail);
            }
            let id = self.builder.shift_right(call.head, 32);
            let name = self.builder.xor(id, LOW_HALF);
            self.builder.if_equal(id, i64::from(FunctionId::GAMMA.0), self.fail);
            self.wildcard(wildcard, name.into());
        } else {
            let expected = self.builder.constant(term::head(pattern.id, singles));
            if takes_more {
                let spare = self.builder.subtract(call.head, expected);
                self.builder.if_below(LOW_HALF - singles as i64, spare, self.fail);
            } else {
                self.builder.if_different(call.head, expected, self.fail);
            }
        }
    }

    /// Finds the leftmost run of matrices that fits. No other run of this string is tried later.
    fn gamma_substring(
        &mut self,
        pattern: &CallPattern,
        call: CallAt,
        must_start: bool,
        must_end: bool,
    ) -> (Register, usize) {
        let (outer, matrices) = (self.fail, &pattern.args[1..]);
        let line = self.builder.load(call.args, 0);
        self.item(&pattern.args[0], line.into());
        let first = self.builder.add(call.args, WORD);
        let limit = self.builder.subtract(call.end, (matrices.len() as i64 - 1) * WORD);
        let (start, next) = self.builder.each_word(first, limit, outer);
        self.fail = next;
        if must_start {
            self.builder.if_different(start, first, outer);
        }
        if must_end {
            let after = self.builder.add(start, WORD);
            self.builder.if_different(after, limit, next);
        }
        for (offset, item) in matrices.iter().enumerate() {
            let matrix = self.builder.load(start, offset as i32);
            if matches!(item, Item::Wildcard(_)) {
                let rank = self.builder.subtract(matrix, Arg::index(IndexId::GAMMA7).0 as i64);
                self.builder.if_not_below(i64::from(IndexId::GAMMA5.0), rank, next);
            }
            self.item(item, matrix.into());
        }
        self.fail = outer;
        (start, matrices.len())
    }

    /// FORM gives up on a non-commuting function that stands just before an earlier match.
    fn require_no_slot_after(&mut self, call: CallAt, subject: Subject) {
        let clear = self.builder.label();
        self.builder.if_not_below(call.end, subject.scalars, clear);
        let head = self.builder.load(call.end, 0);
        let id = self.builder.shift_right(head, 32);
        self.builder.if_equal(id, i64::from(FunctionId::TAKEN.0), self.fail);
        self.builder.place(clear);
    }

    fn require_disorder(&mut self, calls: &[FoundCall]) {
        let accepted = self.builder.label();
        for pair in calls.windows(2) {
            let addresses = [pair[0].call.address.into(), pair[1].call.address.into()];
            let disordered = self.builder.help(Helper::Disordered, &addresses);
            self.builder.if_different(disordered, 0, accepted);
        }
        self.builder.jump(self.fail);
        self.builder.place(accepted);
    }
}
