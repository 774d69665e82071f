// One axis of the step from a basket's first date to today, which is wanted at one point only.

fn serve(item: u32) {
  let nodes = launch.nodes3;
  var of_line = Assets();
  if (launch.pays == 1u) { of_line = assets_of_line(item); }
  var level = ZERO;
  var slope = ZERO;
  var curvature = ZERO;
  for (var node = 0u; node < nodes; node++) {
    var value = ZERO;
    if (launch.holds == 1u) { value = values[item * nodes + node]; }
    if (launch.pays == 1u) { value = larger_of(payoff_at(of_line, node), value); }
    level = mul_add(weights[node], value, level);
    slope = mul_add(weights[nodes + node], value, slope);
    curvature = mul_add(weights[2u * nodes + node], value, curvature);
  }
  sums[item] = level;
  sums[launch.items + item] = slope;
  sums[2u * launch.items + item] = curvature;
}
