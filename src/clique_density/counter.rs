//! Counts the cliques among a list of vertices, for each of them.

use super::pivoting::{Binomials, Pivoting, words_for};
use super::ranked::Ranked;
use crate::control::Control;
use crate::error::Result;
use crate::exact::Int;
use crate::graph::bits::{self, Instructions};

/// A longer list is split, unless the graph is dense enough to fill its matrix.
const MOST_COLUMNS: usize = if cfg!(test) { 4 } else { 512 };

/// The cliques of one size among `members`: their number, and how many hold each member.
#[derive(Clone, Default)]
pub struct Counted<N> {
    pub members: Vec<u32>,
    pub counts: Vec<N>,
    pub total: N,
}

impl<N: Int> Counted<N> {
    /// The members that are in a clique, with their counts.
    pub fn rays(&self) -> impl Iterator<Item = (u32, &N)> {
        self.members.iter().copied().zip(&self.counts).filter(|(_, count)| count.is_positive())
    }
}

/// One thread's working space.
pub struct Counter<'a, N> {
    /// Each vertex's place in the list at hand, counted from 1, or else 0.
    places: Vec<u32>,
    found: Vec<u32>,
    rows: Vec<u64>,
    binomials: &'a Binomials<N>,
    control: &'a Control,
}

impl<'a, N: Int> Counter<'a, N> {
    pub fn new(num_vertices: usize, binomials: &'a Binomials<N>, control: &'a Control) -> Self {
        Self { places: vec![0; num_vertices], found: Vec::new(), rows: Vec::new(), binomials, control }
    }

    /// `size` must be positive.
    pub fn count(&mut self, graph: &Ranked, members: Vec<u32>, size: usize) -> Result<Counted<N>> {
        let mut counts = vec![N::zero(); members.len()];
        let mut total = N::zero();
        if size == 1 {
            counts.fill(N::one());
            total = N::from_wide(members.len() as i128);
        } else if members.len() < size {
            return Ok(Counted { members, counts, total });
        } else if size == 2 {
            let mut degrees = vec![0u32; members.len()];
            self.each_row(graph, &members, |place, others| {
                degrees[place] += others.len() as u32;
                others.iter().for_each(|&other| degrees[other as usize] += 1);
            });
            counts.iter_mut().zip(&degrees).for_each(|(count, &degree)| *count = N::from_wide(degree.into()));
            total = N::from_wide(degrees.iter().map(|&degree| i128::from(degree)).sum::<i128>() / 2);
        } else if members.len() <= MOST_COLUMNS.max(2 * graph.degeneracy) {
            let mut rows = std::mem::take(&mut self.rows);
            self.fill(graph, &members, &mut rows);
            let (binomials, control, instructions) = (self.binomials, self.control, Instructions::detect());
            total =
                Pivoting { rows: &rows, counts: &mut counts, binomials, instructions, control }.count(size);
            self.rows = rows;
        } else {
            // A hub: each clique is counted at its highest vertex, among a list no longer than the degeneracy.
            let mut lists = Vec::new();
            self.each_row(graph, &members, |_, others| lists.push(others.to_vec()));
            for (place, list) in lists.into_iter().enumerate() {
                let part =
                    self.count(graph, list.iter().map(|&at| members[at as usize]).collect(), size - 1)?;
                list.iter().zip(part.counts).for_each(|(&at, count)| counts[at as usize] += count);
                counts[place] += &part.total;
                total += part.total;
            }
        }
        self.control.check()?;
        Ok(Counted { members, counts, total })
    }

    /// Makes `rows` the matrix of the edges among `members`.
    pub fn fill(&mut self, graph: &Ranked, members: &[u32], rows: &mut Vec<u64>) {
        let words = words_for(members.len());
        rows.clear();
        rows.resize(members.len() * words, 0);
        self.each_row(graph, members, |place, others| {
            for &other in others {
                bits::insert(&mut rows[place * words..], other as usize);
                bits::insert(&mut rows[other as usize * words..], place);
            }
        });
    }

    /// Gives `visit` the place of each member, with the places of its lower neighbours.
    fn each_row(&mut self, graph: &Ranked, members: &[u32], mut visit: impl FnMut(usize, &[u32])) {
        members.iter().zip(1..).for_each(|(&v, place)| self.places[v as usize] = place);
        self.found.resize(graph.degeneracy + 1, 0);
        for (place, &v) in members.iter().enumerate() {
            // Each neighbour is written, and kept only if it is a member, to spare a branch with no pattern.
            let mut count = 0;
            for &u in graph.lower(v) {
                let other = self.places[u as usize];
                self.found[count] = other.wrapping_sub(1);
                count += usize::from(other != 0);
            }
            visit(place, &self.found[..count]);
        }
        members.iter().for_each(|&v| self.places[v as usize] = 0);
    }
}
