// Sums a different series in each invocation, for slices with too few strikes to fill a wide tile.

fn serve(item: u32) {
  let tile = tiles[item];
  let increment = increment_at(tile, 0u, launch.stride);
  var partial = complex();
  let first = to_index(tile.firstCoefficient);
  for (var end = first + terms_of(tile); end > first; end -= TERM_GROUP) {
    partial = horner_group(partial, increment, group_ending_at(end));
  }
  sums[to_index(tile.firstOutput)] = horner_result(partial, tile, 0u);
}
