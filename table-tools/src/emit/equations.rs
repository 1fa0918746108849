//! Boolean formulas.
