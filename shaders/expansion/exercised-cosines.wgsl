// Ends a date of the expansion's induction: Borovykh, Pascucci and Oosterlee's (3.18).

// A primitive of the payoff times the kth cosine.
fn payoff_primitive(cut: Cut, k: u32, u: real) -> real {
  if (k == 0u) { return add(cut.place, cut.payoff); }
  let phase = phase_at(cut, k);
  let stock = sub(ONE, cut.payoff);
  let sine_weight = add(div(ONE, u), mul(u, cut.payoff));
  return negate(div(mul_add(stock, phase[0], mul(sine_weight, phase[1])), mul_add(u, u, ONE)));
}

fn serve(item: u32) {
  let at = position_of(item, launch.nodes / 4u);
  let period = inductions[at.run].period;
  let u = mul(to_real(4.0 * f32(at.index)), div(HALF_PI, period));
  var payoff = ZERO;
  for (var side = 0u; side < 2u; side++) { payoff = sub(payoff_primitive(cuts[2u * at.run + side], at.index, u), payoff); }
  cosines[item] = scale(add(div(payoff, period), unpack(at.run, at.index)[0]), 2.0);
}
