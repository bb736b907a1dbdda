//! What is known so far: the pieces that have been solved, their order by density, and who holds each set.

use std::hint::select_unpredictable;
use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use hashbrown::HashMap;
use num_traits::Zero;

use super::Layers;
use super::block::Problem;
use super::cut::Density;
use crate::error::Result;
use crate::exact::{Int, Integers, Width, compare_ratios};
use crate::graph::Family;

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
        let whole = |v: u32| AtomicU32::new(v | WHOLE);
        Self(match family {
            Family::Graph(graph) => problem.tabulate(family.num_sets(), |set| whole(graph.edges()[set][0])),
            Family::Sets(system) => problem.tabulate(family.num_sets(), |set| whole(system.set(set)[0])),
        })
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
    pub fn of_each(&self, sets: Range<usize>) -> impl Iterator<Item = usize> {
        self.0[sets].iter().map(|holder| (holder.load(Relaxed) & !WHOLE) as usize)
    }

    #[inline]
    pub fn is_whole(&self, set: usize) -> bool {
        self.0[set].load(Relaxed) & WHOLE != 0
    }
}

/// Densities, most of which are listed once.
#[derive(Default)]
struct Listed<T> {
    densities: Vec<Density<T>>,
    entries: HashMap<Density<T>, u32>,
}

impl<T: Int> Listed<T> {
    #[inline]
    fn entry(&mut self, density: Density<T>) -> u32 {
        let mut list = |density| {
            self.densities.push(density);
            self.densities.len() as u32 - 1
        };
        // Wide numbers are slow to hash, and seldom equal.
        match T::WIDTH > Width::I64 {
            true => list(density),
            false => *self.entries.entry(density).or_insert_with_key(|density| list(density.clone())),
        }
    }
}

/// A connected set of vertices with one density.
#[derive(Clone, Copy)]
pub struct Piece {
    /// One of its vertices.
    pub name: u32,
    entry: u32,
}

/// The pieces that one thread finds.
#[derive(Default)]
pub struct Pieces<N: Int> {
    listed: Listed<N::Total>,
    pub members: Vec<(u32, Piece)>,
    /// Slots of the certificate and their values.
    pub shares: Vec<(u32, N)>,
}

impl<N: Int> Pieces<N> {
    #[inline]
    pub fn open(&mut self, name: u32, density: Density<N::Total>) -> Piece {
        Piece { name, entry: self.listed.entry(density) }
    }
}

pub struct Ledger<N: Int> {
    pub holders: Holders,
    /// Each vertex's piece, named by one of its vertices.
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
        let mut listed = Listed { densities: std::mem::take(&mut self.densities), ..Listed::default() };
        for batch in found {
            problem.control.check()?;
            let entries =
                Vec::from_iter(batch.listed.densities.into_iter().map(|density| listed.entry(density)));
            for (v, piece) in batch.members {
                (self.piece_of[v as usize], self.rank_of[v as usize]) =
                    (piece.name, entries[piece.entry as usize]);
            }
            batch.shares.into_iter().for_each(|(slot, share)| self.shares[slot as usize] = share.cast());
        }
        let mut listed = listed.densities;
        let mut order = problem.tabulate(listed.len(), |entry| (problem.approximate(&listed[entry]), entry));
        // The stable sort merges runs, and the old entries are one run.
        order.sort_by(|&(a, first), &(b, second)| match (a - b).abs() > ROUNDING * b {
            true => b.total_cmp(&a),
            false => {
                compare_ratios((&listed[second].p, &listed[second].q), (&listed[first].p, &listed[first].q))
            }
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
        let family = problem.family;
        let mut shares = std::mem::take(&mut self.shares);
        problem.each(family.runs_with(&mut shares), |(sets, run)| {
            if let Some(edges) = problem.edges().filter(|_| N::WIDTH <= Width::I64) {
                return self.fill_edges(&edges[sets.clone()], sets, run, problem);
            }
            let start = family.first_slot(sets.start);
            family.for_each_set(sets, problem.control, |set, members| {
                if self.holders.is_whole(set) {
                    let holder = self.holders.of(set);
                    for (&v, slot) in members[..members.len() - 1].iter().zip(family.first_slot(set)..) {
                        run[slot - start] = if v as usize == holder {
                            self.whole(set, holder, problem)
                        } else {
                            Zero::zero()
                        };
                    }
                }
            })
        })?;
        Ok(Integers::new(shares))
    }

    /// With no branch, since one that cannot be predicted costs more than a narrow product.
    fn fill_edges(
        &self,
        edges: &[[u32; 2]],
        sets: Range<usize>,
        shares: &mut [N::Total],
        problem: &Problem<'_>,
    ) -> Result<()> {
        let (rank_of, densities, weights) = (&self.rank_of[..], &self.densities[..], problem.weights);
        let (held, are_ones) = (edges.iter().zip(&self.holders.0[sets.clone()]), weights.are_ones());
        for ((share, (&[first, _], holder)), set) in shares.iter_mut().zip(held).zip(sets) {
            let (holder, unit) =
                (holder.load(Relaxed), densities[rank_of[first as usize] as usize].q.clone());
            let whole = if are_ones { unit } else { unit * weights.get::<N::Total>(set) };
            let other = select_unpredictable(holder & WHOLE != 0, Zero::zero(), share.clone());
            *share = select_unpredictable(holder == first | WHOLE, whole, other);
        }
        problem.control.check()
    }
}
