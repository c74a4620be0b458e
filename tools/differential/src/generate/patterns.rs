//! Left-hand sides.

use super::wildcards::Kind;
use super::{Generator, Theme, call, flaws};

impl Generator {
    /// Makes a pattern, the one whose wildcards are now in force, and bait for it.
    pub(super) fn pattern(&mut self, only_functions: bool) -> String {
        let marked = loop {
            self.wildcards.clear();
            self.captured.clear();
            let count = if self.chance(80) { 1..=2 } else { 3..=3 };
            let marked = self.several(count, "*", |this| this.pattern_factor(only_functions));
            if flaws::is_valid(&plain(&marked)) && !flaws::upsets_form(&plain(&marked)) {
                break marked;
            }
        };
        for _ in 0..3 {
            let count = if self.chance(65) { 1..=1 } else { 2..=2 };
            let instances = self.several(count, "*", |this| this.instance(&marked));
            self.bait.push(instances);
        }
        plain(&marked)
    }

    fn pattern_factor(&mut self, only_functions: bool) -> String {
        match self.next_theme() {
            Theme::Scalars if !only_functions => self.power_pattern(),
            Theme::Vectors if !only_functions => match self.percent() {
                ..30 => format!("{}({})", self.vector_pattern(), self.index_pattern()),
                30..55 => format!("d_({},{})", self.index_pattern(), self.index_pattern()),
                55..70 => self.function_pattern("f g", 0),
                _ => {
                    let base = self.dot_pattern();
                    self.exponent_pattern(base)
                }
            },
            Theme::Symmetries => self.function_pattern("fs fa fc fr", 1),
            Theme::Tensors => self.tensor_pattern(),
            Theme::NonCommuting => self.function_pattern("A A B B C", 1),
            Theme::Gammas => self.gamma_pattern(),
            _ if !self.in_argument && !only_functions && self.chance(4) => {
                let value = self.wildcard(Kind::Scalar);
                self.pick("denom_(#) exp_(D,#) exp_(#,D)").replace('#', &value)
            }
            _ => self.function_pattern("f f g h", 2),
        }
    }

    fn vector_pattern(&mut self) -> String {
        if self.chance(65) { self.wildcard(Kind::Vector) } else { self.pick("p q r") }
    }

    fn index_pattern(&mut self) -> String {
        if self.chance(75) { self.wildcard(Kind::Index) } else { self.pick("mu nu ro") }
    }

    fn slot_pattern(&mut self) -> String {
        if self.chance(30) { self.vector_pattern() } else { self.index_pattern() }
    }

    fn dot_pattern(&mut self) -> String {
        format!("{}.{}", self.vector_pattern(), self.vector_pattern())
    }

    fn exponent_pattern(&mut self, base: String) -> String {
        match self.percent() {
            ..45 => base,
            45..70 => format!("{base}^{}", self.pick("2 2 3 -1 -2")),
            70..95 => format!("{base}^{}", self.wildcard(Kind::Power)),
            _ => format!("{base}^-{}", self.wildcard(Kind::Power)),
        }
    }

    fn power_pattern(&mut self) -> String {
        let base = match self.percent() {
            ..30 if !self.in_loop => self.wildcard(Kind::Base),
            30..50 => self.dot_pattern(),
            _ => self.pick("x y z"),
        };
        self.exponent_pattern(base)
    }

    fn argument_pattern(&mut self, depth: u32) -> String {
        let odds = if matches!(self.theme, Theme::Vectors | Theme::Tensors) { 60 } else { 15 };
        if self.chance(odds) {
            let is_negated = self.chance(6);
            return if is_negated {
                format!("-{}", self.vector_pattern())
            } else {
                self.slot_pattern()
            };
        }
        match self.percent() {
            ..50 => self.wildcard(Kind::Scalar),
            50..57 => self.wildcard(Kind::Power),
            57..60 => self.wildcard(Kind::Function),
            60..72 if depth > 0 => self.function_pattern("f g g fs fa fc", depth - 1),
            72..78 if depth > 0 => {
                let factors = self.several(1..=2, "*", Self::power_pattern);
                format!("{}{factors}", self.pick("+ + + + - 2*"))
            }
            78..80 if depth > 0 => {
                format!("{}*{}", self.power_pattern(), self.function_pattern("g h", 0))
            }
            80..82 if depth > 0 => format!("{}({})", self.vector_pattern(), self.index_pattern()),
            _ => self.pick("0 1 1 2 2 -1 x x y y 1/2 x+y g(x)"),
        }
    }

    fn function_pattern(&mut self, names: &str, depth: u32) -> String {
        let is_open = self.chance(20);
        let name = if is_open { self.wildcard(Kind::Function) } else { self.pick(names) };
        // FORM stops when a field meets a symmetric function.
        let takes_fields = match &*name {
            "fs" | "fa" => false,
            _ => !is_open || ["?functions", "?plain", "?{f,"].iter().any(|set| name.contains(set)),
        };
        let odds = if takes_fields && self.chance(45) { 45 } else { 0 };
        let count = if self.chance(60) { 1..=2 } else { 0..=4 };
        let arguments = self.several(count, ",", |this| match this.chance(odds) {
            true => this.wildcard(Kind::Field),
            false => this.argument_pattern(depth),
        });
        call(&name, &arguments)
    }

    fn tensor_pattern(&mut self) -> String {
        let name = match self.chance(12) {
            true => self.wildcard(Kind::Tensor),
            false => self.pick("t t u ts ta tc tr e_"),
        };
        let takes_fields = !matches!(&*name, "ts" | "ta" | "e_");
        let odds = if takes_fields && self.chance(45) { 45 } else { 0 };
        let slots = self.several(1..=4, ",", |this| match this.chance(odds) {
            true => this.wildcard(Kind::Slots),
            false => this.slot_pattern(),
        });
        call(&name, &slots)
    }

    fn gamma_pattern(&mut self) -> String {
        let line = self.pick("1 1 1 2");
        match self.percent() {
            ..90 => format!("g_({line},{})", self.several(1..=3, ",", Self::slot_pattern)),
            _ => format!("{}({line})", self.pick("gi_ g5_ g6_")),
        }
    }
}

fn plain(marked: &str) -> String {
    marked.replace(['«', '»'], "")
}
