// Sums a different series in each invocation, for slices with too few strikes to fill a wide tile.

@compute @workgroup_size(ITEMS_PER_WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let item = item_index(group, lane);
  if (item >= launch.items) { return; }
  let tile = tiles[item];
  let increment = increment_at(tile, 0u);
  var partial = complex();
  let first = to_index(tile.firstCoefficient);
  for (var end = first + to_index(tile.terms); end > first; end -= TERM_GROUP) {
    partial = horner_group(partial, increment, group_ending_at(end));
  }
  sums[to_index(tile.firstOutput)] = horner_result(partial, increment);
}
