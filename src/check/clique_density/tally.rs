//! The checker's own count of cliques.
//!
//! Some vertices are *held*, and in every clique counted. Others are *optional*: joined to each other, to the
//! held and to all candidates, so that a binomial counts the ways to take them. Make a candidate optional
//! among its neighbours, and what remains to count holds a candidate that is not one of them.

use std::cell::RefCell;

use crate::control::Control;
use crate::error::Result;
use crate::exact::{BigInt, Int};
use crate::graph::Adjacency;
use crate::graph::bits::{self, Instructions};

/// A longer list has no matrix, unless the graph is dense enough to fill one.
const LONGEST_LIST: usize = if cfg!(test) { 3 } else { 1024 };

thread_local! {
    /// One more than each vertex's place in the list at hand, and zero between lists.
    static PLACES: RefCell<Vec<u32>> = const { RefCell::new(Vec::new()) };
}

pub fn binomial(n: usize, r: usize) -> BigInt {
    let Some(rest) = n.checked_sub(r) else { return 0.into() };
    (1..=r.min(rest)).fold(1.into(), |value: BigInt, step| value * (r.max(rest) + step) / step)
}

/// Each edge among some of the vertices, at its end of lower degree.
pub struct Oriented {
    starts: Vec<usize>,
    heads: Vec<u32>,
    longest: usize,
}

impl Oriented {
    pub fn new(graph: &Adjacency, is_wanted: impl Fn(u32) -> bool, control: &Control) -> Result<Self> {
        let (mut starts, mut heads, mut longest) = (vec![0], Vec::new(), 0);
        for v in graph.vertices() {
            control.check()?;
            if is_wanted(v) {
                let is_above = |&u: &u32| is_wanted(u) && (graph.degree(u), u) > (graph.degree(v), v);
                heads.extend(graph.neighbours(v).iter().copied().filter(is_above));
            }
            longest = longest.max(heads.len() - starts[v as usize]);
            starts.push(heads.len());
        }
        Ok(Self { starts, heads, longest })
    }

    /// A clique is one vertex and k - 1 of its heads.
    pub fn most_cliques(&self, k: usize) -> BigInt {
        binomial(self.longest, k - 1) * self.heads.len().min(self.starts.len())
    }

    /// Calls `visit` with the places in `members` of each member and its heads.
    fn edges_among(&self, members: &[u32], mut visit: impl FnMut(usize, usize)) {
        PLACES.with_borrow_mut(|places| {
            places.resize(places.len().max(self.starts.len()), 0);
            members.iter().zip(1..).for_each(|(&v, place)| places[v as usize] = place);
            for (tail, &v) in members.iter().enumerate() {
                let heads = &self.heads[self.starts[v as usize]..self.starts[v as usize + 1]];
                let heads = heads.iter().map(|&u| places[u as usize] as usize).filter(|&place| place > 0);
                heads.for_each(|place| visit(tail, place - 1));
            }
            members.iter().for_each(|&v| places[v as usize] = 0);
        });
    }

    fn heads_among(&self, members: &[u32]) -> Vec<Vec<usize>> {
        let mut heads = vec![Vec::new(); members.len()];
        self.edges_among(members, |tail, head| heads[tail].push(head));
        heads
    }
}

pub struct Tally<'a, N> {
    graph: &'a Oriented,
    /// Pascal's triangle, cut off at the bound on the number of cliques, which no entry that is read exceeds.
    pascal: Vec<Vec<N>>,
    control: &'a Control,
}

impl<'a, N: Int> Tally<'a, N> {
    /// `N` must hold twice the bound.
    pub fn new(graph: &'a Oriented, k: usize, bound: &BigInt, control: &'a Control) -> Self {
        let (mut pascal, bound) = (vec![vec![N::one()]], N::from_big(bound));
        for n in 1..=graph.longest + 1 {
            let above = |r: usize| pascal[n - 1].get(r).cloned().unwrap_or_default();
            let entry =
                |r: usize| if r == 0 { N::one() } else { (above(r - 1) + above(r)).min(bound.clone()) };
            pascal.push((0..k.min(n + 1)).map(entry).collect());
        }
        Self { graph, pascal, control }
    }

