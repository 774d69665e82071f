// What the kernels of a backward induction share (docs/early-exercise.md).

fn is_conv() -> bool { return launch.rule >= STILL_GRID_RULE; }

// The iu of a term, with the damping as its real part.
fn argument_of(induction: Induction, k: u32) -> complex {
  return complex(negate(induction.damping), mul(to_real(f32(k)), div(scale(HALF_PI, 4.0), induction.period)));
}

// The logarithm of what a step multiplies a term by.
fn step_exponent(term: InductionTerm, iu: complex, length: real, carry: real, interest: real) -> complex {
  let moved = complex_add(complex_scale(length, complex(term.exponentRe, term.exponentIm)), complex_scale(carry, iu));
  return complex(sub(moved[0], interest), moved[1]);
}

fn place_of(induction: Induction, node: u32, offset: real) -> real {
  let cell = over_count(induction.period, launch.nodes);
  return mul_add(offset, cell, mul_add(to_real(f32(node)), cell, induction.lower));
}

struct Damped { weight: real, payoff: real }

// The payoff goes on below zero past the strike, so that it can be interpolated there.
fn damped_at(induction: Induction, x: real) -> Damped {
  let weight = exponential(mul(induction.damping, x)).value;
  return Damped(weight, negate(mul(weight, exponential(x).less_one)));
}
