//! `tabletool derive`.
