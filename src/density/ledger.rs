//! What is known so far: the pieces that have been solved, their order by density, and who holds each set.

use std::cmp::Ordering;
use std::hint::select_unpredictable;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use hashbrown::HashMap;
use num_traits::Zero;

use super::Layers;
use super::block::Problem;
use super::cut::Density;
use crate::error::Result;
use crate::exact::{Int, Integers, Width, compare_ratios};

/// For each set, a vertex of the piece that has its weight. Blocks share no set, so threads never meet here.
pub struct Holders(Vec<AtomicU32>);

/// Densities whose floats differ by more than this share are in the order of their floats.
const ROUNDING: f64 = 1e-10;

/// Marks a holder that has the whole weight to itself. Vertices are below it.
const WHOLE: u32 = 1 << 31;

impl Holders {
    /// Each set with its first member, which is already right for the sets that have no other.
    pub fn new(problem: &Problem<'_>) -> Self {
        let family = problem.family;
        Self(problem.tabulate(family.num_sets(), |set| AtomicU32::new(family.set(set)[0] | WHOLE)))
    }

    #[inline]
    pub fn give_whole(&self, set: u32, vertex: u32) {
        self.0[set as usize].store(vertex | WHOLE, Relaxed);
    }

    /// The set is divided inside the piece of `vertex`, as its slots of the certificate say.
    #[inline]
    pub fn give_divided(&self, set: u32, vertex: u32) {
        self.0[set as usize].store(vertex, Relaxed);
    }

    #[inline]
    pub fn of(&self, set: usize) -> usize {
        (self.0[set].load(Relaxed) & !WHOLE) as usize
    }

    #[inline]
    pub fn is_whole(&self, set: usize) -> bool {
        self.0[set].load(Relaxed) & WHOLE != 0
    }
}

/// Connected runs of vertices with one density, as one thread finds them.
#[derive(Default)]
pub struct Pieces<N: Int> {
    /// The density of each piece, and where its run in `vertices` ends.
    pieces: Vec<(Density<N::Total>, usize)>,
    vertices: Vec<u32>,
    /// Slots of the certificate and their values.
    pub shares: Vec<(u32, N)>,
}

impl<N: Int> Pieces<N> {
    pub fn add(&mut self, vertices: &[u32], density: Density<N::Total>) {
        self.vertices.extend_from_slice(vertices);
        self.pieces.push((density, self.vertices.len()));
    }

    pub fn num_vertices(&self) -> usize {
        self.vertices.len()
    }
}

pub struct Ledger<N: Int> {
    pub holders: Holders,
    /// Each vertex's piece, named by its first vertex.
    pub piece_of: Vec<u32>,
    /// Each vertex's place in `densities`.
    pub rank_of: Vec<u32>,
    /// Strictly falling. A repair may leave one with no vertex.
    pub densities: Vec<Density<N::Total>>,
    /// The certificate, but for the sets that one vertex holds whole.
    pub shares: Vec<N::Total>,
}

impl<N: Int> Ledger<N> {
    pub fn new(problem: &Problem<'_>) -> Self {
        let family = problem.family;
        Self {
            holders: Holders::new(problem),
            piece_of: vec![0; family.num_vertices()],
            rank_of: vec![0; family.num_vertices()],
            densities: Vec::new(),
            shares: Vec::new(),
        }
    }

