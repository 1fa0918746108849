//! The modules import one another only as the architecture page says.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use table_tests::root;

fn rust_files(path: &Path) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| rust_files(&entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter((path.extension() == Some("rs".as_ref())).then(|| path.into())),
    }
}

/// Such as `Table`, which is `command` under another name. Only unit tests may use it.
fn is_public_type(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

/// The names that this code takes from the crate's root, which is `depth` modules above it.
fn names_from_root(code: TokenStream, depth: usize) -> BTreeSet<String> {
    let tokens: Vec<TokenTree> = code.into_iter().collect();
    let is_word = |at: usize, word: &str| matches!(&tokens[at], TokenTree::Ident(it) if it == word);
    let mut names = BTreeSet::new();
    for (at, token) in tokens.iter().enumerate() {
        if let TokenTree::Group(group) = token {
            let is_module = at >= 2 && is_word(at - 2, "mod");
            let mut inner = names_from_root(group.stream(), depth + usize::from(is_module));
            inner.retain(|name| !(is_module && is_word(at - 1, "tests") && is_public_type(name)));
            names.extend(inner);
        } else if is_word(at, "crate") || is_word(at, "super") {
            follow(&tokens[at..], depth, &mut names);
        }
    }
    names
}

/// Follows a path, or each path of a list in braces, for as long as it leads towards the root.
fn follow(path: &[TokenTree], depth: usize, names: &mut BTreeSet<String>) {
    let is_sign =
        |token: &TokenTree, sign| matches!(token, TokenTree::Punct(it) if it.as_char() == sign);
    match path {
        [TokenTree::Group(list), ..] if list.delimiter() == Delimiter::Brace => {
            let list: Vec<TokenTree> = list.stream().into_iter().collect();
            list.split(|token| is_sign(token, ',')).for_each(|path| follow(path, depth, names));
        }
        [first, rest @ ..] => {
            let depth = match first.to_string().as_str() {
                "crate" => 0,
                "super" => depth.saturating_sub(1),
                "self" => depth,
                name => return names.extend((depth == 0).then(|| name.to_owned())),
            };
            match rest {
                [colon, _, rest @ ..] if is_sign(colon, ':') => follow(rest, depth, names),
                // `use crate as all` brings in as much as `use crate::*`.
                [word, ..] if word.to_string() == "as" && depth == 0 => {
                    names.extend(["*".to_owned()])
                }
                _ => {}
            }
        }
        [] => {}
    }
}

#[test]
fn modules_import_only_those_above_them() {
    let page = std::fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let section = page.split_once("## Layers").unwrap().1.split_once("\n## ").unwrap().0;
    let layers: Vec<&str> =
        section.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next()).collect();
    let src = root().join("table-tools/src");
    assert_eq!(
        std::fs::read_dir(&src).unwrap().count(),
        layers.len() + 1,
        "every module but lib.rs is listed"
    );
    // The binary is a crate of its own, and sees only what is public.
    for (index, layer) in layers.iter().enumerate().filter(|(_, layer)| **layer != "bin") {
        let files = rust_files(&src.join(layer));
        assert!(!files.is_empty(), "{layer} is no folder of code");
        for file in files {
            let name = file.strip_prefix(&src).unwrap();
            let depth = name.components().count() - usize::from(name.ends_with("mod.rs"));
            let code = std::fs::read_to_string(&file).unwrap().parse().unwrap();
            let is_test = name.with_extension("").iter().any(|part| part == "tests");
            for used in names_from_root(code, depth) {
                let is_allowed =
                    layers[..=index].contains(&&*used) || is_test && is_public_type(&used);
                assert!(is_allowed, "{} imports {used}", name.display());
            }
        }
    }
}

#[test]
fn every_form_of_import_is_seen() {
    for (code, expected) in [
        ("use crate::a::X; fn f() { crate::b::g(); }", "a b"),
        ("use crate::{a, b::{c, d}, {e as f}};", "a b e"),
        ("use {crate::a, std::b};", "a"),
        ("use super::a; use super::super::b; use super::{c, super::{d}};", "b d"),
        ("mod tests { use super::super::a; use super::super::super::b; }", "b"),
        ("use crate::Table; mod tests { use crate::{Options, a}; }", "Table a"),
        ("use crate::*;", "*"),
        ("use crate::{self as all};", "*"),
        ("pub(crate) fn a() { \"crate::b\"; } // crate::c", ""),
    ] {
        let names = Vec::from_iter(names_from_root(code.parse().unwrap(), 2));
        assert_eq!(names.join(" "), expected, "{code}");
    }
}