    /// The cliques of `size` of the members: how many hold each, and how many there are.
    pub fn among(&self, members: &[u32], size: usize) -> Result<(Vec<N>, N)> {
        self.control.check()?;
        if size == 1 {
            return Ok((vec![N::one(); members.len()], N::from_wide(members.len() as i128)));
        }
        let (mut counts, mut total) = (vec![N::zero(); members.len()], N::zero());
        if members.len() < size {
            return Ok((counts, total));
        }
        if members.len() > LONGEST_LIST.max(self.graph.longest) {
            for (tail, heads) in self.graph.heads_among(members).into_iter().enumerate() {
                let (parts, part) =
                    self.among(&Vec::from_iter(heads.iter().map(|&at| members[at])), size - 1)?;
                heads.into_iter().zip(parts).for_each(|(head, count)| counts[head] += count);
                counts[tail] += &part;
                total += part;
            }
            return Ok((counts, total));
        }
        let words = members.len().div_ceil(64);
        let (mut rows, mut sets) = (vec![0; members.len() * words], vec![0; (members.len() + 2) * words]);
        self.graph.edges_among(members, |u, v| {
            bits::insert(&mut rows[u * words..], v);
            bits::insert(&mut rows[v * words..], u);
        });
        (0..members.len()).for_each(|v| bits::insert(&mut sets, v));
        let (instructions, each_optional) = (Instructions::detect(), N::zero());
        let mut walk = Walk { tally: self, instructions, words, rows: &rows, counts, total, each_optional };
        walk.descend(&mut sets, 0, size);
        self.control.check()?;
        Ok((walk.counts, walk.total))
    }

    /// Gives `visit` each clique of `held` and `size` of the members.
    pub fn list(
        &self,
        held: &mut Vec<u32>,
        members: &[u32],
        size: usize,
        visit: &mut dyn FnMut(&[u32]) -> Result<()>,
    ) -> Result<()> {
        if size == 0 {
            return visit(held);
        }
        if size > 2 && self.among(members, size)?.1.is_zero() {
            return Ok(());
        }
        self.control.check()?;
        let heads = if size > 1 { self.graph.heads_among(members) } else { vec![Vec::new(); members.len()] };
        for (&v, heads) in members.iter().zip(heads).filter(|(_, heads)| heads.len() + 1 >= size) {
            held.push(v);
            self.list(held, &Vec::from_iter(heads.into_iter().map(|at| members[at])), size - 1, visit)?;
            held.pop();
        }
        Ok(())
    }
}

/// Two running totals give the counts: a vertex gains what one of them gains while it is held, or optional.
struct Walk<'a, N> {
    tally: &'a Tally<'a, N>,
    instructions: Instructions,
    words: usize,
    rows: &'a [u64],
    counts: Vec<N>,
    total: N,
    each_optional: N,
}

impl<N: Int> Walk<'_, N> {
    /// Takes `wanted` more vertices, two or more. `sets` starts with the candidates, and the rest is spare.
    fn descend(&mut self, sets: &mut [u64], optional: usize, wanted: usize) {
        self.instructions.run(
            #[inline(always)]
            || self.step(sets, optional, wanted),
        );
    }

    #[inline(always)]
    fn step(&mut self, sets: &mut [u64], optional: usize, wanted: usize) {
        let (words, rows) = (self.words, self.rows);
        let (candidates, spare) = sets.split_at_mut(words);
        let (row, count) = (|v: usize| &rows[v * words..][..words], bits::count(candidates));
        if optional + count < wanted || self.tally.control.check().is_err() {
            return;
        }
        let (mut ends, mut busiest) = (0, (0, 0));
        for v in bits::ones(candidates) {
            let degree = bits::count_common(row(v), candidates);
            (ends, busiest) = (ends + degree, busiest.max((degree, v)));
            if wanted == 2 {
                self.counts[v] += N::from_wide((degree + optional) as i128);
            }
        }
        if wanted == 2 {
            self.total += N::from_wide(
                (ends / 2 + optional * count + optional * optional.saturating_sub(1) / 2) as i128,
            );
            self.each_optional += N::from_wide(if optional == 0 { 0 } else { optional - 1 + count } as i128);
        } else if ends + count == count * count {
            let (pascal, all) = (&self.tally.pascal, optional + count);
            self.total += &pascal[all][wanted];
            self.each_optional += &pascal[all - 1][wanted - 1];
            bits::ones(candidates).for_each(|v| self.counts[v] += &pascal[all - 1][wanted - 1]);
        } else {
            let (pivot, before) = (busiest.1, self.each_optional.clone());
            (0..words).for_each(|word| spare[word] = candidates[word] & row(pivot)[word]);
            self.descend(spare, optional + 1, wanted);
            self.counts[pivot] += self.each_optional.clone() - before;
            bits::remove(candidates, pivot);
            for at in 0..words {
                for bit in bits::ones(&[candidates[at] & !row(pivot)[at]]) {
                    let (held, before) = (64 * at + bit, self.total.clone());
                    bits::remove(candidates, held);
                    (0..words).for_each(|word| spare[word] = candidates[word] & row(held)[word]);
                    self.descend(spare, optional, wanted - 1);
                    self.counts[held] += self.total.clone() - before;
                }
            }
        }
    }
}
