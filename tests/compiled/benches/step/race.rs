//! The `main.rs` of the crate that the benchmark writes: times the rivals on the same inputs.

#![allow(dead_code, unreachable_patterns)]

mod bits;
mod can;
mod dense;
mod large;
mod measure;
mod rng;
mod sparse;

use std::hint::black_box;

use measure::{race, report};
use rng::Rng;

const STEPS: usize = 200_000;
const ROUNDS: usize = 200;
const HELD: usize = 1_000;

/// Random inputs, each held for some steps. One that would end in a state that is never left is
/// drawn again, as every rival is quick there.
fn walk(inputs: usize, held: usize, next: impl Fn(usize, usize) -> usize) -> Vec<usize> {
    let (mut rng, mut state, mut walk) = (Rng(2), 0, Vec::new());
    while walk.len() < STEPS {
        let input = rng.below(inputs);
        let after = (0..held).fold(state, |state, _| next(state, input));
        if (0..inputs).any(|input| next(after, input) != after) {
            walk.extend(std::iter::repeat_n(input, held));
            state = after;
        }
    }
    walk
}

/// Nanoseconds a step. All rivals must add up the same outputs.
fn times<const N: usize>(rivals: [&dyn Fn() -> u64; N]) -> [f64; N] {
    assert!(rivals.iter().all(|rival| rival() == rivals[0]()), "the rivals disagree");
    let mut rivals = rivals.map(|rival| move || _ = black_box(rival()));
    let best = race(ROUNDS, rivals.each_mut().map(|rival| rival as &mut dyn FnMut()));
    best.map(|time| time.as_secs_f64() * 1e9 / STEPS as f64)
}

macro_rules! times {
    ($table:ident, $held:expr, $($rival:ident),*) => {{
        let walk = walk(18, $held, |state, event| $table::NEXT[state][event]);
        times([$(&{
            let events: Vec<_> = walk.iter().map(|&event| $table::$rival::event(event)).collect();
            move || $table::$rival::run(black_box(&events))
        }),*])
    }};
}

macro_rules! beside_peers {
    ($table:ident, $what:literal) => {
        println!("{}: {} bytes of tables", $what, $table::ours::Machine::TABLE_BYTES);
        for (input, held, target) in [("random", 1, 0.33), ("held", HELD, 1.1)] {
            let [ours, a, b, c, hand] = times!($table, held, ours, rust_fsm, smlang, statig, by_hand);
            let rivals = format!("rust-fsm {a:.2}, smlang {b:.2}, statig {c:.2}; by hand {hand:.2}");
            report(&format!("  {input} input ({rivals})"), ours, a.min(b).min(c), "ns", target);
        }
    };
}

fn main() {
    beside_peers!(sparse, "15 states and 18 events, the point circuit");
    beside_peers!(dense, "15 states and 18 events, random cells");

    println!("200 states and 18 events: {} bytes of tables", large::ours::Machine::TABLE_BYTES);
    let [ours, hand] = times!(large, 1, ours, by_hand);
    report("  random input, beside a match", ours, hand, "ns", 0.6);

    println!("The point circuit's 7 bits: {} bytes of tables", bits::Machine::TABLE_BYTES);
    let input = |word: usize| bits::Input::from_word(word as u64).unwrap();
    let walk = walk(128, 1, |state, word| bits::transition(bits::State::ALL[state], input(word)).index());
    let inputs: Vec<_> = walk.into_iter().map(input).collect();
    let [ours, hand] = times([&|| bits::ours(black_box(&inputs)), &|| bits::by_hand(black_box(&inputs))]);
    report("  random input, beside a match", ours, hand, "ns", 0.6);

    println!("CAN's fault confinement");
    // Of the five events, the second and the fourth are good frames.
    for (bus, errors_in) in [("random input", 1), ("a bus with few errors", 100)] {
        let mut rng = Rng(3);
        let mut event = |_| if rng.one_in(errors_in) { rng.below(5) } else { 1 + 2 * rng.below(2) };
        let events: Vec<_> = (0..STEPS).map(|step| can::EVENTS[event(step)]).collect();
        let [ours, hand] = times([&|| can::ours(black_box(&events)), &|| can::by_hand(black_box(&events))]);
        report(&format!("  {bus}, beside a match"), ours, hand, "ns", 1.1);
    }
}
