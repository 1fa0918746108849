//! `tabletool minimize`.
