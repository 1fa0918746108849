//! Compiles a state table into an automaton.
