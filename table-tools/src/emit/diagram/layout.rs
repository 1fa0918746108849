//! A layered layout after Sugiyama, for machines without Graphviz and graphs too large for it.
//!
//! Nodes take every second row, by their distance from the start. An edge has a slot in each row
//! that it crosses, one of them as wide as its label. Sweeps order each row by the mean position of
//! its slots' neighbours, then place it by isotonic regression. A sweep costs n log n in the slots.
//! Weak spot: nothing else is done about crossings, and many long edges widen the picture.

use std::collections::VecDeque;

/// Slots in all rows.
const MOST_SLOTS: usize = 200_000;
const SWEEPS: usize = 12;
const SLOT_GAP: f64 = 14.0;
const ROW_GAP: f64 = 30.0;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Size {
    pub(super) width: f64,
    pub(super) height: f64,
}

/// The room for a node, or for an edge's way through a row.
#[derive(Debug, Clone, Default)]
pub(super) struct Slot {
    pub(super) row: usize,
    pub(super) size: Size,
    /// Where its line runs: through a node's middle, and along a label's left side.
    pub(super) x: f64,
    /// From its left side to `x`.
    lead: f64,
    neighbours: Vec<usize>,
}

#[derive(Debug, Default)]
pub(super) struct Arrangement {
    /// Slot `i` is node `i`; those of the edges follow.
    pub(super) slots: Vec<Slot>,
    /// For each edge: its source's slot, its label's, any others, and its target's.
    pub(super) routes: Vec<Vec<usize>>,
    /// The top and the bottom of each row.
    pub(super) bands: Vec<(f64, f64)>,
    pub(super) size: Size,
}

impl Arrangement {
    /// `roots` go to the top. `None` where the picture would be too large to be of use.
    pub(super) fn new(
        nodes: &[Size],
        edges: &[(usize, usize, Size)],
        roots: &[usize],
    ) -> Option<Self> {
        let mut layout = Self::default();
        let node = |(&size, depth): (&Size, usize)| Slot {
            row: 2 * depth,
            size,
            lead: size.width / 2.0,
            ..Slot::default()
        };
        layout.slots = nodes.iter().zip(depths(nodes.len(), edges, roots)).map(node).collect();
        for &(from, to, label) in edges {
            layout.route(from, to, label);
            if layout.slots.len() > MOST_SLOTS {
                return None;
            }
        }
        let mut rows = vec![Vec::new(); layout.slots.iter().map(|slot| slot.row + 1).max()?];
        for (index, slot) in layout.slots.iter().enumerate() {
            rows[slot.row].push(index);
        }
        layout.arrange(&mut rows);
        layout.measure(&rows);
        Some(layout)
    }

    /// An edge that does not lead upward has its label in the row below its source.
    fn route(&mut self, from: usize, to: usize, label: Size) {
        let (start, end) = (self.slots[from].row, self.slots[to].row);
        let rows: Vec<usize> = if end < start {
            (end + 1..start).rev().collect()
        } else {
            (start + 1..end.max(start + 2)).collect()
        };
        let mut route = vec![from];
        for (row, size) in
            rows.into_iter().zip(std::iter::once(label).chain(std::iter::repeat(Size::default())))
        {
            route.push(self.slots.len());
            self.slots.push(Slot { row, size, ..Slot::default() });
        }
        route.push(to);
        for pair in route.windows(2) {
            self.slots[pair[0]].neighbours.push(pair[1]);
            self.slots[pair[1]].neighbours.push(pair[0]);
        }
        self.routes.push(route);
    }

    fn arrange(&mut self, rows: &mut [Vec<usize>]) {
        let count = rows.len();
        for sweep in 0..2 * SWEEPS {
            let downward = sweep % 2 == 0;
            let is_ordering = sweep < SWEEPS;
            for row in (0..count).map(|step| if downward { step } else { count - 1 - step }) {
                // While ordering, a row follows only the row just placed.
                let pulls = |other: &Slot| !is_ordering || (other.row < row) == downward;
                let mut wishes: Vec<(usize, f64)> =
                    rows[row].iter().map(|&slot| (slot, self.wish(slot, pulls))).collect();
                if is_ordering {
                    wishes.sort_by(|a, b| a.1.total_cmp(&b.1));
                    rows[row] = wishes.iter().map(|&(slot, _)| slot).collect();
                }
                self.place(&wishes);
            }
        }
    }

    /// The mean position of the neighbours that pull at a slot.
    fn wish(&self, slot: usize, pulls: impl Fn(&Slot) -> bool) -> f64 {
        let neighbours = self.slots[slot].neighbours.iter().map(|&other| &self.slots[other]);
        let (sum, count) = neighbours
            .filter(|other| pulls(other))
            .fold((0.0, 0.0), |(sum, count), other| (sum + other.x, count + 1.0));
        if count > 0.0 { sum / count } else { self.slots[slot].x }
    }

