// Complex functions in either precision. Element 0 is the real part. Roots and logarithms are principal.

// Below this squared modulus, two terms of a Taylor series are exact.
const NEGLIGIBLE_NORM = 1e-20;

fn to_complex(x: real) -> complex { return complex(x, ZERO); }
fn conjugate(z: complex) -> complex { return complex(z[0], negate(z[1])); }
fn times_i(z: complex) -> complex { return complex(negate(z[1]), z[0]); }
fn complex_add(a: complex, b: complex) -> complex { return complex(add(a[0], b[0]), add(a[1], b[1])); }
fn complex_sub(a: complex, b: complex) -> complex { return complex(sub(a[0], b[0]), sub(a[1], b[1])); }
fn complex_scale(x: real, z: complex) -> complex { return complex(mul(x, z[0]), mul(x, z[1])); }
fn complex_norm(z: complex) -> real { return mul_add(z[0], z[0], mul(z[1], z[1])); }

fn complex_select(otherwise: complex, chosen: complex, condition: bool) -> complex {
  return complex(select(otherwise[0], chosen[0], condition), select(otherwise[1], chosen[1], condition));
}

fn complex_mul(a: complex, b: complex) -> complex {
  return complex(mul_add(a[0], b[0], negate(mul(a[1], b[1]))), mul_add(a[0], b[1], mul(a[1], b[0])));
}

fn complex_mul_add(a: complex, b: complex, c: complex) -> complex {
  return complex(
    mul_add(a[0], b[0], mul_add(negate(a[1]), b[1], c[0])),
    mul_add(a[0], b[1], mul_add(a[1], b[0], c[1])),
  );
}

// These scale first, since the square of a small or large part would leave the range of f32 unnoticed,
// and that of a double-float's lower half sooner still.
fn doublings_of(z: complex) -> i32 { return doublings_in(max(abs(to_f32(z[0])), abs(to_f32(z[1])))); }
fn shrunk(z: complex, factor: f32) -> complex { return complex(scale(z[0], factor), scale(z[1], factor)); }

fn complex_reciprocal(z: complex) -> complex {
  let shrink = power_of_two(-doublings_of(z));
  let unit = shrunk(z, shrink);
  return complex_scale(scale(div(ONE, complex_norm(unit)), shrink), conjugate(unit));
}

fn complex_modulus(z: complex) -> real {
  let doublings = doublings_of(z);
  return scale(square_root(complex_norm(shrunk(z, power_of_two(-doublings)))), power_of_two(doublings));
}

fn complex_div(a: complex, b: complex) -> complex { return complex_mul(a, complex_reciprocal(b)); }

// exp(iπ numerator / denominator), reduced in integers. The denominator is a power of two.
fn half_turns(numerator: u32, denominator: u32) -> complex {
  let doubled = i32(2u * (numerator & (2u * denominator - 1u)));
  let whole = i32(denominator);
  let doublings = doublings_in(f32(whole));
  let quarters = (doubled + whole / 2) >> u32(doublings);
  let rest = f32(doubled - quarters * whole) * power_of_two(-doublings);
  let turn = reduced_rotation(quarters, mul(to_real(rest), HALF_PI));
  return complex(turn.cosine, turn.sine);
}

fn complex_sqrt(z: complex) -> complex {
  let larger = square_root(scale(add(complex_modulus(z), magnitude(z[0])), 0.5));
  let smaller = div(scale(z[1], 0.5), real_max(larger, to_real(1e-19)));
  let on_left = complex(magnitude(smaller), select(larger, negate(larger), to_f32(z[1]) < 0.0));
  return complex_select(complex(larger, smaller), on_left, to_f32(z[0]) < 0.0);
}

fn complex_exp(z: complex) -> complex {
  let turn = rotation(z[1]);
  return complex_scale(exponential(z[0]).value, complex(turn.cosine, turn.sine));
}

fn complex_log(z: complex) -> complex {
  let norm = complex_norm(z);
  return complex(scale(logarithm(norm, sub(norm, ONE)), 0.5), angle_of(z[0], z[1]));
}

// f/z, for an f that is z + curvature z² + … near 0.
fn over_argument(f: complex, z: complex, curvature: f32) -> complex {
  let negligible = to_f32(complex_norm(z)) < NEGLIGIBLE_NORM;
  let series = complex(add(ONE, scale(z[0], curvature)), scale(z[1], curvature));
  return complex_select(complex_div(f, complex_select(z, to_complex(ONE), negligible)), series, negligible);
}

fn complex_exp_less_one(z: complex) -> complex {
  let growth = exponential(z[0]);
  let turn = rotation(z[1]);
  return complex(mul_add(growth.less_one, turn.cosine, turn.cosine_less_one), mul(growth.value, turn.sine));
}

fn complex_exprel(z: complex) -> complex { return over_argument(complex_exp_less_one(z), z, 0.5); }

fn complex_logrel(z: complex) -> complex {
  let x = add(ONE, z[0]);
  let norm_less_one = mul_add(z[0], add(to_real(2.0), z[0]), mul(z[1], z[1]));
  let log_modulus = scale(logarithm(complex_norm(complex(x, z[1])), norm_less_one), 0.5);
  return over_argument(complex(log_modulus, angle_of(x, z[1])), z, -0.5);
}
