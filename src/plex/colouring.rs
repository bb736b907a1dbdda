//! Colourings of the whole core. A k-plex has at most k vertices of one colour, which bounds its size.
//!
//! The first is greedy, from the dense end of the order. Better ones come from taking out one large
//! independent set after another, as Li, Jiang and Manya do, and from Culberson's iterated greedy:
//! colouring again class by class, in any order of the classes, never takes more colours.

use std::cmp::Reverse;

use super::order::Core;
use super::pace::{Halt, Meter};
use crate::graph::bits::{self, BitMatrix, Instructions};

/// Independent sets are sought on a bit matrix, in a core of at most so many vertices.
const MOST_ROWS: usize = 4096;
/// The vertices from which each independent set is sought, work allowing.
const MOST_STARTS: usize = 32;

type Classes = Vec<Vec<u32>>;

/// The bound from one greedy colouring, or `bound` if that is less.
pub fn greedy_bound(core: &Core, k: usize, bound: usize, meter: &mut Meter<'_>) -> Result<usize, Halt> {
    let (mut colours, mut sizes, mut seen) = (vec![0u32; core.len() as usize], Vec::new(), vec![u32::MAX]);
    let mut allowed = 0;
    for v in (0..core.len()).rev() {
        meter.spend(4 + core.later(v).len())?;
        core.later(v).iter().for_each(|&u| seen[colours[u as usize] as usize] = v);
        let colour = seen.iter().take_while(|&&last| last == v).count();
        if colour == sizes.len() {
            sizes.push(0);
            seen.push(u32::MAX);
        }
        colours[v as usize] = colour as u32;
        sizes[colour] += 1;
        allowed += usize::from(sizes[colour] <= k);
        if allowed >= bound {
            break;
        }
    }
    Ok(allowed)
}

pub struct Colouring<'a> {
    core: &'a Core,
    k: usize,
    /// Empty before the first pass.
    classes: Classes,
    random: fastrand::Rng,
}

impl<'a> Colouring<'a> {
    pub fn new(core: &'a Core, k: usize) -> Self {
        Self { core, k, classes: Vec::new(), random: fastrand::Rng::with_seed(0) }
    }

    /// No k-plex of the core is larger.
    pub fn bound(&self) -> usize {
        if self.classes.is_empty() { self.core.len() as usize } else { allowed(&self.classes, self.k) }
    }

    /// The vertices class by class, with the largest classes last.
    pub fn order(&self) -> Vec<u32> {
        let mut classes = self.classes.clone();
        classes.iter_mut().for_each(|class| class.sort_unstable());
        classes.sort_by_key(Vec::len);
        classes.concat()
    }

    /// Colours again, until the bound is `enough` or `patience` passes have not lowered it.
    pub fn iterate(&mut self, enough: usize, patience: usize, meter: &mut Meter<'_>) -> Result<(), Halt> {
        let mut passes_left = patience;
        while self.bound() > enough && passes_left > 0 {
            let before = self.bound();
            match self.random.u8(..4) {
                0 => self.random.shuffle(&mut self.classes),
                1 => self.classes.reverse(),
                _ => {
                    self.classes.reverse();
                    self.classes.sort_by_key(|class| Reverse(class.len()));
                }
            }
            let order = if self.classes.is_empty() {
                (0..self.core.len()).rev().collect()
            } else {
                self.classes.concat()
            };
            self.offer(greedy(self.core, &order, meter)?);
            passes_left = if self.bound() < before { patience } else { passes_left - 1 };
        }
        Ok(())
    }

    /// Takes out one large independent set after another, in about `work` if that is enough.
    pub fn take_sets(
        &mut self,
        work: usize,
        instructions: Instructions,
        meter: &mut Meter<'_>,
    ) -> Result<(), Halt> {
        let count = self.core.len() as usize;
        if count > MOST_ROWS {
            return Ok(());
        }
        let (misses, mut rest) = (self.core.misses(meter)?, bits::below(count));
        let (mut classes, mut starts) = (Classes::new(), (0..count).collect::<Vec<_>>());
        let work_for_each = work / self.classes.len().max(1);
        while !starts.is_empty() {
            self.random.shuffle(&mut starts);
            let (mut best, mut spent) = ((0, Reverse(0), Vec::new()), 0);
            for &start in starts.iter().take(MOST_STARTS) {
                let mut cost = 0;
                let set = instructions.run(
                    #[inline(always)]
                    || independent_set(&misses, &rest, start, &mut cost),
                );
                // Of equal sets, the best leaves the most missing pairs for later ones.
                let missed: usize =
                    set.iter().map(|&v| bits::count_common(misses.row(v as usize), &rest)).sum();
                best = best.max((set.len(), Reverse(missed), set));
                meter.spend(cost)?;
                spent += cost;
                if spent > work_for_each {
                    break;
                }
            }
            best.2.iter().for_each(|&v| bits::remove(&mut rest, v as usize));
            starts.retain(|&v| bits::contains(&rest, v));
            classes.push(best.2);
        }
        self.offer(classes);
        Ok(())
    }

    fn offer(&mut self, classes: Classes) {
        if allowed(&classes, self.k) <= self.bound() {
            self.classes = classes;
        }
    }
}

fn allowed(classes: &Classes, k: usize) -> usize {
    classes.iter().map(|class| class.len().min(k)).sum()
}

/// Gives each vertex in turn the first colour that none of its neighbours has.
fn greedy(core: &Core, order: &[u32], meter: &mut Meter<'_>) -> Result<Classes, Halt> {
    // Colours count from 1, and `seen` holds the last vertex that had a neighbour of each.
    let (mut colours, mut seen, mut classes) = (vec![0u32; order.len()], vec![u32::MAX; 2], Classes::new());
    for &v in order {
        meter.spend(8 + core.neighbours(v).len())?;
        core.neighbours(v).iter().for_each(|&u| seen[colours[u as usize] as usize] = v);
        let class = seen[1..].iter().take_while(|&&last| last == v).count();
        if class == classes.len() {
            classes.push(Vec::new());
            seen.push(u32::MAX);
        }
        colours[v as usize] = class as u32 + 1;
        classes[class].push(v);
    }
    Ok(classes)
}

/// Grows a set within `rest` from `start`, each time by the vertex that leaves the most choice.
#[inline(always)]
fn independent_set(misses: &BitMatrix, rest: &[u64], start: usize, work: &mut usize) -> Vec<u32> {
    let (mut set, mut open, mut next) = (Vec::new(), rest.to_vec(), Some((0, start)));
    while let Some((_, v)) = next.take() {
        set.push(v as u32);
        open.iter_mut().zip(misses.row(v)).for_each(|(open, missed)| *open &= missed);
        for u in bits::ones(&open) {
            *work += 4 + open.len();
            next = next.max(Some((bits::count_common(misses.row(u), &open), u)));
        }
    }
    set
}
