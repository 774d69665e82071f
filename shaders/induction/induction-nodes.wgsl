// Starts each induction just after maturity, where nothing is left. Maturity is then a date like any other.

fn serve(item: u32) {
  let at = position_of(item, launch.nodes);
  let induction = inductions[at.run];
  // No search reads further, and the payoff could overflow there.
  let node = min(at.index, to_index(induction.topNode) + CUT_NODES);
  payoffs[item] = damped_at(induction, place_of(induction, node, ZERO)).payoff;
  values[item] = ZERO;
  if (at.index < 2u) { cuts[2u * at.run + at.index] = Cut(); }
}
