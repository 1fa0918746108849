//! What `table!` expands to.
