// Sums one series at up to TILE_POINTS points. One workgroup serves one tile, so all its invocations
// read the same coefficient; each carries four points, LANES apart, so that writes coalesce.

const_assert TILE_POINTS == 4u * LANES;

fn store(tile: SumTile, point: u32, sum: complex, increment: complex) {
  if (point < to_index(tile.points)) {
    sums[to_index(tile.firstOutput) + point] = horner_result(sum, increment);
  }
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let item = workgroup_index(group);
  if (item >= launch.items) { return; }
  let tile = tiles[item];
  let own = vec4u(0u, 1u, 2u, 3u) * LANES + lane;
  let read = min(own, vec4u(to_index(tile.points) - 1u));
  let increments = array(
    increment_at(tile, read.x), increment_at(tile, read.y), increment_at(tile, read.z), increment_at(tile, read.w),
  );

  var partial = array<complex, 4>();
  let first = to_index(tile.firstCoefficient);
  for (var end = first + to_index(tile.terms); end > first; end -= TERM_GROUP) {
    let terms = group_ending_at(end);
    partial[0] = horner_group(partial[0], increments[0], terms);
    partial[1] = horner_group(partial[1], increments[1], terms);
    partial[2] = horner_group(partial[2], increments[2], terms);
    partial[3] = horner_group(partial[3], increments[3], terms);
  }

  store(tile, own.x, partial[0], increments[0]);
  store(tile, own.y, partial[1], increments[1]);
  store(tile, own.z, partial[2], increments[2]);
  store(tile, own.w, partial[3], increments[3]);
}
