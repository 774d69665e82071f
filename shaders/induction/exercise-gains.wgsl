// CONV takes the larger of payoff and continuation value at each node. This is what that adds to the latter.

// What the trapezoid rule misses of a kink this many cells from its nearest node: half Bernoulli's B₂, by the slope.
fn missed_at_kink(distance: real, slope: real) -> real {
  let bernoulli = mul_add(distance, sub(distance, ONE), div(ONE, to_real(6.0)));
  return scale(mul(bernoulli, slope), 0.5);
}

fn serve(item: u32) {
  let at = position_of(item, launch.nodes);
  let induction = inductions[at.run];
  let shift = select(ZERO, cuts[2u * at.run + 1u].offset, launch.rule == MOVING_GRID_RULE);
  var gain = ZERO;
  var past: vec2f;
  for (var side = 0u; side < 2u; side++) {
    let cut = cuts[2u * at.run + side];
    let distance = add(sub(to_real(f32(at.index)), cut.node), sub(shift, cut.offset));
    past[side] = to_f32(distance);
    if (launch.correctsKinks == 1u && past[side] > -0.5 && past[side] <= 0.5) {
      gain = add(gain, missed_at_kink(magnitude(distance), cut.slope));
    }
  }
  if (past[0] >= 0.0 && past[1] < 0.0) {
    let payoff = damped_at(induction, place_of(induction, at.index, shift)).payoff;
    gain = add(gain, sub(payoff, values[item]));
  }
  // The trapezoid rule halves the value at both ends: Lord and others' (23).
  let is_end = at.index == 0u || at.index == launch.nodes - 1u;
  values[item] = select(gain, scale(sub(gain, values[item]), 0.5), is_end);
}
