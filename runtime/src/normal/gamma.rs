//! Strings of gamma matrices: one for each run on a spin line, with any chiral matrix in front.

use rformc_ir::term::{Arg, OwnedCall, Parts};
use rformc_ir::{FunctionId, IndexId, Number};

/// Numbered lines commute, and are sorted.
pub(super) fn is_earlier_line(right: &OwnedCall, left: &OwnedCall) -> bool {
    let line = |call: &OwnedCall| call.args.first().and_then(|line| line.as_integer());
    line(right).zip(line(left)).is_some_and(|(right, left)| right < left)
}

pub(super) fn fuse(parts: &mut Parts) {
    parts.calls.dedup_by(|next, string| {
        let is_same_line = [next.id, string.id] == [FunctionId::GAMMA; 2]
            && !next.args.is_empty()
            && next.args.first() == string.args.first();
        if is_same_line {
            string.args.extend_from_slice(&next.args[1..]);
        }
        is_same_line
    });
    let chiral = |slot: &Arg| slot.as_index().filter(|id| id.is_chiral());
    for string in parts.calls.iter_mut().filter(|call| call.id == FunctionId::GAMMA) {
        if !string.args.iter().skip(2).any(|slot| chiral(slot).is_some()) {
            continue;
        }
        let (mut front, mut kept) = (None, 1);
        for at in 1..string.args.len() {
            let Some(moving) = chiral(&string.args[at]) else {
                string.args[kept] = string.args[at];
                kept += 1;
                continue;
            };
            let passes_odd = kept % 2 == 0;
            let (sign, arrived) = if passes_odd { anticommuted(moving) } else { (1, moving) };
            let (factor, product) =
                front.map_or((1, Some(arrived)), |front| multiplied(front, arrived));
            parts.coefficient *= &Number::from(sign * factor);
            front = product;
        }
        string.args.truncate(kept);
        if let Some(front) = front {
            string.args.insert(1, Arg::index(front));
        }
    }
}

/// What a chiral matrix becomes on passing an ordinary one.
fn anticommuted(matrix: IndexId) -> (i32, IndexId) {
    match matrix {
        IndexId::GAMMA6 => (1, IndexId::GAMMA7),
        IndexId::GAMMA7 => (1, IndexId::GAMMA6),
        _ => (-1, matrix),
    }
}

fn multiplied(left: IndexId, right: IndexId) -> (i32, Option<IndexId>) {
    match (left, right) {
        (IndexId::GAMMA5, IndexId::GAMMA5) => (1, None),
        (IndexId::GAMMA5, projector) | (projector, IndexId::GAMMA5) => {
            (if projector == IndexId::GAMMA7 { -1 } else { 1 }, Some(projector))
        }
        _ if left == right => (2, Some(left)),
        _ => (0, None),
    }
}
