//! The choices about the generated code that leave its behaviour as it is.

use proc_macro2::TokenStream;
use quote::quote;

/// The traits that the generated types have without being asked.
const BUILT_IN: [&str; 9] =
    ["Clone", "Copy", "Debug", "Default", "Eq", "Hash", "Ord", "PartialEq", "PartialOrd"];

/// The fastest way that `step` may take.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum StepStrategy {
    #[default]
    Fastest,
    /// Tables of bytes, and no arithmetic on 64 bits.
    Lookup,
    /// No tables.
    Match,
}

/// How the code is written.
#[derive(Debug, Clone, Default)]
pub(crate) struct CodegenOptions {
    pub(crate) step: StepStrategy,
    pub(super) derives: Vec<DerivePath>,
    /// Whether arms name their cells in `#[comment = "…"]`. prettyplease prints that attribute as a
    /// comment; the compiler does not know it.
    pub(super) comments: bool,
}

/// A derive macro that the caller asked for.
#[derive(Debug, Clone)]
pub(super) struct DerivePath {
    /// The first segment, if the path has more than one.
    root: Option<String>,
    name: String,
    tokens: TokenStream,
}

impl CodegenOptions {
    /// Adds a derive macro, unless all types have that trait anyway.
    pub(crate) fn add_derive(&mut self, path: &str) -> Result<(), String> {
        let tokens: TokenStream = path.parse().map_err(|_| format!("`{path}` is not a path"))?;
        let name = path.rsplit("::").next().unwrap_or(path).to_owned();
        let root = path.trim_start_matches(':').split("::").next().filter(|_| name != path);
        let built_in =
            matches!(root, None | Some("core" | "std")) && BUILT_IN.contains(&name.as_str());
        let repeated = self.derives.iter().any(|it| it.tokens.to_string() == tokens.to_string());
        if !built_in && !repeated {
            self.derives.push(DerivePath { root: root.map(str::to_owned), name, tokens });
        }
        Ok(())
    }

    /// A type's `derive` attribute. `extra` is empty, or a list of traits that ends in a comma.
    pub(super) fn derive(&self, extra: TokenStream) -> TokenStream {
        derive_attribute(extra, self.derives.iter())
    }

    /// The same for a type that holds a `&'static` slice, which cannot be deserialized.
    pub(super) fn derive_for_borrowed(&self, extra: TokenStream) -> TokenStream {
        derive_attribute(extra, self.derives.iter().filter(|path| path.name != "Deserialize"))
    }

    pub(super) fn derives_serde(&self) -> bool {
        self.derives.iter().any(|path| {
            ["Serialize", "Deserialize"].contains(&path.name.as_str())
                && path.root.as_ref().is_none_or(|root| root.starts_with("serde"))
        })
    }

    /// Brings in the macros that the caller imported and named by one word. Importing all of the
    /// caller's names would let them hide the prelude's.
    pub(super) fn derive_imports(&self) -> TokenStream {
        let names = self.derives.iter().filter(|path| path.root.is_none()).map(|path| &path.tokens);
        quote!(#(use super::#names;)*)
    }
}

fn derive_attribute<'a>(
    extra: TokenStream,
    paths: impl Iterator<Item = &'a DerivePath>,
) -> TokenStream {
    let paths = paths.map(|path| &path.tokens);
    quote!(#[derive(#extra Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash #(, #paths)*)])
}
