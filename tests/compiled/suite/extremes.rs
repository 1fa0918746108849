//! Generated arithmetic at the ends of the widest ranges. Tests are built with overflow checks.

table_macro::table!("tables/wide/extremes.csv", otherwise = stay, allow(warnings));

use extremes::{Input, State, transition};

#[test]
fn no_input_overflows() {
    let unsigned = [0, 1, 2, u32::MAX / 2, u32::MAX / 2 + 1, u32::MAX - 1, u32::MAX];
    let signed = [i32::MIN, i32::MIN + 1, -1, 0, 1, i32::MAX - 1, i32::MAX];
    let pairs = |values: [i128; 7]| values.into_iter().flat_map(move |a| values.map(|b| (a, b)));
    for (a, b) in pairs(unsigned.map(i128::from)) {
        for (c, d) in pairs(signed.map(i128::from)) {
            let input = Input { a: a as u32, b: b as u32, c: c as i32, d: d as i32 };
            for (state, is_met) in [
                (State::Sum, a + b > 4_294_967_295),
                (State::Difference, c - a < d - b),
                (State::Product, a * b * c > d),
                (State::Magnitude, c.abs() > d.abs()),
                (State::Quotient, -c > d),
                (State::Remainder, c % 7 == d % -2),
                (State::Mask, (c & a) > b),
                (State::Clamp, a.min(-c) > (b - 1).max(d)),
            ] {
                let next = if is_met { State::Met } else { state };
                assert_eq!(transition(state, input), next, "{state} at {input:?}");
            }
        }
    }
}
