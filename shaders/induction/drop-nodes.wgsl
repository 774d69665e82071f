// A put's value just before a dividend D is that at S − D just after. A call's put is in units of the spot, so it is
// also scaled by 1 − D/S (docs/dividends.md).

fn value_at(first: u32, node: i32) -> real { return after[first + (u32(node) & (launch.nodes - 1u))]; }

// As in interpolate.wgsl.
fn interpolated(first: u32, nearest: i32, offset: real) -> real {
  const REACH = i32(DROP_REACH);
  let centre = value_at(first, nearest);
  var sum = ZERO;
  var weights = ONE;
  var binomial = offset;
  for (var j = 1; j <= REACH; j++) {
    binomial = div(mul(binomial, to_real(f32(j - REACH - 1))), to_real(f32(REACH + j)));
    for (var shift = -j; shift <= j; shift += 2 * j) {
      let weight = div(binomial, sub(offset, to_real(f32(shift))));
      sum = mul_add(weight, sub(value_at(first, nearest + shift), centre), sum);
      weights = add(weights, weight);
    }
  }
  return add(centre, div(sum, weights));
}

fn serve(item: u32) {
  let count = launch.nodes / 2u + 1u;
  let run = item / count;
  let node = item % count;
  let induction = inductions[run];
  let is_dual = to_index(induction.isDual) == 1u;
  let sign = select(1.0, -1.0, is_dual);

  let log_paid = sub(drops[run].logShare, scale(place_of(induction, node, ZERO), sign));
  let paid = exponential(real_min(log_paid, ZERO));
  let left = negate(paid.less_one);
  // The least normal number stands for a spot of 0.
  let log_left = logarithm(real_max(left, to_real(1e-37)), negate(paid.value));
  let shift = div(scale(log_left, sign), over_count(induction.period, launch.nodes));
  let whole = round(to_f32(shift));
  let last = to_f32(drops[run].lastNode);
  let moved = f32(node) + to_f32(shift);
  let is_ruined = to_f32(left) <= 0.0;
  let is_inside = moved > 0.0 && moved < last && !is_ruined;
  let end = select(0.0, last, select(moved >= last, is_dual, is_ruined));

  let first = run * launch.nodes;
  let nearest = i32(select(end, f32(node) + whole, is_inside));
  let found = interpolated(first, nearest, select(ZERO, sub(shift, to_real(whole)), is_inside));
  let value = select(found, mul(found, left), is_dual);
  before[first + node] = value;
  before[first + ((launch.nodes - node) & (launch.nodes - 1u))] = value;
}
