//! Peels off a vertex of least degree again and again, which gives the order, a first set and a bound.
//!
//! `graph::cores` stops counting a degree at its core number. That leaves the innermost core unordered,
//! and on a dense graph the innermost core is everything.

use super::pace::{Halt, Meter};
use super::thin::{Part, degree_counts};
use crate::graph::bits::{self, BitMatrix};
use crate::graph::counts_to_starts;

pub struct Peeling<'a> {
    part: Part<'a>,
    order: Vec<u32>,
    vertices: Vec<Peeled>,
}

/// Side by side because they are read together, at random.
#[derive(Clone, Copy)]
struct Peeled {
    place: u32,
    /// Among the vertices not yet peeled; in the end, among those later in the order.
    degree: u32,
}

impl<'a> Peeling<'a> {
    pub fn new(part: Part<'a>, meter: &mut Meter<'_>) -> Result<Self, Halt> {
        let graph = &*part.graph;
        // The vertices left with degree d stand in `order` from `bucket[d]` on.
        let mut bucket = degree_counts(graph);
        bucket.push(0);
        counts_to_starts(&mut bucket);
        let mut next = bucket.clone();
        let mut order = vec![0; graph.num_vertices()];
        let mut vertices = Vec::with_capacity(order.len());
        for v in graph.vertices() {
            meter.spend(1)?;
            let degree = graph.degree(v);
            vertices.push(Peeled { place: next[degree], degree: degree as u32 });
            order[next[degree] as usize] = v;
            next[degree] += 1;
        }
        for place in 0..order.len() as u32 {
            let neighbours = graph.neighbours(order[place as usize]);
            meter.spend(1 + neighbours.len())?;
            for &u in neighbours {
                let Peeled { place: from, degree } = vertices[u as usize];
                if from > place {
                    // Swap u to the front of its bucket, which then begins one place later.
                    let to = bucket[degree as usize].max(place + 1);
                    let front = std::mem::replace(&mut order[to as usize], u);
                    order[from as usize] = front;
                    vertices[front as usize].place = from;
                    vertices[u as usize] = Peeled { place: to, degree: degree - 1 };
                    bucket[degree as usize] = to + 1;
                }
            }
        }
        Ok(Self { part, order, vertices })
    }

    /// The least degree in each tail of the order, and the size of that tail.
    fn tails(&self) -> impl Iterator<Item = (usize, usize)> {
        let degrees = self.order.iter().map(|&v| self.vertices[v as usize].degree as usize);
        degrees.zip((1..=self.order.len()).rev())
    }

    /// A k-plex lies in the tail from its first member, which misses at most k of it. If it holds
    /// `include`, in the caller's numbering, then so does that tail.
    pub fn bound(&self, k: usize, include: &[u32]) -> usize {
        let tails_with = |&v| self.part.find(v).map_or(0, |v| self.vertices[v as usize].place as usize + 1);
        let tails = self.tails().take(include.iter().map(tails_with).min().unwrap_or(usize::MAX));
        tails.map(|(degree, size)| size.min(degree + k)).max().unwrap_or(0)
    }

    /// The longest tail of the order that is a k-plex, in the caller's numbering.
    pub fn last_plex(&self, k: usize) -> Vec<u32> {
        let first = self.tails().position(|(degree, size)| degree + k >= size).unwrap_or(0);
        self.order[first..].iter().map(|&v| self.part.original(v)).collect()
    }

    /// The largest subgraph in which every vertex has `least_degree` neighbours. It is a tail.
    pub fn into_core(self, least_degree: usize, meter: &mut Meter<'_>) -> Result<Core, Halt> {
        let graph = &*self.part.graph;
        let first = self.tails().position(|(degree, _)| degree >= least_degree).unwrap_or(self.order.len());
        let tail = &self.order[first..];
        // Rows are sorted by transposing twice: the later neighbours give the earlier ones, and those the later.
        let (mut unsorted, mut starts, mut tails) = (Vec::new(), vec![0; tail.len() + 1], Vec::new());
        let later = |name: usize| self.vertices[tail[name] as usize].degree;
        for (name, &v) in tail.iter().enumerate() {
            meter.spend(1 + 2 * graph.degree(v))?;
            let (start, mut end) = (unsorted.len(), unsorted.len());
            unsorted.resize(start + later(name) as usize + 1, 0);
            for &u in graph.neighbours(v) {
                let place = self.vertices[u as usize].place as usize;
                unsorted[end] = place.wrapping_sub(first) as u32;
                end += usize::from(place > first + name);
            }
            unsorted.pop();
            unsorted[start..].iter().for_each(|&u| starts[u as usize] += 1);
            starts[name] += later(name);
            tails.resize(tails.len().max(later(name) as usize + 1), name as u32);
        }
        counts_to_starts(&mut starts);
        let (mut splits, mut targets, mut rest) =
            (starts.clone(), vec![0; 2 * unsorted.len()], &unsorted[..]);
        for name in 0..tail.len() {
            let own;
            (own, rest) = rest.split_at((starts[name + 1] - splits[name]) as usize);
            meter.spend(1 + 2 * own.len())?;
            for &u in own {
                targets[splits[u as usize] as usize] = name as u32;
                splits[u as usize] += 1;
            }
        }
        let mut next = splits.clone();
        for name in 0..tail.len() {
            meter.spend(1 + 2 * (splits[name] - starts[name]) as usize)?;
            for slot in starts[name]..splits[name] {
                let u = targets[slot as usize] as usize;
                targets[next[u] as usize] = name as u32;
                next[u] += 1;
            }
        }
        let original = tail.iter().map(|&v| self.part.original(v)).collect();
        Ok(Core { original, starts, splits, targets, tails, pinned: 0 })
    }
}

