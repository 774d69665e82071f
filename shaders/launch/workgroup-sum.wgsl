// Adds up a part from each invocation of a workgroup, in a fixed order.

var<workgroup> parts: array<real, CREW>;

fn workgroup_sum(part: real, lane: u32) -> real {
  parts[lane] = part;
  workgroupBarrier();
  for (var gap = CREW / 2u; gap > 0u; gap /= 2u) {
    if (lane < gap) { parts[lane] = add(parts[lane], parts[lane + gap]); }
    workgroupBarrier();
  }
  // Lane 0 may now change what the others have read.
  storageBarrier();
  return parts[0];
}
