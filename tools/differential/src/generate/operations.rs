//! Statements that rearrange arguments and factors without a pattern, and terms for them to act on.

use super::{Generator, call};

/// Functions that get only integers here, since FORM garbles other arguments of a nested sum.
const NUMERIC: &str = "R R N";

const HOLDS_SUMS: &str =
    "occurs(f,g,h,fs,fa,fc,fr,A,B,C) || match(denom_(a?)) || match(exp_(a?,b?))";

impl Generator {
    pub(super) fn operations(&mut self) {
        for _ in 0..self.random.usize(1..=2) {
            let statement = match self.percent() {
                ..25 => self.transform(),
                25..40 => self.symmetrize(),
                40..65 => self.on_sums(),
                65..82 => self.on_words(),
                _ => self.on_factors(),
            };
            self.line(format!("{statement};"));
        }
    }

    /// Leaves bait: products of the function `name` with arguments from `make`.
    fn bait_calls(&mut self, name: &str, most: usize, make: fn(&mut Self) -> String) {
        for _ in 0..4 {
            let product = self
                .several(1..=most, "*", |this| call(name, &this.several(0..=6 / most, ",", make)));
            self.bait.push(product);
        }
    }

    fn any_argument(&mut self) -> String {
        self.argument(1)
    }

    fn letter(&mut self) -> String {
        self.pick("0 0 1 1 -1 2 -2 3")
    }

    fn transform(&mut self) -> String {
        let is_numeric = self.chance(40);
        let name = self.pick(if is_numeric { NUMERIC } else { "f f A" });
        self.bait_calls(&name, 1, if is_numeric { Self::letter } else { Self::any_argument });
        let step = |this: &mut Self, steps: &str| {
            let range = this.pick("(1,last) (1,last) (1,2) (2,3) (2,last) (3,1) (2,5) (1,1)");
            this.pick(steps).replace('#', &range)
        };
        // FORM garbles these in the company of other steps, a permutation that reaches past the
        // last argument, and a product with a zero in it.
        let steps = match self.percent() {
            ..10 => {
                let cycles = self.pick("(1,3) (1,2,3)(2,4) (4,1)");
                let reach = format!("match({name}(?a)) == match({name}(a?,b?,c?,m?,?a))");
                return format!("if ({reach}) Transform {name},permute{cycles}");
            }
            10..25 => step(self, "islyndon#=(2,3) tolyndon#=(1,c) islyndon>#=(1,0)"),
            25..32 => {
                let product = step(self, "mulargs#");
                return format!("if (match({name}(?a,0,?b))==0) Transform {name},{product}");
            }
            _ => self.several(1..=2, ",", |this| match is_numeric && this.chance(70) {
                true => step(this, "implode# explode# replace#=(0,1,1,0) addargs#"),
                false => step(
                    this,
                    "reverse# dedup# cycle#=+1 cycle#=-2 dropargs# selectargs# \
                     replace#=(x,y,1,z) replace#=(p,q,mu,nu) replace#=(xarg_,xarg_+1)",
                ),
            }),
        };
        // A range must not begin before the first argument.
        format!("if (match({name})==0) Transform {name},{steps}")
    }

    fn symmetrize(&mut self) -> String {
        let name = self.pick("f f A t");
        self.bait_calls(&name, 1, if name == "t" { Self::slot } else { Self::any_argument });
        let kind = self.pick("Symmetrize AntiSymmetrize CycleSymmetrize RCycleSymmetrize");
        let which =
            self.pick("# # #,1,3 #,2,3,4 #,3,1,2 #:3 #:4,1,2,4 #,(1,2),(3,4) #,(1,4),(3,2)");
        format!("{kind} {}", which.replace('#', &name))
    }

    /// Those that look at the terms of an argument.
    fn on_sums(&mut self) -> String {
        self.bait_calls("f", 2, |this| {
            let count = this.random.usize(1..=3);
            this.sum(count, |this| {
                let factor = this.pick("1 x x y x*y x^2 1/z g(x) p.q x*g(y)");
                format!("{}*{factor}", this.pick("1 1 1 2 6 1/2 2/3"))
            })
        });
        let action = self.pick(
            "SplitArg SplitArg,(x) SplitArg,((x)) SplitArg,(x*y) SplitArg,((g)) SplitFirstArg \
             SplitLastArg Normalize Normalize,(0) Normalize,^-1 Normalize,(x) MakeInteger \
             MakeInteger,^-1",
        );
        format!("{action},{}", self.pick("f f f,1 f,2,3 f,g"))
    }

    /// Those that take the arguments as the letters of a word.
    fn on_words(&mut self) -> String {
        let roll = self.percent();
        let name = self.pick(if roll < 45 { "f f A" } else { NUMERIC });
        let make: fn(&mut Self) -> String = match roll {
            ..45 => Self::any_argument,
            45..75 => Self::letter,
            _ => |this| this.pick("1 1 2 3 -1 -2"),
        };
        self.bait_calls(&name, 2, make);
        let statement = match roll {
            ..45 => self.pick("ChainIn,# ChainOut,# Shuffle,once,#"),
            45..75 => self.pick("ArgImplode,# ArgExplode,# ChainIn,#"),
            _ => self.pick("Stuffle,once,#+ Stuffle,once,#-"),
        };
        statement.replace('#', &name)
    }

    fn on_factors(&mut self) -> String {
        for _ in 0..3 {
            let product = self.several(1..=3, "*", |this| {
                this.pick("x y 1/x y^-2 x^2 z 1/(x+y) 1/g(x) p.q p.p^2 p(mu) t(p,nu) u(q,mu) f(p)")
            });
            self.bait.push(product);
        }
        // The terms of `Ratio` come in another order than FORM's.
        if !self.uses_dollars && self.chance(12) {
            return "Ratio,x,y,z".to_owned();
        }
        // FORM compares a copy whose inner sums are not sorted yet.
        if self.chance(20) {
            let pairs = self.pick("x,y,y,x p,q,q,p t,u");
            return format!("if ({HOLDS_SUMS}); else; TryReplace,{pairs}; endif");
        }
        self.pick(
            "DropCoefficient DropSymbols Denominators,h PutInside,h,x,f PutInside,h,p,t \
             AntiPutInside,h,x,A,B,C ToVector,u,r ToVector,t,p",
        )
    }
}
