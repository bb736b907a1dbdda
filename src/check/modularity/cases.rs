//! Checks a tree of cases on one component.
//!
//! Every partition has a given pair together or apart, so it follows the decisions down to one leaf of the tree.
//! There the rows bound its worth as they do without cases, except that `x` is known for the pairs that the
//! decisions join or part, and is the same for all pairs between two sets of joined vertices. The component is
//! worth at most the largest of its leaves' bounds.

use hashbrown::HashMap;
use num_traits::{Signed, Zero};
use rayon::prelude::*;

use super::matrix::{Matrix, UNIT_BITS, for_edges, require};
use crate::control::Control;
use crate::error::{Error, Result, Vertex};
use crate::exact::BigInt;
use crate::graph::components;

/// A component with cases gets a table of all its pairs.
const MOST_HOSTS: usize = 1024;

/// Trees one after another, each on a component.
#[derive(Clone, Default)]
pub struct Cases {
    /// Two vertices a node. A split names its pair, and is followed by the subtree with the pair together and then
    /// by the one with it apart. A leaf names one vertex of the component twice.
    pub pairs: Vec<u32>,
    /// The number of stars in each leaf.
    pub sizes: Vec<u32>,
    pub star_sizes: Vec<u32>,
    pub star_members: Vec<u32>,
    pub star_amounts: Vec<u64>,
}

struct Leaf<'a> {
    /// Each pair on the way here, and whether it is together.
    decisions: Vec<([u32; 2], bool)>,
    star_sizes: &'a [u32],
    star_members: &'a [u32],
    star_amounts: &'a [u64],
}

impl Cases {
    /// Each tree's first vertex, and its leaves.
    fn trees(&self) -> Result<Vec<(u32, Vec<Leaf<'_>>)>> {
        let misfit = || Error::Verification("the arrays of the cases do not fit each other".into());
        let (mut sizes, mut star_sizes) = (self.sizes.iter(), &self.star_sizes[..]);
        let (mut star_members, mut star_amounts) = (&self.star_members[..], &self.star_amounts[..]);
        let (mut trees, mut leaves, mut path) = (Vec::new(), Vec::new(), Vec::new());
        for pair in self.pairs.chunks(2) {
            let &[u, v] = pair else { return Err(misfit()) };
            if u != v {
                path.push(([u, v], true));
                continue;
            }
            let count = *sizes.next().ok_or_else(misfit)? as usize;
            let own_sizes = star_sizes.split_off(..count).ok_or_else(misfit)?;
            let members: usize = own_sizes.iter().map(|&size| size as usize).sum();
            leaves.push(Leaf {
                decisions: path.clone(),
                star_sizes: own_sizes,
                star_members: star_members.split_off(..members).ok_or_else(misfit)?,
                star_amounts: star_amounts.split_off(..count).ok_or_else(misfit)?,
            });
            while path.pop_if(|(_, together)| !*together).is_some() {}
            match path.last_mut() {
                Some((_, together)) => *together = false,
                None => trees.push((u, std::mem::take(&mut leaves))),
            }
        }
        if let Some(&([u, v], _)) = path.last() {
            return Err(Error::Verification(format!(
                "a case of {} and {} is left out",
                Vertex(u),
                Vertex(v)
            )));
        }
        let is_used_up = sizes.len() + star_sizes.len() + star_members.len() + star_amounts.len() == 0;
        if is_used_up { Ok(trees) } else { Err(misfit()) }
    }

