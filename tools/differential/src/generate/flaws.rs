//! The patterns that are not used: invalid ones, and those with which FORM goes wrong.

/// The parts of `text` between those separators that are not within brackets.
fn split(text: &str, separator: char) -> Vec<&str> {
    let mut depth = 0;
    let parts = text.split(|letter| {
        depth += i32::from("({".contains(letter)) - i32::from(")}".contains(letter));
        letter == separator && depth == 0
    });
    parts.collect()
}

/// The name of a function and its arguments.
fn as_call(factor: &str) -> Option<(&str, Vec<&str>)> {
    let (name, arguments) = factor.strip_suffix(')')?.split_once('(')?;
    Some((name, split(arguments, ',')))
}

/// Whether `test` holds for the factors of the pattern, or for those of an argument within it.
fn any_product(pattern: &str, test: &dyn Fn(&[&str]) -> bool) -> bool {
    let factors = split(pattern, '*');
    let mut arguments = factors.iter().filter_map(|factor| as_call(factor)).flat_map(|call| call.1);
    test(&factors) || arguments.any(|argument| any_product(argument, test))
}

/// Whether `test` holds for the name and arguments of a function at any depth.
fn any_call(pattern: &str, test: &dyn Fn(&str, &[&str]) -> bool) -> bool {
    any_product(pattern, &|factors| {
        factors.iter().filter_map(|factor| as_call(factor)).any(|(name, list)| test(name, &list))
    })
}

/// Whether two are the same, apart from their sets and the order within a dot product.
fn has_twins<'a>(items: impl Iterator<Item = &'a str>) -> bool {
    let names = items.map(|item| {
        let names = item.trim_start_matches(['+', '-']).split('.');
        let mut names: Vec<_> = names.map(|name| name.split('?').next()).collect();
        names.sort();
        names
    });
    let names: Vec<_> = names.collect();
    (1..names.len()).any(|at| names[..at].contains(&names[at]))
}

fn is_antisymmetric(name: &str) -> bool {
    matches!(name, "fa" | "ta" | "e_")
}

/// It must not vanish, or gain a coefficient, or have two powers of one base.
pub fn is_valid(pattern: &str) -> bool {
    let vanishes =
        any_call(pattern, &|name, list| is_antisymmetric(name) && has_twins(list.iter().copied()));
    let clashes = any_product(pattern, &|factors| {
        let powers = factors.iter().filter(|factor| !factor.contains('('));
        has_twins(powers.filter_map(|power| power.split('^').next()))
    });
    !vanishes && !clashes && pattern.matches("g6_").count() < 2
}

fn has_open_name(pattern: &str) -> bool {
    ["F?", "G?", "W?", "X?", "T?", "U?"].iter().any(|name| pattern.contains(name))
}

fn is_field(argument: &&str) -> bool {
    argument.starts_with('?')
}

/// Whether FORM misses some of its matches for no reason that a rule could state.
pub fn upsets_form(pattern: &str) -> bool {
    let factors = split(pattern, '*');
    let calls: Vec<_> = factors.iter().filter_map(|factor| as_call(factor)).collect();
    let has_field = |text: &str| any_call(text, &|_, list| list.iter().any(is_field));
    let is_nested =
        |argument: &&str| argument.contains('?') && argument.contains(['(', '^', '*', '.', '-']);

    let fixed_delta_and_component = calls
        .iter()
        .any(|(name, list)| *name == "d_" && list.iter().any(|index| !index.contains('?')))
        && calls.iter().any(|(name, _)| name.starts_with(['p', 'q', 'r', 'k', 'l', 'v']));
    let open_name_among_fields = calls.len() > 2 && has_open_name(pattern) && has_field(pattern);
    let nesting_in_inner_sign = calls.iter().flat_map(|call| &call.1).any(|argument| {
        any_call(argument, &|name, list| is_antisymmetric(name) && list.iter().any(is_nested))
    });
    let fields_at_two_depths_of_a_cycle = any_call(pattern, &|name, list| {
        matches!(name, "fc" | "fr")
            && list.iter().any(is_field)
            && list.iter().any(|argument| has_field(argument))
    });
    fixed_delta_and_component
        || open_name_among_fields
        || nesting_in_inner_sign
        || fields_at_two_depths_of_a_cycle
}

/// FORM corrupts the term when it takes out a `d_` after an earlier rule took out a function.
pub fn upsets_also(pattern: &str) -> bool {
    pattern.contains("d_")
}

/// With `all`, FORM finds a match twice where a commuting function follows one that is not, and
/// carries the sign of one match over to the next.
pub fn upsets_all(pattern: &str) -> bool {
    let factors = split(pattern, '*');
    let is_ordered = |factor: &&&str| {
        ["A", "B", "C", "g_", "gi_", "g5_", "g6_"].iter().any(|name| factor.starts_with(name))
    };
    let is_mixed = (1..factors.len()).contains(&factors.iter().filter(is_ordered).count());
    let has_sign = any_call(pattern, &|name, _| is_antisymmetric(name));
    factors.len() > 1 && (is_mixed || has_sign || has_open_name(pattern))
}

/// Whether the pattern can match without taking anything out, which a wildcard power can.
pub fn may_match_for_ever(pattern: &str) -> bool {
    let has_wildcard_power = ["^n?", "^m?", "^-n?", "^-m?"].iter().any(|p| pattern.contains(p));
    has_wildcard_power && !pattern.contains('(')
}
