// Where a chain's values lie, and how a sum over nodes is made to stop between two of them.

fn address_of(row: u32, node: u32) -> u32 {
  return ((row / launch.width) * launch.nodes + node) * launch.width + row % launch.width;
}

// The weight, in an integral up to an edge, of the node that is `distance` after the one on the edge's left.
fn edge_weight(distance: i32, offset: real) -> real {
  if (distance <= -i32(EDGE_REACH)) { return ONE; }
  if (distance > i32(EDGE_REACH)) { return ZERO; }
  let first = u32(distance + i32(EDGE_REACH) - 1) * EDGE_TERMS;
  var weight = ZERO;
  for (var term = EDGE_TERMS; term > 0u; term--) { weight = mul_add(weight, offset, edges[first + term - 1u]); }
  return weight;
}

fn firmness_at(row: u32, node: u32) -> real { return real_min(mul(rows[row].firmness, places[node].firmness), ONE); }
