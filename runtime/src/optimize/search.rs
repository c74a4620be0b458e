//! The search for a good order of the variables: by how often they occur, and then by exchanging
//! two at a time for as long as that does no harm.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::time::Instant;

use rformc_ir::Optimization;
use rformc_ir::term::Arg;

use super::horner::Horner;
use super::program::Program;
use super::system::System;

/// The same program must give the same code each time.
const SEED: u64 = 0x4852_4e52;

/// Also gives its order of the variables.
pub fn best_program(system: &System, options: &Optimization) -> (Program, Vec<u32>) {
    let mut horner = Horner::new(system);
    let orders = best_orders(system, options, &mut horner);
    let deadline = options.greedy_limit.map(|limit| Instant::now() + limit);
    let kept = if options.is_greedy { options.kept.max(1) as usize } else { 1 };
    let programs = orders.into_iter().take(kept).map(|(_, order)| {
        let mut program = horner.program(&order);
        program.inline();
        if options.is_greedy {
            program.improve(deadline);
        }
        (program, order)
    });
    programs.min_by_key(|(program, _)| program.operations().total()).expect("some order was tried")
}

/// With their costs, the lowest first.
fn best_orders(
    system: &System,
    options: &Optimization,
    horner: &mut Horner<'_>,
) -> BTreeSet<(u64, Vec<u32>)> {
    let mut counts = vec![0_u64; system.variables.len()];
    system
        .monomials
        .iter()
        .flat_map(|it| &it.powers)
        .for_each(|power| counts[power.0 as usize] += 1);
    let mut forward: Vec<_> = (0..counts.len() as u32).collect();
    forward.sort_by_key(|&it| {
        (Reverse(counts[it as usize]), system.variables[it as usize].as_symbol())
    });
    let backward = forward.iter().rev().copied().collect();
    let given = |variable: u32| {
        options.scheme.iter().position(|&id| system.variables[variable as usize] == Arg::symbol(id))
    };
    let mut tried = BTreeSet::new();
    for (mut order, is_wanted) in
        [(forward, options.directions.0), (backward, options.directions.1)]
    {
        order.sort_by_key(|&variable| given(variable).unwrap_or(usize::MAX));
        tried.extend(is_wanted.then(|| (horner.cost(&order), order)));
    }
    let fixed = (0..counts.len() as u32).filter(|&it| given(it).is_some()).count();
    let Some(mut current) = tried.first().cloned().filter(|_| fixed + 1 < counts.len()) else {
        return tried;
    };

    let deadline = options.search_limit.map(|limit| Instant::now() + limit);
    let (mut random, mut seen) = (fastrand::Rng::with_seed(SEED), BTreeSet::new());
    for trial in (0..options.trials).take_while(|_| deadline.is_none_or(|it| Instant::now() < it)) {
        let mut order = current.1.clone();
        let [a, b] = [(); 2].map(|()| random.usize(fixed..order.len()));
        match random.bool() {
            true => order.swap(a, b),
            false if a < b => order[a..=b].rotate_left(1),
            false => order[b..=a].rotate_right(1),
        }
        if !seen.insert(order.clone()) {
            continue;
        }
        let cost = horner.cost(&order);
        // Early on, a slight loss is taken in order to leave a poor valley.
        let slack = 0.02 * (1.0 - 1.5 * f64::from(trial) / f64::from(options.trials)).max(0.0);
        if cost as f64 <= current.0 as f64 * (1.0 + slack * random.f64()) {
            current = (cost, order.clone());
        }
        tried.insert((cost, order));
    }
    tried
}
