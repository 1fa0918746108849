//! The Rust of the README and `docs/rust.md`, run beside the pages' tables.

use crate::support::application;

#[test]
#[ignore = "builds an application"]
fn the_examples_run() {
    let read = |page| std::fs::read_to_string(table_tests::root().join(page)).unwrap();
    let page = read("README.md") + &read("docs/rust.md");
    let application = application("manual");
    let mut examples = Vec::new();
    for block in page.split("```").skip(1).step_by(2) {
        let (info, text) = block.split_once('\n').unwrap();
        match info.split_once(' ') {
            Some(("csv", name)) => application.write(name, text),
            None if info == "rust" => examples.push(format!("{{\n{text}}}\n")),
            _ => {}
        }
    }
    assert!(examples.len() >= 5);
    application.write("src/main.rs", format!("fn main() {{\n{}}}\n", examples.concat()));
    application.cargo("run").is_silent();
}
