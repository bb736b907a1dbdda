//! A family of weighted sets of vertices.

use super::build::check_weights;
use super::{Cleaning, check_costs, check_count};
use crate::control::Control;
use crate::error::{Error, Result, Row};
use crate::exact::Scaled;

/// Sets that are not empty, with positive weights, on vertices with positive costs. A set may repeat.
#[derive(Clone, Debug)]
pub struct SetSystem {
    /// Set `i` is `members[starts[i]..starts[i + 1]]`, in strictly ascending order.
    starts: Vec<u32>,
    members: Vec<u32>,
    weights: Scaled,
    costs: Scaled,
}

impl SetSystem {
    /// A system whose row `i` is `members[starts[i]..starts[i + 1]]`, in any order and with repeats.
    /// Rows that are empty or weigh nothing are dropped, and the others keep their order.
    pub fn build(
        num_vertices: usize,
        starts: &[u32],
        mut members: Vec<u32>,
        weights: Scaled,
        control: &Control,
    ) -> Result<(Self, Cleaning)> {
        check_count(num_vertices, "vertices")?;
        check_count(members.len(), "set members")?;
        check_weights(&weights.integers, starts.len().saturating_sub(1), "sets")?;
        if !starts.is_sorted() || starts.last().is_some_and(|&end| end as usize > members.len()) {
            return Err(Error::Input("the sets' bounds do not match their members".into()));
        }
        let mut cleaning = Cleaning::default();
        let mut kept_starts = vec![0];
        let mut end = 0;
        let range = |row: usize| starts[row] as usize..starts[row + 1] as usize;
        let kept = |&row: &usize| !range(row).is_empty() && weights.integers.sign(row) > 0;
        let rows = 0..weights.integers.len();
        for row in rows.clone() {
            control.check()?;
            if !kept(&row) {
                *(if range(row).is_empty() {
                    &mut cleaning.empty_sets
                } else {
                    &mut cleaning.zero_weights
                }) += 1;
                continue;
            }
            members[range(row)].sort_unstable();
            let start = end;
            for position in range(row) {
                if end > start && members[end - 1] == members[position] {
                    cleaning.repeats += 1;
                } else {
                    members[end] = members[position];
                    end += 1;
                }
            }
            if members[end - 1] as usize >= num_vertices {
                return Err(Error::Input(format!("{} names a vertex that is not there", Row(row))));
            }
            kept_starts.push(end as u32);
        }
        members.truncate(end);
        let weights = weights.select(rows.filter(kept));
        Ok((Self { starts: kept_starts, members, weights, costs: Scaled::ones(num_vertices) }, cleaning))
    }

    pub fn with_costs(self, costs: Scaled) -> Result<Self> {
        check_costs(&costs, self.num_vertices())?;
        Ok(Self { costs, ..self })
    }

    pub fn num_vertices(&self) -> usize {
        self.costs.integers.len()
    }

    pub fn num_sets(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn set(&self, index: usize) -> &[u32] {
        &self.members[self.starts[index] as usize..self.starts[index + 1] as usize]
    }

    pub fn sets(&self) -> impl ExactSizeIterator<Item = &[u32]> + Clone {
        (0..self.num_sets()).map(|index| self.set(index))
    }

    pub fn starts(&self) -> &[u32] {
        &self.starts
    }

    pub fn members(&self) -> &[u32] {
        &self.members
    }

    pub fn weights(&self) -> &Scaled {
        &self.weights
    }

    pub fn costs(&self) -> &Scaled {
        &self.costs
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exact::Integers;

    #[test]
    fn rows_are_cleaned_and_keep_their_weights() {
        let weights = Integers::Small(vec![5, 6, 0, 7]).into();
        let members = vec![2, 0, 2, 1, 2, 1];
        let (system, cleaning) =
            SetSystem::build(3, &[0, 3, 3, 4, 6], members, weights, &Control::default()).unwrap();
        assert_eq!(system.sets().collect::<Vec<_>>(), [[0, 2], [1, 2]]);
        assert_eq!(system.weights().integers, Integers::Small(vec![5, 7]));
        assert_eq!(cleaning, Cleaning { repeats: 1, loops: 0, zero_weights: 1, empty_sets: 1 });
    }
}
