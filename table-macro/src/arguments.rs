//! The arguments of `table!`.
//!
//! Values such as `goto Fault` and `100 ms` are not Rust expressions, so a value is any run of
//! tokens up to the next comma, and reaches the table's reader as text.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser, Peek};
use syn::punctuated::Punctuated;
use syn::{Error, Ident, LitStr, Result, Token};
use table_tools::MacroCall;

/// All that could be understood, and an error for each argument that could not.
pub(crate) struct Arguments {
    pub(crate) path: String,
    pub(crate) call: MacroCall,
    pub(crate) errors: Vec<Error>,
}

/// Fails only without a path, as there is then no name for a stand-in module.
pub(crate) fn parse(input: TokenStream) -> Result<Arguments> {
    let mut entries = comma_separated(input)?;
    let first = entries.next().unwrap_or_default();
    let path = string(first.clone()).ok_or_else(|| {
        let message = "expected the table's path as a string literal: `table!(\"door.csv\")`";
        Error::new(start(&first), message)
    })?;
    let mut call = MacroCall::default();
    let errors = entries.filter_map(|entry| {
        let span = start(&entry);
        apply(&mut call, entry).err().map(|message| Error::new(span, message))
    });
    let errors = errors.collect();
    Ok(Arguments { path, call, errors })
}

/// Hands one argument to the call, or says what is wrong with it.
fn apply(call: &mut MacroCall, argument: TokenStream) -> std::result::Result<(), String> {
    let assignment = |tokens| {
        syn::parse2::<Assignment>(tokens)
            .map_err(|_| "expected `key = value`, or a list such as `derive(serde::Serialize)`")
    };
    let Ok(List { name, entries }) = syn::parse2(argument.clone()) else {
        let Assignment { key, value } = assignment(argument)?;
        return call.assign(&key, &value);
    };
    for entry in entries {
        if name == "param" {
            let Assignment { key, value } = assignment(entry)?;
            call.parameter(&key, &value);
        } else {
            call.list(&name.to_string(), &text(entry))?;
        }
    }
    Ok(())
}

/// `derive(A, b::C)`
struct List {
    name: Ident,
    entries: Vec<TokenStream>,
}

impl Parse for List {
    fn parse(input: ParseStream) -> Result<Self> {
        let name = Ident::parse_any(input)?;
        Ok(Self { name, entries: comma_separated(input.parse::<Group>()?.stream())?.collect() })
    }
}

/// `a.hold = 2 s`
struct Assignment {
    key: String,
    value: String,
}

impl Parse for Assignment {
    fn parse(input: ParseStream) -> Result<Self> {
        let key = tokens_until(input, Token![=])?;
        input.parse::<Token![=]>()?;
        let value: TokenStream = input.parse()?;
        if key.is_empty() || value.is_empty() {
            return Err(input.error("expected `key = value`"));
        }
        Ok(Self { key: text(key), value: text(value) })
    }
}

/// The runs of tokens between commas; none is empty.
fn comma_separated(tokens: TokenStream) -> Result<impl Iterator<Item = TokenStream>> {
    let list = |input: ParseStream| {
        Punctuated::<_, Token![,]>::parse_terminated_with(input, |it| tokens_until(it, Token![,]))
    };
    Ok(list.parse2(ungrouped(tokens))?.into_iter().filter(|entry| !entry.is_empty()))
}

fn tokens_until(input: ParseStream, end: impl Peek) -> Result<TokenStream> {
    std::iter::from_fn(|| {
        (!input.is_empty() && !input.peek(end)).then(|| input.parse::<TokenTree>())
    })
    .collect()
}

/// Without the invisible groups that `macro_rules!` puts around the fragments that it passes on.
fn ungrouped(tokens: TokenStream) -> TokenStream {
    let open = |token| match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
            ungrouped(group.stream())
        }
        other => other.into(),
    };
    tokens.into_iter().map(open).collect()
}

fn start(tokens: &TokenStream) -> Span {
    tokens.clone().into_iter().next().map_or_else(Span::call_site, |token| token.span())
}

/// The content of a string literal, if the tokens are just that.
fn string(tokens: TokenStream) -> Option<String> {
    let literal: LitStr = syn::parse2(tokens).ok()?;
    literal.suffix().is_empty().then(|| literal.value())
}

/// A string's content, or the tokens as they were typed. Only their positions in the source tell
/// `from-to` from `from - to`.
fn text(tokens: TokenStream) -> String {
    if let Some(string) = string(tokens.clone()) {
        return string;
    }
    let position = |span: proc_macro::Span| (span.line(), span.column());
    let (mut text, mut previous_end) = (String::new(), None);
    for token in tokens {
        // This is a conversion to the compiler's span, which cannot fail inside a macro.
        let span = token.span().unwrap();
        if previous_end
            .replace(position(span.end()))
            .is_some_and(|end| end != position(span.start()))
        {
            text.push(' ');
        }
        let word = string(token.clone().into()).unwrap_or_else(|| token.to_string());
        text += word.strip_prefix("r#").unwrap_or(&word);
    }
    text
}
