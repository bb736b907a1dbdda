//! Star rows, and the greedy search for those that the present lengths violate.
//!
//! With x = 1 for a pair in one community, a centre v and tips T satisfy
//! `sum of x(v, t) - sum of x(s, t) over pairs of tips <= 1`: if k tips are with v, the left side is
//! at most k - k(k - 1)/2.

use fastrand::Rng;

use super::links::Links;
use super::tree::TINY;

/// A nearness, a gain or a violation below this is the error of the lengths.
const NEGLIGIBLE: f32 = 1e-3;
const MOST_TIPS: usize = 12;
/// Stars grown around each centre, and the share by which chance raises a candidate's gain in each.
const TRIES: usize = 4;
const NOISE: f32 = 0.1;

pub struct Star {
    /// The centre, and then the tips in order.
    pub members: Vec<u32>,
    /// The links from the centre to the tips, and then those between tips.
    pub links: Vec<u32>,
    pub amount: f64,
    /// Rounds since the amount was last positive.
    pub idle: u32,
}

impl Star {
    pub fn spokes_and_rim(&self) -> (&[u32], &[u32]) {
        self.links.split_at(self.members.len() - 1)
    }

    /// Raises the amount while the row is violated, and lowers it while the row is slack.
    pub fn level(&mut self, links: &mut Links) {
        let (spokes, rim) = self.spokes_and_rim();
        let nearness = |part: &[u32]| part.len() as f64 - links.total_length(part);
        let violation = nearness(spokes) - nearness(rim) - 1.0;
        if violation > TINY {
            self.amount += links.shift(rim, spokes, violation, 1.0);
        } else if violation < -TINY && self.amount > 0.0 {
            self.amount -= links.shift(spokes, rim, -violation, self.amount);
        }
    }
}

/// One minus the distance, for all pairs among the heaviest vertices, by rank.
pub struct Nearness {
    pub size: usize,
    pub values: Vec<f32>,
}

impl Nearness {
    pub fn row(&self, v: usize) -> &[f32] {
        &self.values[v * self.size..][..self.size]
    }

    /// The most violated of a few stars grown greedily around `centre`, as the centre and then its tips.
    pub fn violated_star(&self, centre: usize, seed: u64) -> Option<Vec<usize>> {
        // With a tip at 0 or 1, the triangle rows and a smaller star imply the row.
        let near = self.row(centre);
        let candidates: Vec<usize> =
            (0..self.size).filter(|&v| near[v] > NEGLIGIBLE && near[v] < 1.0 - NEGLIGIBLE).collect();
        if candidates.len() < 3 {
            return None;
        }
        let mut rng = Rng::with_seed(seed ^ centre as u64);
        let (mut best, mut best_violation) = (None, NEGLIGIBLE);
        // What each candidate would add to the violation, and a random factor that breaks ties.
        let mut gains = Vec::new();
        for _ in 0..TRIES {
            gains.clear();
            gains.extend(candidates.iter().map(|&v| (v, near[v], 1.0 + NOISE * rng.f32())));
            let mut next = Some(gains[rng.usize(..gains.len())]);
            let (mut members, mut violation) = (vec![centre], -1.0);
            while let Some((tip, gain, _)) = next.filter(|_| members.len() <= MOST_TIPS) {
                members.push(tip);
                violation += gain;
                let row = self.row(tip);
                gains.retain_mut(|(v, gain, _)| {
                    *gain -= row[*v];
                    *v != tip && *gain > NEGLIGIBLE
                });
                next = gains.iter().copied().max_by(|a, b| (a.1 * a.2).total_cmp(&(b.1 * b.2)));
            }
            if violation > best_violation && members.len() > 3 {
                members[1..].sort_unstable();
                (best, best_violation) = (Some(members), violation);
            }
        }
        best
    }
}
