//! Summed indices. None occurs more than twice in a term, where the convention means nothing.

use super::Generator;

/// Each has the same free indices on both sides.
const LINEAR_RULES: &str = "\
t(al?,be?)=d_(al,be) t(al?,be?)=d_(be,al)*x+p(al)*q(be) f(al?)=p(al)-q(al)*y \
f(al?,be?)=g(al)*t(be)+d_(al,be) t(al?)=r(al)*p.q ts(al?,be?)=d_(al,be)-p(al)*p(be)/p.p \
g(al?)=g_(1,al) g_(1,al?,al?)=D t(al?,?a)*f(al?)=u(?a) f(al?,be?)*g(be?)=h(al) \
g_(1,al?,be?)=2*d_(al,be)-A(be,al) e_(al?,be?)=p(al)*q(be)-p(be)*q(al) \
k?(al?)=t(k,al) d_(al?,be?)=f(al,be) p=q+r q=-p t(?a,k?,?b)=u(?a,k,?b)";

impl Generator {
    pub(super) fn contractions(&mut self) {
        for _ in 0..7 {
            let term = self.contracted_term();
            self.bait.push(term);
        }
        for _ in 0..self.random.usize(0..=4) {
            let statement = match self.percent() {
                ..65 => format!("id {};", self.pick(LINEAR_RULES)),
                65..85 => format!("Sum {};", self.pick("i1,i2 i2,i1 i1 i2 i1,1,2")),
                _ => ".sort".to_owned(),
            };
            self.line(statement);
        }
    }

    fn contracted_term(&mut self) -> String {
        // The two that may be summed over occur in pairs.
        let mut slots: Vec<_> =
            "i1 i1 i2 i2".split(' ').take(2 * self.random.usize(1..=2)).collect();
        slots.extend("i3 i3 i4 i4 p q 1".split(' ').filter(|_| self.random.bool()));
        self.random.shuffle(&mut slots);
        let mut factors = Vec::new();
        while let Some(first) = slots.pop() {
            let second = if self.chance(55) { slots.pop() } else { None };
            factors.push(match second {
                Some(second) => {
                    let name = self.pick("d_( d_( d_( t( t( f( ts( fa( e_( A( g_(1,");
                    format!("{name}{first},{second})")
                }
                None => format!("{}{first})", self.pick("p( p( q( f( g( t( g_(1,")),
            });
        }
        factors.join("*")
    }
}
