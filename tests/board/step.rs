//! The point machine's Rust behind the two functions of its C that `walk.c` calls.
#![no_std]

mod point_machine;

use point_machine::{Input, Machine};

// `walk.c` reserves the room of the C's machine.
const _: () = assert!(size_of::<Machine>() == 1);

#[repr(C)]
struct Output([bool; 5]);

#[unsafe(no_mangle)]
extern "C" fn point_machine_init(machine: &mut core::mem::MaybeUninit<Machine>) {
    machine.write(Machine::new());
}

#[unsafe(no_mangle)]
extern "C" fn point_machine_step(machine: &mut Machine, input: &[bool; 8]) -> Output {
    let [locked, vacant, emergency, at_plus, at_minus, want_plus, want_minus, recorded] = *input;
    let out = machine.step(Input {
        locked,
        vacant,
        emergency,
        at_plus,
        at_minus,
        want_plus,
        want_minus,
        recorded,
    });
    Output([out.drive_plus, out.drive_minus, out.trailed, out.shows_plus, out.shows_minus])
}
