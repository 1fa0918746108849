//! `tabletool diff`.
