//! The world outside the controller: blades that take a few cycles from end to end, and their sensors.

use std::fmt;

use crate::switch::{Input, Output};

const TRAVEL: usize = 4;

/// An end position of the points.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum End {
    Plus,
    Minus,
}

/// What the interlocking tells the controller.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Order {
    pub(crate) to: End,
    pub(crate) locked: bool,
    pub(crate) occupied: bool,
    pub(crate) emergency: bool,
}

/// The blades, which start at plus.
#[derive(Debug, Default)]
pub(crate) struct Track {
    travelled: usize,
}

impl Track {
    pub(crate) fn end(&self) -> Option<End> {
        match self.travelled {
            0 => Some(End::Plus),
            TRAVEL => Some(End::Minus),
            _ => None,
        }
    }

    pub(crate) fn read(&self, order: Order) -> Input {
        Input {
            locked: order.locked,
            vacant: !order.occupied,
            emergency: order.emergency,
            at_plus: self.end() == Some(End::Plus),
            at_minus: self.end() == Some(End::Minus),
            want_plus: order.to == End::Plus,
            want_minus: order.to == End::Minus,
        }
    }

    pub(crate) fn write(&mut self, output: Output) {
        if output.drive_minus {
            self.travelled = TRAVEL.min(self.travelled + 1);
        } else if output.drive_plus {
            self.travelled = self.travelled.saturating_sub(1);
        }
    }
}

impl fmt::Display for Track {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "+ {}o{} -", ".".repeat(self.travelled), ".".repeat(TRAVEL - self.travelled))
    }
}
