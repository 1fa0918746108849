//! The firmware of a turnstile, without the standard library or a heap. `gate.csv` says what it does.

#![no_std]

table_macro::table!("gate.csv");

pub use gate::{Action, Event};

/// What the board does for the firmware.
pub trait Board {
    /// Carries out one action.
    fn perform(&mut self, action: Action);
}

/// A gate that counts the people who pass.
#[derive(Debug, Default)]
pub struct Turnstile {
    gate: gate::Machine,
    passed: u32,
}

impl Turnstile {
    /// A shut gate. Being `const`, it can initialize a `static`.
    #[must_use]
    pub const fn new() -> Self {
        Self { gate: gate::Machine::new(), passed: 0 }
    }

    /// Answers one event, with the table's actions in the table's order.
    pub fn handle(&mut self, event: Event, board: &mut impl Board) {
        for &action in self.gate.step(event).action {
            match action {
                Action::Count => self.passed = self.passed.saturating_add(1),
                _ => board.perform(action),
            }
        }
    }

    /// How many have gone through.
    #[must_use]
    pub const fn passed(&self) -> u32 {
        self.passed
    }
}

#[cfg(test)]
mod tests {
    extern crate std;
    use std::vec::Vec;

    use super::{Action, Board, Event, Turnstile};

    impl Board for Vec<Action> {
        fn perform(&mut self, action: Action) {
            self.push(action);
        }
    }

    #[test]
    fn one_coin_lets_one_person_through() {
        let (mut turnstile, mut done) = (Turnstile::new(), Vec::new());
        for event in [Event::Coin, Event::Push, Event::Push] {
            turnstile.handle(event, &mut done);
        }
        assert_eq!(done, [Action::Unlock, Action::Thank, Action::Lock, Action::Alarm]);
        assert_eq!(turnstile.passed(), 1);
    }
}
