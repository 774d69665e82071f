// The larger of holding and exercising. Beside a crossing, the gain takes the weights of an integral that stops there.

fn held_at(row: u32, node: u32) -> real {
  let value = before[address_of(row, node)];
  return mul_add(discount[0], value, value);
}

fn payoff_at(row: u32, node: u32) -> real { return sub(places[node].cash, mul(places[node].asset, rows[row].ratio)); }
fn gain_at(row: u32, node: u32) -> real { return sub(payoff_at(row, node), held_at(row, node)); }

// Where the cubic through four gains crosses 0, between the middle two. A price moves by the square of its error.
fn crossing(row: u32, cell: u32) -> f32 {
  let outer = vec2f(to_f32(gain_at(row, cell - 1u)), to_f32(gain_at(row, cell + 2u)));
  let start = to_f32(gain_at(row, cell));
  let rise = to_f32(gain_at(row, cell + 1u)) - start;
  let bend = (outer.x - start + rise) / 2.0;
  let twist = (outer.y - outer.x - 3.0 * rise) / 6.0;
  var x = -start / rise;
  for (var turn = 0u; turn < ROOT_STEPS; turn++) {
    let value = start + x * (rise + (x - 1.0) * (bend + twist * (x + 1.0)));
    let slope = rise + bend * (2.0 * x - 1.0) + twist * (3.0 * x * x - 1.0);
    x = clamp(x - value / (rise * max(slope / rise, 0.25)), 0.0, 1.0);
  }
  return x;
}

fn serve(item: u32) {
  let node = (item / launch.width) % launch.nodes;
  let row = (item / (launch.width * launch.nodes)) * launch.width + item % launch.width;
  let gain = gain_at(row, node);

  var share = ZERO;
  let first = max(node, 2u * EDGE_REACH) - EDGE_REACH;
  let end = min(node + EDGE_REACH, launch.nodes - EDGE_REACH - 1u);
  var gains_on_left = to_f32(gain_at(row, first)) > 0.0;
  for (var cell = first; cell < end; cell++) {
    let gains_on_right = to_f32(gain_at(row, cell + 1u)) > 0.0;
    if (gains_on_left != gains_on_right) {
      let weight = edge_weight(i32(node) - i32(cell), to_real(crossing(row, cell)));
      share = add(share, scale(sub(weight, select(ZERO, ONE, node <= cell)), select(-1.0, 1.0, gains_on_left)));
    }
    gains_on_left = gains_on_right;
  }
  let larger = select(held_at(row, node), payoff_at(row, node), to_f32(gain) > 0.0);
  after[item] = mul_add(mul(share, firmness_at(row, node)), gain, larger);
}
