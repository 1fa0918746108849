//! The point machine's suite on its Rust, under the name that it has in C.
#![no_std]

mod point_machine;

use point_machine::{Input, Machine};

/// Each step's case, the number of its input word, and that of its output word.
static STEPS: &[(u16, u8, u8)] = &include!("steps.rs");

#[unsafe(no_mangle)]
extern "C" fn point_machine_suite(case: &mut u32, step: &mut u32) -> Option<&'static u8> {
    let mut machine = Machine::new();
    *case = 0;
    for (own, input, output) in STEPS {
        if *case != u32::from(*own) {
            (machine, *case, *step) = (Machine::new(), u32::from(*own), 0);
        }
        *step += 1;
        let seen = Input::from_word(u64::from(*input)).map(|it| machine.step(it).word());
        if seen != Some(u64::from(*output)) {
            return Some(output);
        }
    }
    None
}
