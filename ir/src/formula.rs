//! A right-hand side together with what is known of it, so that nothing has to walk it again.

use std::ops::Deref;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::deferred::Deferred;
use crate::{Declarations, Expr, FunctionId, Object, Renaming, SymbolId};

#[derive(Debug, PartialEq)]
pub struct Formula {
    expr: Deferred<Expr>,
    facts: FormulaFacts,
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct FormulaFacts {
    size: usize,
    /// Each once.
    functions: Vec<FunctionId>,
    /// Bit `n` is for wildcard `n`, and the last also for all later ones.
    wildcards: u64,
    has_dollars: bool,
    /// It depends on more than wildcards and `$`-variables.
    is_volatile: bool,
}

impl Deref for Formula {
    type Target = Expr;

    #[inline]
    fn deref(&self) -> &Expr {
        &self.expr
    }
}

impl FormulaFacts {
    pub fn renamed(mut self, renaming: &Renaming) -> Self {
        self.functions.iter_mut().for_each(|id| *id = renaming.function(*id));
        self
    }

    #[inline]
    fn note(&mut self, part: &Expr) {
        self.size += 1;
        match *part {
            Expr::Wildcard(id) => self.wildcards |= 1 << id.0.min(63),
            Expr::Call(id, _) | Expr::Object(Object::Function(id)) => {
                if !self.functions.contains(&id) {
                    self.functions.push(id);
                }

                self.is_volatile |= part.looks_at_its_term();
            }
            Expr::Object(Object::Symbol(id)) if id.0 < SymbolId::FIRST_DECLARED => {
                self.is_volatile |= part.looks_at_its_term();
            }
            Expr::Dollar(_) => self.has_dollars = true,
            Expr::SetElement(ref set, _) => {
                self.has_dollars |= set.has_dollars();
                self.wildcards = u64::MAX;
            }
            Expr::Expression(_) | Expr::Count(_) => self.is_volatile = true,
            _ => {}
        }
    }
}

impl Formula {
    pub fn new(expr: Expr) -> Arc<Self> {
        let mut facts = FormulaFacts::default();
        expr.walk(&mut |part| facts.note(part));
        Arc::new(Self { expr: Deferred::Ready(expr), facts })
    }

    /// One whose tree is made only if more than these facts is asked of it.
    pub fn deferred(
        facts: FormulaFacts,
        make: impl FnOnce() -> Expr + Send + 'static,
    ) -> Arc<Self> {
        Arc::new(Self { expr: Deferred::later(make), facts })
    }

    pub fn facts(&self) -> &FormulaFacts {
        &self.facts
    }

    /// The number of its nodes.
    pub fn size(&self) -> usize {
        self.facts.size
    }

    pub fn has_wildcards(&self) -> bool {
        self.facts.wildcards != 0
    }

    /// False only if its value is sure not to depend on this wildcard.
    pub fn uses(&self, wildcard: usize) -> bool {
        self.facts.is_volatile || self.facts.wildcards >> wildcard.min(63) & 1 != 0
    }

    /// Whether it names this function outside bulk terms, at any depth.
    pub fn has_function(&self, id: FunctionId) -> bool {
        self.facts.functions.contains(&id)
    }

    /// As [`Expr::is_pure`].
    pub fn is_pure(&self) -> bool {
        !self.facts.is_volatile && !self.facts.has_dollars
    }

    /// Whether it would be pure if the `$`-variables were constants.
    pub fn is_steady(&self) -> bool {
        !self.facts.is_volatile
    }

    /// As [`Expr::has_tables`].
    pub fn has_tables(&self, declarations: &Declarations) -> bool {
        self.facts.functions.iter().any(|&id| declarations.function(id).table.is_some())
    }
}