    /// Puts a row's slots as near their wishes as they can be without overlap: slots that would
    /// collide form a block, which lies at the mean of what its members wish.
    fn place(&mut self, wishes: &[(usize, f64)]) {
        let mut offsets = Vec::with_capacity(wishes.len());
        let mut blocks: Vec<(f64, usize)> = Vec::new();
        let mut left = 0.0;
        for &(slot, wish) in wishes {
            let Slot { lead, size, .. } = self.slots[slot];
            offsets.push(left + lead);
            let (mut sum, mut count) = (wish - left - lead, 1);
            while let Some(before) = blocks.pop_if(|it| it.0 / it.1 as f64 > sum / count as f64) {
                (sum, count) = (sum + before.0, count + before.1);
            }
            blocks.push((sum, count));
            left += size.width + SLOT_GAP;
        }
        let shifts =
            blocks.iter().flat_map(|&(sum, count)| std::iter::repeat_n(sum / count as f64, count));
        for ((&(slot, _), offset), shift) in wishes.iter().zip(offsets).zip(shifts) {
            self.slots[slot].x = offset + shift;
        }
    }

    /// Moves the picture's corner to the origin, and stacks the rows.
    fn measure(&mut self, rows: &[Vec<usize>]) {
        let left = self.slots.iter().map(|slot| slot.x - slot.lead).fold(f64::MAX, f64::min);
        self.slots.iter_mut().for_each(|slot| slot.x -= left);
        let right = |slot: &Slot| slot.x - slot.lead + slot.size.width;
        self.size.width = self.slots.iter().map(right).fold(0.0, f64::max);
        for row in rows {
            let height = row.iter().map(|&slot| self.slots[slot].size.height).fold(0.0, f64::max);
            self.bands.push((self.size.height, self.size.height + height));
            self.size.height += height + self.gap_below(row);
        }
        self.size.height -= ROW_GAP;
    }

    /// More where edges run far sideways, so that they do not lie on each other.
    fn gap_below(&self, row: &[usize]) -> f64 {
        let shifts = row.iter().map(|&slot| &self.slots[slot]).flat_map(|slot| {
            let below =
                slot.neighbours.iter().map(|&it| &self.slots[it]).filter(|it| it.row > slot.row);
            below.map(|it| (it.x - slot.x).abs())
        });
        (shifts.fold(0.0, f64::max) / 6.0).clamp(ROW_GAP, 4.0 * ROW_GAP)
    }
}

/// Each node's distance from a root. What no root reaches starts a search of its own.
fn depths(count: usize, edges: &[(usize, usize, Size)], roots: &[usize]) -> Vec<usize> {
    let mut successors = vec![Vec::new(); count];
    edges.iter().for_each(|&(from, to, _)| successors[from].push(to));
    let mut depths = vec![None; count];
    let others = (0..count).map(|node| (node, usize::from(!roots.is_empty())));
    for root in roots.iter().map(|&root| (root, 0)).chain(others) {
        let mut queue = VecDeque::from([root]);
        while let Some((node, depth)) = queue.pop_front() {
            if depths[node].is_none() {
                depths[node] = Some(depth);
                queue.extend(successors[node].iter().map(|&next| (next, depth + 1)));
            }
        }
    }
    depths.into_iter().flatten().collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn config() -> ProptestConfig {
        let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
        ProptestConfig { cases: 64, rng_seed, ..ProptestConfig::default() }
    }

    fn assert_sound(layout: &Arrangement) {
        let left = |slot: &Slot| slot.x - slot.lead;
        let right = |slot: &Slot| left(slot) + slot.size.width;
        for (index, a) in layout.slots.iter().enumerate() {
            assert!(left(a) > -1e-6 && right(a) < layout.size.width + 1e-6);
            for b in layout.slots[..index].iter().filter(|b| b.row == a.row) {
                assert!(right(a) < left(b) || right(b) < left(a));
            }
        }
        for pair in layout.routes.iter().flat_map(|route| route.windows(2)) {
            assert_eq!(layout.slots[pair[0]].row.abs_diff(layout.slots[pair[1]].row), 1);
        }
    }

    proptest! {
        #![proptest_config(config())]

        #[test]
        fn slots_never_overlap_and_routes_skip_no_row(
            widths in prop::collection::vec(10.0..200.0, 1..12),
            edges in prop::collection::vec((0..12usize, 0..12usize, 0.0..150.0), 0..40),
        ) {
            let size = |width| Size { width, height: 20.0 };
            let nodes: Vec<Size> = widths.into_iter().map(size).collect();
            let edge = |(from, to, label)| (from % nodes.len(), to % nodes.len(), size(label));
            let edges: Vec<_> = edges.into_iter().map(edge).collect();
            assert_sound(&Arrangement::new(&nodes, &edges, &[0]).unwrap());
        }
    }
}
