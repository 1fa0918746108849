//! The gates and the solver, against plain arithmetic on every pair of values.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::model::SheetId;

/// Neither fills its bits, and one has both signs.
const SIGNALS: [Variable<usize>; 2] =
    [Variable { signal: 0, low: -9, last: 13 }, Variable { signal: 1, low: 3, last: 5 }];

fn cell(row: u32) -> Place {
    Place { sheet: SheetId(0), row, column: 0 }
}

fn binary(operator: Operator, left: Expr<usize>, right: Expr<usize>) -> Expr<usize> {
    Expr::binary(operator, left, right).unwrap()
}

fn expr() -> impl Strategy<Value = Expr<usize>> {
    use Operator::{Add, Divide, Mask, Max, Min, Multiply, Remainder, Subtract};
    let variable = prop::sample::select(&SIGNALS[..]).prop_map(Expr::Variable);
    let leaf = prop_oneof![2 => variable, 1 => (-9..=9i128).prop_map(Expr::Number)];
    leaf.prop_recursive(3, 8, 2, |inner| {
        let tests = [Comparison::Equal, Comparison::Unequal, Comparison::Below].map(Operator::Test);
        let operator =
            prop::sample::select([&[Add, Subtract, Multiply, Min, Max, Mask][..], &tests].concat());
        let division = prop::sample::select(&[Divide, Remainder]);
        let divisor = prop::sample::select(&[-8, -3, -1, 1, 2, 5]).prop_map(Expr::Number);
        prop_oneof![
            1 => inner.clone().prop_map(Expr::abs),
            2 => (division, inner.clone(), divisor).prop_map(|(it, a, b)| binary(it, a, b)),
            6 => (operator, inner.clone(), inner).prop_map(|(it, a, b)| binary(it, a, b)),
        ]
    })
}

fn predicate() -> impl Strategy<Value = Predicate<usize>> {
    use Comparison::{Above, AtLeast, AtMost, Below, Equal, Unequal};
    let comparison = prop::sample::select(&[Equal, Unequal, Below, AtMost, Above, AtLeast]);
    (expr(), comparison, expr())
        .prop_map(|(left, comparison, right)| compared(left, comparison, right))
}

fn compared(left: Expr<usize>, comparison: Comparison, right: Expr<usize>) -> Predicate<usize> {
    Predicate { left, comparison, right, texts: Default::default() }
}

/// Not `Expr::value`, which shares the bounds that give the gates their widths.
fn plain(expr: &Expr<usize>, word: [Value; 2]) -> i128 {
    match expr {
        Expr::Number(number) => *number,
        Expr::Variable(it) => i128::from(it.low) + i128::from(word[it.signal]),
        Expr::Abs(operand) => plain(operand, word).abs(),
        Expr::Binary(operator, a, b) => {
            let (a, b) = (plain(a, word), plain(b, word));
            match operator {
                Operator::Add => a + b,
                Operator::Subtract => a - b,
                Operator::Multiply => a * b,
                Operator::Divide => a / b,
                Operator::Remainder => a % b,
                Operator::Min => a.min(b),
                Operator::Max => a.max(b),
                Operator::Mask => a & b,
                Operator::Test(comparison) => comparison.holds(a.cmp(&b)).into(),
            }
        }
    }
}

fn holds(predicate: &Predicate<usize>, word: [Value; 2]) -> bool {
    predicate.comparison.holds(plain(&predicate.left, word).cmp(&plain(&predicate.right, word)))
}

fn words() -> impl Iterator<Item = [Value; 2]> {
    (0..=SIGNALS[0].last).flat_map(|a| (0..=SIGNALS[1].last).map(move |b| [a, b]))
}

/// The circuit with one word at its inputs.
struct Evaluated([Value; 2]);

impl Circuit for Evaluated {
    type Signal = usize;
    type Bit = bool;
    type Stop = ();

    fn constant(&self, truth: bool) -> bool {
        truth
    }

    fn not(&self, bit: &bool) -> bool {
        !bit
    }

    fn choose(&mut self, test: &bool, then: &bool, otherwise: &bool) -> Result<bool, ()> {
        Ok(if *test { *then } else { *otherwise })
    }

    fn value(&mut self, variable: &Variable<usize>) -> Result<Vec<bool>, ()> {
        Ok((0..=variable.last.ilog2()).map(|it| self.0[variable.signal] >> it & 1 == 1).collect())
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: if std::env::var_os("LONG_SWEEPS").is_some() { 1000 } else { 200 }, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn gates_compute_each_value(expr in expr()) {
        for word in words() {
            let is_right = compared(expr.clone(), Comparison::Equal, Expr::Number(plain(&expr, word)));
            prop_assert_eq!(Evaluated(word).holds(&is_right), Ok(true), "at {:?}", word);
            prop_assert_eq!(expr.value(|signal| word[signal]), plain(&expr, word));
        }
    }

    #[test]
    fn the_example_is_the_first_word_that_meets_all(all in prop::collection::vec(predicate(), 1..3)) {
        let budget = &mut Budget::for_rules(0);
        let mut solver = Solver::new(budget);
        for signal in &SIGNALS {
            solver.value(signal).unwrap();
        }
        for predicate in &all {
            let fact = solver.predicate(predicate, cell(0)).unwrap();
            solver.demand(fact);
        }
        let first = words().find(|&word| all.iter().all(|it| holds(it, word)));
        prop_assert_eq!(solver.example(|_| 0).unwrap(), first.map(|[a, b]| vec![(0, a), (1, b)]));
    }
}

#[test]
fn the_cell_with_the_product_is_blamed_when_the_work_runs_out() {
    let [a, b] = [0, 1].map(|signal| Expr::Variable(Variable { signal, low: 0, last: u32::MAX }));
    let of = |operator| {
        compared(
            binary(operator, a.clone(), b.clone()),
            Comparison::Equal,
            Expr::Number(1 << 33 | 1),
        )
    };
    let budget = &mut Budget::new(2_000);
    let mut solver = Solver::new(budget);
    solver.predicate(&of(Operator::Add), cell(1)).unwrap();
    let exhausted = solver.predicate(&of(Operator::Multiply), cell(2)).unwrap_err();
    assert_eq!(exhausted.finding().unwrap().places, [cell(2)]);
}
