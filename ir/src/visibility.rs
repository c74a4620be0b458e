//! Whether statements can tell a product of PolyFuns from the one function that FORM makes of it.
//! If they cannot, the multiplication can wait until the sort.

use crate::analysis::any_statement;
use crate::term::Arg;
use crate::{
    ArgumentOperation, ArgumentSelection, Block, Condition, CountWeight, Counted, Expr,
    FactorOperation, FunctionId, MatchMode, Named, Object, Operation, Pattern, PrintPiece, Set,
    SetMember, StatementKind, SymbolId, TensorOperation, Wildcard,
};

/// Whether the block looks at `function`, or at the coefficient that a product of it absorbs.
pub fn looks_at(block: &Block, function: FunctionId) -> bool {
    Watched(function).in_block(block)
}

pub fn prints_terms(block: &Block) -> bool {
    any_statement(block, &prints_term)
}

fn prints_term(kind: &StatementKind) -> bool {
    let is_term = |piece: &PrintPiece| matches!(piece, PrintPiece::Term { .. } | PrintPiece::Words);
    matches!(kind, StatementKind::Print(print) if print.pieces.iter().any(is_term))
}

/// A commuting function with one or two arguments.
#[derive(Clone, Copy)]
struct Watched(FunctionId);

impl Watched {
    fn in_block(self, block: &Block) -> bool {
        block.iter().any(|statement| self.in_statement(&statement.kind))
    }

    fn in_statement(self, kind: &StatementKind) -> bool {
        match kind {
            // The statements within these two see other terms.
            StatementKind::Argument(selection, _) => self.is_selected(selection),
            StatementKind::Inside(..) => false,
            StatementKind::Operate(operation) => self.in_operation(operation),
            StatementKind::Print(_) => prints_term(kind),
            _ => {
                kind.any_pattern(&|pattern| self.in_pattern(pattern), |plain| {
                    plain.contains(&Object::Function(self.0))
                }) || kind.any_condition(&|condition| self.in_condition(condition))
                    || kind.any_reaching_part(&|expr| self.in_right_side(expr))
                    || kind.blocks().into_iter().any(|inner| self.in_block(inner))
            }
        }
    }

    fn may_be(self, named: &Named<FunctionId>) -> bool {
        !matches!(*named, Named::Fixed(id) if id != self.0)
    }

    fn is_selected(self, selection: &ArgumentSelection) -> bool {
        let is_among = |functions: &Vec<_>| functions.iter().any(|named| self.may_be(named));
        selection.0.iter().any(|group| group.functions.as_ref().is_none_or(is_among))
    }

    fn in_operation(self, operation: &Operation) -> bool {
        use ArgumentOperation as A;
        match operation {
            Operation::Tensor(TensorOperation::ReplaceLoop { search, .. }) => {
                self.may_be(&search.vertex)
            }
            Operation::Dirac(_) | Operation::Tensor(_) => false,
            Operation::Arguments(
                A::Split(selection, _)
                | A::Normalize { selection, .. }
                | A::MakeInteger { selection, .. }
                | A::Factor(selection, _)
                | A::Implode(selection)
                | A::Explode(selection)
                | A::ToExtraSymbol { selection, .. },
            ) => self.is_selected(selection),
            Operation::Arguments(A::Symmetrize(how)) => self.may_be(&how.function),
            Operation::Arguments(
                A::ChainIn(function)
                | A::ChainOut(function)
                | A::Shuffle { function, .. }
                | A::Stuffle { function, .. },
            )
            | Operation::Factors(FactorOperation::Denominators(function)) => self.may_be(function),
            Operation::Arguments(A::Transform { functions, .. }) => {
                functions.is_empty() || functions.iter().any(|named| self.may_be(named))
            }
            Operation::Factors(FactorOperation::DropSymbols | FactorOperation::Ratio { .. }) => {
                false
            }
            _ => true,
        }
    }

    fn is_counted(self, weights: &[CountWeight]) -> bool {
        weights.iter().any(|weight| match weight.counted {
            Counted::Function(id) => id == self.0,
            Counted::Dollar(_) => true,
            _ => false,
        })
    }

    fn in_condition(self, condition: &Condition) -> bool {
        match condition {
            Condition::Coefficient | Condition::Occurs(_) => true,
            Condition::Count(weights) => self.is_counted(weights),
            _ => false,
        }
    }

    fn in_right_side(self, expr: &Expr) -> bool {
        let names_it = |part: &Expr| match *part {
            Expr::Call(id, _) | Expr::Object(Object::Function(id)) => id == self.0,
            _ => matches!(part, Expr::Dollar(_)),
        };
        match expr {
            Expr::Object(Object::Symbol(id)) => {
                [SymbolId::COEFFICIENT, SymbolId::NUMERATOR, SymbolId::DENOMINATOR].contains(id)
            }
            Expr::Call(FunctionId::TERM, _) | Expr::Object(Object::Function(FunctionId::TERM)) => {
                true
            }
            Expr::Call(FunctionId::REPLACE, args) => args.iter().step_by(2).any(names_it),
            Expr::Call(FunctionId::ID, args) => args.iter().any(|arg| arg.any(&names_it)),
            Expr::Count(weights) => self.is_counted(weights),
            _ => false,
        }
    }

    fn in_pattern(self, pattern: &Pattern) -> bool {
        matches!(pattern.mode, Some(MatchMode::Select(_)))
            || self.may_match(&pattern.expr, &pattern.wildcards)
    }

    /// Only the factors of a pattern count, and not what stands in their arguments.
    fn may_match(self, factor: &Expr, wildcards: &[Wildcard]) -> bool {
        match factor {
            Expr::Product(parts) | Expr::Sum(parts) => {
                parts.iter().any(|part| self.may_match(part, wildcards))
            }
            Expr::Power(base, _) | Expr::Inverse(base) => self.may_match(base, wildcards),
            Expr::Call(id, _) | Expr::Object(Object::Function(id)) => *id == self.0,
            Expr::Apply(head, args) => {
                let is_single = |arg: &&Expr| match arg {
                    Expr::Wildcard(id) => wildcards[id.index()].name.is_some(),
                    _ => !matches!(arg, Expr::Dollar(_)),
                };
                args.iter().filter(is_single).count() <= 2 && self.may_match(head, wildcards)
            }
            Expr::Wildcard(id) => self.fits(&wildcards[id.index()]),
            Expr::Number(_) | Expr::Object(_) | Expr::Pair(..) => false,
            _ => true,
        }
    }

    fn fits(self, wildcard: &Wildcard) -> bool {
        let is_allowed = wildcard.restriction.as_ref().is_none_or(|restriction| {
            let Set::List(members) = &*restriction.set else { return true };
            let is_listed = members.contains(&SetMember::Value(Arg::function(self.0)));
            is_listed != restriction.negated
                || members.iter().any(|member| !matches!(member, SetMember::Value(_)))
        });
        is_allowed && matches!(wildcard.name, Some(Object::Function(_)))
    }
}
