//! SVG from Graphviz's `dot`, where that is installed.

use std::io::{Read, Seek, Write};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use super::graph::Graph;

/// Beyond this many edges `dot` tends to take minutes.
const MOST_EDGES: usize = 300;
const PATIENCE: Duration = Duration::from_secs(20);

/// `None` if `dot` is missing, fails or takes too long.
pub(super) fn svg(graph: &Graph, prefix: &str) -> Option<String> {
    if graph.edges.len() > MOST_EDGES {
        return None;
    }
    // Files, because pipes would need threads to be filled and drained under a time limit.
    let (mut source, mut picture) = (tempfile::tempfile().ok()?, tempfile::tempfile().ok()?);
    source.write_all(super::dot::dot(graph, Some(prefix)).as_bytes()).ok()?;
    source.rewind().ok()?;
    let mut dot = Command::new("dot")
        .arg("-Tsvg")
        .stdin(source)
        .stdout(picture.try_clone().ok()?)
        .stderr(Stdio::null())
        .spawn()
        .ok()?;
    let start = Instant::now();
    while matches!(dot.try_wait(), Ok(None)) && start.elapsed() < PATIENCE {
        std::thread::sleep(Duration::from_millis(5));
    }
    // Killing one that has ended changes nothing.
    dot.kill().and_then(|()| dot.wait()).ok().filter(|status| status.success())?;

    let mut text = String::new();
    picture.rewind().and_then(|()| picture.read_to_string(&mut text)).ok()?;
    // What comes before the element is Graphviz's version and a DTD's address.
    text.find("<svg").map(|start| text.split_off(start))
}
