//! The points that each edge passes through, once the layout has placed its slots.

use std::collections::BTreeMap;

use super::layout::Arrangement;

/// The length of an arrow's head.
pub(super) const ARROW: f64 = 8.0;

pub(super) struct Routes<'a> {
    pub(super) layout: &'a Arrangement,
    ports: Vec<[f64; 2]>,
}

impl<'a> Routes<'a> {
    pub(super) fn new(layout: &'a Arrangement) -> Self {
        Self { layout, ports: ports(layout) }
    }

    /// The top of what a slot holds, which is centred in its row.
    pub(super) fn top(&self, slot: usize) -> f64 {
        let slot = &self.layout.slots[slot];
        let (top, bottom) = self.layout.bands[slot.row];
        (top + bottom - slot.size.height) / 2.0
    }

    pub(super) fn is_above(&self, slot: usize, other: usize) -> bool {
        self.layout.slots[slot].row < self.layout.slots[other].row
    }

    /// An edge runs straight through rows and bends only between them, so it crosses no text. It
    /// ends at the foot of its arrow.
    pub(super) fn points(&self, edge: usize) -> Vec<(f64, f64)> {
        let (route, [start, end]) = (&self.layout.routes[edge], self.ports[edge]);
        let last = route.len() - 1;
        let border = |slot: usize, towards: usize| {
            let (top, bottom) = self.layout.bands[self.layout.slots[slot].row];
            if self.is_above(slot, towards) { bottom } else { top }
        };
        let side = |node: usize, towards: usize, apart: f64| {
            let height = self.layout.slots[node].size.height;
            self.top(node) + if self.is_above(node, towards) { height + apart } else { -apart }
        };
        let mut points =
            vec![(start, side(route[0], route[1], 0.0)), (start, border(route[0], route[1]))];
        for way in route.windows(3) {
            let x = self.layout.slots[way[1]].x;
            if self.is_above(way[0], way[1]) == self.is_above(way[2], way[1]) {
                let (near, far) = (x - 3.0, x + 7.0);
                let (there, back) = if start <= end { (near, far) } else { (far, near) };
                let (top, turn) = (border(way[1], way[0]), self.top(way[1]) + 5.0);
                points.extend([(there, top), (there, turn), (back, turn), (back, top)]);
            } else {
                points.extend([(x, border(way[1], way[0])), (x, border(way[1], way[2]))]);
            }
        }
        let (target, before) = (route[last], route[last - 1]);
        let (border, foot) = (border(target, before), side(target, before, ARROW));
        let is_foot_within_row = (border < foot) == self.is_above(before, target);
        points.extend(is_foot_within_row.then_some((end, border)));
        points.push((end, foot));
        points
    }
}

/// For each edge, where it leaves its source and where it meets its target. The edges at one side
/// of a node are spread along it, in the order of where they head.
fn ports(layout: &Arrangement) -> Vec<[f64; 2]> {
    let mut sides: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (edge, route) in layout.routes.iter().enumerate() {
        let last = route.len() - 1;
        for (end, node, next) in [(0, route[0], route[1]), (1, route[last], route[last - 1])] {
            let (row, next) = (layout.slots[node].row, &layout.slots[next]);
            sides.entry((node, next.row > row)).or_default().push((next.x, edge, end));
        }
    }
    let mut ports = vec![[0.0; 2]; layout.routes.len()];
    for ((node, _), mut ends) in sides {
        ends.sort_by(|a, b| a.0.total_cmp(&b.0));
        let slot = &layout.slots[node];
        let pitch = slot.size.width / (ends.len() + 1) as f64;
        for (place, (_, edge, end)) in ends.into_iter().enumerate() {
            ports[edge][end] = slot.x - slot.size.width / 2.0 + pitch * (place + 1) as f64;
        }
    }
    ports
}
