//! The search for a k-plex in a bit matrix: reduce a node, bound it, and then take a vertex or leave it out.
//!
//! The *slack* of a vertex is how many more vertices it may miss, beyond the members that it misses now.
//! Its *excess* is how many more candidates than that it does miss. It is *crowded* if it has any excess.

pub mod maximal;
mod partition;
mod prices;

use self::prices::Lanes;
use super::decide::Rules;
use super::search::{MOST_STEP_WORK, Rows};
use crate::graph::bits::Bits;

pub struct PlexTree<const WORDS: usize> {
    /// The other vertices that each is not adjacent to. Vertex 0 is the root.
    misses: Rows<WORDS>,
    /// The root, and any other vertices that every solution has.
    members: Bits<WORDS>,
    vertices: Bits<WORDS>,
    /// `misses` with a byte for a bit. Empty unless prices are used.
    miss_lanes: Vec<Lanes<WORDS>>,
    k: i32,
    target: i32,
    rules: Rules,
}

#[derive(Clone, Copy)]
pub struct Node<const WORDS: usize> {
    members: Bits<WORDS>,
    candidates: Bits<WORDS>,
    /// The last price of each member's slack, from which the children start.
    prices: Lanes<WORDS>,
}

impl<const WORDS: usize> Node<WORDS> {
    #[inline(always)]
    fn take(&mut self, chosen: Bits<WORDS>) {
        self.members |= chosen;
        self.candidates -= chosen;
    }
}

/// What is known of the vertices of the node in hand.
pub struct Counts<const WORDS: usize> {
    slack: [[i32; 64]; WORDS],
    excess: [[i32; 64]; WORDS],
    crowded: Bits<WORDS>,
    /// The candidates that the partition left over.
    rest: Bits<WORDS>,
    /// In how many rounds of pricing each candidate was worth its price.
    bought: Lanes<WORDS>,
    rows: Vec<prices::Row>,
}

impl<const WORDS: usize> Counts<WORDS> {
    #[inline(always)]
    fn slack(&self, v: usize) -> i32 {
        self.slack.as_flattened()[v]
    }

    #[inline(always)]
    fn excess(&self, v: usize) -> i32 {
        self.excess.as_flattened()[v]
    }
}

/// The node holds no k-plex of the target size.
struct Refuted;

/// What became of a node.
pub enum Step<Child, const WORDS: usize> {
    Refuted,
    Found(Bits<WORDS>),
    /// The node has changed but has no child yet. This keeps a step short.
    Again,
    /// A child, to search before what is left of the node.
    Child(Child),
}

impl<const WORDS: usize> PlexTree<WORDS> {
    pub fn root(&self) -> Node<WORDS> {
        Node { members: self.members, candidates: self.vertices - self.members, prices: [[0; 64]; WORDS] }
    }

    /// Memory for a step. It carries nothing from one step to the next.
    pub fn counts(&self) -> Counts<WORDS> {
        let (zeros, none) = ([[0; 64]; WORDS], Bits::EMPTY);
        let rows = Vec::with_capacity(self.vertices.len());
        Counts { slack: zeros, excess: zeros, crowded: none, rest: none, bought: [[0; 64]; WORDS], rows }
    }

    /// Advances `node`, and adds the cost of that to `work`.
    #[inline(always)]
    pub fn step(
        &self,
        node: &mut Node<WORDS>,
        counts: &mut Counts<WORDS>,
        work: &mut usize,
    ) -> Step<Node<WORDS>, WORDS> {
        self.advance(node, counts, work).unwrap_or(Step::Refuted)
    }

    pub fn new(
        neighbours: &[Bits<WORDS>],
        members: Bits<WORDS>,
        k: usize,
        target: usize,
        mut rules: Rules,
    ) -> Self {
        let vertices = Bits::below(neighbours.len());
        let misses = Rows::new(neighbours.iter().enumerate().map(|(v, &neighbours)| {
            let mut row = vertices - neighbours;
            row.remove(v);
            row
        }));
        rules.prices &= WORDS <= prices::MOST_WORDS;
        let priced = if rules.prices { neighbours.len() } else { 0 };
        let miss_lanes = (0..priced).map(|v| prices::spread(&misses.get(v))).collect();
        Self { misses, members, vertices, miss_lanes, k: k as i32, target: target as i32, rules }
    }

    #[inline(always)]
    fn misses(&self, v: usize) -> Bits<WORDS> {
        self.misses.get(v)
    }

    /// How many of `set` the vertex misses.
    #[inline(always)]
    fn missed(&self, v: usize, set: Bits<WORDS>) -> i32 {
        (self.misses(v) & set).len() as i32
    }

    /// How many more members a solution needs.
    #[inline(always)]
    fn need(&self, node: &Node<WORDS>) -> i32 {
        self.target - node.members.len() as i32
    }

