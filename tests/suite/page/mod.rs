//! The review page.

#[cfg(unix)]
pub(crate) mod browser;
#[cfg(unix)]
mod in_browser;

use crate::cli::tables::{self, HOSTILE_NAMES};

#[test]
fn the_page_has_all_but_the_simulator_without_scripts() {
    let page =
        tables::folder().tabletool(&["export", "counter.csv", "--to", "html"]).exits(1).stdout;
    let markup = page.split("<script").next().unwrap();
    assert_eq!(markup.matches("<svg").count(), 4, "the wiring, and each instance");
    for wanted in [
        "<h3>stage.csv</h3>",
        "error: requirement",
        "never c.state == High",
        "Replay the counterexample",
    ] {
        assert!(markup.contains(wanted), "{wanted}");
    }
}

#[test]
fn a_faulty_table_gets_its_page_with_the_findings_first() {
    let page = tables::folder().tabletool(&["export", "draft.csv", "--to", "html"]).exits(1).stdout;
    assert!(page.find("id=\"findings\"").unwrap() < page.find("id=\"diagram\"").unwrap());
    assert!(
        page.contains("<a href=\"#s0-D7\">D7</a>")
            && page.contains("<td id=\"s0-D7\" class=\"error\"")
    );
}

#[test]
fn names_open_no_element() {
    let page = tables::folder().tabletool(&["export", "hostile.csv", "--to", "html"]).stdout;
    assert!(page.contains("&lt;img src=x"));
    assert!(
        HOSTILE_NAMES.iter().filter(|name| name.contains('<')).all(|name| !page.contains(name))
    );
    assert_eq!(page.matches("</script>").count(), 2);
}
