// Real arithmetic in f32. prelude-df64.wgsl has the same names, so no other shader knows its precision.

alias real = f32;
alias complex = vec2f;

const ZERO: real = 0.0;
const ONE: real = 1.0;
const HALF_PI: real = 1.5707963267948966;
const LN2: real = 0.6931471805599453;

// Every entry point calls this first.
fn start_arithmetic() {}

fn to_real(x: f32) -> real { return x; }
fn real_from_parts(high: f32, low: f32) -> real { return high; }
fn to_f32(x: real) -> f32 { return x; }

fn add(a: real, b: real) -> real { return a + b; }
fn sub(a: real, b: real) -> real { return a - b; }
fn mul(a: real, b: real) -> real { return a * b; }
fn div(a: real, b: real) -> real { return a / b; }
fn mul_add(a: real, b: real, c: real) -> real { return fma(a, b, c); }
fn square_root(x: real) -> real { return sqrt(x); }
// Exact when the factor is plus or minus a power of two.
fn scale(x: real, factor: f32) -> real { return x * factor; }

// (exp(x) − 1 − x)/x², for |x| ≤ ln(2)/2.
fn exp_series(x: real) -> real {
  return 1.0 / 2 + x * (1.0 / 6 + x * (1.0 / 24 + x * (1.0 / 120 + x * (1.0 / 720 + x * (1.0 / 5040)))));
}

// (sinh(x) − x)/x³ at y = x², for |x| ≤ π/4. A negative y gives the sine's.
fn sinh_series(y: real) -> real {
  return 1.0 / 6 + y * (1.0 / 120 + y * (1.0 / 5040 + y * (1.0 / 362880)));
}

// (cosh(x) − 1)/x², likewise.
fn cosh_series(y: real) -> real {
  return 1.0 / 2 + y * (1.0 / 24 + y * (1.0 / 720 + y * (1.0 / 40320 + y * (1.0 / 3628800))));
}

// (atanh(x) − x)/x³ at y = x², for |x| ≤ tan(π/8). A negative y gives the arctangent's.
fn atanh_series(y: real) -> real {
  let rest = 1.0 / 11 + y * (1.0 / 13 + y * (1.0 / 15 + y * (1.0 / 17)));
  return 1.0 / 3 + y * (1.0 / 5 + y * (1.0 / 7 + y * (1.0 / 9 + y * rest)));
}
