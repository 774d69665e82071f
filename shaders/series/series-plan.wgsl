// Chooses each slice's range and number of terms, and bounds its error (docs/methods.md, "Planning").
// One invocation plans one slice.

// The terms, the error of leaving out the rest with that of rounding, and the sum of the terms' sizes.
struct Series { terms: f32, error: f32, mass: f32 }

struct Sums { below: f32, partial: f32, exponent_error: f32, steepest: f32, mass: f32 }

// Nodes are counted as COS has them. The midpoint rule takes every second one, from the first.
fn stride() -> f32 { return select(1.0, 2.0, is_midpoint()); }

// Adds an octave of nodes from the nth, which has this size before its weight.
fn with_octave(sums: Sums, n: f32, u: f32, size: f32, bound: Bound) -> Sums {
  let share = size * select(0.7, stride(), n == 1.0);
  let count = max(n / stride(), 1.0);
  let mass = share * bound.weight;
  return Sums(
    sums.below + mass * count,
    sums.partial + mass * (mass * count + 2.0 * sums.below),
    sums.exponent_error + share * bound.rounding,
    sums.steepest + mass * u,
    sums.mass + mass,
  );
}

fn rounding_of(sums: Sums, carry: f32) -> f32 {
  let slope = select(sums.steepest, 1.0, is_put());
  let roundoffs = BASE_ROUNDING + SUM_ROUNDING * sqrt(sums.partial) + EXPONENT_ROUNDING * sums.exponent_error;
  return target_roundoff() * (roundoffs + slope * CARRY_ROUNDING * abs(carry)) + slope * MONEYNESS_ERROR;
}

// Climbs by octaves until all that lies beyond is negligible, adding up the sources of rounding. Then descends,
// adding an upper sum of the terms left out, for as long as the budget allows.
fn plan_series(problem: Problem, step: f32, lower: f32, carry: f32) -> Series {
  let last_node = stride() * (f32(launch.maxTerms) - 1.0) + 1.0;
  let line = FLAT_DAMPING * f32(launch.series == FLAT_SERIES);
  let tail_weight = (2.0 / PI) / stride() * select(1.0, 1.0 + exp(lower), launch.order == 0u && !is_midpoint());
  let growth = select(1.0, RUNG_GROWTH, is_derived());

  var n = 1.0;
  var tail = 0.0;
  var sums = Sums();
  var climbing = true;
  var budget = 0.0;
  var ratio = DESCENT_RATIO;
  var bisecting = false;
  while (climbing || (n > f32(TERM_GROUP) && ratio < FINEST_RATIO)) {
    let u = n * step * select(ratio, 1.0, climbing);
    let bound = bound_at(problem, line, u);
    let modulus = modulus_of(bound.log_modulus);
    let size = tail_weight * modulus * payoff_size(u);
    if (!climbing) {
      let longer_tail = tail - size * bound.weight * growth * log(ratio);
      let overspent = longer_tail > budget && n <= last_node;
      tail = select(longer_tail, tail, overspent);
      n *= select(ratio, 1.0, overspent);
      bisecting = bisecting || overspent;
      ratio = select(ratio, sqrt(ratio), bisecting);
      continue;
    }
    if (n <= 2.0 * last_node) { sums = with_octave(sums, n, u, size, bound); }
    tail = bound.weight * select(size * FAR_TAIL_SPAN, tail_weight * modulus / u, is_put());
    let ended = tail <= FAR_TAIL_SHARE * problem.tolerance && (modulus <= EXTINCT || !is_derived());
    climbing = !ended && u < LARGEST_FREQUENCY;
    n *= select(1.0, 2.0, climbing);
    let unspent = SPENT_SHARE - stride() * RANGE_SHARE - rounding_of(sums, carry) / problem.tolerance;
    budget = problem.tolerance * clamp(unspent, LEAST_TRUNCATION_SHARE, MOST_TRUNCATION_SHARE);
  }
  let terms = (n + stride() - 1.0) / stride();
  return Series(f32(TERM_GROUP) * ceil(terms / f32(TERM_GROUP)), tail + rounding_of(sums, carry), sums.mass);
}

fn serve(item: u32) {
  let slice = slices[item];
  // Terms spent below the rounding error would buy nothing.
  let tolerance = clamp(slice.tolerance, target_roundoff(), 0.1);
  let problem = Problem(load_model(to_index(slice.constants)), slice.maturity, tolerance);

  let range_error = RANGE_SHARE * tolerance;
  var reaches = vec2f();
  for (var side = 0u; side < 2u; side++) {
    reaches[side] = reach(problem, f32(side) * 2.0 - 1.0, range_error);
  }
  if (max(reaches[0], reaches[1]) >= UNBOUNDED) {
    plans[item] = SeriesPlan();
    return;
  }

  // One spare part pays for rounding the split up. The right side keeps a part however short its reach.
  let part = (reaches[0] + reaches[1]) / f32(RANGE_PARTS - 1u);
  let left_parts = min(ceil(reaches[0] / part), f32(RANGE_PARTS - 1u));
  let step = PI / (part * f32(RANGE_PARTS));
  let series = plan_series(problem, step, -left_parts * part, slice.carry);
  plans[item] = SeriesPlan(step, left_parts, series.terms, range_error, series.error, series.mass);
}
