// Finds a date's exercise region. The workgroup brackets each end between two nodes, searching from the strike
// outwards, and one invocation then solves for each end inside its bracket.

// Each holds a node plus 1, or 0 for none.
var<workgroup> highest_gain: atomic<u32>;
var<workgroup> highest_loss: atomic<u32>;
// Counted down from the last node in the money.
var<workgroup> lowest_loss: atomic<u32>;

const SMOOTHING = array(1.0, 4.0, 10.0, 20.0, 31.0, 40.0, 44.0, 40.0, 31.0, 20.0, 10.0, 4.0, 1.0);

fn gain_at(first: u32, node: i32) -> real {
  let at = first + (u32(node) & (launch.nodes - 1u));
  return sub(payoffs[at], values[at]);
}

fn gains(first: u32, node: i32) -> bool { return to_f32(gain_at(first, node)) > 0.0; }

// A ripple's crest would pass for a gain, and everything below it be exercised. So the smoothed gain must keep its
// sign for a whole wave.
fn is_sure(first: u32, node: i32, wanted: bool) -> bool {
  if (gains(first, node) != wanted) { return false; }
  // The four sums are of this node and the three below it.
  var sums = vec4f();
  var weights = vec4f();
  for (var tap = 0u; tap < 2u * SMOOTHING_REACH + RIPPLE_NODES; tap++) {
    weights = vec4f(select(0.0, SMOOTHING[min(tap, 2u * SMOOTHING_REACH)], tap <= 2u * SMOOTHING_REACH), weights.xyz);
    sums += weights * to_f32(gain_at(first, node + i32(SMOOTHING_REACH) - i32(tap)));
  }
  return all((sums > vec4f()) == vec4(wanted));
}

// The highest of this lane's nodes, from `top` down, at which exercise surely gains or surely does not.
fn search_down(first: u32, top: i32, lane: u32, wanted: bool) -> u32 {
  for (var node = top - i32(lane); node >= i32(SMOOTHING_REACH + RIPPLE_NODES); node -= i32(CREW)) {
    if (is_sure(first, node, wanted)) { return u32(node + 1); }
  }
  return 0u;
}

// How far under `top` the lowest of this lane's nodes is at which exercise surely does not gain.
fn search_up(first: u32, top: i32, lane: u32) -> u32 {
  for (var node = i32(SMOOTHING_REACH + RIPPLE_NODES + lane); node < top; node += i32(CREW)) {
    if (is_sure(first, node, false)) { return u32(top - node); }
  }
  return 0u;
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
  let top = i32(to_index(induction.topNode));
  let search = to_index(steps[date].search);

  if (search == DOWNWARD_SEARCH) { atomicMax(&highest_gain, search_down(first, top, lane, true)); }
  if (search == UPWARD_SEARCH) { atomicMax(&lowest_loss, search_up(first, top, lane)); }
  workgroupBarrier();
  let inside = i32(atomicLoad(&highest_gain)) - 1;
  if (to_index(steps[date].isBounded) == 1u) { atomicMax(&highest_loss, search_down(first, inside, lane, false)); }
  workgroupBarrier();
  // Every lane has read the count of dates before it is written.
  storageBarrier();
  if (lane >= 2u) { return; }

  var node = select(i32(atomicLoad(&highest_loss)) - 1, inside, side == 1u);
  if (search == UPWARD_SEARCH && side == 1u) {
    node = top - i32(atomicLoad(&lowest_loss));
    while (node >= 0 && !gains(first, node)) { node--; }
  }
  while (node >= 0 && node < top && gains(first, node + 1) == (side == 1u)) { node++; }
  var root = Root();
  if (node >= 0) { root = root_after(first, node, select(-1.0, 1.0, side == 1u)); }
  let whole = u32(max(node, 0));
  let place = place_of(induction, whole, root.offset);
  let damped = damped_at(induction, place);
  let slope = magnitude(root.slope);
  cuts[2u * item + side] = Cut(add(dates, ONE), to_real(f32(whole)), root.offset, place, damped.weight, damped.payoff, slope);
  if (side == 0u) { regions[date].lower = place; } else { regions[date].upper = place; }
}
