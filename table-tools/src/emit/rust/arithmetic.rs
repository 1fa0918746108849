//! Predicates as Rust expressions. Each is computed in one signed integer that holds all its partial
//! results with a bit to spare, and divides only by constants, so it cannot overflow or panic.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::names::TableNames;
use super::signal_type::{SignalType, number};
use crate::model::{Comparison, Expr, Operator, Predicate, signed_bits};

/// The test of whether a predicate on `input` has this truth.
pub(super) fn test(names: &TableNames, predicate: &Predicate<usize>, truth: bool) -> TokenStream {
    let needed = 1 + predicate.parts().map(|part| signed_bits(part.bounds())).max().unwrap_or(0);
    let printer =
        Printer { names, integer: format_ident!("i{}", needed.next_power_of_two().max(32)) };
    let [left, right] = [&predicate.left, &predicate.right].map(|side| printer.operand(side));
    match if truth { predicate.comparison } else { predicate.comparison.negated() } {
        Comparison::Equal => quote!(#left == #right),
        Comparison::Unequal => quote!(#left != #right),
        Comparison::Below => quote!(#left < #right),
        Comparison::AtMost => quote!(#left <= #right),
        Comparison::Above => quote!(#left > #right),
        Comparison::AtLeast => quote!(#left >= #right),
    }
}

struct Printer<'a> {
    names: &'a TableNames<'a>,
    integer: Ident,
}

impl Printer<'_> {
    /// An expression that any operator can stand beside.
    fn operand(&self, expr: &Expr<usize>) -> TokenStream {
        let tokens = self.expression(expr);
        if matches!(expr, Expr::Number(_) | Expr::Abs(_)) { tokens } else { quote!((#tokens)) }
    }

    fn expression(&self, expr: &Expr<usize>) -> TokenStream {
        let integer = &self.integer;
        let (operator, left, right) = match expr {
            &Expr::Number(value) => return number(value).to_token_stream(),
            Expr::Variable(variable) => {
                let field = self.names.field(variable.signal);
                let name = &field.name;
                let value = match &field.ty {
                    SignalType::Integer(own) => own.unwrapped(quote!(input.#name)),
                    _ => quote!(input.#name),
                };
                return quote!(#value as #integer);
            }
            Expr::Abs(operand) => {
                let operand = self.expression(operand);
                return quote!(#integer::abs(#operand));
            }
            Expr::Binary(operator, left, right) => (operator, left, right),
        };
        let (a, b) = (self.operand(left), self.operand(right));
        // `Ord::min` cannot be called in a `const fn`.
        let chosen = |sign: TokenStream| {
            let (a, b) = (self.expression(left), self.expression(right));
            quote!(match (#a, #b) { (a, b) if a #sign b => a, (_, b) => b })
        };
        match operator {
            Operator::Add => quote!(#a + #b),
            Operator::Subtract => quote!(#a - #b),
            Operator::Multiply => quote!(#a * #b),
            Operator::Divide => quote!(#a / #b),
            Operator::Remainder => quote!(#a % #b),
            Operator::Min => chosen(quote!(<)),
            Operator::Max => chosen(quote!(>)),
            Operator::Mask => {
                let hexadecimal = match **right {
                    Expr::Number(mask @ 0..) => format!("0x{mask:X}").parse::<Literal>().ok(),
                    _ => None,
                };
                let mask = hexadecimal.map_or(b, ToTokens::into_token_stream);
                quote!(#a & #mask)
            }
        }
    }
}
