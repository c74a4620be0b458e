//! Traces of gamma matrices and products of `e_`, in four dimensions or all in `D`.

use super::Generator;

impl Generator {
    pub(super) fn traces(&mut self) {
        let statement = self.pick(
            "Trace4,1; Trace4,1; Trace4,1;Trace4,2; Trace4,nocontract,2; Trace4,notrick,1; \
             Trace4,1;Contract; Tracen,1; Tracen,1;Tracen,2; Chisholm,1; Contract; Contract,0;",
        );
        for _ in 0..5 {
            let term = match statement.starts_with("Contract") {
                true => self.epsilons(),
                false => self.spin_lines(statement.starts_with("Tracen")),
            };
            self.bait.push(term);
        }
        self.line(statement);
    }

    /// `count` slots in which no summed index occurs more than twice.
    fn slots_for(&mut self, count: usize, summed: &str) -> Vec<String> {
        let mut slots: Vec<_> = summed.split(' ').take(count).map(String::from).collect();
        slots.truncate(self.random.usize(..=slots.len()));
        while slots.len() < count {
            slots.push(self.pick("p p q q r k l v"));
        }
        self.random.shuffle(&mut slots);
        slots
    }

    fn spin_lines(&mut self, any_dimension: bool) -> String {
        let lengths = [2 * self.random.usize(1..=3), 2 * self.random.usize(0..=2)];
        let summed = if any_dimension { "i4 i4 i1 i1" } else { "i1 i1 i2 i2 i3 i3" };
        let mut slots = self.slots_for(lengths[0] + lengths[1], summed);
        let mut factors = Vec::new();
        for (line, length) in (1..).zip(lengths).filter(|&(_, length)| length > 0) {
            let mut matrices = slots.split_off(slots.len() - length);
            if !any_dimension && self.chance(35) {
                matrices.insert(self.random.usize(..=length), self.pick("5_ 5_ 6_ 7_"));
            }
            factors.push(format!("g_({line},{})", matrices.join(",")));
        }
        factors.join("*")
    }

    fn epsilons(&mut self) -> String {
        let (rank, count) = (self.random.usize(2..=4), self.random.usize(2..=3));
        let slots = self.slots_for(rank * count, "i1 i1 i2 i2 i3 i3");
        let factors: Vec<_> =
            slots.chunks(rank).map(|some| format!("e_({})", some.join(","))).collect();
        factors.join("*")
    }
}
