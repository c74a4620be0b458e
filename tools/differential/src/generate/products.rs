//! Products of many sums, as they come of Feynman rules, and their truncation.

use super::Generator;

const SCALARS: &str = "1 2 x y x*y 1/x w 1/w x^2 p.q f(x) A B dense(2) g_(1,p) g7_(1) g5_(1) \
g_(2,q) g6_(2) fac_(2) exp_(x+y,2)";
/// `@` and `#` are the two open indices.
const VECTORS: &str = "p(@) q(@) r(@) t(@) f(@) g_(1,@) g_(2,@) A(@) ta(@,p) d_(@,1)";
const MATRICES: &str = "d_(@,#) d_(#,@) d_(@,#) p(@)*q(#) q(@)*q(#) t(@,#) ts(#,@) g_(1,@,#) \
p(@)*g_(1,#) f(#)*r(@)";

impl Generator {
    pub(super) fn products(&mut self) {
        // As in a contraction, no index occurs more than twice.
        let mut slots: Vec<_> = "i1 i1 i2 i2 i3 i3".split(' ').collect();
        slots.extend(self.chance(20).then_some(["i4", "i4"]).into_iter().flatten());
        self.random.shuffle(&mut slots);
        slots.truncate(self.random.usize(..=slots.len()));
        // The first entries of each list have no functions.
        let variety = [3, 5, 99][self.random.usize(..3)];
        let mut sums = Vec::new();
        while !slots.is_empty() || sums.len() < 4 {
            let own = slots.split_off(slots.len().saturating_sub(self.random.usize(..=2)));
            sums.push(self.several(1..=3, "+", |generator| generator.member(&own, variety)));
            if sums.len() == 6 {
                break;
            }
        }
        let numbered = sums.iter().zip(1..);
        match self.percent() {
            ..40 => self.bait.push(format!("({})", sums.join(")*("))),
            40..60 => sums.iter().for_each(|sum| self.line(format!("Multiply {sum};"))),
            _ => {
                let marks: Vec<_> = numbered.clone().map(|(_, n)| format!("X({n})")).collect();
                self.bait.push(marks.join("*"));
                for (sum, number) in numbered {
                    let keyword = if number == 1 { "id" } else { "also" };
                    self.line(format!("{keyword} X({number}) = {sum};"));
                }
            }
        }
        if self.chance(40) {
            let test = self.pick("x,1)>1 x,1,y,1)>=2 w,1)<0 p.q,1,x,-1)<=-1 D,1)>0");
            self.line(format!("if (count({test}) Discard;"));
        }
    }

    fn member(&mut self, indices: &[&str], variety: usize) -> String {
        let mut choose = |list: &'static str, most: usize| {
            let choices: Vec<_> = list.split(' ').take(most).collect();
            choices[self.random.usize(..choices.len())]
        };
        let scalar = choose(SCALARS, 3 * variety);
        match *indices {
            [only] => format!("{scalar}*{}", choose(VECTORS, variety).replace('@', only)),
            [first, second] => {
                let matrix = choose(MATRICES, variety).replace('@', first).replace('#', second);
                format!("{scalar}*{matrix}")
            }
            _ => scalar.to_owned(),
        }
    }
}
