//! Which rule fires on which word, as decision diagrams.