    /// Enters pieces in place of whatever was known of their vertices.
    pub fn enter(&mut self, found: Vec<Pieces<N>>, problem: &Problem<'_>) -> Result<()> {
        if self.shares.is_empty() {
            // By now the first block, which takes more memory than anything, is gone.
            self.shares =
                problem.tabulate(problem.family.first_slot(problem.family.num_sets()), |_| Zero::zero());
        }
        let mut listed: Vec<_> = std::mem::take(&mut self.densities);
        let mut fresh = HashMap::new();
        for batch in found {
            problem.control.check()?;
            let mut start = 0;
            for (density, end) in batch.pieces {
                let mut list = |density| {
                    listed.push(density);
                    listed.len() as u32 - 1
                };
                // Wide numbers are slow to hash, and seldom equal.
                let entry = match N::WIDTH > Width::I64 {
                    true => list(density),
                    false => *fresh.entry(density).or_insert_with_key(|density| list(density.clone())),
                };
                for &v in &batch.vertices[start..end] {
                    (self.piece_of[v as usize], self.rank_of[v as usize]) = (batch.vertices[start], entry);
                }
                start = end;
            }
            batch.shares.into_iter().for_each(|(slot, share)| self.shares[slot as usize] = share.cast());
        }
        let mut order = problem.tabulate(listed.len(), |entry| (problem.approximate(&listed[entry]), entry));
        // The stable sort merges runs, and the old entries are one run.
        order.sort_by(|&(a, first), &(b, second)| match a / b {
            ratio if ratio > 1.0 + ROUNDING => Ordering::Less,
            ratio if ratio < 1.0 - ROUNDING => Ordering::Greater,
            _ => compare_ratios((&listed[second].p, &listed[second].q), (&listed[first].p, &listed[first].q)),
        });
        let mut rank_of_entry = vec![0; listed.len()];
        self.densities.reserve(listed.len());
        for (_, entry) in order {
            let density = std::mem::take(&mut listed[entry]);
            if self.densities.last() != Some(&density) {
                self.densities.push(density);
            }
            rank_of_entry[entry] = self.densities.len() as u32 - 1;
        }
        self.rank_of.iter_mut().for_each(|rank| *rank = rank_of_entry[*rank as usize]);
        problem.control.check()
    }

    /// All of a set's weight, in the units that its slots have if `holder` holds it.
    #[inline]
    pub fn whole(&self, set: usize, holder: usize, problem: &Problem<'_>) -> N::Total {
        let density = &self.densities[self.rank_of[holder] as usize];
        problem.weight::<N::Total>(set as u32) * &density.q
    }

    /// The layers and the certificate.
    pub fn close(mut self, problem: &Problem<'_>) -> Result<(Layers, Integers)> {
        let shares = self.certificate(problem)?;
        let mut size_at = vec![N::Total::zero(); self.densities.len()];
        for (&rank, v) in self.rank_of.iter().zip(0..) {
            size_at[rank as usize] += problem.cost::<N::Total>(v);
        }
        let (mut masses, mut sizes, mut layer_at) = (Vec::new(), Vec::new(), Vec::new());
        for (size, density) in size_at.into_iter().zip(self.densities) {
            layer_at.push(sizes.len() as u32);
            if !size.is_zero() {
                masses.push(if size == density.q { density.p } else { size.clone() / density.q * density.p });
                sizes.push(size);
            }
        }
        let layer_of = self.rank_of.into_iter().map(|rank| layer_at[rank as usize]).collect();
        let layers = Layers { layer_of, masses: Integers::new(masses), sizes: Integers::new(sizes) };
        Ok((layers, shares))
    }

    /// Fills in the shares of the sets that one vertex holds whole.
    fn certificate(&mut self, problem: &Problem<'_>) -> Result<Integers> {
        let (family, zero) = (problem.family, N::Total::zero());
        let mut shares = std::mem::take(&mut self.shares);
        let mut rest = &mut shares[..];
        let runs = family.runs().map(|sets| {
            let slots = family.first_slot(sets.start)..family.first_slot(sets.end);
            (sets, rest.split_off_mut(..slots.len()).unwrap_or_default())
        });
        problem.each(runs.collect(), |(sets, run)| {
            let start = family.first_slot(sets.start);
            family.for_each_set(
                sets,
                problem.control,
                #[inline(always)]
                |set, members| {
                    let (holder, alone) = (self.holders.of(set), self.holders.is_whole(set));
                    for (&v, slot) in members[..members.len() - 1].iter().zip(family.first_slot(set)..) {
                        let share = &mut run[slot - start];
                        // A branch that cannot be predicted costs more than a narrow product, and less than a wide one.
                        if N::WIDTH <= Width::I64 {
                            let whole = self.whole(set, v as usize, problem);
                            let all_or_none = select_unpredictable(v as usize == holder, &whole, &zero);
                            *share = select_unpredictable(alone, all_or_none, share).clone();
                        } else if alone {
                            *share = if v as usize == holder {
                                self.whole(set, holder, problem)
                            } else {
                                zero.clone()
                            };
                        }
                    }
                },
            )
        })?;
        Ok(Integers::new(shares))
    }
}
