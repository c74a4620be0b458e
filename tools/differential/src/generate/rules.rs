//! Substitutions: `id` with its options, `also`, and their right-hand sides.

use super::wildcards::Kind;
use super::{Generator, Theme, call, flaws};

impl Generator {
    /// An `id`, and now and then an `also` or a jump.
    pub(super) fn rule_group(&mut self) {
        // The terms that replace a vector come in another order than FORM's.
        if !self.uses_dollars && self.chance(if self.theme == Theme::Vectors { 20 } else { 3 }) {
            return self.vector_rules();
        }
        let jumps = self.depth == 0 && self.chance(6);
        self.labels += usize::from(jumps);
        let label = self.labels;
        let jump = format!("{}->{label},", self.pick("ifmatch ifnomatch"));
        let allows_also = self.rule("id", if jumps { &jump } else { "" });
        while allows_also && self.chance(18) {
            self.rule("also", "");
        }
        if jumps {
            self.line("Multiply 7;");
            self.line(format!("Label {label};"));
        }
    }

    /// Returns whether an `also` may follow.
    fn rule(&mut self, keyword: &str, jump: &str) -> bool {
        let option = match self.percent() {
            ..55 => "",
            55..72 => "once,",
            72..78 => "only,",
            78..84 => "many,",
            // With `select`, FORM does not jump.
            84..88 if jump.is_empty() => "select,symbols,",
            88..90 if jump.is_empty() => "select,{p,q},",
            90..96 if keyword == "id" && jump.is_empty() && !self.in_loop => "all,",
            _ if self.theme == Theme::NonCommuting => "disorder,",
            _ => "",
        };
        let pattern = loop {
            let pattern = self.pattern(option == "all," || option == "disorder,");
            if keyword == "id" || !flaws::upsets_also(&pattern) {
                break pattern;
            }
        };
        let option = if option == "all," && flaws::upsets_all(&pattern) { "once," } else { option };
        let option =
            if flaws::may_match_for_ever(&pattern) && option != "only," { "once," } else { option };
        let right = loop {
            let right = self.right_side();
            if !self.uses_dollars || !has_adjacent_powers(&right) {
                break right;
            }
        };
        // Where a sum replaces several matches, FORM generates more terms before it adds them.
        let has_sum = right[1..].contains(['+', '-', 'K', '$'])
            || right.contains("dense")
            || right.contains("sparse")
            || right.contains("sum_");
        let is_repeated = matches!(option, "" | "many," | "disorder,");
        let option = if self.uses_dollars && has_sum && is_repeated { "once," } else { option };
        self.wildcards.clear();
        self.line(format!("{keyword} {jump}{option}{pattern} = {right};"));
        option != "all,"
    }

    fn vector_rules(&mut self) {
        for keyword in ["id", "also"].into_iter().take(self.random.usize(1..=2)) {
            let left = self.pick("p p q r");
            let right = match self.percent() {
                ..80 => self.vector_argument(),
                _ => self.pick("0 x*q p.q*r r+f(x)*p"),
            };
            self.line(format!("{keyword} {left} = {right};"));
        }
        self.bait.extend(["p.q*t(p,mu)", "p.p^2*q(nu)*f(p)", "e_(p,q,r)/p.r"].map(String::from));
    }

    /// A function that shows what every wildcard was, and where the match was.
    pub(super) fn record(&mut self) -> String {
        let shown = self.wildcards.iter().map(|wildcard| match wildcard.kind {
            Kind::Field | Kind::Slots => format!("R({})", wildcard.name),
            _ => wildcard.name.clone(),
        });
        let arguments = shown.collect::<Vec<_>>().join(",");
        let is_ordered = matches!(self.theme, Theme::NonCommuting | Theme::Gammas);
        let shows_place = !self.in_argument && self.chance(if is_ordered { 70 } else { 10 });
        call(if shows_place { "N" } else { "R" }, &arguments)
    }

    /// Puts a value where it has to be looked at again.
    fn use_of(&mut self, value: &str) -> String {
        let uses = match self.in_argument {
            true => "(#+1)*(#-y) g(#^2-#) g(g(2*#)+#) fs(#,x,1) fa(#,2) theta_(#)+2*delta_(#)",
            false => "1/(#+D) x^# (#+D)^-2 D^#*y A*#*B sparse(1,2,#) sum_(j,1,2,#^j*g(j))",
        };
        self.pick(uses).replace('#', value)
    }

    fn right_side(&mut self) -> String {
        match self.percent() {
            ..40 => self.record(),
            40..50 => format!("{}*{}", self.record(), self.term(2)),
            50..72 => self.term(3),
            72..75 if let Some(value) = self.bound(&[Kind::Scalar], 100) => self.use_of(&value),
            75..77 if !self.in_argument => {
                format!("{}*{}", self.term(1), self.pick("K K^2 K[x] h(K)"))
            }
            72..84 => self.sum(2, |this| this.term(2)),
            84..90 => format!("{}*{}", self.term(1), self.parenthesis()),
            90..92 => format!("{}*{}", self.record(), self.pick("replace_(x,y) replace_(p,-q)")),
            92..96 if self.uses_dollars => {
                format!("{}*{}", self.record(), self.pick("$s $n h($s) h($n,$any) x^$n"))
            }
            _ => self.pick("1 0 -1 1/2 x"),
        }
    }
}

/// FORM expands `a^2*a` as one power, and so generates fewer terms.
fn has_adjacent_powers(right: &str) -> bool {
    ["a", "b", "c", "n", "m"].iter().any(|name| {
        right.contains(&format!("{name}^2*{name}")) || right.contains(&format!("{name}*{name}^"))
    })
}
