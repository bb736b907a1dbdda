//! The step from a scope to a smaller one, with a higher floor.

use num_traits::{Signed, ToPrimitive};

use super::{Audit, Scope, is_denser, require};
use crate::error::{Result, Vertex};
use crate::exact::{BigInt, Integers, compare_ratios};

const LARGEST_SHIFT: i64 = 32;

impl Audit<'_> {
    /// Opens the scope of the vertices `kept`.
    ///
    /// `shares` has a number for each member of each set that is left in the scope and is not wholly kept, in
    /// units of 2^-`shift`. The members that are not kept must cover the set's weight between them, and carry
    /// no more than `floor` a cost. Taking them out of a set denser than `floor` then makes it denser still,
    /// so it was not compact.
    pub fn narrow(
        &mut self,
        floor: (&BigInt, &BigInt),
        shift: i64,
        shares: &[u32],
        kept: &[u32],
    ) -> Result<()> {
        require(floor.1.is_positive() && shift <= LARGEST_SHIFT, || "a floor is malformed".into())?;
        let mut outer = self.pop_scope()?;
        const DROPPED: u32 = 0;
        outer.vertices.iter().for_each(|&v| (self.place[v as usize], self.load[v as usize]) = (DROPPED, 0));
        kept.iter().for_each(|&v| self.place.get_mut(v as usize).into_iter().for_each(|place| *place = 1));
        let (mut sets, mut shares, mut left) = (Vec::new(), shares, 0);
        for step in 0..outer.sets.len() {
            self.control.poll(step)?;
            let set = outer.sets[step];
            let members = self.family.set(set as usize);
            if !members.iter().all(|&v| self.is_left(v)) {
                continue;
            }
            outer.sets[left] = set;
            left += 1;
            if members.iter().all(|&v| self.place[v as usize] != DROPPED) {
                sets.push(set);
                continue;
            }
            let mut covered = 0;
            for (&v, &share) in members.iter().zip(shares.split_off(..members.len()).unwrap_or(&[])) {
                let share = if self.place[v as usize] == DROPPED { u64::from(share) } else { 0 };
                self.load[v as usize] += share;
                covered += share;
            }
            require(covers(covered, self.family.weights(), set as usize, shift), || {
                format!("some weight at {} is carried by no one", Vertex(members[0]))
            })?;
        }
        outer.sets.truncate(left);

        let limit = (floor.0 << shift.max(0), floor.1 << (-shift).max(0));
        let unit_limit = (&limit.0 / &limit.1).to_u64().filter(|_| self.family.costs().are_ones());
        for &v in &outer.vertices {
            let load = self.load[v as usize];
            let fits = load == 0
                || unit_limit.map_or_else(
                    || {
                        compare_ratios(
                            (&load.into(), &self.family.costs().get(v as usize)),
                            (&limit.0, &limit.1),
                        )
                        .is_le()
                    },
                    |limit| load <= limit,
                );
            require(fits, || format!("the load of {} is too high, so a denser group may exist", Vertex(v)))?;
        }
        let vertices =
            outer.vertices.iter().copied().filter(|&v| self.place[v as usize] != DROPPED).collect();
        let floor = Some((floor.0.clone(), floor.1.clone())).filter(|floor| is_denser(floor, &outer.floor));
        let inner = Scope { vertices, sets, floor: floor.unwrap_or_else(|| outer.floor.clone()) };
        self.scopes.extend([outer, inner]);
        Ok(())
    }
}

/// Whether `amount` is at least the weight of `set` times 2^`shift`.
#[inline]
fn covers(amount: u64, weights: &Integers, set: usize, shift: i64) -> bool {
    match weights {
        Integers::Ones(_) | Integers::Small(_) if shift >= 0 => {
            amount >> shift >= weights.get::<i64>(set) as u64
        }
        Integers::Big(_) => {
            BigInt::from(amount) << (-shift).max(0) >= weights.get::<BigInt>(set) << shift.max(0)
        }
        _ if shift >= 0 => i128::from(amount >> shift) >= weights.get::<i128>(set),
        _ => i128::from(amount) > (weights.get::<i128>(set) - 1) >> (-shift).min(127),
    }
}
