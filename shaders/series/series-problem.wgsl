// What the series planner knows of one slice. It always runs in f32.

// Keeps the squares of an exponent's terms within the range of f32.
const LARGEST_FREQUENCY = 1e8;

struct Problem { model: Model, maturity: f32, tolerance: f32 }

fn is_derived() -> bool { return launch.derived == 1u; }
fn is_midpoint() -> bool { return launch.series == MIDPOINT_SERIES; }
fn is_put() -> bool { return launch.order == 0u && !is_derived(); }

// `noise` is the rounding of the exponent, and `rounding` that of the weighted term over its modulus, in roundoffs.
struct Bound { log_modulus: f32, weight: f32, noise: f32, rounding: f32 }

fn bound_at(problem: Problem, line: f32, frequency: f32) -> Bound {
  let values = model_envelope(problem.model, complex(line, frequency), problem.maturity);
  let noise = sqrt(abs(values[1]));
  let weight = sqrt(values[2]);
  let sound = is_finite(values[0]) && is_finite(values[1]) && is_finite(values[2]) && is_finite(values[3]);
  if (!sound) { return Bound(UNBOUNDED, UNBOUNDED, UNBOUNDED, UNBOUNDED); }
  return Bound(values[0] + 2.0 * PLAN_ROUNDOFF * noise, weight, noise, noise * weight + sqrt(abs(values[3])));
}

fn modulus_of(log_modulus: f32) -> f32 { return exp(clamp(log_modulus, LEAST_EXPONENT, 0.0)); }

// The size of the payoff's transform, for each unit of ln u.
fn payoff_size(u: f32) -> f32 {
  if (launch.order == 0u) { return inverseSqrt(1.0 + u * u); }
  return select(u * select(1.0, 1.0 + u, launch.order == 3u), 1.0, launch.order == 1u);
}
