//! Whether a target's integers hold every number that a step computes.

use super::{Model, Type};
use crate::model::{Assigned, Code, Expr, Finding, Place, Register};

/// The furthest from 0 that an expression or any part of it can be.
pub(crate) fn magnitude<S: Copy + Ord>(expr: &Expr<S>) -> i128 {
    let each = expr.parts().into_iter().map(Expr::bounds).map(|(low, high)| high.max(-low));
    each.max().unwrap_or(0)
}

/// An error for each cell that needs more than signed integers of this width.
pub(crate) fn too_large(model: &Model, target: &str, bits: u32) -> Vec<Finding> {
    let mut needs: Vec<(Vec<Place>, i128)> = Vec::new();
    let mut need = |places: &[Place], most: i128| {
        if most >> (bits - 1) > 0 {
            needs.push((places.to_vec(), most));
        }
    };
    for unit in &model.units {
        let table = unit.table;
        for signal in table.alphabet.iter().chain(table.outputs.iter().map(|it| &it.signal)) {
            let (low, high) = Type::plain(&signal.domain).map_or((0, 0), |it| it.bounds());
            need(&signal.places, high.max(-low));
        }
        for (predicate, place) in table.alphabet.predicates() {
            need(&[place], magnitude(&predicate.left).max(magnitude(&predicate.right)));
        }
        for slot in &unit.slots {
            if let (Some(signal), Assigned::Computed(number)) = (slot.signal, &slot.usual) {
                need(&signal.places, magnitude(number));
            }
        }
        for rule in unit.program.all_rules() {
            for assignment in rule.assignments() {
                let variable = assignment.variable;
                for register in [Register::Variable(variable), Register::Overflow(variable)] {
                    if let Assigned::Computed(number) = rule.assigned(register) {
                        need(&[assignment.place], magnitude(&number));
                    }
                }
            }
        }
    }
    needs.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.cmp(&a.1)));
    needs.dedup_by(|a, b| a.0 == b.0);
    let error = |(places, most): (Vec<Place>, _)| Some(beyond(most, target, bits)?.at_all(places));
    needs.into_iter().filter_map(error).collect()
}

/// The error, if signed integers of this width do not reach so far.
pub(crate) fn beyond(most: i128, target: &str, bits: u32) -> Option<Finding> {
    let message =
        || format!("a number here can reach {most}, and {target}'s integers have {bits} bits");
    let help = "give the signals smaller ranges";
    (most >> (bits - 1) > 0).then(|| Finding::new(Code::BadValue, message(), help))
}
