//! What a block can observe of the terms that pass through it, and so what may be changed unseen.

use std::cell::RefCell;

use crate::{
    ArgumentOperation, Block, Condition, Declarations, DollarId, Expr, FactorOperation, Formula,
    FunctionId, Object, Operation, Pattern, StatementKind, StubOperation, SymbolId,
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Observation {
    /// The result is a sum over the terms: they may be reordered, added early and cancelled.
    #[default]
    Nothing,
    /// It matters whether a term arrives, but not when or how often.
    Presence,
    /// The order, number and coefficients of the terms matter.
    Everything,
}

impl StatementKind {
    /// The blocks directly inside it.
    pub fn blocks(&self) -> Vec<&Block> {
        match self {
            Self::If { branches, otherwise } => {
                branches.iter().map(|branch| &branch.body).chain([otherwise]).collect()
            }
            Self::While(_, body)
            | Self::Repeat(body)
            | Self::Do { body, .. }
            | Self::Argument(_, body)
            | Self::Inside(_, body) => vec![body],
            Self::Term(stages) => stages.iter().collect(),
            _ => Vec::new(),
        }
    }

    /// Whether `test` holds for any part of its own conditions.
    pub(crate) fn any_condition(&self, test: &impl Fn(&Condition) -> bool) -> bool {
        match self {
            Self::If { branches, .. } => branches.iter().any(|branch| branch.condition.any(test)),
            Self::While(condition, _) => condition.any(test),
            _ => false,
        }
    }

    fn any_formula(&self, test: &impl Fn(&Formula) -> bool) -> bool {
        match self {
            Self::Substitute(rules) => rules.iter().any(|rule| test(&rule.replacement)),
            Self::Multiply { factor, .. } => test(factor),
            _ => false,
        }
    }

    /// Whether `test` holds in its own right-hand sides for a part that involves the whole term:
    /// one that looks at it, a `count_`, a `replace_` or an `id_`.
    pub(crate) fn any_reaching_part(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        let may_reach = |formula: &Formula| {
            !formula.is_steady()
                || formula.has_function(FunctionId::REPLACE)
                || formula.has_function(FunctionId::ID)
        };
        matches!(self, Self::Assign(_, expr) if expr.any(test))
            || self.any_formula(&|formula| may_reach(formula) && formula.any(test))
    }

    /// Whether `test` holds for any of its own patterns. For a rule whose pattern is plain,
    /// `plain_test` must give the same from [`Pattern::plain_factors`].
    pub(crate) fn any_pattern(
        &self,
        test: &impl Fn(&Pattern) -> bool,
        plain_test: impl Fn(&[Object]) -> bool,
    ) -> bool {
        match self {
            Self::Substitute(rules) => rules.iter().any(|rule| {
                rule.pattern.plain_factors().map_or_else(|| test(&rule.pattern), &plain_test)
            }),
            _ => self.any_condition(&|part| matches!(part, Condition::Match(found) if test(found))),
        }
    }
}

impl Condition {
    /// Whether `test` holds for this condition or any within it.
    pub fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self)
            || match self {
                Self::Truth(inner) | Self::IsMultipleOf(inner, _) => inner.any(test),
                Self::Compare(_, a, b) | Self::And(a, b) | Self::Or(a, b) => {
                    a.any(test) || b.any(test)
                }
                _ => false,
            }
    }
}

impl Pattern {
    pub fn has_captures(&self) -> bool {
        self.wildcards.iter().any(|wildcard| !wildcard.captures.is_empty())
    }

    /// Whether its form depends on the values of `$`-variables.
    pub fn is_dynamic(&self) -> bool {
        self.expr.any(&|expr| matches!(expr, Expr::Dollar(_)))
    }
}

impl Expr {
    pub fn has_wildcards(&self) -> bool {
        self.any(&|expr| matches!(expr, Self::Wildcard(_)))
    }

    /// Whether its value follows from its wildcards alone, wherever and whenever it is evaluated.
    pub fn is_pure(&self) -> bool {
        !self.any(&|expr| {
            matches!(expr, Self::Dollar(_) | Self::Expression(_) | Self::Count(_))
                || matches!(expr, Self::SetElement(set, _) if set.has_dollars())
                || expr.looks_at_its_term()
        })
    }

