// A workgroup stops one row's paths at a date's barriers, and records what it takes.

// The high-order weight, blended with the share of the node's own cell.
fn share_below(node: u32, edge_node: real, offset: real, firmness: real) -> real {
  let distance = i32(node) - i32(to_f32(edge_node));
  let plain = real_min(real_max(add(to_real(0.5 - f32(distance)), offset), ZERO), ONE);
  return mul_add(firmness, sub(edge_weight(distance, offset), plain), plain);
}

fn serve(row: u32, lane: u32) {
  let date = dates[row];
  let gate = gates[to_index(date)];
  var taken = ZERO;
  for (var node = lane; node < launch.nodes; node += CREW) {
    let firmness = firmness_at(row, node);
    let below_upper = share_below(node, gate.upperNode, gate.upperOffset, firmness);
    let inside = sub(below_upper, share_below(node, gate.lowerNode, gate.lowerOffset, firmness));
    let share = select(inside, to_real(f32(launch.firstShare)), node == 0u);
    let at = address_of(row, node);
    taken = mul_add(sub(ONE, share), masses[at], taken);
    masses[at] = mul(share, masses[at]);
  }
  let total = workgroup_sum(taken, lane);
  if (lane == 0u) {
    touched[to_index(date) * launch.items + row] = total;
    dates[row] = add(date, ONE);
  }
}
