//! A copy of a table's file with the findings marked in it.
