//! A right-hand side together with what is known of it, so that nothing has to walk it again.

use std::ops::Deref;
use std::sync::Arc;

use crate::{Declarations, Expr, FunctionId, Object, SymbolId};

#[derive(Debug, PartialEq)]
pub struct Formula {
    expr: Expr,
    size: usize,
    /// Each once.
    functions: Vec<FunctionId>,
    /// Bit `n` is for wildcard `n`, and the last also for all later ones.
    wildcards: u64,
    has_builtins: bool,
    has_dollars: bool,
    /// It depends on more than wildcards and `$`-variables.
    is_volatile: bool,
}

impl Deref for Formula {
    type Target = Expr;

    fn deref(&self) -> &Expr {
        &self.expr
    }
}

impl Formula {
    pub fn new(expr: Expr) -> Arc<Self> {
        let (size, functions, wildcards, has_builtins, has_dollars, is_volatile) =
            Default::default();
        let mut facts = Self {
            expr: Expr::integer(0),
            size,
            functions,
            wildcards,
            has_builtins,
            has_dollars,
            is_volatile,
        };
        expr.walk(&mut |part| facts.note(part));
        Arc::new(Self { expr, ..facts })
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
                self.has_builtins |= id.is_builtin();
                self.is_volatile |= part.looks_at_its_term();
            }
            Expr::Object(Object::Symbol(id)) if id.0 < SymbolId::FIRST_DECLARED => {
                self.has_builtins = true;
                self.is_volatile |= part.looks_at_its_term();
            }
            Expr::Dollar(_) => self.has_dollars = true,
            Expr::SetElement(ref set, _) => {
                self.has_dollars |= set.has_dollars();
                self.wildcards = u64::MAX;
            }
            Expr::Expression(_) => self.is_volatile = true,
            Expr::Count(_) => (self.has_builtins, self.is_volatile) = (true, true),
            _ => {}
        }
    }

    /// The number of its nodes.
    pub fn size(&self) -> usize {
        self.size
    }

    pub fn has_wildcards(&self) -> bool {
        self.wildcards != 0
    }

    /// False only if its value is sure not to depend on this wildcard.
    pub fn uses(&self, wildcard: usize) -> bool {
        self.is_volatile || self.wildcards >> wildcard.min(63) & 1 != 0
    }

    /// Whether it has a built-in function or symbol, at any depth.
    pub fn has_builtins(&self) -> bool {
        self.has_builtins
    }

    /// As [`Expr::is_pure`].
    pub fn is_pure(&self) -> bool {
        !self.is_volatile && !self.has_dollars
    }

    /// Whether it would be pure if the `$`-variables were constants.
    pub fn is_steady(&self) -> bool {
        !self.is_volatile
    }

    /// As [`Expr::has_tables`].
    pub fn has_tables(&self, declarations: &Declarations) -> bool {
        self.functions.iter().any(|&id| declarations.function(id).table.is_some())
    }
}
