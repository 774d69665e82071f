// The entry point of every kernel in which a whole workgroup, of CREW invocations, serves one item.

@compute @workgroup_size(CREW)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  start_arithmetic();
  let item = item_index(group, 0u);
  if (item < launch.items) { serve(item, lane); }
  sign_receipt(item, lane);
}
