// Carries the value back a step, as one series for each power of s.

fn serve(item: u32) {
  let terms = launch.nodes / 4u;
  let at = position_of(item, terms);
  let owner = to_index(owners[at.run]);
  let step = steps[owner * launch.dates + to_index(cuts[2u * at.run].dates) - 1u];
  // Only the excess over what a default leaves is at risk. The rest is merely discounted.
  let sure = select(ZERO, step.afterDefault, at.index == 0u);
  let at_risk = sub(cosines[item], sure);
  var discounted = mul(sure, exponential(negate(step.interest)).value);
  for (var h = 0u; h < launch.powers; h++) {
    let carried = complex_scale(at_risk, factors[(owner * terms + at.index) * (launch.order + 1u) + h]);
    pack(at.run * launch.powers + h, entries_of(at.index), array(complex_add(carried, to_complex(discounted)), complex()));
    discounted = ZERO;
  }
}
