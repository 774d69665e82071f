// Real functions in either precision. WGSL's own are too loose to use: its sine may be off by 2⁻¹¹.

const PI = 3.141592653589793;
// Infinity may be assumed absent, so exponentials stop short of it. The square of the largest does
// overflow, which is how the planner's rounding check tells a clamped moment from a true one.
const LARGEST_EXPONENT = 60.0;
const LEAST_EXPONENT = -80.0;
// Past this an f32 has no fraction left to reduce.
const LARGEST_ANGLE = 1e7;

fn negate(x: real) -> real { return scale(x, -1.0); }
fn magnitude(x: real) -> real { return select(x, negate(x), to_f32(x) < 0.0); }
fn real_min(a: real, b: real) -> real { return select(a, b, to_f32(b) < to_f32(a)); }
fn real_max(a: real, b: real) -> real { return select(a, b, to_f32(b) > to_f32(a)); }
fn is_below(a: real, b: real) -> real { return select(ZERO, ONE, to_f32(a) < to_f32(b)); }
fn to_index(x: real) -> u32 { return u32(to_f32(x)); }
fn power_of_two(n: i32) -> f32 { return bitcast<f32>((n + 127) << 23); }
// The whole part of log₂(x).
fn doublings_in(x: f32) -> i32 { return (bitcast<i32>(clamp(x, 1e-37, 1e37)) >> 23) - 127; }

// Reads the bits, since a comparison with NaN may be optimised away.
fn is_finite(x: f32) -> bool { return (bitcast<u32>(x) & 0x7f800000u) != 0x7f800000u; }

struct Exponential { value: real, less_one: real }

fn exponential(given: real) -> Exponential {
  let clamped = clamp(to_f32(given), LEAST_EXPONENT, LARGEST_EXPONENT);
  let x = select(given, to_real(clamped), to_f32(given) < LEAST_EXPONENT || to_f32(given) > LARGEST_EXPONENT);
  let doublings = round(clamped / to_f32(LN2));
  let rest = mul_add(to_real(-doublings), LN2, x);
  let rest_less_one = mul_add(mul(rest, rest), exp_series(rest), rest);
  let value = scale(add(ONE, rest_less_one), power_of_two(i32(doublings)));
  return Exponential(value, select(sub(value, ONE), rest_less_one, doublings == 0.0));
}

struct Rotation { cosine: real, sine: real, cosine_less_one: real }

// The rotation by some quarter turns and a rest of at most π/4.
fn reduced_rotation(quarters: i32, rest: real) -> Rotation {
  let y = negate(mul(rest, rest));
  let s = mul_add(mul(rest, y), sinh_series(y), rest);
  let c_less_one = mul(y, cosh_series(y));
  let c = add(ONE, c_less_one);
  let odd = (quarters & 1) == 1;
  let flip = select(1.0, -1.0, (quarters & 2) == 2);
  let cosine = scale(select(c, negate(s), odd), flip);
  return Rotation(cosine, scale(select(s, c, odd), flip), select(sub(cosine, ONE), c_less_one, (quarters & 3) == 0));
}

fn rotation(given: real) -> Rotation {
  let angle = select(given, ZERO, abs(to_f32(given)) > LARGEST_ANGLE);
  let quarters = round(to_f32(angle) * (2.0 / PI));
  return reduced_rotation(i32(quarters), mul_add(to_real(-quarters), HALF_PI, angle));
}

// ln(x), given also x − 1, which the caller may know better.
fn logarithm(x: real, x_less_one: real) -> real {
  let doublings = doublings_in(to_f32(x) * 1.4142135);
  let rest = select(sub(scale(x, power_of_two(-doublings)), ONE), x_less_one, doublings == 0);
  let s = div(rest, add(to_real(2.0), rest));
  let y = mul(s, s);
  return mul_add(to_real(f32(doublings)), LN2, scale(mul_add(mul(s, y), atanh_series(y), s), 2.0));
}

// The angle of the point (x, y), in (−π, π].
fn angle_of(x: real, y: real) -> real {
  let steep = abs(to_f32(y)) > abs(to_f32(x));
  let short = magnitude(select(y, x, steep));
  let long = real_max(magnitude(select(x, y, steep)), to_real(1e-37));
  let past_eighth = to_f32(short) > 0.41421357 * to_f32(long);
  let t = div(select(short, sub(short, long), past_eighth), select(long, add(short, long), past_eighth));
  let minus_square = negate(mul(t, t));
  var angle = mul_add(mul(t, minus_square), atanh_series(minus_square), t);
  angle = select(angle, add(angle, scale(HALF_PI, 0.5)), past_eighth);
  angle = select(angle, sub(HALF_PI, angle), steep);
  angle = select(angle, sub(scale(HALF_PI, 2.0), angle), to_f32(x) < 0.0);
  return select(angle, negate(angle), to_f32(y) < 0.0);
}
