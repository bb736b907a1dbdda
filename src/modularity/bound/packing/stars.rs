//! Star rows.
//!
//! With x = 1 for a pair in one community, a centre v and tips T satisfy
//! `sum of x(v, t) - sum of x(s, t) over pairs of tips <= 1`: if k tips are with v, the left side is
//! at most k - k(k - 1)/2.

use super::links::Links;
use super::tree::TINY;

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
