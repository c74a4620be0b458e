//! Writes one term as the tokens between which lines may be broken.

use rformc_ir::term::{Arg, ArgKind, Call, Scalar, ScalarKind, Term, Terms};
use rformc_ir::{
    Declarations, FunctionId, FunctionPowers, IndexId, Language, Layout, Number, Object,
    PolyRatFun, RatioMode, SymbolId, Translation, VectorId,
};

use super::lines::Lines;
use super::style::Style;
use crate::order::compare_with_last;

pub(super) struct Printer<'a> {
    pub declarations: &'a Declarations,
    pub style: Style<'a>,
    pub lines: Lines,
    pub translation: Option<&'a Translation>,
}

/// How a term that is not in a function argument is laid out.
#[derive(Clone, Copy, Default)]
pub(super) struct Arrangement {
    pub layout: Layout,
    /// The function that is written after all other factors.
    pub last_function: Option<FunctionId>,
}

impl Arrangement {
    /// That of a term that has been through a sort.
    pub fn sorted(declarations: &Declarations) -> Self {
        Self { layout: Layout::Flowing, last_function: declarations.poly_fun }
    }
}

/// The progress within one term.
struct Product {
    layout: Layout,
    is_empty: bool,
}

impl<'a> Printer<'a> {
    pub fn new(declarations: &'a Declarations, style: Style<'a>) -> Self {
        let translation = declarations.translation.as_ref();
        Self { declarations, style, lines: Lines::new(&style), translation }
    }

    /// Writes a sum, which may be empty.
    pub fn sum(&mut self, terms: Terms<'_>, arrangement: Arrangement) {
        if terms.0.is_empty() {
            self.lines.token(b"0");
        }
        for (position, term) in terms.enumerate() {
            self.term(term, position == 0, arrangement);
        }
    }

    /// Writes an argument or the value of a `$`-variable. There FORM has the PolyRatFun at the end
    /// of each term that holds it, and orders the terms accordingly.
    pub fn inner_sum(&mut self, terms: Terms<'_>, arrangement: Arrangement) {
        let declarations = self.declarations;
        let is_held = |ratio: &PolyRatFun| {
            ratio.mode == RatioMode::Exact
                && terms.clone().flat_map(Term::calls).any(|call| call.id == ratio.function)
        };
        let Some(ratio) = declarations.poly_rat_fun.filter(is_held) else {
            return self.sum(terms, arrangement);
        };
        let mut terms: Vec<_> = terms.collect();
        terms.sort_by(|&a, &b| compare_with_last(a, b, ratio.function, declarations));
        let arrangement = Arrangement { last_function: Some(ratio.function), ..arrangement };
        for (position, term) in terms.into_iter().enumerate() {
            self.term(term, position == 0, arrangement);
        }
    }

    #[inline]
    pub fn sign(&mut self, is_negative: bool, is_first: bool) {
        match (is_negative, self.style.spaces) {
            (true, true) => self.lines.token(b" - "),
            (true, false) => self.lines.token(b"-"),
            _ if is_first => {}
            (false, true) => self.lines.token(b" + "),
            (false, false) => self.lines.token(b"+"),
        }
    }

