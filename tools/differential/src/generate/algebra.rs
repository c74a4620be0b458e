//! Numbers, arguments, factors and sums. Where a rule has wildcards, they turn up in these.

use super::wildcards::Kind;
use super::{Generator, Theme, call};

impl Generator {
    pub(super) fn symbol(&mut self) -> String {
        self.bound(&[Kind::Base], 40).unwrap_or_else(|| self.pick("x x x y y y z z a w"))
    }

    pub(super) fn vector(&mut self) -> String {
        self.bound(&[Kind::Vector], 60).unwrap_or_else(|| self.pick("p p p q q q r r k"))
    }

    pub(super) fn index(&mut self) -> String {
        self.bound(&[Kind::Index], 60)
            .unwrap_or_else(|| self.pick("mu mu mu nu nu nu ro ro al 1 2"))
    }

    pub(super) fn slot(&mut self) -> String {
        if self.chance(40) { self.vector() } else { self.index() }
    }

    pub(super) fn integer(&mut self) -> String {
        self.pick("0 1 1 1 2 2 2 3 3 -1 -2")
    }

    pub(super) fn coefficient(&mut self) -> String {
        match self.percent() {
            ..85 => self.pick("2 3 5 1/2 2/3 7/4"),
            _ => self.pick(
                "1073741823 2147483649 4294967297 9223372036854775807 1/9223372036854775808 \
                 3037000500/3037000501 123456789012345678901234567890/7 5/18446744073709551629",
            ),
        }
    }

    fn power_of(&mut self, base: String) -> String {
        match self.percent() {
            ..55 => base,
            55..65 if let Some(power) = self.bound(&[Kind::Power], 100) => {
                format!("{base}^{power}")
            }
            _ => format!("{base}^{}", self.pick("2 2 2 3 4 -1 -1 -2")),
        }
    }

    pub(super) fn scalar_factor(&mut self) -> String {
        let base = match self.percent() {
            ..70 => self.symbol(),
            70..72 => "i_".to_owned(),
            _ => self.dot_product(),
        };
        self.power_of(base)
    }

    fn dot_product(&mut self) -> String {
        format!("{}.{}", self.vector(), self.vector())
    }

    pub(super) fn vector_argument(&mut self) -> String {
        match self.percent() {
            ..70 => self.vector(),
            70..82 => format!("-{}", self.vector()),
            82..94 => format!("{}{}{}", self.pick("p q"), self.pick("+ -"), self.pick("r v")),
            _ => format!("{}*{}+v", self.pick("2 x 1/2"), self.vector()),
        }
    }

    /// What a symbol wildcard can stand for.
    pub(super) fn scalar_argument(&mut self, depth: u32) -> String {
        if let Some(value) = self.bound(&[Kind::Scalar, Kind::Power, Kind::Position], 45) {
            return match self.percent() {
                ..65 => value,
                _ => format!("{value}{}", self.pick("+1 -1 *2 +x *y ^2")),
            };
        }
        match self.percent() {
            ..38 => self.integer(),
            38..72 => self.symbol(),
            72..76 => format!("{}{}", self.pick("- +"), self.coefficient()),
            76..79 => format!("-{}", self.symbol()),
            79..85 => self.several(1..=2, "*", Self::scalar_factor),
            // In a cyclic function, a bare name can make FORM miss a later match.
            85..87 if self.theme == Theme::Functions => self.pick("f g h"),
            _ if depth == 0 => self.symbol(),
            87..94 => self.function("f g fs fa", depth - 1),
            _ => self.sum(2, |this| match this.percent() {
                ..20 => this.pick("1 2 1/2"),
                20..80 => this.scalar_factor(),
                _ => this.function("f g", depth - 1),
            }),
        }
    }

    pub(super) fn argument(&mut self, depth: u32) -> String {
        let odds = if matches!(self.theme, Theme::Vectors | Theme::Tensors) { 35 } else { 10 };
        match self.percent() {
            roll if roll < odds => self.vector_argument(),
            roll if roll < 2 * odds => self.index(),
            _ => self.scalar_argument(depth),
        }
    }

    pub(super) fn function(&mut self, names: &str, depth: u32) -> String {
        let name = self.bound(&[Kind::Function], 30).unwrap_or_else(|| self.pick(names));
        let count = if self.chance(70) { 1..=2 } else { 0..=4 };
        let arguments = self.several(count, ",", |this| {
            this.bound(&[Kind::Field, Kind::Slots], 35).unwrap_or_else(|| this.argument(depth))
        });
        call(&name, &arguments)
    }

    fn tensor(&mut self) -> String {
        let name = self.bound(&[Kind::Tensor], 30);
        let name = name.unwrap_or_else(|| self.pick("t t u ts ta tc tr e_"));
        let slots = self.several(1..=4, ",", |this| {
            this.bound(&[Kind::Slots], 35).unwrap_or_else(|| this.slot())
        });
        call(&name, &slots)
    }

