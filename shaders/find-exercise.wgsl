// Finds a date's exercise region. The workgroup brackets each end between two nodes, searching from the strike
// outwards, and one invocation then solves for each end inside its bracket.

// Each holds a node plus 1, or 0 for none. The last counts down from the top of the grid.
var<workgroup> highest_gain: atomic<u32>;
var<workgroup> highest_loss: atomic<u32>;
var<workgroup> lowest_gain: atomic<u32>;

fn gain_at(first: u32, node: i32) -> real {
  let at = first + (u32(node) & (launch.nodes - 1u));
  return sub(payoffs[at], values[at]);
}

fn gains(first: u32, node: i32) -> bool { return to_f32(gain_at(first, node)) > 0.0; }

// The highest of this lane's nodes, from `top` down, at which exercise gains or does not.
fn search_down(first: u32, top: i32, lane: u32, wanted: bool) -> u32 {
  var node = top - i32(lane);
  while (node >= 0 && gains(first, node) != wanted) { node -= i32(CREW); }
  return u32(max(node + 1, 0));
}

struct Root { offset: real, slope: real }

// The root between a node and the next, of the gain times `sign`, which falls there.
fn root_after(first: u32, node: i32, sign: f32) -> Root {
  const BEFORE = i32(CUT_NODES) / 2 - 1;
  var divided: array<real, CUT_NODES>;
  for (var i = 0; i < i32(CUT_NODES); i++) { divided[i] = scale(gain_at(first, node - BEFORE + i), sign); }
  let drop = to_f32(sub(divided[BEFORE], divided[BEFORE + 1]));
  var root = Root(to_real(clamp(to_f32(divided[BEFORE]) / max(drop, 1e-30), 0.0, 1.0)), ZERO);
  for (var order = 1; order < i32(CUT_NODES); order++) {
    let share = div(ONE, to_real(f32(order)));
    for (var i = i32(CUT_NODES) - 1; i >= order; i--) { divided[i] = mul(sub(divided[i], divided[i - 1]), share); }
  }

  var bracket = vec2f(0.0, 1.0);
  for (var turn = 0u; turn < CUT_STEPS; turn++) {
    var value = ZERO;
    root.slope = ZERO;
    for (var i = i32(CUT_NODES) - 1; i >= 0; i--) {
      let distance = sub(root.offset, to_real(f32(i - BEFORE)));
      root.slope = mul_add(root.slope, distance, value);
      value = mul_add(value, distance, divided[i]);
    }
    bracket[select(1, 0, to_f32(value) > 0.0)] = to_f32(root.offset);
    let newton = sub(root.offset, div(value, real_min(root.slope, to_real(-1e-15))));
    // The bracket is in f32, so it gives a little to a step that refines only the lower digits.
    let is_inside = to_f32(newton) >= bracket[0] - 1e-6 && to_f32(newton) <= bracket[1] + 1e-6;
    root.offset = select(to_real(0.5 * (bracket[0] + bracket[1])), newton, is_inside);
  }
  return root;
}

fn serve(item: u32, lane: u32) {
  let induction = inductions[item];
  let first = item * launch.nodes;
  let side = min(lane, 1u);
  let dates = cuts[2u * item + side].dates;
  let date = to_index(induction.firstStep) + to_index(dates);

  atomicMax(&highest_gain, search_down(first, i32(to_index(induction.topNode)), lane, true));
  workgroupBarrier();
  let upper = i32(atomicLoad(&highest_gain)) - 1;
  if (to_index(steps[date].isBounded) == 1u) {
    atomicMax(&highest_loss, search_down(first, upper - i32(launch.nodes / SEARCH_GAP_PARTS), lane, false));
  }
  workgroupBarrier();
  let above_loss = i32(atomicLoad(&highest_loss));
  if (above_loss > 0) {
    var node = above_loss + i32(lane);
    while (node < upper && !gains(first, node)) { node += i32(CREW); }
    atomicMax(&lowest_gain, launch.nodes - u32(min(node, upper)));
  }
  workgroupBarrier();
  // Every lane has read the count of dates before it is written.
  storageBarrier();
  if (lane >= 2u) { return; }

  let lower = select(-1, i32(launch.nodes - atomicLoad(&lowest_gain)) - 1, above_loss > 0);
  let node = select(lower, upper, side == 1u);
  var root = Root();
  if (node >= 0) { root = root_after(first, node, select(-1.0, 1.0, side == 1u)); }
  let whole = u32(max(node, 0));
  let place = place_of(induction, whole, root.offset);
  let damped = damped_at(induction, place);
  let slope = magnitude(root.slope);
  cuts[2u * item + side] = Cut(add(dates, ONE), to_real(f32(whole)), root.offset, place, damped.weight, damped.payoff, slope);
  if (side == 0u) { regions[date].lower = place; } else { regions[date].upper = place; }
}
