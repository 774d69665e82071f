// How far a series' range must reach on one side to leave out no more than `error` (docs/methods.md, "Planning").

const GOLDEN_CUT = 0.381966;
const E = 2.7182818;

fn reach_by_moment(problem: Problem, side: f32, power: f32, error: f32) -> f32 {
  let moment = model_moment(problem.model, to_complex(side * power), problem.maturity);
  if (!(is_finite(moment[0]) && is_finite(moment[1]) && moment[1] > 0.0 && moment[0] < LARGEST_LOG_MOMENT)) {
    return UNBOUNDED;
  }
  var weight = 1.0;
  var decay = power;
  if (is_put() && is_midpoint() && side < 0.0) {
    weight = 1.0 / max(1.0, E * power);
  } else if (is_put()) {
    weight = 1.0 / max(1.0, select(E, E / 2.0, side < 0.0) * (power - 1.0));
    decay += select(0.0, min(power, 1.0), side < 0.0);
  }
  return (max(moment[0], 0.0) + max(log(weight / error), 1.0)) / decay;
}

struct Reach { distance: f32, power: f32 }

// Every power gives a true bound, so the golden-section search decides only how tight it is.
fn search_moments(problem: Problem, side: f32, error: f32, known: f32) -> Reach {
  var low = select(0.0, log(LEAST_POWER), side < 0.0);
  var high = log(LARGEST_FREQUENCY);
  var best_at = low;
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
  return Reach(best, exp(best_at));
}

fn reach(problem: Problem, side: f32, error: f32) -> f32 {
  // On the right, the first moment is 1.
  let known = select(-log(error), UNBOUNDED, side < 0.0);
  let found = search_moments(problem, side, error, known);
  let power = found.power;

  // A price needs only the first turn, which allows for rounding in the moment. A Greek's tail is the moment
  // times an integral up the line through it. One loop serves both, so that the envelope is compiled once.
  var distance = found.distance;
  var log_moment = 0.0;
  var height = 0.0;
  var u = 0.0;
  loop {
    let bound = bound_at(problem, side * power, u);
    if (bound.noise >= UNBOUNDED || distance >= UNBOUNDED) { return select(known, UNBOUNDED, is_derived()); }
    if (u == 0.0) {
      distance += 4.0 * PLAN_ROUNDOFF * bound.noise / power;
      if (!is_derived()) { return min(distance, known); }
      log_moment = bound.log_modulus - 2.0 * PLAN_ROUNDOFF * bound.noise;
      u = max(0.25 / distance, 1e-20);
      continue;
    }
    let modulus = modulus_of(bound.log_modulus - log_moment);
    let from_pole = select(1.0, clamp(abs(side * power - 1.0), min(u, 1.0), 1.0), launch.order == 0u);
    let payoff = select(select(1.0, 1.0 + power + u, launch.order == 3u), 1.0 / (power * from_pole), launch.order < 2u);
    let added = modulus * bound.weight * payoff * u;
    height += added;
    if (modulus <= EXTINCT || u >= LARGEST_FREQUENCY) {
      if (!(is_finite(height) && added <= FAR_TAIL_SHARE * height)) { return UNBOUNDED; }
      break;
    }
    u *= 2.0;
  }
  return distance + log(max(OCTAVE_GROWTH * height, 1.0)) / power;
}
