//! Places as people look them up.

use crate::model::{Place, name};
use crate::read::Sources;

/// `door.xlsx, Transitions!D4 and Transitions!D7`; the places of another file follow after `; `.
pub(crate) fn places_text(sources: &Sources, places: &[Place]) -> String {
    let file = |place: &Place| sources.file_of(place.sheet).name.as_str();
    let mut files: Vec<&str> = Vec::new();
    for name in places.iter().map(file) {
        if !files.contains(&name) {
            files.push(name);
        }
    }
    let of_file = |name: &str| {
        let own: Vec<Place> = places.iter().filter(|place| file(place) == name).copied().collect();
        format!("{name}, {}", listed(sources, &own))
    };
    files.into_iter().map(of_file).collect::<Vec<_>>().join("; ")
}

/// As [`places_text`], but without the file's name where only one file was read.
#[cfg(feature = "verify")]
pub(crate) fn cells_text(sources: &Sources, places: &[Place]) -> String {
    if sources.files().len() == 1 { listed(sources, places) } else { places_text(sources, places) }
}

fn listed(sources: &Sources, places: &[Place]) -> String {
    let cell = |&place: &Place| sources.cell_name(place);
    match places {
        [first, second] => format!("{} and {}", cell(first), cell(second)),
        _ => name::abridged(places.iter().map(cell), ", "),
    }
}