/// A core of the graph, whose vertices are numbered in the order of peeling.
pub struct Core {
    original: Vec<u32>,
    /// The neighbours of v are `targets[starts[v]..starts[v + 1]]`, ascending, and above v from `splits[v]`.
    starts: Vec<u32>,
    splits: Vec<u32>,
    targets: Vec<u32>,
    /// The first vertex with at least so many later neighbours.
    tails: Vec<u32>,
    /// How many of the last vertices must be members.
    pinned: u32,
}

impl Core {
    /// The same graph with its vertices numbered as in `order`, of which the last `pinned` must be members.
    pub fn reordered(&self, order: &[u32], pinned: u32, meter: &mut Meter<'_>) -> Result<Self, Halt> {
        let (mut names, mut starts) = (vec![0; order.len()], vec![0]);
        for (name, &v) in order.iter().enumerate() {
            names[v as usize] = name;
            starts.push(starts[name] + self.neighbours(v).len() as u32);
        }
        let (mut next, mut targets) = (starts.clone(), vec![0; self.targets.len()]);
        let (mut splits, mut tails) = (Vec::new(), Vec::new());
        for (name, &v) in order.iter().enumerate() {
            meter.spend(1 + 2 * self.neighbours(v).len())?;
            splits.push(next[name]);
            tails.resize(tails.len().max((starts[name + 1] - next[name]) as usize + 1), name as u32);
            for &u in self.neighbours(v) {
                let slot = &mut next[names[u as usize]];
                targets[*slot as usize] = name as u32;
                *slot += 1;
            }
        }
        let original = order.iter().map(|&v| self.original(v)).collect();
        Ok(Self { original, starts, splits, targets, tails, pinned })
    }

    /// The vertices that every set must hold.
    pub fn pinned(&self) -> std::ops::Range<u32> {
        self.len() - self.pinned..self.len()
    }

    /// The most later neighbours that a vertex has.
    pub fn degeneracy(&self) -> usize {
        self.tails.len().saturating_sub(1)
    }

    pub fn len(&self) -> u32 {
        self.original.len() as u32
    }

    pub fn num_edges(&self) -> usize {
        self.targets.len() / 2
    }

    pub fn original(&self, v: u32) -> u32 {
        self.original[v as usize]
    }

    /// The vertices that a subgraph of this least degree can hold.
    pub fn with_degree(&self, least_degree: usize) -> std::ops::Range<u32> {
        self.tails.get(least_degree).copied().unwrap_or(self.len())..self.len()
    }

    #[inline(always)]
    pub fn neighbours(&self, v: u32) -> &[u32] {
        &self.targets[self.starts[v as usize] as usize..self.starts[v as usize + 1] as usize]
    }

    #[inline(always)]
    pub fn later(&self, v: u32) -> &[u32] {
        &self.targets[self.splits[v as usize] as usize..self.starts[v as usize + 1] as usize]
    }

    /// The other vertices that each is not adjacent to.
    pub fn misses(&self, meter: &mut Meter<'_>) -> Result<BitMatrix, Halt> {
        let (mut misses, all) = (BitMatrix::default(), bits::below(self.len() as usize));
        misses.reset(self.len() as usize, self.len() as usize);
        for v in 0..self.len() {
            meter.spend(all.len() + self.neighbours(v).len())?;
            let row = misses.row_mut(v as usize);
            row.copy_from_slice(&all);
            self.neighbours(v).iter().chain([&v]).for_each(|&u| bits::remove(row, u as usize));
        }
        Ok(misses)
    }

    /// Whether a fifth of all pairs are edges.
    pub fn is_dense(&self) -> bool {
        10 * self.num_edges() as u64 >= u64::from(self.len()).pow(2)
    }

    /// Whether `vertices` induce a connected graph.
    pub fn connects(&self, vertices: &[u32]) -> bool {
        let (mut reached, mut others) = (vertices[..1].to_vec(), vertices[1..].to_vec());
        while let Some(v) = reached.pop() {
            reached.extend(others.extract_if(.., |u| self.neighbours(v).binary_search(u).is_ok()));
        }
        others.is_empty()
    }

    /// The neighbours of `v` from `first` on.
    #[inline(always)]
    pub fn neighbours_from(&self, v: u32, first: u32) -> &[u32] {
        let neighbours = self.neighbours(v);
        &neighbours[neighbours.partition_point(|&u| u < first)..]
    }
}
