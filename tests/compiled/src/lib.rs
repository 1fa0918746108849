//! What the tests and benchmarks of generated code share.

mod application;
mod matrix;

pub use application::{Application, Outcome};
pub use matrix::Matrix;
