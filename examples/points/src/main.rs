//! Drives the points.

fn main() {}
