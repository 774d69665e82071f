// A workgroup shares out one span's integral.

fn serve(item: u32, lane: u32) {
  let span = spans[item];
  let total = workgroup_sum(part_of(span, lane), lane);
  if (lane == 0u) {
    results[to_index(span.result)] = total;
    spans[item].result = add(span.result, ONE);
  }
}
