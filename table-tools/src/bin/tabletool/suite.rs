//! `tabletool suite`.
