//! Connected components, by union and find.

/// Components are numbered from zero in the order of their lowest vertices.
#[derive(Clone, Debug)]
pub struct Components {
    pub of_vertex: Vec<u32>,
    pub count: usize,
}

/// The components of the graph on `0..num_vertices` with these edges.
pub fn components(num_vertices: usize, edges: impl Iterator<Item = [u32; 2]>) -> Components {
    // A parent is never above its child, so a root is the lowest vertex of its component.
    let mut parent: Vec<u32> = (0..num_vertices as u32).collect();
    // Rem's union with splicing: climb from whichever end has the higher parent, hanging it lower.
    edges.for_each(|[mut u, mut v]| {
        loop {
            let (mut above_u, mut above_v) = (parent[u as usize], parent[v as usize]);
            if above_u == above_v {
                break;
            }
            if above_u < above_v {
                (u, v, above_u, above_v) = (v, u, above_v, above_u);
            }
            parent[u as usize] = above_v;
            if above_u == u {
                break;
            }
            u = above_u;
        }
    });
    let mut count = 0;
    for v in 0..num_vertices {
        let above = parent[v] as usize;
        parent[v] = std::hint::select_unpredictable(above == v, count as u32, parent[above]);
        count += usize::from(above == v);
    }
    Components { of_vertex: parent, count }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_are_numbered_by_their_lowest_vertex() {
        let found = components(7, [[5, 3], [6, 1], [3, 0], [4, 6], [4, 4]].into_iter());
        assert_eq!((found.of_vertex, found.count), (vec![0, 1, 2, 0, 1, 0, 1], 3));
    }
}
