//! The greedy search for star rows that the present lengths violate.

use fastrand::Rng;

/// A nearness, a gain or a violation below this is the error of the lengths.
const NEGLIGIBLE: f32 = 1e-3;
const MOST_TIPS: usize = 12;
/// Stars grown around each centre, and the share by which chance raises a candidate's gain in each.
const TRIES: usize = 4;
const NOISE: f32 = 0.1;

/// One minus the distance, for all pairs among some vertices.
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
