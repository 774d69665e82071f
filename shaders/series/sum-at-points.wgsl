// Sums one series at up to TILE_POINTS points. TILE_LANES invocations serve a tile and read the same
// coefficients; each carries sixteen points, TILE_LANES apart, so that their writes coalesce.
// The sixteen are written out, since a loop that a driver did not unroll would count against
// lavapipe's limit (see horner.wgsl).

const_assert TILE_POINTS == 16u * TILE_LANES;

alias Four = array<complex, 4>;

fn four_points(first: u32) -> vec4u { return first + vec4u(0u, 1u, 2u, 3u) * TILE_LANES; }

fn four_increments(tile: SumTile, first: u32) -> Four {
  let at = min(four_points(first), vec4u(to_index(tile.points) - 1u));
  return Four(increment_at(tile, at.x, launch.stride), increment_at(tile, at.y, launch.stride), increment_at(tile, at.z, launch.stride), increment_at(tile, at.w, launch.stride));
}

fn advance_four(partial: Four, increments: Four, terms: TermGroup) -> Four {
  return Four(
    horner_group(partial[0], increments[0], terms),
    horner_group(partial[1], increments[1], terms),
    horner_group(partial[2], increments[2], terms),
    horner_group(partial[3], increments[3], terms),
  );
}

fn store(tile: SumTile, point: u32, partial: complex) {
  if (point < to_index(tile.points)) {
    sums[to_index(tile.firstOutput) + point] = horner_result(partial, tile, point);
  }
}

fn store_four(tile: SumTile, first: u32, partial: Four) {
  let at = four_points(first);
  store(tile, at.x, partial[0]);
  store(tile, at.y, partial[1]);
  store(tile, at.z, partial[2]);
  store(tile, at.w, partial[3]);
}

fn serve(item: u32, lane: u32) {
  let tile = tiles[item];
  let at = lane + 4u * four_points(0u);
  let increments = array(
    four_increments(tile, at.x), four_increments(tile, at.y), four_increments(tile, at.z), four_increments(tile, at.w),
  );

  var partial = array<Four, 4>();
  let first = to_index(tile.firstCoefficient);
  for (var end = first + terms_of(tile); end > first; end -= TERM_GROUP) {
    let terms = group_ending_at(end);
    partial[0] = advance_four(partial[0], increments[0], terms);
    partial[1] = advance_four(partial[1], increments[1], terms);
    partial[2] = advance_four(partial[2], increments[2], terms);
    partial[3] = advance_four(partial[3], increments[3], terms);
  }

  store_four(tile, at.x, partial[0]);
  store_four(tile, at.y, partial[1]);
  store_four(tile, at.z, partial[2]);
  store_four(tile, at.w, partial[3]);
}
