//! Checks that clusters are the maximal cliques, each on its own and then by counting them on sorted lists.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::Neighbourhoods;
use crate::control::Control;
use crate::error::{Error, Result, Vertex};
use crate::graph::Adjacency;

/// Checks that the lists `members[starts[i]..starts[i + 1]]` are all the maximal cliques of `min_size` or
/// more, each ascending, the largest first and then by their vertices.
pub fn clusters(
    graph: &Adjacency,
    starts: &[u32],
    members: &[u32],
    min_size: usize,
    control: &Control,
) -> Result<()> {
    let fail = |message| Err(Error::Verification(message));
    let lists = starts.windows(2).map(|ends| members.get(ends[0] as usize..ends[1] as usize));
    let Some(clusters) = lists.collect::<Option<Vec<_>>>() else {
        return fail("the clusters' bounds do not match their members".into());
    };
    let closed = Neighbourhoods::of_graph(graph, control)?;
    control.begin("checking clusters", 0);
    for (index, cluster) in clusters.iter().enumerate() {
        control.check()?;
        if cluster.len() < min_size.max(1) {
            return fail(format!("cluster {index} has fewer than {min_size} vertices"));
        }
        if !cluster.is_sorted_by(|u, v| u < v) || cluster[cluster.len() - 1] as usize >= graph.num_vertices()
        {
            return fail(format!("cluster {index} is not a set of vertices in their order"));
        }
        let key = |index: usize| (Reverse(clusters[index].len()), clusters[index]);
        if index > 0 && key(index - 1) >= key(index) {
            return fail(format!("cluster {index} is repeated or out of order"));
        }
        let joined = joined_to_all(cluster, &closed);
        if let Some(&vertex) = cluster.iter().find(|vertex| joined.binary_search(vertex).is_err()) {
            return fail(format!(
                "cluster {index} is no clique: {} is not joined to all of it",
                Vertex(vertex)
            ));
        }
        if let Some(&vertex) = joined.iter().find(|vertex| cluster.binary_search(vertex).is_err()) {
            return fail(format!(
                "cluster {index} is not maximal: {} is joined to all of it",
                Vertex(vertex)
            ));
        }
    }
    match count_cliques(&closed, min_size, control)? {
        count if count == clusters.len() => Ok(()),
        count => fail(format!("there are {} clusters for {count} maximal cliques", clusters.len())),
    }
}

/// The intersection of the members' closed neighbourhoods. It is the set itself just for a maximal clique.
fn joined_to_all(members: &[u32], graph: &Neighbourhoods) -> Vec<u32> {
    let mut numbers: Vec<usize> = members.iter().map(|&v| graph.of_vertex[v as usize] as usize).collect();
    numbers.sort_unstable_by_key(|&number| (graph.distinct[number].len(), number));
    numbers.dedup();
    let lists = numbers[1..].iter().map(|&number| &graph.distinct[number]);
    lists.fold(graph.distinct[numbers[0]].clone(), |joined, list| common(&joined, list).collect())
}

/// The members of both ascending lists.
fn common<'a>(left: &'a [u32], right: &'a [u32]) -> impl Iterator<Item = u32> + 'a {
    let (short, long) = if left.len() < right.len() { (left, right) } else { (right, left) };
    short.iter().copied().filter(|member| long.binary_search(member).is_ok())
}

/// Bron and Kerbosch's search, with vertices that have equal neighbourhoods taken as one.
fn count_cliques(graph: &Neighbourhoods, min_size: usize, control: &Control) -> Result<usize> {
    let mut sizes = vec![0; graph.distinct.len()];
    graph.of_vertex.iter().for_each(|&number| sizes[number as usize] += 1);
    let open = |(list, own): (&Vec<u32>, u32)| {
        let mut others: Vec<u32> = list.iter().map(|&vertex| graph.of_vertex[vertex as usize]).collect();
        others.sort_unstable();
        others.dedup();
        others.retain(|&other| other != own);
        control.check().map(|()| others)
    };
    let neighbours: Vec<Vec<u32>> = graph.distinct.iter().zip(0..).map(open).collect::<Result<_>>()?;
    let of = |node: u32| &neighbours[node as usize][..];
    let from_root = |root: u32| {
        let (later, earlier) =
            of(root).iter().partition(|&&node| (of(node).len(), node) > (of(root).len(), root));
        let mut stack: Vec<(usize, Vec<u32>, Vec<u32>)> = vec![(sizes[root as usize], later, earlier)];
        let mut count = 0;
        while let Some((size, mut candidates, mut excluded)) = stack.pop() {
            control.check()?;
            if size + candidates.iter().map(|&node| sizes[node as usize]).sum::<usize>() < min_size {
                continue;
            }
            let everyone = candidates.iter().chain(&excluded).copied();
            let Some(pivot) = everyone.max_by_key(|&node| common(&candidates, of(node)).count()) else {
                count += 1;
                continue;
            };
            for node in candidates.clone().into_iter().filter(|node| of(pivot).binary_search(node).is_err()) {
                let near = |list: &[u32]| common(list, of(node)).collect();
                stack.push((size + sizes[node as usize], near(&candidates), near(&excluded)));
                candidates.retain(|&other| other != node);
                excluded.insert(excluded.partition_point(|&other| other < node), node);
            }
        }
        Ok(count)
    };
    (0..sizes.len() as u32).into_par_iter().map(from_root).sum()
}
