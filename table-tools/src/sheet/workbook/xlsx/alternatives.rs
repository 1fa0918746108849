//! `mc:AlternateContent` offers the same content in several ways, anywhere in a part. Only one of
//! them counts, or fonts, strings and cells would be there twice.

use std::collections::HashSet;
use std::io::BufRead;

use crate::model::Error;
use crate::sheet::workbook::xml::{self, Fate};

/// Where the namespaces that Excel understands come from.
const EXCELS: [&str; 4] = [
    "schemas.microsoft.com",
    "schemas-microsoft-com",
    "schemas.openxmlformats.org",
    "purl.oclc.org",
];

/// The part with only the alternatives that Excel would show: the first `Choice` whose namespaces
/// it understands, or else the `Fallback`.
pub(super) fn chosen(part: &mut dyn BufRead) -> Result<Vec<u8>, Error> {
    let (mut understood, mut is_settled) = (HashSet::new(), Vec::new());
    xml::filtered(part, &mut |name, tag, parent, depth| {
        // A faulty attribute is reported where it matters, when the part is read.
        _ = tag.each(|name, value| match name.strip_prefix("xmlns:") {
            Some(prefix) if EXCELS.iter().any(|host| value.contains(host)) => {
                understood.insert(prefix.to_owned());
            }
            _ => {}
        });
        match (parent, xml::local(name)) {
            (_, "AlternateContent") => {
                is_settled.resize(depth, false);
                is_settled.push(false);
                Fate::Unwrap
            }
            ("AlternateContent", _) => {
                let required = tag.get("Requires").unwrap_or_default();
                let is_usable = required.split_whitespace().all(|it| understood.contains(it));
                let is_taken = is_usable && !std::mem::replace(&mut is_settled[depth - 1], true);
                if is_taken { Fate::Unwrap } else { Fate::Drop }
            }
            _ => Fate::Keep,
        }
    })
}
