//! Arithmetic as Rust expressions. Each is computed in one signed integer that holds all its partial
//! results with a bit to spare, and divides only by constants, so it cannot overflow or panic.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::names::TableNames;
use super::signal_type::{SignalType, number};
use crate::model::{Comparison, Expr, Operator, Predicate, signed_bits};

/// The test of whether a predicate has this truth.
pub(super) fn test(names: &TableNames, predicate: &Predicate<usize>, truth: bool) -> TokenStream {
    let comparison = if truth { predicate.comparison } else { predicate.comparison.negated() };
    Printer::holding(names, predicate.parts()).comparison(
        &predicate.left,
        comparison,
        &predicate.right,
    )
}

/// A number in the type of a variable. Where it `may_overflow`, the code takes the nearest value
/// and sets `overflows`.
pub(super) fn value(
    names: &TableNames,
    variable: usize,
    expr: &Expr<usize>,
    may_overflow: bool,
) -> TokenStream {
    let (ty, target) = (
        &names.variables[variable].ty,
        names.table.alphabet.variable(names.table.variable_signal(variable)),
    );
    let whole = Expr::Variable(target);
    let printer = Printer::holding(names, expr.parts().into_iter().chain([&whole]));
    let saturated = |number| {
        let nearest = ty.literal(target.nearest(number));
        quote!({ overflows = true; #nearest })
    };
    let ((low, high), (least, most)) = (target.bounds(), expr.bounds());
    match expr {
        _ if least == most && (low..=high).contains(&least) => ty.literal(target.nearest(least)),
        _ if most < low || least > high => saturated(least),
        Expr::Variable(source) if names.field(source.signal).ty == *ty => names.read(source.signal),
        Expr::Binary(Operator::Test(comparison), left, right) if *ty == SignalType::Bool => {
            printer.comparison(left, *comparison, right)
        }
        _ if !may_overflow => ty.of_number(printer.operand(expr)),
        _ => {
            let (computed, within) = (printer.expression(expr), ty.of_number(quote!(value)));
            let (first, last) = (number(low), number(high));
            let below = (least < low && most > high)
                .then(|| saturated(least))
                .map(|it| quote!(..#first => #it));
            let rest = saturated(if most > high { most } else { least });
            quote!(match #computed { value @ #first..=#last => #within, #below _ => #rest })
        }
    }
}

struct Printer<'a> {
    names: &'a TableNames<'a>,
    integer: Ident,
}

impl<'a> Printer<'a> {
    fn holding<'e>(
        names: &'a TableNames<'a>,
        parts: impl Iterator<Item = &'e Expr<usize>>,
    ) -> Self {
        let needed = 1 + parts.map(|part| signed_bits(part.bounds())).max().unwrap_or(0);
        Self { names, integer: format_ident!("i{}", needed.next_power_of_two().max(32)) }
    }

    fn comparison(
        &self,
        left: &Expr<usize>,
        comparison: Comparison,
        right: &Expr<usize>,
    ) -> TokenStream {
        let (left, right) = (self.operand(left), self.operand(right));
        match comparison {
            Comparison::Equal => quote!(#left == #right),
            Comparison::Unequal => quote!(#left != #right),
            Comparison::Below => quote!(#left < #right),
            Comparison::AtMost => quote!(#left <= #right),
            Comparison::Above => quote!(#left > #right),
            Comparison::AtLeast => quote!(#left >= #right),
        }
    }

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
                let value = self.names.read(variable.signal);
                let value = match &self.names.field(variable.signal).ty {
                    SignalType::Integer(own) => own.unwrapped(value),
                    _ => value,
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
            &Operator::Test(comparison) => {
                let test = self.comparison(left, comparison, right);
                quote!((#test) as #integer)
            }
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
