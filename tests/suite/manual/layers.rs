//! The modules import one another only as the architecture page says.

use std::path::Path;

use table_tests::root;

fn source(folder: &Path) -> String {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries
        .map(|path| {
            if path.is_dir() {
                source(&path)
            } else {
                String::from_utf8_lossy(&std::fs::read(path).unwrap()).into_owned()
            }
        })
        .collect()
}

#[test]
fn modules_import_only_those_above_them() {
    let page = std::fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let section = page.split_once("## Layers").unwrap().1.split_once("\n## ").unwrap().0;
    let layers: Vec<&str> =
        section.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next()).collect();
    let src = root().join("table-tools/src");
    assert_eq!(
        std::fs::read_dir(&src).unwrap().count(),
        layers.len() + 1,
        "every module but lib.rs is listed"
    );
    for (index, layer) in layers.iter().enumerate() {
        let text = source(&src.join(layer));
        for lower in &layers[index + 1..] {
            assert!(!text.contains(&format!("crate::{lower}")), "{layer} imports {lower}");
        }
    }
}
