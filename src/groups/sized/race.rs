//! Four workers take turns of equal work, and trade what they have found between turns. So the result does not
//! depend on the number of threads, unless the time runs out.
//!
//! - A [`Walk`] looks for better sets.
//! - One [`Search`] tries to show that no set beats the best.
//! - Another shows the same of thresholds between the best and the bound, which lowers the bound.
//! - A third solves each smaller size in turn. What it learns prunes the other two.

use std::sync::Arc;

use super::problem::{self, Problem};
use super::search::Search;
use super::walk::Walk;
use super::{Log, TURN};
use crate::control::Control;
use crate::error::Result;
use crate::exact::Int;

/// Past this size, the smaller sizes that can be solved say little.
const MOST_RUNGS: usize = 256;

/// What the workers know between turns.
pub struct Race<'a, N> {
    pub problem: &'a Problem<'a, N>,
    pub vertices: Vec<u32>,
    pub mass: N,
    pub bound: N,
    /// For each size, a mass that no set of that size exceeds, connected or not.
    pub caps: Arc<Vec<N>>,
    pub log: Log,
}

impl<'a, N: Int> Race<'a, N> {
    pub fn run(&mut self, walk: &mut Walk, control: &Control) -> Result<()> {
        let size = self.problem.question.size;
        let turn = TURN.max(self.problem.edges.len() / 2);
        let mut searches: [Option<Search<'a, N>>; 3] = [None, None, None];
        // How far under the bound the second search aims, and the work after which it aims less far.
        let (mut stride, mut patience) = (self.bound.clone(), 8 * turn);
        let mut rung = if size <= MOST_RUNGS { 3 } else { size };
        while self.mass < self.bound && !control.expired() {
            let [direct, squeeze, ladder] = &mut searches;
            direct.take_if(|search| search.threshold < self.mass || !Arc::ptr_eq(&search.caps, &self.caps));
            direct.get_or_insert_with(|| self.search(size, self.mass.clone()));
            if squeeze.take_if(|search| search.work > patience).is_some() {
                (stride, patience) = ((stride / N::from(2)).max(N::one()), patience + patience / 2);
            }
            squeeze.take_if(|search| search.threshold <= self.mass || search.threshold >= self.bound);
            stride = stride.min((self.bound.clone() - &self.mass) / N::from(2));
            if squeeze.is_none() && stride.is_positive() {
                *squeeze = Some(self.search(size, self.bound.clone() - &stride));
            }
            while ladder.is_none() && rung < size {
                let reached = self.problem.mass_after_peeling(&self.vertices, rung);
                *ladder = (reached < self.caps[rung]).then(|| self.search(rung, reached));
                rung += 1;
            }

            let mut outcomes = [Ok(false), Ok(false), Ok(false)];
            rayon::scope(|scope| {
                for (search, outcome) in searches.iter_mut().zip(&mut outcomes) {
                    if let Some(search) = search {
                        scope.spawn(move |_| *outcome = search.run(turn, None, control));
                    }
                }
                walk.run(turn, control)
            })?;
            walk.take_best().into_iter().for_each(|vertices| self.offer(vertices));
            for (slot, outcome) in searches.iter_mut().zip(outcomes) {
                let found =
                    slot.as_mut().filter(|search| search.size == size).and_then(|search| search.found.take());
                found.into_iter().for_each(|vertices| self.offer(vertices));
                if outcome? {
                    slot.take().into_iter().for_each(|search| self.conclude(search));
                }
            }
            let unit = self.problem.graph.weights().denominator.approximate();
            control.report_best(self.mass.approximate() / unit);
            control.report_bound(self.bound.approximate() / unit);
        }
        Ok(())
    }

    fn search(&self, size: usize, threshold: N) -> Search<'a, N> {
        let mut search = Search::new(self.problem, size, threshold, Arc::clone(&self.caps));
        search.rungs = self.log.rungs.len();
        search
    }

    fn offer(&mut self, vertices: Vec<u32>) {
        let mass = self.problem.mass_of(&vertices);
        if mass > self.mass {
            (self.vertices, self.mass) = (vertices, mass);
        }
    }

    fn conclude(&mut self, search: Search<'_, N>) {
        let size = self.problem.question.size;
        if search.size < size {
            self.log.rungs.push((search.size, search.first_threshold.into()));
            self.caps = Arc::new(problem::with_cap(&self.caps, search.size, search.threshold));
            self.bound = self.bound.clone().min(self.caps[size].clone());
        } else if search.threshold < self.bound {
            self.log.last = Some((search.rungs, search.first_threshold.into()));
            self.bound = search.threshold;
        }
    }
}
