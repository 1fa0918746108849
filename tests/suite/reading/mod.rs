//! Layouts and cells: a table is read as it was meant, or the cell in doubt is named.

mod companion;
mod corpus;
mod fuzz;
