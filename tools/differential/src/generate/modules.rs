//! Whole programs: their expressions, sort orders, brackets and modules.

use super::{Generator, THEMES, flaws};

impl Generator {
    pub(super) fn program(&mut self) {
        self.theme = THEMES[self.random.usize(..THEMES.len())];
        self.uses_dollars = self.chance(20);
        match self.percent() {
            ..28 => self.rule_group(),
            28..34 => self.count_matches(),
            34..38 => {}
            38..43 if !self.uses_dollars => self.contractions(),
            43..47 if !self.uses_dollars => self.traces(),
            47..52 if !self.uses_dollars => self.builtins(),
            52..62 => self.operations(),
            62..67 if !self.uses_dollars => self.products(),
            38..86 => self.statements(),
            _ => self.modules(),
        }
        if self.uses_dollars {
            self.line("Multiply U*G($n,$s,$any);");
        }
        if self.uses_dollars && self.chance(30) {
            self.line("Print \"%t\";");
        }
        if self.chance(15) {
            self.bracket();
        }
        self.line("Print;");
        self.line(".sort");

        let statements = std::mem::take(&mut self.lines);
        if self.chance(30) {
            let order = self.pick("highfirst powerfirst");
            self.line(format!("On {order};"));
        }
        if self.uses_dollars {
            self.line("#$n = 1; #$s = z; #$any = y; #$count = 0;");
        }
        if statements.iter().any(|line| line.replace("Keep", "").contains('K')) {
            self.line("Local K = x*f(b)+x*y-c;");
            self.line("Bracket x;");
            self.line(".sort");
            self.line("Hide K;");
        }
        self.definition();
        if self.chance(80) && statements[0] != ".sort" {
            self.line(".sort");
        }
        self.lines.extend(statements);
    }

    fn definition(&mut self) {
        let mut bait = std::mem::take(&mut self.bait);
        self.random.shuffle(&mut bait);
        bait.truncate(7);
        let count = if bait.is_empty() { 10 } else { bait.len() + 2 };
        let sum = self.sum(count, |this| match (bait.pop(), this.percent()) {
            (Some(bait), ..25) => bait,
            (Some(bait), 25..55) => format!("{bait}*{}", this.term(2)),
            (Some(bait), 55..80) => format!("{}*{bait}", this.term(2)),
            (Some(bait), _) => format!("{}*{bait}*{}", this.term(1), this.factor()),
            (None, ..5) => this.coefficient(),
            (None, 5..20) => format!("{}*{}", this.parenthesis(), this.term(2)),
            (None, 20..25) => match this.term(4) {
                term if flaws::upsets_replace(&term) => term,
                term => format!("{term}*{}", this.replacement()),
            },
            (None, _) => this.term(4),
        });
        self.line(format!("Local E = {sum};"));
    }

    fn statements(&mut self) {
        for _ in 0..self.random.usize(1..=3) {
            self.statement();
        }
    }

    fn count_matches(&mut self) {
        let quantity = self.match_condition();
        for count in 1..=2 {
            self.line(format!("if ({quantity} >= {count}) Multiply R({count});"));
        }
    }

    fn bracket(&mut self) {
        let keyword = self.pick("Bracket Bracket AntiBracket");
        let names = self.several(1..=3, ",", |this| this.pick("x x y z f f g A B t p q fs R"));
        self.line(format!("{keyword} {names};"));
    }

    /// Two modules, of which the second builds on how the first was sorted.
    fn modules(&mut self) {
        let roll = self.percent();
        if roll >= 75 {
            self.line(".sort");
            self.line("PolyFun acc;");
            self.has_poly_fun = true;
            let rule = self.pick("x=acc(x+1) y=acc(y)*acc(1-x) x=acc(1/2) f(a?)=acc(D)*g(a)");
            self.line(format!("id {rule};"));
        }
        self.statement();
        if roll < 60 {
            self.bracket();
        }
        self.line(".sort");
        match roll {
            ..25 => self.line("Keep Brackets;"),
            25..45 => self.line("Collect h;"),
            45..60 => {
                let outside = self.pick("x y x^2 1 f(1)");
                self.line(format!("Local H = E[{outside}]*(1+z);"));
            }
            60..75 => {
                let factor = self.term(2);
                self.line(format!("Local H = E*{factor}-E;"));
            }
            _ if self.chance(30) => self.line("PolyFun;"),
            _ => {}
        }
        self.statement();
    }
}
