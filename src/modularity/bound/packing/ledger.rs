//! What the present flows add up to: the loads, the bound in floats, and a proof.
//!
//! While links are overloaded, it pays to scale each path down by the worst overload on it: every unit
//! given up takes a unit off at least one overloaded link, and often off several.

use super::rounds::Packing;
use crate::control::Control;
use crate::error::Result;
use crate::modularity::bound::proof::{Proof, Step, units};
use crate::modularity::network::NONE;

/// Flows are shaved by this share, so that rounding takes no pair past its cost.
const SHAVING: f64 = 1e-13;

/// A node of a tree, with its flow as it counts.
#[derive(Clone, Copy)]
struct Entry {
    vertex: u32,
    /// The link of the pair that sends the flow, or `NONE`.
    own_link: u32,
    scale: f64,
    amount: f64,
}

struct Accounts {
    loads: Vec<f64>,
    /// The part of each load that comes from pairs without a link, which is the part that may be scaled.
    scalable: Vec<f64>,
    right_sides: f64,
}

impl Packing<'_> {
    /// The bound, and for each link the factor by which it scales the paths through it.
    pub fn estimate(&self, control: &Control) -> Result<(f64, Vec<f64>)> {
        let Accounts { loads, scalable, .. } = self.accounts(None, control)?;
        let factor = |link: usize| {
            let overload = loads[link] - self.links.worth[link];
            if overload > 0.0 { (1.0 - overload / scalable[link]).max(0.0) } else { 1.0 }
        };
        let scaling: Vec<f64> = (0..loads.len()).map(factor).collect();
        let Accounts { loads, right_sides, .. } = self.accounts(Some(&scaling), control)?;
        let spare: f64 =
            loads.iter().zip(&self.links.worth).map(|(load, worth)| (worth - load).max(0.0)).sum();
        Ok((right_sides + spare, scaling))
    }

    pub(super) fn loads(&self, control: &Control) -> Result<Vec<f64>> {
        Ok(self.accounts(None, control)?.loads)
    }

    /// Overwrites `proof` with the rows that have an amount.
    pub fn write(&self, scaling: Option<&[f64]>, proof: &mut Proof, control: &Control) -> Result<()> {
        proof.extra_links = self.links.ends[self.num_edges..].to_vec();
        proof.steps.clear();
        proof.steps.reserve_exact(self.nodes);
        self.for_each_tree(scaling, control, |source, entries| {
            let nodes = self.trees[source as usize].nodes.iter().zip(entries).skip(1);
            proof.steps.push(Step { parent: NONE, link: source, amount: 0 });
            proof.steps.extend(nodes.map(|(node, entry)| Step {
                parent: node.parent,
                link: node.link,
                amount: units(entry.amount * (1.0 - SHAVING)),
            }));
        })?;
        let used = || self.stars.iter().filter(|star| star.amount > 0.0);
        proof.stars = used().map(|star| (star.members.len() as u32 - 1, units(star.amount))).collect();
        proof.star_links = used().flat_map(|star| &star.links).copied().collect();
        Ok(())
    }

    fn accounts(&self, scaling: Option<&[f64]>, control: &Control) -> Result<Accounts> {
        let (mut loads, mut scalable) = (vec![0.0; self.links.len()], vec![0.0; self.links.len()]);
        let mut right_sides = 0.0;
        let mut passing = Vec::new();
        self.for_each_tree(scaling, control, |source, entries| {
            passing.clear();
            passing.resize(entries.len(), [0.0; 2]);
            let mut of_tree = 0.0;
            for (number, node) in self.trees[source as usize].nodes.iter().enumerate().skip(1).rev() {
                let (Entry { own_link, amount, .. }, [mut all, mut free]) =
                    (entries[number], passing[number]);
                of_tree += all;
                all += amount;
                if own_link == NONE {
                    free += amount;
                } else {
                    loads[own_link as usize] -= amount;
                }
                loads[node.link as usize] += all;
                scalable[node.link as usize] += free;
                let parent = &mut passing[node.parent as usize];
                *parent = [parent[0] + all, parent[1] + free];
            }
            right_sides += of_tree;
        })?;
        for star in &self.stars {
            let (spokes, rim) = star.spokes_and_rim();
            spokes.iter().for_each(|&link| loads[link as usize] += star.amount);
            rim.iter().for_each(|&link| loads[link as usize] -= star.amount);
            right_sides += star.amount;
        }
        Ok(Accounts { loads, scalable, right_sides })
    }

    /// Visits the trees by rank, with an entry for each node.
    fn for_each_tree(
        &self,
        scaling: Option<&[f64]>,
        control: &Control,
        mut visit: impl FnMut(u32, &[Entry]),
    ) -> Result<()> {
        let mut own_links = vec![NONE; self.trees.len()];
        let mut entries = Vec::new();
        for &source in self.order.iter().filter(|&&v| !self.trees[v as usize].nodes.is_empty()) {
            control.check()?;
            self.incidence.at(source).iter().for_each(|&[v, link]| own_links[v as usize] = link);
            entries.clear();
            entries.push(Entry { vertex: source, own_link: NONE, scale: 1.0, amount: 0.0 });
            for node in &self.trees[source as usize].nodes[1..] {
                let (parent, [u, v]) = (entries[node.parent as usize], self.links.ends[node.link as usize]);
                let vertex = u ^ v ^ parent.vertex;
                let scale = scaling.map_or(1.0, |scaling| parent.scale.min(scaling[node.link as usize]));
                let own_link = own_links[vertex as usize];
                let amount = if own_link == NONE { node.flow * scale } else { node.flow };
                entries.push(Entry { vertex, own_link, scale, amount });
            }
            self.incidence.at(source).iter().for_each(|&[v, _]| own_links[v as usize] = NONE);
            visit(source, &entries);
        }
        Ok(())
    }
}
