//! The premises in a formula: what must occur for it to say anything.

use super::{Claim, Form, Formula, Runs};

/// Each premise, outer ones first, with a formula which holds at the start if that premise is ever
/// true where it is asked.
pub(super) fn occasions(formula: &Formula) -> Vec<(&Formula, Formula)> {
    let within = |inner, wrap: &dyn Fn(Formula) -> Formula| -> Vec<_> {
        occasions(inner).into_iter().map(|(premise, occasion)| (premise, wrap(occasion))).collect()
    };
    match formula {
        Formula::And(operands) => operands.iter().flat_map(occasions).collect(),
        Formula::Implies(premise, then) => {
            let own = (**premise != Formula::started()).then(|| (&**premise, (**premise).clone()));
            let inner = within(then, &|occasion| Formula::And(vec![(**premise).clone(), occasion]));
            own.into_iter().chain(inner).collect()
        }
        Formula::Next(Runs::All, operand) => {
            within(operand, &|next| Formula::Next(Runs::Some, next.into()))
        }
        Formula::Globally(Runs::All, operand) => within(operand, &Formula::possibly),
        _ => Vec::new(),
    }
}

/// The premise and the response of a claim that one leads to the other.
pub(super) fn response(claim: &Claim) -> Option<(Formula, &Formula)> {
    if let Form::Recovery(good) = &claim.form {
        return Some((Formula::Constant(true), good));
    }
    let Formula::Globally(Runs::All, body) = &claim.formula else { return None };
    let (mut premises, mut rest) = (Vec::new(), &**body);
    loop {
        rest = match rest {
            Formula::Globally(Runs::All, inner)
                if premises.iter().all(|p| *p == Formula::started()) =>
            {
                inner
            }
            Formula::Implies(premise, then) => {
                premises.push((**premise).clone());
                then
            }
            Formula::Finally(Runs::All, response) | Formula::Within(_, response) => {
                return Some((Formula::And(premises), response));
            }
            _ => return None,
        };
    }
}
