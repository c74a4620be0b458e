//! The variables of a program and their properties.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use serde::{Deserialize, Serialize};

use crate::builtin::{self, Class};
use crate::{
    DollarId, Expr, ExpressionId, FunctionId, IndexId, Object, Pattern, Settings, SymbolId,
    VectorId,
};

/// The largest power that a symbol or dot product can have.
pub const MAX_POWER: i32 = 500_000_000;

pub type Name = Arc<str>;

/// `#r`, `#c` or `#i`. No algebra heeds it, but FORM loads a file only if it has it right.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Reality {
    #[default]
    Real,
    Complex,
    Imaginary,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Symbol {
    pub name: Name,
    /// A term with a power outside these limits vanishes.
    pub min_power: Option<i32>,
    pub max_power: Option<i32>,
    /// The order `n` of a root of unity, whose `n`-th power is one.
    pub root_of_unity: Option<i32>,
    /// What one power adds to `dimension_`.
    pub weight: i32,
    pub reality: Reality,
}

impl Symbol {
    pub fn named(name: Name) -> Self {
        Self {
            name,
            min_power: None,
            max_power: None,
            root_of_unity: None,
            weight: 0,
            reality: Reality::Real,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Vector {
    pub name: Name,
    pub weight: i32,
    pub reality: Reality,
}

/// A number or a symbol: the dimension of a space, or the trace of the unit matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Size {
    Number(i32),
    Symbol(SymbolId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Dimension {
    /// Indices of size zero are never summed.
    pub size: Size,
    /// A symbol that stands for the size minus four in traces.
    pub minus_four: Option<SymbolId>,
}

impl Dimension {
    pub const NONE: Self = Self { size: Size::Number(0), minus_four: None };
    pub const FOUR: Self = Self { size: Size::Number(4), minus_four: None };
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Index {
    pub name: Name,
    pub dimension: Dimension,
}

/// Listed in the order in which the functions of a pattern are tried.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub enum Symmetry {
    #[default]
    None,
    Cyclic,
    ReverseCyclic,
    Symmetric,
    Antisymmetric,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Function {
    pub name: Name,
    pub commutes: bool,
    pub is_tensor: bool,
    pub symmetry: Symmetry,
    /// The symmetry orders arguments from high to low.
    pub descending: bool,
    /// A term in which the function has another number of arguments vanishes.
    pub arity: Option<(u32, u32)>,
    pub weight: i32,
    pub reality: Reality,
    #[serde(skip)]
    pub table: Option<Arc<Table>>,
}

impl Function {
    pub fn new(name: Name, commutes: bool, is_tensor: bool) -> Self {
        Self {
            name,
            commutes,
            is_tensor,
            symmetry: Symmetry::None,
            descending: false,
            arity: None,
            weight: 0,
            reality: Reality::Real,
            table: None,
        }
    }
}

/// A variable with its properties, before it has a number.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Variable {
    Symbol(Symbol),
    Vector(Vector),
    Index(Index),
    Function(Function),
}

impl Variable {
    pub fn name(&self) -> &Name {
        match self {
            Self::Symbol(Symbol { name, .. })
            | Self::Vector(Vector { name, .. })
            | Self::Index(Index { name, .. })
            | Self::Function(Function { name, .. }) => name,
        }
    }

    pub fn renamed(&self, name: Name) -> Self {
        match self {
            Self::Symbol(symbol) => Self::Symbol(Symbol { name, ..*symbol }),
            Self::Vector(vector) => Self::Vector(Vector { name, ..*vector }),
            Self::Index(index) => Self::Index(Index { name, ..*index }),
            Self::Function(function) => Self::Function(Function { name, ..function.clone() }),
        }
    }
}

/// What becomes of a table element that has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unfilled {
    Stays,
    Error,
    Zero,
    One,
}

/// A function whose leading integer arguments select what it is replaced by.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    pub rank: usize,
    /// The inclusive range of each index. A sparse table has none.
    pub bounds: Option<Vec<(i32, i32)>>,
    /// An index outside the bounds is an error.
    pub checks_bounds: bool,
    pub unfilled: Unfilled,
    /// What the arguments after the indices must match, as a call of the table with those
    /// arguments alone. Elements refer to its wildcards.
    pub parameters: Option<Pattern>,
    /// In the order in which they were first filled.
    pub elements: IndexMap<Box<[i32]>, Expr, FxBuildHasher>,
    /// What `Apply` puts in the place of the stubs of a tablebase.
    pub fetched: FxHashMap<Box<[i32]>, Expr>,
}

/// A function whose two arguments are the numerator and the denominator of a term's coefficient.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PolyRatFun {
    pub function: FunctionId,
    /// Has its arguments the other way round.
    pub inverse: Option<FunctionId>,
    pub mode: RatioMode,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum RatioMode {
    Exact,
    /// One argument holds a series, of which a product keeps `depth` powers beyond the lowest.
    Expand {
        variable: SymbolId,
        depth: u32,
    },
    /// Only the lowest power of the symbol is kept.
    Divergence(SymbolId),
}

impl RatioMode {
    pub fn is_expanded(self) -> bool {
        matches!(self, Self::Expand { .. })
    }
}

/// Everything that holds beyond one module.
#[derive(Clone, Debug)]
pub struct Declarations {
    /// Indexed by id, the built-in ones included.
    pub symbols: Vec<Symbol>,
    pub vectors: Vec<Vector>,
    /// Indexed from [`IndexId::FIRST_DECLARED`].
    pub indices: Vec<Index>,
    /// Indexed by id, the built-in ones included.
    pub functions: Vec<Function>,
    pub expression_names: Vec<Name>,
    /// With the leading `$`.
    pub dollar_names: Vec<Name>,
    /// The variables that are names for a factor of another, such as `$a[2]` and `$a[$i]`.
    /// Factor 0 is the number of factors.
    pub dollar_factors: FxHashMap<DollarId, (DollarId, crate::SmallInteger)>,
    /// The dimension of dummy indices.
    pub default_dimension: Dimension,
    pub unit_trace: Size,
    /// The largest integer that can be an index.
    pub max_fixed_index: i32,
    /// The diagonal of `d_` for fixed indices, where it is not one.
    pub metric: FxHashMap<i32, i32>,
    /// Non-commuting functions that commute within each list. One listed twice commutes with itself.
    pub commuting_sets: Vec<Vec<FunctionId>>,
    /// The function that acts as the coefficient of terms.
    pub poly_fun: Option<FunctionId>,
    /// Set as well if that function is a PolyRatFun.
    pub poly_rat_fun: Option<PolyRatFun>,
    /// Some element of a table looks at its term, or draws a random number.
    pub has_observing_table: bool,
    /// What each `diagrams_` in the program is about. Its first argument is a position here.
    pub processes: Vec<crate::Process>,
    pub settings: Settings,
    pub translation: Option<crate::Translation>,
    /// Raised by every change that can take a stored term out of its normal form: new properties
    /// for an existing variable, the metric or the commuting sets.
    pub revision: u64,
    /// Raised by every change to the elements of a table.
    pub table_revision: u64,
    /// Raised for each new variable.
    pub additions: u64,
}

impl Default for Declarations {
    fn default() -> Self {
        let unused: Name = "".into();
        let mut symbols = vec![Symbol::named(unused.clone()); SymbolId::FIRST_DECLARED as usize];
        for &(id, name) in builtin::SYMBOLS {
            symbols[id.index()].name = name.into();
        }
        let mut functions =
            vec![Function::new(unused, true, false); FunctionId::FIRST_DECLARED as usize];
        for &(id, name, class) in builtin::FUNCTIONS {
            let commutes = matches!(class, Class::Commuting | Class::Tensor);
            let is_tensor = matches!(class, Class::Tensor | Class::NonCommutingTensor);
            functions[id.index()] = Function::new(name.into(), commutes, is_tensor);
        }
        functions[FunctionId::PAIR.index()] = Function::new("d_".into(), true, true);
        functions[FunctionId::EPSILON.index()].symmetry = Symmetry::Antisymmetric;
        Self {
            symbols,
            vectors: Vec::new(),
            indices: Vec::new(),
            functions,
            expression_names: Vec::new(),
            dollar_names: Vec::new(),
            dollar_factors: FxHashMap::default(),
            default_dimension: Dimension::FOUR,
            unit_trace: Size::Number(4),
            max_fixed_index: 128,
            metric: FxHashMap::default(),
            commuting_sets: Vec::new(),
            poly_fun: None,
            poly_rat_fun: None,
            has_observing_table: false,
            processes: Vec::new(),
            settings: Settings::default(),
            translation: None,
            revision: 0,
            table_revision: 0,
            additions: 0,
        }
    }
}

impl Declarations {
    /// The built-in variables with their names, which are in lower case.
    pub fn builtins() -> impl Iterator<Item = (Object, &'static str)> {
        let symbols = builtin::SYMBOLS.iter().map(|&(id, name)| (Object::Symbol(id), name));
        let functions =
            builtin::FUNCTIONS.iter().map(|&(id, name, _)| (Object::Function(id), name));
        symbols.chain(functions)
    }

    /// Gives a number its meaning, and any missing ones before it the same.
    pub fn set_variable(&mut self, object: Object, variable: Variable) {
        fn set<T: Clone>(list: &mut Vec<T>, at: usize, item: T) {
            list.resize(list.len().max(at + 1), item.clone());
            list[at] = item;
        }
        let number = match object {
            Object::Symbol(SymbolId(number))
            | Object::Vector(VectorId(number))
            | Object::Function(FunctionId(number)) => number,
            Object::Index(IndexId(number)) => number - IndexId::FIRST_DECLARED,
        } as usize;
        match variable {
            Variable::Symbol(new) => set(&mut self.symbols, number, new),
            Variable::Vector(new) => set(&mut self.vectors, number, new),
            Variable::Index(new) => set(&mut self.indices, number, new),
            Variable::Function(new) => set(&mut self.functions, number, new),
        }
        self.additions += 1;
    }

    /// `None` for an extra symbol or a wildcard.
    #[inline]
    pub fn symbol(&self, id: SymbolId) -> Option<&Symbol> {
        self.symbols.get(id.index())
    }

    pub fn vector(&self, id: VectorId) -> &Vector {
        &self.vectors[id.index()]
    }

    /// `None` for an index that was not declared, such as a dummy.
    #[inline]
    pub fn index(&self, id: IndexId) -> Option<&Index> {
        self.indices.get(id.0.checked_sub(IndexId::FIRST_DECLARED)? as usize)
    }

    /// A wildcard has the properties of the function whose name it bears.
    #[inline]
    pub fn function(&self, id: FunctionId) -> &Function {
        &self.functions[(id.0 & !FunctionId::FIRST_WILDCARD) as usize]
    }

    pub fn expression_name(&self, id: ExpressionId) -> &str {
        &self.expression_names[id.index()]
    }

    pub fn dollar_name(&self, id: DollarId) -> &str {
        &self.dollar_names[id.index()]
    }

    #[inline]
    pub fn dimension(&self, id: IndexId) -> Dimension {
        match self.index(id) {
            Some(index) => index.dimension,
            None if id.dummy_number().is_some() => self.default_dimension,
            None => Dimension::NONE,
        }
    }

    #[inline]
    pub fn is_summable(&self, id: IndexId) -> bool {
        id.dummy_number().is_some() || self.dimension(id).size != Size::Number(0)
    }

    /// Whether `left` and `right` may be exchanged although neither commutes in general.
    pub fn commute_in_a_set(&self, left: FunctionId, right: FunctionId) -> bool {
        self.commuting_sets.iter().any(|set| {
            if left == right {
                set.iter().filter(|&&member| member == left).count() > 1
            } else {
                set.contains(&left) && set.contains(&right)
            }
        })
    }
}
