//! From a file's cells and settings to its [`Layout`].
//!
//! 1. `select` chooses the sheets, and reads the Settings blocks.
//! 2. `scan` goes down each sheet. A block is known by the words of its header (`header`), by cells
//!    that name the labels on one of its edges (`frame`), or because a setting says so (`stated`).
//! 3. `body` takes legends out of the blocks, and `grids` tells matrices from lists of states.
//! 4. `roles` gives each column its role. No other code does.
//! 5. `misfits` refuses a layout under which most cells make no sense, `guesses` and `fused` warn of
//!    one that may be wrong, `wording` and `start` of cells that may say more than was read, and
//!    `leftovers` accounts for every cell that is in no block.
//!
//! All of it rests on evidence, weighed by the numbers in `thresholds`, and can be wrong. So each
//! doubt offers the setting that ends it, which `propose` fills in.

mod body;
mod candidate;
mod evidence;
mod frame;
mod fused;
mod grids;
mod guesses;
mod header;
mod kind;
mod leftovers;
mod misfits;
mod patch;
mod propose;
mod region;
mod roles;
mod scan;
mod select;
mod stack;
mod stacked;
mod start;
mod stated;
mod thresholds;
mod wording;

pub(crate) use guesses::idle_priorities;

pub(super) use leftovers::ignored;
pub(super) use select::{Selected, own_settings, select};

use self::candidate::Candidate;
use self::evidence::Hits;
use self::region::Region;
use self::thresholds::FEWEST_TARGETS;
use super::layout::{BlockKind, Grid, Layout};
use super::settings::Settings;
use crate::model::{Finding, SheetId};
use crate::sheet::{Row, Sheet};

/// The blocks of some regions in reading order, and the rows or parts of rows that are in none.
#[derive(Default)]
struct Found<'a> {
    blocks: Vec<Candidate<'a>>,
    left: Vec<(SheetId, Row<'a>)>,
    findings: Vec<Finding>,
}

impl<'a> Found<'a> {
    /// `stated` are blocks whose headers are known already.
    fn new(regions: &[Region<'a>], stated: &[Candidate<'a>]) -> Self {
        let found = Self::scanned(regions, stated);
        if found.has_machine() || regions.iter().any(|region| region.expects_matrix) {
            return found;
        }
        // In a sparse matrix, marks in words can outnumber the targets. With nothing else to read, a
        // few targets are enough.
        let expecting: Vec<Region> =
            regions.iter().map(|it| Region { expects_matrix: true, ..it.clone() }).collect();
        let again = Self::scanned(&expecting, stated);
        let has_targets = |block: &Candidate| {
            block.frame.as_ref().is_none_or(|frame| {
                Hits::of(block.sheet, frame, &block.rows).by_name >= FEWEST_TARGETS
            })
        };
        if again.has_machine() && again.blocks.iter().all(has_targets) { again } else { found }
    }

    /// Whether some block gives rules or instances, or may do so.
    fn has_machine(&self) -> bool {
        self.findings.iter().any(Finding::is_error)
            || self.blocks.iter().any(|it| it.kind.gives_rules() || it.kind == BlockKind::Instances)
    }

    fn scanned(regions: &[Region<'a>], stated: &[Candidate<'a>]) -> Self {
        let mut found = Self::default();
        for region in regions {
            let own = stated.iter().filter(|block| block.sheet == region.id).cloned().collect();
            scan::sheet(region, own, &mut found);
        }
        found.blocks.sort_by_key(|block| (block.sheet, block.header.start, block.span.start));
        body::take_out_legends(&mut found.blocks, &mut found.left);
        grids::decide(&mut found, regions);
        found
    }
}

/// What one file, or a companion and its source, holds.
struct Scene<'s, 'a> {
    regions: &'s [Region<'a>],
    settings: &'s Settings,
    /// The sheets of the file that the settings on layout are about.
    own_sheets: std::ops::Range<SheetId>,
}

impl<'a> Scene<'_, 'a> {
    fn region(&self, sheet: SheetId) -> &Region<'a> {
        &self.regions[self.regions.partition_point(|region| region.id < sheet)]
    }

    fn sheet(&self, sheet: SheetId) -> &'a Sheet {
        self.region(sheet).sheet
    }

    /// After this, each block's columns have roles, and each cell outside them is in a finding.
    fn layout(&self, mut found: Found<'a>) -> Layout {
        let mut findings = std::mem::take(&mut found.findings);
        let (blocks, known) = roles::assign(&found.blocks, self, &mut findings);
        let grids: Vec<Grid> =
            blocks.iter().map(|it| Grid::new(it, self.sheet(it.sheet), self.settings)).collect();
        for grid in &grids {
            if let Some(misfit) = misfits::find(grid, &known, self) {
                // The doubt about how it lies is then beside the point.
                findings.retain(|finding| finding.places != [grid.place()]);
                findings.push(misfit);
            }
        }
        findings.extend(leftovers::findings(&found, self));
        let is_readable = !findings.iter().any(Finding::is_error);
        findings.extend(fused::find(&grids, &found.blocks, is_readable, self));
        if is_readable {
            findings.extend(guesses::find(&grids, &known, self));
            findings.extend(wording::find(&grids, &known, self));
            findings.extend(start::find(&grids, &found, self));
        }
        Layout { blocks, findings, is_readable }
    }
}
