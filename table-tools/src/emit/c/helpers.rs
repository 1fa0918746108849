//! The functions that arithmetic needs beyond C's operators.

use std::collections::BTreeSet;

use super::text::identifiers;

/// A paragraph for each, after those that it uses. `$` is the machine's prefix, and one with `@`
/// exists for 32 and for 64 bits.
const HELPERS: &str = include_str!("helpers.txt");

/// Each one's name and text.
fn all() -> Vec<(String, String)> {
    // Git may have changed the line ends on checkout.
    let helpers = HELPERS.replace('\r', "");
    let texts = helpers.split("\n\n").flat_map(|text| {
        let widths = if text.contains('@') { &["32", "64"][..] } else { &[""] };
        widths.iter().map(|width| text.trim_end().replace('@', width))
    });
    let named = |text: String| {
        let head = text.split_once("static").map_or(&*text, |it| it.1);
        let name = head.split(['(']).next()?.rsplit('$').next()?.trim_end_matches(';');
        Some((name.to_owned(), text))
    };
    texts.filter_map(named).collect()
}

/// Their names, without the prefix.
pub(super) fn names() -> impl Iterator<Item = String> {
    all().into_iter().map(|(name, _)| name)
}

/// Just those that some code needs, since compilers warn of the others.
pub(super) fn used_by(code: &str, prefix: &str) -> String {
    let used = BTreeSet::from_iter(identifiers(code));
    let mut helpers = String::new();
    for (name, text) in all().into_iter().rev() {
        let name = format!("{prefix}_{name}");
        if used.contains(&*name) || identifiers(&helpers).any(|it| it == name) {
            helpers = format!("{}\n\n{helpers}", text.replace('$', &format!("{prefix}_")));
        }
    }
    helpers
}