    /// Applies the rules until none changes the node, and then branches.
    #[inline(always)]
    fn advance(
        &self,
        node: &mut Node<WORDS>,
        counts: &mut Counts<WORDS>,
        work: &mut usize,
    ) -> Result<Step<Node<WORDS>, WORDS>, Refuted> {
        let mut counted_members = Bits::EMPTY;
        let mut may_price = self.rules.prices;
        while *work < MOST_STEP_WORK {
            *work += 2 * (node.members | node.candidates).len() * WORDS;
            if node.members != counted_members {
                self.count_slack(node, counts)?;
                counted_members = node.members;
            }
            if self.need(node) <= 0 {
                return Ok(Step::Found(node.members));
            }
            // Most nodes end here, and this looks at fewer vertices than counting excess does.
            if self.rules.partition {
                self.partition(node, counts, work)?;
                if node.members != counted_members {
                    continue;
                }
            }
            let before = node.candidates;
            self.count_excess(node, counts)?;
            if node.candidates != before {
                continue;
            }
            if counts.crowded.is_empty() {
                return Ok(Step::Found(node.members | node.candidates));
            }
            if self.rules.free_vertices {
                self.take_free_vertices(node, counts);
            }
            if may_price && node.candidates == before {
                may_price = false;
                self.price(node, counts, work)?;
            }
            if node.candidates == before {
                return Ok(Step::Child(self.split(node, self.choose(node, counts))));
            }
        }
        Ok(Step::Again)
    }

    /// Drops the candidates that could not join the members.
    #[inline(always)]
    fn count_slack(&self, node: &mut Node<WORDS>, counts: &mut Counts<WORDS>) -> Result<(), Refuted> {
        let slack = counts.slack.as_flattened_mut();
        for v in node.members.iter() {
            slack[v] = self.k - 1 - self.missed(v, node.members);
            match slack[v] {
                ..0 => return Err(Refuted),
                0 => node.candidates -= self.misses(v),
                _ => {}
            }
        }
        node.candidates = node.candidates.filter(
            #[inline(always)]
            |v| {
                slack[v] = self.k - 1 - self.missed(v, node.members);
                slack[v] >= 0
            },
        );
        Ok(())
    }

    /// Drops a vertex whose excess, which must be left out with it in, is more than can be spared.
    #[inline(always)]
    fn count_excess(&self, node: &mut Node<WORDS>, counts: &mut Counts<WORDS>) -> Result<(), Refuted> {
        let spare = node.candidates.len() as i32 - self.need(node);
        if spare < 0 {
            return Err(Refuted);
        }
        let (slack, excess) = (counts.slack.as_flattened(), counts.excess.as_flattened_mut());
        let mut most = 0;
        counts.crowded = (node.members | node.candidates).filter(
            #[inline(always)]
            |v| {
                excess[v] = self.missed(v, node.candidates) - slack[v];
                most = most.max(excess[v]);
                excess[v] > 0
            },
        );
        if most > spare {
            let dropped = counts.crowded.filter(|v| excess[v] > spare);
            if !(dropped & node.members).is_empty() {
                return Err(Refuted);
            }
            node.candidates -= dropped;
        }
        Ok(())
    }

    /// Takes a candidate that is not crowded and misses one crowded vertex at most.
    ///
    /// Adding it to a solution can overload only that vertex, which dropping one candidate mends.
    #[inline(always)]
    fn take_free_vertices(&self, node: &mut Node<WORDS>, counts: &Counts<WORDS>) {
        for v in (node.candidates - counts.crowded).iter() {
            let crowded = self.missed(v, counts.crowded);
            if crowded <= 1 {
                node.members.insert(v);
                node.candidates.remove(v);
            }
            if crowded == 1 {
                // A slack has fallen, so the candidates must be checked again first.
                return;
            }
        }
    }

    /// The candidate that the bounds count on most, and that is least likely to fit.
    #[inline(always)]
    fn choose(&self, node: &Node<WORDS>, counts: &Counts<WORDS>) -> usize {
        let by_partition = self.rules.partition && !self.rules.prices;
        let pool = if by_partition { counts.rest } else { node.candidates };
        let (mut chosen, mut highest) = (0, f32::MIN);
        for v in pool.iter() {
            let (slack, excess) = (counts.slack(v), counts.excess(v));
            let score = if by_partition {
                ((self.missed(v, pool) - slack) * 256 + excess) as f32
            } else {
                ((1 + i32::from(counts.bought.as_flattened()[v])) * excess) as f32 / (1 + slack) as f32
            };
            if score >= highest {
                (chosen, highest) = (v, score);
            }
        }
        chosen
    }

    /// Returns the child that takes `v`, and leaves `v` out of the node.
    #[inline(always)]
    fn split(&self, node: &mut Node<WORDS>, v: usize) -> Node<WORDS> {
        node.candidates.remove(v);
        let mut child = *node;
        child.members.insert(v);
        if self.rules.dominance {
            // If u misses all that v misses, then v can replace u in a solution, and the child finds that one.
            let missed = self.misses(v) & (node.members | node.candidates);
            let mut dominated = node.candidates;
            for other in missed.iter() {
                let mut missing_it = self.misses(other);
                missing_it.insert(other);
                dominated &= missing_it;
                if dominated.is_empty() {
                    break;
                }
            }
            node.candidates -= dominated;
        }
        child
    }
}
