// Real arithmetic in double-float: a real is the unevaluated sum of two f32 (Dekker, 1971).
// It offers the same names as prelude-f32.wgsl.

alias real = vec2f;
alias complex = array<real, 2>;

const ZERO = real(0.0, 0.0);
const ONE = real(1.0, 0.0);
const HALF_PI = real(1.5707964, -4.371139e-8);
const LN2 = real(0.6931472, -1.9046542e-9);

fn to_real(x: f32) -> real { return real(x, 0.0); }
fn real_from_parts(high: f32, low: f32) -> real { return real(high, low); }
fn to_f32(x: real) -> f32 { return x.x; }

// Compilers may reassociate, which folds every error term below to zero. They cannot see through
// an XOR with a zero that is read from a buffer. It is read once, since each read slows compiling.
var<private> hidden_zero: u32;
fn start_arithmetic() { hidden_zero = launch.zero; }
fn keep(x: f32) -> f32 { return bitcast<f32>(bitcast<u32>(x) ^ hidden_zero); }

// Needs |a| ≥ |b|.
fn ordered_exact_sum(a: f32, b: f32) -> real {
  let sum = keep(a + keep(b));
  return real(sum, keep(keep(b) - keep(sum - a)));
}

fn exact_sum(a: f32, b: f32) -> real {
  let sum = keep(a + b);
  let from_b = keep(sum - a);
  return real(sum, keep(keep(a - keep(sum - from_b)) + keep(b - from_b)));
}

// Halves of 12 bits multiply exactly, whether or not fma is fused.
fn halves(x: f32) -> vec2f {
  let high = bitcast<f32>(bitcast<u32>(x) & 0xfffff000u);
  return vec2f(high, keep(x - high));
}

fn exact_product(a: f32, b: f32) -> real {
  let product = keep(a * b);
  let p = halves(a);
  let q = halves(b);
  return real(product, keep(keep(keep(keep(p.x * q.x - product) + p.x * q.y) + p.y * q.x) + p.y * q.y));
}

fn add(a: real, b: real) -> real {
  let high = exact_sum(a.x, b.x);
  return ordered_exact_sum(high.x, high.y + (a.y + b.y));
}

fn sub(a: real, b: real) -> real { return add(a, -b); }

fn mul(a: real, b: real) -> real {
  let high = exact_product(a.x, b.x);
  return ordered_exact_sum(high.x, high.y + (a.x * b.y + a.y * b.x));
}

fn div(a: real, b: real) -> real {
  let first = keep(a.x / b.x);
  return ordered_exact_sum(first, sub(a, mul(b, to_real(first))).x / b.x);
}

fn mul_add(a: real, b: real, c: real) -> real { return add(mul(a, b), c); }

fn square_root(x: real) -> real {
  let first = keep(sqrt(x.x));
  return ordered_exact_sum(first, sub(x, exact_product(first, first)).x / max(2.0 * first, 1e-30));
}

fn scale(x: real, factor: f32) -> real { return x * factor; }

// 1/n!, from n = 0.
const INVERSE_FACTORIALS = array(
  real(1.0, 0.0), real(1.0, 0.0), real(0.5, 0.0),
  real(0.16666667, -4.967054e-9), real(0.041666668, -1.2417635e-9), real(0.008333334, -4.346172e-10),
  real(0.0013888889, -3.3631094e-11), real(1.984127e-4, -2.7255969e-12), real(2.4801588e-5, -3.406996e-13),
  real(2.7557319e-6, 3.7935712e-14), real(2.755732e-7, -7.575112e-15), real(2.5052108e-8, 4.417623e-16),
  real(2.0876756e-9, 1.108284e-16), real(1.6059044e-10, -5.3525265e-18), real(1.1470745e-11, 2.3722077e-19),
  real(7.6471636e-13, 1.22007105e-20), real(4.7794773e-14, 7.625444e-22),
);

// 1/3, 1/5, 1/7 …
const INVERSE_ODDS = array(
  real(0.33333334, -9.934108e-9), real(0.2, -2.9802323e-9), real(0.14285715, -6.386212e-9),
  real(0.11111111, -8.278423e-10), real(0.09090909, -2.7093021e-9), real(0.07692308, -2.865608e-9),
  real(0.06666667, -3.4769376e-9), real(0.05882353, -2.1913472e-10), real(0.05263158, -3.9213582e-10),
  real(0.04761905, -8.869739e-10), real(0.04347826, -8.0984575e-10), real(0.04, 8.9406965e-10),
  real(0.037037037, -2.7594743e-10), real(0.03448276, 1.2845829e-10), real(0.032258064, 9.613652e-10),
  real(0.030303031, -9.031007e-10), real(0.028571429, -1.596553e-10), real(0.027027028, -6.544429e-10),
);

// 1/first! + x/(first + stride)! + … up to the term with 1/last!.
fn factorial_series(x: real, first: i32, last: i32, stride: i32) -> real {
  var sum = INVERSE_FACTORIALS[last];
  for (var n = last - stride; n >= first; n -= stride) {
    sum = mul_add(sum, x, INVERSE_FACTORIALS[n]);
  }
  return sum;
}

fn exp_series(x: real) -> real { return factorial_series(x, 2, 12, 1); }
fn sinh_series(y: real) -> real { return factorial_series(y, 3, 15, 2); }
fn cosh_series(y: real) -> real { return factorial_series(y, 2, 16, 2); }

fn atanh_series(y: real) -> real {
  var sum = ZERO;
  for (var n = 17; n >= 0; n--) {
    sum = mul_add(sum, y, INVERSE_ODDS[n]);
  }
  return sum;
}
