//! Compares what was claimed with what an audit has established.

use super::{Audit, Density, NONE, is_denser, require};
use crate::error::{Result, Vertex};
use crate::exact::{Integers, compare_ratios};

/// Groups as claimed, in the units of the family's integer weights and costs. `u32::MAX` is no group.
pub struct Claim<'a> {
    pub group_of: &'a [u32],
    pub masses: &'a Integers,
    pub sizes: &'a Integers,
}

impl Claim<'_> {
    fn density(&self, group: usize) -> Density {
        (self.masses.get(group), self.sizes.get(group))
    }
}

impl Audit<'_> {
    /// Proves that the claim is the first `top` groups, or all of them if there are fewer.
    pub fn confirm_groups(mut self, claim: &Claim<'_>, top: usize) -> Result<()> {
        self.removed.sort_unstable_by(|((mass, size), first), ((other_mass, other_size), other_first)| {
            let by_density = compare_ratios((other_mass, other_size), (mass, size));
            by_density.then_with(|| other_size.cmp(size)).then(first.cmp(other_first))
        });
        let count = self.removed.len().min(top);
        let is_exhausted = || self.family.sets().all(|members| members.iter().any(|&v| !self.is_left(v)));
        let is_clear = |(last, _): &(Density, u32)| {
            self.ceiling.as_ref().is_some_and(|ceiling| is_denser(last, ceiling))
        };
        require(
            (count == top && self.removed[..count].last().is_none_or(is_clear)) || is_exhausted(),
            || "a group may have been missed".into(),
        )?;
        require(claim.masses.len() == count && claim.sizes.len() == count, || {
            format!("there should be {count} groups, not {}", claim.masses.len())
        })?;
        require(claim.group_of.len() == self.first_of.len(), || "the groups are for other data".into())?;
        let mut group_at = vec![NONE; self.first_of.len()];
        for ((density, first), group) in self.removed[..count].iter().zip(0..) {
            group_at[*first as usize] = group;
            require(*density == claim.density(group as usize), || {
                format!("group {group} does not have the mass and size of the densest that was left")
            })?;
        }
        for ((&first, &claimed), v) in self.first_of.iter().zip(claim.group_of).zip(0..) {
            let group = if first == NONE { NONE } else { group_at[first as usize] };
            require(claimed == group, || match group {
                NONE => format!("{} is in none of these groups", Vertex(v)),
                _ => format!("{} belongs in group {group}", Vertex(v)),
            })?;
        }
        Ok(())
    }

    /// Checks `flags` for groups that are known to be right. The audit must have read one decomposition, of a
    /// scope with a floor under them all: what it removed are then the locally densest subgraphs down to there.
    pub fn confirm_locally_densest(self, claim: &Claim<'_>, flags: &[bool]) -> Result<()> {
        require(flags.len() == claim.masses.len(), || "locally_densest is for other groups".into())?;
        let Some(last) = flags.len().checked_sub(1) else { return Ok(()) };
        let is_deep = self.scopes.last().is_some_and(|scope| is_denser(&claim.density(last), &scope.floor));
        require(self.rounds == 1 && is_deep, || "a locally densest subgraph may have been missed".into())?;
        for (&group, v) in claim.group_of.iter().zip(0..).filter(|&(&group, _)| group != NONE) {
            let flag = flags[group as usize];
            require(flag != self.is_left(v), || {
                format!("group {group} is {}locally densest", if flag { "not " } else { "" })
            })?;
        }
        Ok(())
    }
}
