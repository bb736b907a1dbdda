//! Why a vertex is in none of a node's sets that beat the threshold. Below, r vertices are still to come.

use super::{Audit, SCALE, State, require};
use crate::error::{Result, Vertex};
use crate::exact::Int;

/// Tolls go by vertex. Any that are not negative give a true bound, since each vertex to come has at most
/// r - 1 edges to the others. All numbers are scaled.
pub enum Reason<'a, N> {
    /// A set has no more mass than its vertices' levels.
    Layers,
    /// The vertices to come have at most the cap for r among themselves.
    Smaller,
    /// A connected set has no vertex more than r steps from the chosen ones.
    Far,
    /// Without the vertex, the set is within the cap of the size below. The vertex brings its ties to the
    /// chosen ones, twice its toll r - 1 times, and whatever its edges weigh over twice its toll.
    Light { tolls: &'a [N] },
    /// A vertex brings its ties to the chosen ones, its toll r - 1 times, and its shares of what its edges
    /// weigh over both ends' tolls. An edge's first end has `lean` more than half.
    Shares { tolls: &'a [N], lean: &'a dyn Fn(usize) -> N },
}

impl<N: Int> Audit<'_, N> {
    /// Puts `vertices` out, if the reason holds for each.
    pub fn drop(&mut self, vertices: &[u32], reason: &Reason<'_, N>) -> Result<()> {
        require(self.choices.len() < self.size, || "no vertex is wanted".into())?;
        let (wanted, mass) = (self.size - self.choices.len(), self.count_gains()?);
        let goal = (self.threshold.clone() + N::one()) * N::from(SCALE);
        let cap = |size: usize| self.caps[size].clone() * N::from(SCALE);
        // A vertex may go if its value is under this. If there is no such value, any vertex may.
        let least = match *reason {
            Reason::Layers => {
                require(self.levels.is_some() && wanted == self.size, || "the layers do not apply".into())?;
                self.levels.iter().for_each(|levels| self.values.clone_from(levels));
                self.least_value(goal)
            }
            Reason::Smaller => self.least_value(goal - mass - cap(wanted)),
            Reason::Far => {
                require(self.must_connect() && wanted < self.size, || "distance does not apply".into())?;
                self.mark_near(wanted);
                Some(N::one())
            }
            Reason::Light { tolls } => {
                let least = goal - cap(self.size - 1);
                self.add_tolls(tolls, 2 * (wanted - 1), |values, _, weight, ends| {
                    for v in ends {
                        values[v] += (weight.clone() - &tolls[v] - &tolls[v]).max(N::zero());
                    }
                })?;
                Some(least)
            }
            Reason::Shares { tolls, lean } => {
                self.add_tolls(tolls, wanted - 1, |values, edge, weight, [u, v]| {
                    let rest = weight - &tolls[u] - &tolls[v];
                    if rest.is_positive() {
                        let half = rest.clone() / N::from(2);
                        let share = lean(edge).min(half.clone()).max(-half.clone()) + half;
                        values[v] += rest - &share;
                        values[u] += share;
                    }
                })?;
                self.least_value(goal - mass)
            }
        };
        for &v in vertices {
            self.require_open(v)?;
            require(least.as_ref().is_none_or(|least| self.values[v as usize] < *least), || {
                format!("a search dropped {} without reason", Vertex(v))
            })?;
            self.put_out(v);
        }
        Ok(())
    }

    /// Returns the mass of the chosen vertices, and values each open vertex at what it would add alone.
    pub(super) fn count_gains(&mut self) -> Result<N> {
        self.control.check()?;
        let (state, ends) = (&self.state, self.graph.edges());
        move_to_front(&mut self.vertices, |v| state[v] != State::Out);
        move_to_front(&mut self.edges, |edge| ends[edge].iter().all(|&v| state[v as usize] != State::Out));
        self.vertices.0[..self.vertices.1].iter().for_each(|&v| self.values[v as usize].set_zero());
        let mut mass = N::zero();
        for edge in self.edges.0[..self.edges.1].iter().map(|&edge| edge as usize) {
            let [u, v] = ends[edge].map(|v| v as usize);
            let owner = match (state[u], state[v]) {
                (State::Chosen, State::Chosen) => &mut mass,
                (State::Chosen, _) => &mut self.values[v],
                (_, State::Chosen) => &mut self.values[u],
                _ if u == v => &mut self.values[u],
                _ => continue,
            };
            *owner += self.graph.weights().integers.get::<N>(edge) * N::from(SCALE);
        }
        Ok(mass)
    }

    fn open(&self) -> impl Iterator<Item = usize> + use<'_, N> {
        self.vertices.0[..self.vertices.1]
            .iter()
            .map(|&v| v as usize)
            .filter(|&v| self.state[v] == State::Open)
    }

    /// Adds each open vertex's toll so many `times`, then calls `share` for each edge between two of them.
    fn add_tolls(
        &mut self,
        tolls: &[N],
        times: usize,
        share: impl Fn(&mut [N], usize, N, [usize; 2]),
    ) -> Result<()> {
        for v in self.open().collect::<Vec<_>>() {
            let is_fair = tolls.get(v).is_some_and(|toll| !toll.is_negative() && *toll <= self.heaviest);
            require(is_fair, || format!("the toll of {} is out of range", Vertex(v as u32)))?;
            self.values[v] += tolls[v].clone() * N::from_wide(times as i128);
        }
        for edge in self.edges.0[..self.edges.1].iter().map(|&edge| edge as usize) {
            let [u, v] = self.graph.edges()[edge].map(|v| v as usize);
            if u != v && self.state[u] == State::Open && self.state[v] == State::Open {
                share(
                    &mut self.values,
                    edge,
                    self.graph.weights().integers.get::<N>(edge) * N::from(SCALE),
                    [u, v],
                );
            }
        }
        Ok(())
    }

    /// The least value with which a vertex can be among r whose values reach `goal`, if any r do.
    fn least_value(&self, goal: N) -> Option<N> {
        let mut values: Vec<&N> = self.open().map(|v| &self.values[v]).collect();
        let spare = values.len().checked_sub(self.size - self.choices.len())?;
        let (_, last, better) = values.select_nth_unstable(spare);
        let least = better.iter().fold(goal, |rest, &value| rest - value);
        (least <= **last).then_some(least)
    }

    /// Values the open vertices within `steps` of the chosen ones at 1, and the others at 0.
    fn mark_near(&mut self, steps: usize) {
        self.open().collect::<Vec<_>>().into_iter().for_each(|v| self.values[v].set_zero());
        let mut waiting: std::collections::VecDeque<_> =
            self.choices.iter().map(|choice| (choice.0, 0)).collect();
        while let Some((v, distance)) = waiting.pop_front().filter(|&(_, distance)| distance < steps) {
            for &u in self.graph.adjacency().neighbours(v) {
                if self.state[u as usize] == State::Open && self.values[u as usize].is_zero() {
                    self.values[u as usize].set_one();
                    waiting.push_back((u, distance + 1));
                }
            }
        }
    }
}

/// Shortens the front of a list to the items that stay. The others end up just behind it.
fn move_to_front((items, count): &mut (Vec<u32>, usize), stays: impl Fn(usize) -> bool) {
    for place in 0..std::mem::take(count) {
        if stays(items[place] as usize) {
            items.swap(*count, place);
            *count += 1;
        }
    }
}
