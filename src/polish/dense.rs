//! Compares the largest neighbourhoods of a component as rows of bits, where that beats counting.
//!
//! Counting costs a step for each member that a pair shares, so it is cubic on a part that is nearly a
//! clique, and such parts are what polishing makes. Bits cost a step for 64 vertices, shared or not.

use std::ops::Range;

use super::classes::Classes;
use super::measure::{Size, Threshold};
use crate::control::Control;
use crate::error::Result;
use crate::graph::bits::{self, BitMatrix, Instructions};

/// Smaller components cost little either way.
const LEAST_CLASSES: usize = 32;
/// A neighbourhood with this share of its component takes no more memory as bits than as a list.
const LEAST_SHARE: usize = 32;
/// Words compared between two looks at whether a pair has enough in common already.
const STRIDE: usize = 16;
/// The cost of comparing two rows, beside their words, and of one step of counting, both in words.
const PAIR_COST: i64 = 8;
const COUNT_COST: i64 = 3;

/// The last classes of one component, each as the set of the vertices in its closed neighbourhood.
struct Block {
    classes: Range<u32>,
    matrix: BitMatrix,
}

/// The classes whose pairs are compared as bits. A later class of the same component is always one too.
pub struct DenseRows<'a> {
    sizes: &'a [u32],
    blocks: Vec<Block>,
    block_of: Vec<Option<u32>>,
}

impl<'a> DenseRows<'a> {
    pub fn new(classes: &'a Classes, control: &Control) -> Result<Self> {
        let mut dense = Self { sizes: &classes.sizes, blocks: Vec::new(), block_of: vec![None; classes.len()] };
        for component in classes.components.iter().filter(|component| component.len() >= LEAST_CLASSES) {
            if let Some(block) = Block::new(classes, component, control)? {
                let held = block.classes.start as usize..block.classes.end as usize;
                dense.block_of[held].fill(Some(dense.blocks.len() as u32));
                dense.blocks.push(block);
            }
        }
        Ok(dense)
    }

    #[inline]
    pub fn holds(&self, class: u32) -> bool {
        self.block_of[class as usize].is_some()
    }

    /// Appends the `wanted` dense classes from `first` and before `class` that are joined to `class`.
    pub fn probe(
        &self,
        class: u32,
        first: u32,
        threshold: &Threshold,
        wanted: impl Fn(u32) -> bool,
        joined: &mut Vec<u32>,
    ) {
        let Some(block) = self.block_of[class as usize] else { return };
        let Block { classes, matrix } = &self.blocks[block as usize];
        let own = matrix.row((class - classes.start) as usize);
        Instructions::detect().run(
            #[inline(always)]
            || {
                for other in first.max(classes.start)..class {
                    let sizes = [self.sizes[other as usize], self.sizes[class as usize]];
                    if wanted(other) && joins(matrix.row((other - classes.start) as usize), own, sizes, threshold) {
                        joined.push(other);
                    }
                }
            },
        );
    }
}

#[inline(always)]
fn joins(left: &[u64], right: &[u64], [small, large]: [u32; 2], threshold: &Threshold) -> bool {
    let (mut common, mut end) = (0, left.len());
    // The commonest vertices come last, so a pair that is joined shows it soonest from that end.
    while end > 0 {
        let start = end.saturating_sub(STRIDE);
        common += bits::count_common(&left[start..end], &right[start..end]) as u32;
        if u32::joins(threshold, &common, &small, &large) {
            return true;
        }
        end = start;
    }
    false
}

impl Block {
    fn new(classes: &Classes, component: &Range<u32>, control: &Control) -> Result<Option<Self>> {
        // Class `component.start + i` has the columns `columns[i]..columns[i + 1]`, one for each member.
        let mut columns = vec![0];
        for class in component.clone() {
            columns.push(columns[columns.len() - 1] + classes.weights[class as usize] as usize);
        }
        let width = columns[component.len()];
        let held = Self::best_start(classes, component, width, control)?..component.end;
        if held.is_empty() {
            return Ok(None);
        }
        let mut matrix = BitMatrix::default();
        matrix.reset(held.len(), width);
        for (row, class) in held.clone().enumerate() {
            control.check()?;
            for &other in classes.rows.get(class) {
                let place = (other - component.start) as usize;
                for column in columns[place]..columns[place + 1] {
                    matrix.insert(row, column);
                }
            }
        }
        Ok(Some(Self { classes: held, matrix }))
    }

    /// The class from which bits save the most, or the component's end if they save nothing.
    fn best_start(classes: &Classes, component: &Range<u32>, width: usize, control: &Control) -> Result<u32> {
        let mut holders = vec![0; component.len()];
        let (mut saved, mut best) = (0, (0, component.end));
        for (class, num_later) in component.clone().rev().zip(0..) {
            control.check()?;
            if (classes.sizes[class as usize] as usize) < width / LEAST_SHARE {
                break;
            }
            for &token in classes.rows.get(class) {
                let count = &mut holders[(token - component.start) as usize];
                saved += COUNT_COST * *count;
                *count += 1;
            }
            saved -= num_later * (width as i64 / 64 + PAIR_COST);
            best = best.max((saved, class));
        }
        Ok(best.1)
    }
}
