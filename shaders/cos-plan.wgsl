// Chooses each slice's range and number of terms, and bounds its error (docs/methods.md, "Planning").
// One invocation plans one slice. A plan needs few digits, so only the exponent runs in `real`.

// Keeps the squares of an exponent's terms within the range of f32.
const LARGEST_FREQUENCY = 1e8;
const GOLDEN_CUT = 0.381966;
const E = 2.7182818;

struct Problem { model: Model, maturity: real, tolerance: f32, digital: bool }

// How far the range must reach on one side to leave out no more than `error`, by the moment of this order.
fn reach_by_moment(problem: Problem, side: f32, order: f32, error: f32) -> f32 {
  let moment = model_moment(problem.model, to_complex(to_real(side * order)), problem.maturity);
  let log_moment = to_f32(moment[0]);
  let margin = to_f32(moment[1]);
  if (!(is_finite(log_moment) && is_finite(margin) && margin > 0.0 && log_moment < LARGEST_LOG_MOMENT)) {
    return UNBOUNDED;
  }
  var weight = 1.0;
  var decay = order;
  if (!problem.digital) {
    weight = 1.0 / max(1.0, select(E, E / 2.0, side < 0.0) * (order - 1.0));
    decay += select(0.0, min(order, 1.0), side < 0.0);
  }
  return (max(log_moment, 0.0) + max(log(weight / error), 1.0)) / decay;
}

// Every order gives a true bound, so the golden-section search decides only how tight it is.
fn reach(problem: Problem, side: f32, error: f32) -> f32 {
  var low = select(0.0, log(LEAST_ORDER), side < 0.0);
  var high = log(LARGEST_FREQUENCY);
  var best_at = low;
  // On the right, the first moment is 1.
  let known = select(-log(error), UNBOUNDED, side < 0.0);
  var best = known;
  for (var i = 0u; i < MOMENT_STEPS; i++) {
    let upwards = high - best_at > best_at - low;
    let probe = best_at + GOLDEN_CUT * (select(low, high, upwards) - best_at);
    let value = reach_by_moment(problem, side, exp(probe), error);
    let better = value < best;
    let new_end = select(probe, best_at, better);
    if (upwards == better) { low = new_end; } else { high = new_end; }
    if (better) {
      best_at = probe;
      best = value;
    }
  }
  // Allow for rounding in the moment that was chosen.
  let order = exp(best_at);
  let variance = to_f32(model_envelope(problem.model, to_complex(to_real(side * order)), problem.maturity)[1]);
  return select(known, min(best + 4.0 * ROUNDOFF * sqrt(abs(variance)) / order, known), is_finite(variance));
}

struct Envelope { modulus: f32, rounding: f32 }

fn envelope_at(problem: Problem, frequency: f32) -> Envelope {
  let values = model_envelope(problem.model, complex(ZERO, to_real(frequency)), problem.maturity);
  let log_modulus = to_f32(values[0]);
  let rounding = sqrt(abs(to_f32(values[1])));
  if (!(is_finite(log_modulus) && is_finite(rounding))) { return Envelope(1.0, 1.0 / ROUNDOFF); }
  return Envelope(exp(clamp(log_modulus, LEAST_EXPONENT, 0.0)), rounding);
}

// The terms, the error of leaving out the rest, and that of rounding.
struct Series { terms: f32, error: f32 }

fn plan_series(problem: Problem, step: f32, lower: f32, carry: f32) -> Series {
  let max_terms = f32(launch.maxTerms);
  let tail_weight = (2.0 / PI) * select(1.0 + exp(lower), 1.0, problem.digital);

  // Climb by octaves until all that lies beyond is negligible, adding up the sources of rounding.
  var n = 1.0;
  var tail = 0.0;
  var below = 0.0;
  var partial_sums = 0.0;
  var exponent_error = 0.0;
  var steepest = 0.0;
  loop {
    let u = n * step;
    let envelope = envelope_at(problem, u);
    if (n <= 2.0 * max_terms) {
      let payoff = select(inverseSqrt(1.0 + u * u), 1.0, problem.digital);
      let mass = tail_weight * envelope.modulus * payoff * select(0.7, 1.0, n == 1.0);
      partial_sums += mass * (mass * n + 2.0 * below);
      below += mass * n;
      exponent_error += mass * envelope.rounding;
      steepest += mass * u;
    }
    tail = tail_weight * envelope.modulus * select(1.0 / u, DIGITAL_TAIL_SPAN, problem.digital);
    if (tail <= FAR_TAIL_SHARE * problem.tolerance || u >= LARGEST_FREQUENCY) { break; }
    n *= 2.0;
  }
  let slope = select(1.0, steepest, problem.digital);
  let roundoffs = BASE_ROUNDING + SUM_ROUNDING * sqrt(partial_sums) + EXPONENT_ROUNDING * exponent_error;
  let rounding = ROUNDOFF * roundoffs + slope * (ROUNDOFF * CARRY_ROUNDING * abs(carry) + MONEYNESS_ERROR);

  // Descend, adding an upper sum of the terms left out, for as long as the budget allows.
  let unspent = SPENT_SHARE - RANGE_SHARE - rounding / problem.tolerance;
  let budget = problem.tolerance * clamp(unspent, LEAST_TRUNCATION_SHARE, MOST_TRUNCATION_SHARE);
  while (n > f32(TERM_GROUP)) {
    let u = n * DESCENT_RATIO * step;
    let span = select((1.0 - DESCENT_RATIO) / u, -log(DESCENT_RATIO), problem.digital);
    let longer_tail = tail + tail_weight * envelope_at(problem, u).modulus * span;
    if (longer_tail > budget && n <= max_terms) { break; }
    tail = longer_tail;
    n *= DESCENT_RATIO;
  }
  return Series(f32(TERM_GROUP) * ceil(n / f32(TERM_GROUP)), tail + rounding);
}

@compute @workgroup_size(ITEMS_PER_WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let item = item_index(group, lane);
  if (item >= launch.items) { return; }
  let slice = slices[item];
  // Terms spent below the rounding error would buy nothing.
  let tolerance = clamp(to_f32(slice.tolerance), ROUNDOFF, 0.1);
  let problem = Problem(load_model(to_index(slice.constants)), slice.maturity, tolerance, launch.digital == 1u);

  let range_error = RANGE_SHARE * tolerance;
  var reaches = vec2f();
  for (var side = 0u; side < 2u; side++) {
    reaches[side] = reach(problem, f32(side) * 2.0 - 1.0, range_error);
  }
  if (reaches[0] >= UNBOUNDED) {
    plans[item] = CosPlan(ONE, ONE, ZERO, ONE, ONE);
    return;
  }

  // One spare part pays for rounding the split up. The right side keeps a part however short its reach.
  let part = (reaches[0] + reaches[1]) / f32(RANGE_PARTS - 1u);
  let left_parts = min(ceil(reaches[0] / part), f32(RANGE_PARTS - 1u));
  let step = PI / (part * f32(RANGE_PARTS));
  let series = plan_series(problem, step, -left_parts * part, to_f32(slice.carry));
  plans[item] = CosPlan(
    to_real(step), to_real(left_parts), to_real(series.terms), to_real(range_error), to_real(series.error),
  );
}
