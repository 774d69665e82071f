// The entry point of every kernel in which TILE_LANES invocations serve one tile.

@compute @workgroup_size(TILE_LANES, ITEMS_PER_WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_id) local: vec3u) {
  start_arithmetic();
  let item = item_index(group, local.y);
  if (item < launch.items) { serve(item, local.x); }
  sign_receipt(item, local.x);
}
