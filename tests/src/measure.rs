//! Timing for benchmarks. Rivals take turns and keep their best, so a busy machine hurts both alike.

use std::time::{Duration, Instant};

/// The best time of each rival over some rounds.
pub fn race<const N: usize>(rounds: usize, mut rivals: [&mut dyn FnMut(); N]) -> [Duration; N] {
    let mut best = [Duration::MAX; N];
    for _ in 0..rounds {
        for (rival, best) in rivals.iter_mut().zip(&mut best) {
            let start = Instant::now();
            rival();
            *best = start.elapsed().min(*best);
        }
    }
    best
}

/// Prints one line: a ratio of ours to a peer's, and whether it is within its target.
pub fn report(what: &str, ours: f64, peer: f64, unit: &str, at_most: f64) {
    let ratio = ours / peer;
    let verdict = if ratio <= at_most { "met" } else { "MISSED" };
    println!("{what}: {ours:.3} / {peer:.3} {unit} = {ratio:.2} (target {at_most}: {verdict})");
}
