//! The weights of `count` in a condition and of the function `count_`.

use rformc_ir::{CountWeight, Counted, Object, VectorId};

use crate::syntax::{Parsed, Parser};

impl Parser<'_> {
    /// Reads pairs of a variable and its weight, in parentheses.
    pub fn count_weights(&mut self) -> Parsed<Vec<CountWeight>> {
        self.parenthesised(|parser| {
            let counted = parser.counted()?;
            if !parser.eat(b',') {
                return Err(parser.unexpected("`,` and a weight"));
            }
            Ok(CountWeight { counted, weight: parser.integer()? })
        })
    }

    fn counted(&mut self) -> Parsed<Counted> {
        if self.peek() == b'$' {
            return self.dollar().map(Counted::Dollar);
        }
        let start = self.position;
        match self.object()? {
            Object::Symbol(id) => Ok(Counted::Symbol(id)),
            Object::Function(id) => Ok(Counted::Function(id)),
            Object::Vector(id) if self.eat(b'.') => Ok(Counted::Dot(id, self.vector()?)),
            Object::Vector(id) => self.counted_vector(id),
            Object::Index(_) => Err(self.fault_since(start, "an index cannot be counted")),
        }
    }

    fn counted_vector(&mut self, id: VectorId) -> Parsed<Counted> {
        let everywhere = !self.eat(b'+');
        let (mut in_components, mut in_dots, mut in_tensors) = (everywhere, everywhere, everywhere);
        let mut in_functions = Vec::new();
        while !everywhere && !matches!(self.peek(), b',' | b')') {
            if self.eat(b'?') {
                in_functions.append(&mut self.functions()?);
                continue;
            }
            match self.peek().to_ascii_lowercase() {
                b'v' => in_components = true,
                b'd' => in_dots = true,
                b'f' => in_tensors = true,
                _ => return Err(self.unexpected("`v`, `d`, `f` or `?` with a set")),
            }
            self.position += 1;
        }
        Ok(Counted::Vector { id, in_components, in_dots, in_tensors, in_functions })
    }
}