    /// Whether it may stand for a table element, whose definition can be anything.
    pub fn has_tables(&self, declarations: &Declarations) -> bool {
        self.any(&|expr| match expr {
            Self::Call(id, _) | Self::Object(Object::Function(id)) => {
                declarations.function(*id).table.is_some()
            }
            _ => false,
        })
    }

    /// Whether this node is not linear in the term, or gives another value each time.
    pub fn looks_at_its_term(&self) -> bool {
        match *self {
            Self::Object(Object::Symbol(id)) => {
                [SymbolId::COEFFICIENT, SymbolId::NUMERATOR, SymbolId::DENOMINATOR].contains(&id)
            }
            Self::Call(id, _) | Self::Object(Object::Function(id)) => [
                FunctionId::TERM,
                FunctionId::RANDOM,
                FunctionId::RANPERM,
                FunctionId::TERMSINBRACKET,
            ]
            .contains(&id),
            _ => false,
        }
    }
}

pub(crate) fn any_statement(block: &Block, test: &impl Fn(&StatementKind) -> bool) -> bool {
    block.iter().any(|statement| {
        test(&statement.kind)
            || statement.kind.blocks().into_iter().any(|inner| any_statement(inner, test))
    })
}

pub fn observation(block: &Block, declarations: &Declarations) -> Observation {
    let has_tables = |kind: &StatementKind| {
        matches!(kind, StatementKind::Operate(Operation::Stubs(_)))
            || kind.any_formula(&|of| of.has_tables(declarations))
    };
    if any_statement(block, &observes_everything)
        || (declarations.has_observing_table && any_statement(block, &has_tables))
    {
        Observation::Everything
    } else if any_statement(block, &observes_presence) {
        Observation::Presence
    } else {
        Observation::Nothing
    }
}

fn observes_presence(kind: &StatementKind) -> bool {
    use StatementKind::{Exit, Operate, Redefine, SetExitFlag};
    matches!(
        kind,
        Redefine(_) | Exit(_) | SetExitFlag | Operate(Operation::Stubs(StubOperation::TestUse(_)))
    )
}

fn observes_everything(kind: &StatementKind) -> bool {
    use FactorOperation::{DropCoefficient, PutInside, ToPolynomial};
    use StatementKind::{Assign, Do, FactorizeDollar, Inside, Operate, Print, SetFlags};
    matches!(
        kind,
        Assign(..)
            | Do { .. }
            | FactorizeDollar(_)
            | Inside(..)
            | Print(_)
            | SetFlags { .. }
            | Operate(Operation::Factors(DropCoefficient | PutInside { .. } | ToPolynomial { .. }))
            | Operate(Operation::Arguments(ArgumentOperation::ToExtraSymbol { .. }))
    ) || kind.any_condition(&|condition| matches!(condition, Condition::Coefficient))
        || kind.any_pattern(&Pattern::has_captures, |_| false)
        || kind.any_reaching_part(&Expr::looks_at_its_term)
}

/// Whether the block's result for a term can depend on anything but that term.
pub fn has_memory(block: &Block, declarations: &Declarations) -> bool {
    observation(block, declarations) != Observation::Nothing
        || any_statement(block, &|kind| {
            matches!(kind, StatementKind::ToSpectator(_) | StatementKind::Switch { .. })
                || kind.any_condition(&|part| {
                    matches!(
                        part,
                        Condition::Dollar(_) | Condition::InExpression(_) | Condition::Flag(_)
                    )
                })
        })
}

/// The `$`-variables that the block may give a value.
pub fn assigned_variables(block: &Block) -> Vec<DollarId> {
    let found = RefCell::new(Vec::new());
    let note = |variables: &[DollarId]| {
        found.borrow_mut().extend_from_slice(variables);
        false
    };
    any_statement(block, &|kind| match kind {
        StatementKind::Assign(id, _) | StatementKind::Do { counter: id, .. } => note(&[*id]),
        StatementKind::Inside(variables, _) => note(variables),
        _ => kind.any_pattern(
            &|pattern| pattern.wildcards.iter().any(|one| note(&one.captures)),
            |_| false,
        ),
    });
    let mut found = found.into_inner();
    found.sort_unstable();
    found.dedup();
    found
}