    /// The bound of each tree times `2^UNIT_BITS`, with its component. A host's degree includes its leaves'.
    pub(super) fn bounds(
        &self,
        matrix: &Matrix,
        hosts: &[u32],
        component: &[u32],
        degrees: &[BigInt],
        control: &Control,
    ) -> Result<Vec<(u32, BigInt)>> {
        let trees = self.trees()?;
        if trees.is_empty() {
            return Ok(Vec::new());
        }
        let mut tables: HashMap<u32, Table> =
            trees.iter().map(|&(v, _)| (component[v as usize], Table::default())).collect();
        for (v, _) in (0..).zip(hosts).filter(|&(v, &host)| v == host) {
            if let Some(table) = tables.get_mut(&component[v as usize]) {
                table.hosts.push(v);
            }
        }
        for table in tables.values_mut() {
            require(table.hosts.len() <= MOST_HOSTS, || "a component is too large to have cases".into())?;
            let of_hosts = || table.hosts.iter().map(|&v| &degrees[v as usize]);
            let entries = of_hosts()
                .flat_map(|a| of_hosts().map(move |b| matrix.entry(&BigInt::ZERO, a, b) << UNIT_BITS));
            table.entries = entries.collect();
        }
        for_edges(matrix.graph, control, |[u, v], weight| {
            let Some(table) = tables.get_mut(&component[u]) else { return };
            if let (Ok(a), Ok(b)) = (table.place(u as u32), table.place(v as u32)) {
                table.entries[a.min(b) * table.hosts.len() + a.max(b)] +=
                    (&matrix.gain * weight) << UNIT_BITS;
            }
        })?;
        let of_tree = |(v, leaves): &(u32, Vec<Leaf>)| {
            let table = &tables[&component[*v as usize]];
            let bounds = leaves.par_iter().map(|leaf| table.bound(leaf, &matrix.denominator, control));
            Ok((
                component[*v as usize],
                bounds.collect::<Result<Vec<_>>>()?.into_iter().max().unwrap_or_default(),
            ))
        };
        trees.par_iter().map(of_tree).collect()
    }
}

/// The hosts of a component in order, and above the diagonal `W` times `2^UNIT_BITS` for each two of them.
#[derive(Default)]
struct Table {
    hosts: Vec<u32>,
    entries: Vec<BigInt>,
}

impl Table {
    fn place(&self, v: u32) -> Result<usize> {
        self.hosts
            .binary_search(&v)
            .map_err(|_| Error::Verification(format!("a case may not hold {}", Vertex(v))))
    }

    fn bound(&self, leaf: &Leaf, unit: &BigInt, control: &Control) -> Result<BigInt> {
        let size = self.hosts.len();
        let (mut joined, mut parted) = (Vec::new(), Vec::new());
        for &([u, v], together) in &leaf.decisions {
            if together { &mut joined } else { &mut parted }
                .push([self.place(u)? as u32, self.place(v)? as u32]);
        }
        let sets = components(size, joined.into_iter());
        let between = |a: usize, b: usize| {
            let (a, b) = (sets.of_vertex[a] as usize, sets.of_vertex[b] as usize);
            a.min(b) * sets.count + a.max(b)
        };

        let (mut loads, mut amounts) = (vec![0i128; sets.count * sets.count], 0i128);
        let (mut rest, mut star) = (leaf.star_members, Vec::new());
        for (&members, &amount) in leaf.star_sizes.iter().zip(leaf.star_amounts) {
            control.check()?;
            // Members may repeat: if k tips are with the centre, the left side is still at most k - k(k - 1)/2.
            star.clear();
            for &v in rest.split_off(..members as usize).unwrap_or_default() {
                let place = self.place(v)?;
                for (number, &earlier) in star.iter().enumerate() {
                    loads[between(earlier, place)] += if number == 0 { 1 } else { -1 } * i128::from(amount);
                }
                star.push(place);
            }
            amounts += i128::from(amount);
        }

        let mut left: Vec<BigInt> = loads.iter().map(|&load| unit * -load).collect();
        for (a, b) in (0..size).flat_map(|b| (0..b).map(move |a| (a, b))) {
            left[between(a, b)] += &self.entries[a * size + b];
        }
        // If a pair is both joined and parted, no partition comes here, and any bound is true.
        parted.iter().for_each(|&[a, b]| left[between(a as usize, b as usize)].set_zero());
        let counts =
            |&(cell, value): &(usize, &BigInt)| cell / sets.count == cell % sets.count || value.is_positive();
        Ok(left.iter().enumerate().filter(counts).map(|(_, value)| value).sum::<BigInt>() + unit * amounts)
    }
}
