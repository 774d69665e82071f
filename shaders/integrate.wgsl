// A workgroup shares out one span's integral, and adds up its parts in a fixed order.

var<workgroup> parts: array<real, CREW>;

fn serve(item: u32, lane: u32) {
  let span = spans[item];
  parts[lane] = part_of(span, lane);
  workgroupBarrier();
  for (var gap = CREW / 2u; gap > 0u; gap /= 2u) {
    if (lane < gap) { parts[lane] = add(parts[lane], parts[lane + gap]); }
    workgroupBarrier();
  }
  storageBarrier();
  if (lane == 0u) {
    results[to_index(span.result)] = parts[0];
    spans[item].result = add(span.result, ONE);
  }
}
