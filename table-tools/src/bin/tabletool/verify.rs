//! `tabletool verify`.