    /// The first term of a sum goes without a plus sign.
    pub fn term(&mut self, term: Term<'_>, is_first: bool, arrangement: Arrangement) {
        self.sign(term.is_negative(), is_first);
        let mut product = Product { layout: arrangement.layout, is_empty: true };
        let coefficient = term.coefficient();
        let float = self.shown_float(term);
        if let Some(value) = &float {
            self.float(value);
            product.is_empty = false;
        } else if term.is_number() || !matches!(coefficient, Number::Small(1 | -1, 1)) {
            if matches!(product.layout, Layout::GroupPerLine | Layout::FactorPerLine) {
                self.next_factor_line();
            }
            self.coefficient(&coefficient);
            product.is_empty = false;
        }
        // Unless it is expanded, the PolyRatFun with one argument is an ordinary function.
        let exact = self.declarations.poly_rat_fun.filter(|ratio| !ratio.mode.is_expanded());
        let is_last = |call: &Call<'_>| {
            call.id == FunctionId::FLOAT
                || (Some(call.id) == arrangement.last_function
                    && exact.is_none_or(|ratio| ratio.function != call.id || call.args.len() != 1))
        };
        self.calls(term.calls().filter(|call| !is_last(call)), &mut product);
        self.scalars(term.scalars(), &mut product);
        if float.is_none() {
            self.calls(term.calls().filter(is_last), &mut product);
        }
    }

    fn next_factor_line(&mut self) {
        self.lines.next_term_line();
        self.lines.token(self.style.spaced("   ", " "));
    }

    #[inline]
    fn start_factor(&mut self, product: &mut Product, starts_group: bool) {
        match product.layout {
            Layout::GroupPerLine if starts_group => self.next_factor_line(),
            Layout::FactorPerLine => {
                self.next_factor_line();
                if product.is_empty {
                    self.lines.token(b" ");
                }
            }
            _ => {}
        }
        self.multiplication_sign(product);
    }

    #[inline]
    fn multiplication_sign(&mut self, product: &mut Product) {
        if !std::mem::take(&mut product.is_empty) {
            self.lines.token(self.times_sign());
        }
    }

    fn calls<'t>(&mut self, calls: impl Iterator<Item = Call<'t>>, product: &mut Product) {
        let mut calls = calls.peekable();
        while let Some(call) = calls.next() {
            let mut power = 1_u32;
            while calls.next_if(|next| *next == call && self.forms_powers(call.id)).is_some() {
                power += 1;
            }
            self.call_to_power(call, power, product);
        }
    }

    fn forms_powers(&self, id: FunctionId) -> bool {
        let function = self.declarations.function(id);
        !function.is_tensor
            && match self.style.format.function_powers {
                FunctionPowers::None => false,
                FunctionPowers::Commuting => function.commutes,
                FunctionPowers::All => true,
            }
    }

    fn call_to_power(&mut self, call: Call<'_>, power: u32, product: &mut Product) {
        if product.layout == Layout::GroupPerLine {
            self.next_factor_line();
        }
        let uses_pow = power > 1 && self.style.is_c();
        if uses_pow {
            self.multiplication_sign(product);
            self.lines.token(b"pow(");
            product.is_empty = true;
        }
        match call.id {
            FunctionId::DENOMINATOR => {
                let is_first = std::mem::take(&mut product.is_empty);
                self.lines.token(if is_first { b"1/(" } else { b"/(" });
                for (number, arg) in call.args.iter().enumerate() {
                    if number > 0 {
                        self.lines.token(b")/(");
                    }
                    self.arguments(std::slice::from_ref(arg));
                }
                self.lines.token(b")");
            }
            FunctionId::POWER => {
                self.multiplication_sign(product);
                self.call(call);
            }
            _ => {
                self.start_factor(product, false);
                self.call(call);
            }
        }
        if power > 1 {
            self.lines.token(if uses_pow { b"," } else { self.power_sign() });
            self.lines.token(itoa::Buffer::new().format(power).as_bytes());
        }
        if uses_pow {
            self.lines.token(b")");
        }
    }

    pub fn call(&mut self, call: Call<'_>) {
        if self.translate_call(call) {
            return;
        }
        match (call.id, call.args) {
            (FunctionId::POWER, &[base, exponent]) => {
                let operator = [b")", self.power_sign(), b"("].concat();
                let (open, between): (&[u8], &[u8]) =
                    if self.style.is_c() { (b"pow(", b",") } else { (b"(", &operator) };
                self.lines.token(open);
                self.argument(base);
                self.lines.token(between);
                self.argument(exponent);
                self.lines.token(b")");
            }
            (FunctionId::GAMMA, &[line]) => {
                self.lines.token(b"gi_(");
                self.argument(line);
                self.lines.token(b")");
            }
            (id, []) => self.argument(Arg::function(id)),
            (id, args) => {
                let [open, close] = self.style.argument_brackets();
                let start = self.lines.start_token();
                if id != FunctionId::DUM {
                    self.push_short_argument(Arg::function(id));
                }
                self.lines.push(&[open]);
                self.lines.end_token(start);
                let translation = self.translation;
                self.translation = translation.filter(|translation| translation.in_arguments);
                self.arguments(args);
                self.translation = translation;
                self.lines.token(&[close]);
            }
        }
    }

    pub fn arguments(&mut self, args: &[Arg]) {
        for (position, &arg) in args.iter().enumerate() {
            if position > 0 {
                self.lines.token(b",");
            }
            self.argument(arg);
        }
    }

    #[inline]
    pub fn argument(&mut self, arg: Arg) {
        match arg.composite() {
            Some(inner) => self.inner_sum(inner.terms(), Arrangement::default()),
            None => {
                let start = self.lines.start_token();
                self.push_short_argument(arg);
                self.lines.end_token(start);
            }
        }
    }

    fn scalars(&mut self, scalars: &[Scalar], product: &mut Product) {
        let mut group = None;
        for scalar in scalars {
            let kind = scalar.kind();
            let own_group = Some(std::mem::discriminant(&kind));
            self.start_factor(product, group != own_group);
            group = own_group;
            self.scalar(kind);
        }
    }

    #[inline]
    pub fn scalar(&mut self, kind: ScalarKind) {
        let start = match kind {
            ScalarKind::Symbol(id, power) => {
                if power == 2 && matches!(self.style.language, Language::C2) {
                    self.lines.token(b"POW2(");
                    let start = self.lines.start_token();
                    self.push_symbol(id);
                    self.lines.push(b")");
                    start
                } else {
                    let start = self.start_power(power);
                    self.push_symbol(id);
                    self.push_power(power);
                    start
                }
            }
            ScalarKind::Dot(left, right, power) => {
                let in_parentheses = self.style.is_mathematica();
                if in_parentheses {
                    self.lines.token(b"(");
                }
                let start = self.start_power(power);
                self.push_vector(left);
                self.lines.push(&[self.style.dot()]);
                self.push_vector(right);
                if in_parentheses {
                    self.lines.push(b")");
                }
                self.push_power(power);
                start
            }
            ScalarKind::Component(vector, slot) => {
                let [open, close] = self.style.argument_brackets();
                let start = self.lines.start_token();
                self.push_vector(vector);
                self.lines.push(&[open]);
                self.push_short_argument(slot);
                self.lines.push(&[close]);
                start
            }
            ScalarKind::Delta(left, right) => {
                let start = self.lines.start_token();
                self.lines.push(b"d_(");
                self.push_short_argument(left);
                self.lines.push(b",");
                self.push_short_argument(right);
                self.lines.push(b")");
                start
            }
            ScalarKind::Loose(slot) => return self.argument(slot),
        };
        self.lines.end_token(start);
    }

    /// Starts the token that holds the base and the exponent.
    #[inline]
    fn start_power(&mut self, power: i32) -> usize {
        if power != 1 && self.style.is_c() {
            self.lines.token(b"pow(");
        }
        self.lines.start_token()
    }

    #[inline]
    fn push_power(&mut self, power: i32) {
        match self.style.language {
            _ if power == 1 => {}
            Language::Normal => {
                self.lines.push(self.power_sign());
                self.lines.push_integer(power);
            }
            Language::C | Language::C2 => self.push_enclosed(b",", power, b")"),
            _ if power < 0 => {
                self.lines.push(self.power_sign());
                self.push_enclosed(b"(", power, b")");
            }
            _ => self.push_enclosed(self.power_sign(), power, b""),
        }
    }

    fn push_enclosed(&mut self, before: &[u8], value: impl itoa::Integer, after: &[u8]) {
        self.lines.push(before);
        self.lines.push_integer(value);
        self.lines.push(after);
    }

    fn push_short_argument(&mut self, arg: Arg) {
        match arg.kind() {
            ArgKind::Integer(value) => self.lines.push_integer(value),
            ArgKind::Symbol(id) => self.push_symbol(id),
            ArgKind::Vector(id) => self.push_vector(id),
            ArgKind::MinusVector(id) => {
                self.lines.push(b"-");
                self.push_vector(id);
            }
            ArgKind::Index(id) => self.push_index(id),
            ArgKind::Function(id) => {
                self.push_name(Object::Function(id), &self.declarations.function(id).name);
            }
            ArgKind::Field(_) | ArgKind::Composite(_) => self.lines.push(b"?"),
        }
    }

    #[inline]
    pub fn push_symbol(&mut self, id: SymbolId) {
        match (self.declarations.symbol(id), id.extra_number()) {
            (Some(symbol), _) => self.push_name(Object::Symbol(id), &symbol.name),
            (None, Some(number)) if self.translate_extra_symbol(number) => {}
            (None, Some(number)) => {
                let format = self.style.format;
                self.lines.push(format.extra_symbol_name.as_bytes());
                match (format.extra_symbols_as_array, self.style.is_c()) {
                    (false, _) => self.push_enclosed(b"", number, b"_"),
                    (true, false) => self.push_enclosed(b"(", number, b")"),
                    (true, true) => self.push_enclosed(b"[", number, b"]"),
                }
            }
            (None, None) => self.lines.push(b"?"),
        }
    }

    #[inline]
    fn push_vector(&mut self, id: VectorId) {
        self.push_name(Object::Vector(id), &self.declarations.vector(id).name);
    }

    fn push_index(&mut self, id: IndexId) {
        match (self.declarations.index(id), id.dummy_number(), id) {
            (Some(index), ..) => self.push_name(Object::Index(id), &index.name),
            (_, Some(number), _) => self.push_enclosed(b"N", number, b"_?"),
            (.., IndexId::GAMMA5) => self.lines.push(b"5_"),
            (.., IndexId::GAMMA6) => self.lines.push(b"6_"),
            (.., IndexId::GAMMA7) => self.lines.push(b"7_"),
            _ => self.lines.push(b"?"),
        }
    }
}
