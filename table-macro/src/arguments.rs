//! The arguments of `table!`, read from bare tokens: a syntax library would double a cold build.

use proc_macro::{Delimiter, Span, TokenStream, TokenTree};
use table_tools::MacroCall;

use crate::literal;

/// A wrong argument.
pub(crate) struct Mistake {
    pub(crate) span: Span,
    pub(crate) message: String,
}

/// All that could be understood, and what could not.
pub(crate) struct Arguments {
    pub(crate) path: String,
    pub(crate) call: MacroCall,
    pub(crate) mistakes: Vec<Mistake>,
}

pub(crate) fn parse(input: TokenStream) -> Result<Arguments, Mistake> {
    let mut entries = entries(input).into_iter();
    let first = entries.next().unwrap_or_default();
    let path_span = first.first().map_or_else(Span::call_site, TokenTree::span);
    let path = string(&first).ok_or_else(|| Mistake {
        span: path_span,
        message: "expected the table's path as a string literal: `table!(\"door.csv\")`".to_owned(),
    })?;
    let mut call = MacroCall::default();
    let mistakes = entries.filter_map(|entry| {
        take(&mut call, &entry).err().map(|message| Mistake { span: entry[0].span(), message })
    });
    let mistakes = mistakes.collect();
    Ok(Arguments { path, call, mistakes })
}

fn take(call: &mut MacroCall, entry: &[TokenTree]) -> Result<(), String> {
    match entry {
        [TokenTree::Ident(list), TokenTree::Group(group)] => {
            let list = list.to_string();
            entries(group.stream()).iter().try_for_each(|entry| match list.as_str() {
                "param" => assignment(entry).map(|(name, value)| call.parameter(&name, &value)),
                _ => call.list(&list, &text(entry)),
            })
        }
        _ => assignment(entry).and_then(|(key, value)| call.assign(&key, &value)),
    }
}

fn assignment(entry: &[TokenTree]) -> Result<(String, String), String> {
    match entry.iter().position(|token| is_punct(token, '=')).map(|at| entry.split_at(at)) {
        Some((key @ [_, ..], [_, value @ ..])) if !value.is_empty() => Ok((text(key), text(value))),
        _ => Err("expected `key = value`, or a list such as `derive(serde::Serialize)`".to_owned()),
    }
}

/// The runs of tokens between commas; none is empty.
fn entries(stream: TokenStream) -> Vec<Vec<TokenTree>> {
    let tokens = flattened(stream);
    let runs = tokens.split(|token| is_punct(token, ','));
    runs.filter(|run| !run.is_empty()).map(<[_]>::to_vec).collect()
}

/// Without the invisible brackets that `macro_rules!` puts around what it passes on.
fn flattened(stream: TokenStream) -> Vec<TokenTree> {
    let opened = |token| match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
            flattened(group.stream())
        }
        other => vec![other],
    };
    stream.into_iter().flat_map(opened).collect()
}

fn is_punct(token: &TokenTree, wanted: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == wanted)
}

fn string(tokens: &[TokenTree]) -> Option<String> {
    match tokens {
        [TokenTree::Literal(token)] => literal::string(&token.to_string()),
        _ => None,
    }
}

/// A string's content, or the tokens as they were typed: `goto Fault`, `from-to`, `100 ms`.
fn text(tokens: &[TokenTree]) -> String {
    if let Some(string) = string(tokens) {
        return string;
    }
    let place = |span: Span| (span.line(), span.column());
    let mut text = String::new();
    for (index, token) in tokens.iter().enumerate() {
        if index > 0 && place(tokens[index - 1].span().end()) != place(token.span().start()) {
            text.push(' ');
        }
        let word = string(std::slice::from_ref(token)).unwrap_or_else(|| token.to_string());
        text += word.strip_prefix("r#").unwrap_or(&word);
    }
    text
}
