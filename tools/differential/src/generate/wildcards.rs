//! Wildcards: their names and sets, and values that they are likely to accept.

use super::Generator;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A symbol that stands for an argument.
    Scalar,
    /// A symbol that stands for a symbol.
    Base,
    Power,
    /// A symbol that stands for a position in a set.
    Position,
    Vector,
    Index,
    Function,
    Tensor,
    /// An argument field in a function.
    Field,
    /// An argument field in a tensor.
    Slots,
}

#[derive(Clone)]
pub struct Wildcard {
    /// As it is written on a right-hand side.
    pub name: String,
    pub kind: Kind,
}

impl Kind {
    fn names(self) -> &'static str {
        match self {
            Self::Scalar | Self::Base => "a b c",
            Self::Power => "n m",
            Self::Position => "j",
            Self::Vector => "k l v",
            Self::Index => "al be ga",
            Self::Function => "F F G W X",
            Self::Tensor => "T U",
            Self::Field => "?a ?b ?c",
            Self::Slots => "?d ?e ?f",
        }
    }

    fn sets(self) -> &'static str {
        match self {
            Self::Scalar => {
                "int_ pos_ pos0_ neg_ neg0_ even_ odd_ number_ symbol_ {>0} {<2} {>=1,<=2} {1,2} \
                 {x,y} {x,1} !{0,x} !{1,} !symbols !int_ !number_ symbols numbers symbols[j] \
                 numbers[j] symbols?partners !{a?} !{b?}"
            }
            Self::Base => "symbols {x,y} !{x} !symbols symbols[j] symbol_ !{a?}",
            Self::Power => "pos_ pos0_ neg_ even_ odd_ int_ {>0} {>1} {<0} {1,2} !{0,} !{1,}",
            Self::Vector => "vectors {p,q} !{p} !vectors vectors[j] vectors?others vector_ {p,-q}",
            Self::Index => "indices {mu,nu} !{mu} indices[j] index_ fixed_ !fixed_ {1,mu}",
            Self::Function => "functions {f,g} !{f} functions[j] {f,A} {fs,fc}",
            Self::Tensor => "{t,u} !{t} {ts,ta}",
            Self::Position | Self::Field | Self::Slots => "",
        }
    }
}

impl Generator {
    /// With this chance, the name of a wildcard of one of these kinds, if the rule has one.
    pub(super) fn bound(&mut self, kinds: &[Kind], percent: u32) -> Option<String> {
        let fitting = self.wildcards.iter().filter(|wildcard| kinds.contains(&wildcard.kind));
        let names: Vec<_> = fitting.map(|wildcard| wildcard.name.clone()).collect();
        self.random.choice(names).filter(|_| self.chance(percent))
    }

    /// An occurrence in a pattern. Angle brackets enclose it, so that values can take its place.
    pub(super) fn wildcard(&mut self, kind: Kind) -> String {
        let mut name = self.pick(kind.names());
        let is_known = |this: &Self, name: &str| this.wildcards.iter().any(|w| w.name == name);
        let is_field = matches!(kind, Kind::Field | Kind::Slots);
        for _ in 0..if is_field { 4 } else { 1 } {
            if is_known(self, &name) {
                name = self.pick(kind.names());
            }
        }
        let is_new = !is_known(self, &name);
        let mut text = if is_field { name.clone() } else { format!("{name}?") };
        // The PolyFun must not be given other arguments.
        if is_new && kind == Kind::Function && (self.has_poly_fun || self.chance(50)) {
            text += "plainFunctions";
        } else if is_new && kind == Kind::Tensor && self.chance(40) {
            text += "plainTensors";
        } else if is_new && !is_field && self.chance(22) {
            let set = self.pick(kind.sets());
            let other = set.strip_prefix("!{").and_then(|rest| rest.strip_suffix("?}"));
            if other.is_none_or(|other| is_known(self, other)) {
                text += &set;
            }
            if set.ends_with("[j]") && !is_known(self, "j") {
                self.wildcards.push(Wildcard { name: "j".into(), kind: Kind::Position });
            }
        }
        if is_new && self.uses_dollars && !text.ends_with(']') && self.chance(30) {
            let variable = match kind {
                Kind::Scalar | Kind::Base => "$s",
                // FORM's `mod_` takes a sum for a number, and this wildcard can be an argument.
                Kind::Power if text.contains("_") => "$n",
                _ => "$any",
            };
            if !self.captured.contains(&variable) {
                self.captured.push(variable);
                text += variable;
            }
        }
        match self.wildcards.iter_mut().find(|wildcard| wildcard.name == name) {
            Some(known) if kind == Kind::Base => known.kind = kind,
            Some(_) => {}
            None => self.wildcards.push(Wildcard { name, kind }),
        }
        format!("«{text}»")
    }

    fn value(&mut self, kind: Kind) -> String {
        match kind {
            Kind::Scalar => self.scalar_argument(1),
            Kind::Base => self.symbol(),
            Kind::Power | Kind::Position => self.pick("1 1 2 2 3 0 (-1) (-2)"),
            Kind::Vector => self.vector(),
            Kind::Index => self.slot(),
            Kind::Function => self.pick("f f g g h A fc"),
            Kind::Tensor => self.pick("t t u ts ta tc"),
            Kind::Field => self.several(0..=3, ",", |this| this.argument(0)),
            Kind::Slots => self.several(0..=3, ",", Self::slot),
        }
    }

    /// The pattern with values for its wildcards. Now and then two occurrences of one disagree.
    pub(super) fn instance(&mut self, pattern: &str) -> String {
        let wildcards = std::mem::take(&mut self.wildcards);
        let values: Vec<_> = wildcards.iter().map(|wildcard| self.value(wildcard.kind)).collect();
        let mut pieces = pattern.split(['«', '»']);
        let mut text = pieces.next().unwrap_or_default().to_owned();
        while let (Some(occurrence), Some(after)) = (pieces.next(), pieces.next()) {
            let name_end = occurrence[1..].find(['?', '$']).map_or(occurrence.len(), |at| at + 1);
            let number = wildcards.iter().position(|w| w.name == occurrence[..name_end]);
            let number = number.expect("every occurrence has a wildcard");
            let kind = wildcards[number].kind;
            let is_whole_argument = text.ends_with(['(', ',']) && after.starts_with([')', ',']);
            let is_in_function = text.rsplit_once('(').is_some_and(|(before, _)| {
                before.ends_with(['f', 'g', 'h', 's', 'A', 'B']) && !before.ends_with("ts")
            });
            let value = match kind {
                Kind::Vector if is_whole_argument && is_in_function && self.chance(20) => {
                    self.pick("-p -q p+q")
                }
                _ if self.chance(8) => self.value(kind),
                _ => values[number].clone(),
            };
            let needs_parentheses = kind == Kind::Scalar && !is_whole_argument;
            text += &if needs_parentheses { format!("({value})") } else { value };
            text += after;
        }
        self.wildcards = wildcards;
        // Empty fields leave gaps.
        while text.contains(",,") {
            text = text.replace(",,", ",");
        }
        text.replace("(,", "(").replace(",)", ")").replace("()", "")
    }
}
