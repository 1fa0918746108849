//! `tabletool new`.
