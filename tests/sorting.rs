//! Properties of the sorter, on sums from a seeded generator.

mod workshop;

use std::collections::BTreeMap;

use fastrand::Rng;
use workshop::Workshop;

const DECLARATIONS: &str = "Off statistics;
Symbols x, y, z; Vectors p, q; Indices mu, nu; CFunctions f, g; Functions A, B; CTensor t;";
const TINY_BUDGET: &str = "--memory=24K";

fn factor(rng: &mut Rng, depth: u32) -> String {
    let pick = |rng: &mut Rng, names: &[&'static str]| names[rng.usize(..names.len())];
    match rng.u32(..if depth == 0 { 2 } else { 4 }) {
        0 => format!("{}^{}", pick(rng, &["x", "y", "z", "p.q", "p.p"]), rng.i32(-2..4)),
        1 => pick(rng, &["p(1)", "q(2)", "t(p,q)", "t(1,p)", "A", "B", "f", "g(mu,-p)"]).into(),
        _ => {
            let arguments = (0..rng.u32(1..3)).map(|_| match rng.u32(..4) {
                0 => rng.i32(-300..300).to_string(),
                1 => format!("{}+{}", factor(rng, depth - 1), factor(rng, 0)),
                _ => factor(rng, depth - 1),
            });
            let arguments = arguments.collect::<Vec<_>>().join(",");
            format!("{}({arguments})", pick(rng, &["f", "g", "A", "B"]))
        }
    }
}

fn sum(rng: &mut Rng, terms: usize) -> String {
    let term = |_| format!("+{}/{}*{}\n", rng.u64(1..), rng.u32(1..9), factor(rng, 2));
    (0..terms).map(term).collect()
}

/// A sort in memory orders by keys, and a merge of runs compares terms. If they disagreed, equal
/// terms would stay apart.
#[test]
fn spilling_changes_neither_terms_nor_order() {
    let modes = [("low", ""), ("high", ""), ("power", ""), ("low", "Bracket f, x;")];
    for (seed, (order, bracket)) in (0..).zip(modes) {
        let rng = &mut Rng::with_seed(seed);
        let (left, right) = (sum(rng, 60), sum(rng, 60));
        let workshop = Workshop::new(format!(
            "{DECLARATIONS} On {order}first; Local F = ({left})*({right}) - ({right})*({left});
            {bracket} Print;\n.end\n"
        ));
        workshop.compile(&[]);
        let in_memory = workshop.result(&[]);
        assert!(in_memory.len() > 10_000, "seed {seed} leaves too little to compare");
        assert!(in_memory == workshop.result(&[TINY_BUDGET]), "seed {seed}");
    }
}

#[test]
fn a_product_has_the_coefficients_that_convolution_gives() {
    let rng = &mut Rng::with_seed(7);
    // Their products overflow a word, and their sums still fit in two.
    let mut polynomial = || -> Vec<(i128, u32)> {
        (0..150).map(|_| (rng.i128(1..1 << 55), rng.u32(1..1500))).collect()
    };
    let (left, right) = (polynomial(), polynomial());
    let mut product = BTreeMap::<u32, i128>::new();
    for (a, m) in &left {
        for (b, n) in &right {
            *product.entry(m + n).or_default() += a * b;
        }
    }
    let text = |terms: Vec<(i128, u32)>| {
        terms.iter().map(|(c, n)| format!("{c}*x^{n}")).collect::<Vec<_>>().join("+")
    };
    let (left, right) = (text(left), text(right));
    let expected = text(product.into_iter().map(|(power, sum)| (sum, power)).collect());

    let workshop =
        Workshop::new(format!("{DECLARATIONS} Local F = ({left})*({right}); Print;\n.end\n"));
    workshop.compile(&[]);
    for flags in [&[][..], &[TINY_BUDGET]] {
        assert!(workshop.result(flags) == format!("F={expected};"), "{flags:?}");
    }
    let without_a_disk = workshop.run(&[TINY_BUDGET, "-t", "missing"]);
    assert!(!without_a_disk.status.success(), "the budget is too large to make it spill");
}