    fn gamma_string(&mut self) -> String {
        let line = self.pick("1 1 1 2");
        match self.percent() {
            ..85 => format!("g_({line},{})", self.several(1..=3, ",", Self::slot)),
            _ => format!("{}({line})", self.pick("gi_ g5_ g5_ g6_ g7_")),
        }
    }

    /// A denominator, a power that stays as it is, or a function that is worked out.
    fn special_factor(&mut self) -> String {
        match self.percent() {
            ..25 if !self.in_argument => {
                format!("({}+{}){}", self.symbol(), self.pick("1 D 2*D"), self.pick("^-1 ^-1 ^-2"))
            }
            25..32 if !self.in_argument => format!("1/{}", self.function("f g", 0)),
            32..45 if !self.in_argument => {
                format!("{}^{}", self.pick("x y 2"), self.pick("D (D+1)"))
            }
            45..60 => {
                let index = self.bound(&[Kind::Power, Kind::Position], 80);
                format!("dense({})", index.map_or(self.pick("0 1 2"), |n| format!("mod_({n},3)")))
            }
            60..75 => {
                format!("sparse({},{})", self.pick("0,1 1,1 1,2 2,2"), self.scalar_argument(0))
            }
            75..85 => format!("{}^2", self.function("f g", 0)),
            _ => format!("{}({})", self.pick("theta_ delta_ abs_ sign_"), self.pick("0 1 -2 x")),
        }
    }

    pub(super) fn factor(&mut self) -> String {
        if let Some(value) = self.bound(&[Kind::Scalar, Kind::Power, Kind::Position], 20) {
            return format!("{value}{}", if self.chance(20) { "^2" } else { "" });
        }
        if let Some(position) = self.bound(&[Kind::Position], 30) {
            return self
                .pick("partners[#] functions[#](x) t(others[#],indices[#])")
                .replace('#', &position);
        }
        if self.chance(6) {
            return self.special_factor();
        }
        match self.next_theme() {
            Theme::Scalars | Theme::Mixed => self.scalar_factor(),
            Theme::Functions => self.function("f f g h", 2),
            Theme::Symmetries => self.function("fs fa fc fr", 1),
            Theme::Tensors => self.tensor(),
            Theme::NonCommuting => self.function("A A B B C", 1),
            Theme::Gammas => self.gamma_string(),
            Theme::Vectors => match self.percent() {
                ..35 => format!("{}({})", self.vector(), self.index()),
                // Next to a `d_(mu,mu)` that stays, FORM leaves `d_(1,1)` as it is.
                35..60 => match (self.index(), self.index()) {
                    (first, second) if first == second => format!("p({first})"),
                    (first, second) => format!("d_({first},{second})"),
                },
                60..70 => self.tensor(),
                _ => {
                    let base = self.dot_product();
                    self.power_of(base)
                }
            },
        }
    }

    pub(super) fn term(&mut self, most_factors: usize) -> String {
        let factors = self.several(1..=most_factors, "*", Self::factor);
        if self.chance(25) { format!("{}*{factors}", self.coefficient()) } else { factors }
    }

    pub(super) fn sum(
        &mut self,
        count: usize,
        mut make: impl FnMut(&mut Self) -> String,
    ) -> String {
        let signed = |this: &mut Self| format!("{}{}", this.pick("+ + + -"), make(this));
        self.several(count..=count, "", signed).trim_start_matches('+').to_owned()
    }

    /// A short sum in parentheses, perhaps to a power.
    pub(super) fn parenthesis(&mut self) -> String {
        let sum =
            self.sum(2, |this| if this.chance(15) { this.coefficient() } else { this.term(1) });
        format!("({sum}){}", if self.chance(20) { "^2" } else { "" })
    }

    pub(super) fn replacement(&mut self) -> String {
        let pairs = self.several(1..=2, ",", |this| match this.percent() {
            ..30 => format!("{},{}", this.pick("x y z"), this.pick("x y z w 2 -1 1/2 -y y+1 z^2")),
            30..40 => "x,y,y,x".to_owned(),
            // The terms of a tensor with two sums in it come in another order than FORM's.
            40..65 if this.uses_dollars => this.pick("p,q q,-p r,2*p"),
            40..65 => format!("{},{}", this.pick("p q r"), this.vector_argument()),
            65..80 => format!("{},{}", this.pick("mu nu ro"), this.pick("mu nu ro ga 1 p")),
            _ => this.pick("f,g g,f f,fs g,fa fc,f A,B B,A t,u t,ts u,ta"),
        });
        format!("replace_({pairs})")
    }
}
