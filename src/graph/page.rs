//! One round of peeling on a page of edges, for graphs that are kept on disk.

/// Moves to the front the edges with both ends in `kept`, a bit a vertex, and returns their number.
///
/// Each adds its ticks (1 if there are none) and 1 to the `tallies` of its ends. A loop has one end.
pub fn thin_page(
    ends: &mut [[u32; 2]],
    mut ticks: Option<&mut [i64]>,
    kept: &[u8],
    tallies: &mut [[i64; 2]],
) -> usize {
    let is_kept = |v: u32| usize::from(kept[v as usize / 8] >> (v % 8) & 1);
    // No branch depends on the data, so the reads of many edges overlap.
    let mut count = 0;
    for row in 0..ends.len() {
        let [u, v] = ends[row];
        ends[count] = [u, v];
        if let Some(ticks) = &mut ticks {
            ticks[count] = ticks[row];
        }
        count += is_kept(u) & is_kept(v);
    }
    for (row, &[u, v]) in ends[..count].iter().enumerate() {
        let weight = ticks.as_ref().map_or(1, |ticks| ticks[row]);
        for (end, times) in [(u, 1), (v, i64::from(u != v))] {
            let [degree, edges] = &mut tallies[end as usize];
            *degree += weight * times;
            *edges += times;
        }
    }
    count
}
