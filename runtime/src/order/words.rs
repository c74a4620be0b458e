//! A term as the 32-bit words in which FORM stores it. Two of FORM's orders compare those words,
//! and no simpler description of them is exact.

use rformc_ir::term::{Arg, ArgKind, Composite, Scalar, ScalarKind, Term};
use rformc_ir::{Declarations, IndexId, Number, VectorId};
use rug::integer::Order;

const FIRST_VECTOR: i32 = -800_000_209;
const FIRST_DUMMY: i32 = 200_000_130;

/// The words of the terms of a composite argument.
pub fn of<'c>(composite: &'c Composite, declarations: &Declarations) -> &'c [i32] {
    composite.order_words(|composite| {
        let mut words = Vec::new();
        composite.terms().for_each(|term| append_term(term, declarations, &mut words));
        words
    })
}

pub fn append_term(term: Term<'_>, declarations: &Declarations, words: &mut Vec<i32>) {
    with_length(words, &[], |words| {
        for call in term.calls() {
            let is_tensor = declarations.function(call.id).is_tensor;
            with_length(words, &[call.id.0 as i32], |words| {
                words.push(0);
                for &arg in call.args {
                    if is_tensor {
                        words.push(slot(arg, declarations));
                    } else {
                        append_argument(arg, declarations, words);
                    }
                }
            });
        }
        for group in term.scalars().chunk_by(|&a, &b| group_code(a) == group_code(b)) {
            with_length(words, &[group_code(group[0])], |words| {
                group.iter().for_each(|&scalar| append_scalar(scalar, declarations, words));
            });
        }
        append_coefficient(&term.coefficient(), words);
    });
}

/// Writes `lead`, the total length, and then what `fill` adds.
fn with_length(words: &mut Vec<i32>, lead: &[i32], fill: impl FnOnce(&mut Vec<i32>)) {
    let start = words.len();
    words.extend(lead);
    words.push(0);
    fill(words);
    words[start + lead.len()] = (words.len() - start) as i32;
}

fn group_code(scalar: Scalar) -> i32 {
    match scalar.kind() {
        ScalarKind::Symbol(..) => 1,
        ScalarKind::Dot(..) => 2,
        ScalarKind::Component(..) => 3,
        ScalarKind::Loose(_) => 4,
        ScalarKind::Delta(..) => 19,
    }
}

fn vector(id: VectorId) -> i32 {
    FIRST_VECTOR + id.0 as i32
}

fn slot(arg: Arg, declarations: &Declarations) -> i32 {
    match arg.kind() {
        ArgKind::Vector(id) => vector(id),
        ArgKind::Integer(fixed) => fixed,
        ArgKind::Index(id) if id.is_chiral() => id.0 as i32 - 3,
        ArgKind::Index(id) if let Some(number) = id.dummy_number() => FIRST_DUMMY + number as i32,
        ArgKind::Index(id) => {
            (id.0 - IndexId::FIRST_DECLARED) as i32 + declarations.max_fixed_index + 2
        }
        _ => i32::MAX,
    }
}

fn append_scalar(scalar: Scalar, declarations: &Declarations, words: &mut Vec<i32>) {
    let slot = |arg| slot(arg, declarations);
    match scalar.kind() {
        ScalarKind::Symbol(id, power) => words.extend([id.0 as i32, power]),
        ScalarKind::Dot(a, b, power) => words.extend([vector(a), vector(b), power]),
        ScalarKind::Component(id, index) => words.extend([vector(id), slot(index)]),
        ScalarKind::Loose(only) => words.push(slot(only)),
        ScalarKind::Delta(a, b) => words.extend([slot(a), slot(b)]),
    }
}

fn append_argument(arg: Arg, declarations: &Declarations, words: &mut Vec<i32>) {
    match arg.kind() {
        ArgKind::Symbol(id) => words.extend([-1, id.0 as i32]),
        ArgKind::Vector(id) => words.extend([-3, vector(id)]),
        ArgKind::Index(_) => words.extend([-4, slot(arg, declarations)]),
        ArgKind::Field(number) => words.extend([-9, number as i32]),
        ArgKind::MinusVector(id) => words.extend([-10, vector(id)]),
        ArgKind::Integer(value) => words.extend([-16, value]),
        ArgKind::Function(id) => words.push(-(id.0 as i32)),
        ArgKind::Composite(inner) => {
            let inner = of(inner, declarations);
            words.extend([inner.len() as i32 + 2, 0]);
            words.extend(inner);
        }
    }
}

fn append_coefficient(coefficient: &Number, words: &mut Vec<i32>) {
    let limbs = if let Number::Small(numerator, denominator) = *coefficient {
        let parts = [numerator.unsigned_abs(), denominator.unsigned_abs()];
        let limbs = if (parts[0] | parts[1]) >> 32 == 0 { 1 } else { 2 };
        for part in parts {
            words.extend(&[part as i32, (part >> 32) as i32][..limbs]);
        }
        limbs
    } else {
        let value = coefficient.to_rational();
        let parts = [value.numer(), value.denom()].map(|part| part.to_digits::<u32>(Order::Lsf));
        let limbs = parts[0].len().max(parts[1].len());
        for mut part in parts {
            part.resize(limbs, 0);
            words.extend(part.into_iter().map(|limb| limb as i32));
        }
        limbs
    };
    let size = 2 * limbs as i32 + 1;
    words.push(if coefficient.is_negative() { -size } else { size });
}
