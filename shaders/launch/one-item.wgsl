// The entry point of every kernel in which an invocation serves one item.

@compute @workgroup_size(ITEMS_PER_WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  start_arithmetic();
  let item = item_index(group, lane);
  if (item < launch.items) { serve(item); }
  sign_receipt(item, 0u);
}
