// Horner's rule on the unit circle, for Σ cₙ wⁿ with w = exp(iθ).
// It multiplies by 1 + (w − 1). A rounded w is off the circle by a roundoff, which n steps would
// multiply by n; a rounded w − 1 is off only in proportion to θ.

fn increment_at(tile: SumTile, point: u32, multiple: u32) -> complex {
  let x = points[to_index(tile.firstPoint) + point];
  let turn = rotation(scale(mul(tile.step, sub(x, tile.shift)), f32(multiple)));
  return complex(turn.cosine_less_one, turn.sine);
}

fn horner_step(sum: complex, increment: complex, coefficient: complex) -> complex {
  return complex_add(sum, complex_mul_add(sum, increment, coefficient));
}

// TERM_GROUP coefficients. Taking them together also keeps loops short: lavapipe silently
// ends them once an invocation has gone round 65,535 times.
struct TermGroup { a: complex, b: complex, c: complex, d: complex }

// Whole groups that the buffer holds, so that a sum ends even on a stale tile.
fn terms_of(tile: SumTile) -> u32 {
  return min(to_index(tile.terms), arrayLength(&coefficients)) / TERM_GROUP * TERM_GROUP;
}

fn group_ending_at(end: u32) -> TermGroup {
  return TermGroup(coefficients[end - 1u], coefficients[end - 2u], coefficients[end - 3u], coefficients[end - 4u]);
}

fn horner_group(sum: complex, increment: complex, terms: TermGroup) -> complex {
  let halfway = horner_step(horner_step(sum, increment, terms.a), increment, terms.b);
  return horner_step(horner_step(halfway, increment, terms.c), increment, terms.d);
}

// The first term has already turned by one step.
fn horner_result(sum: complex, tile: SumTile, point: u32) -> real {
  return horner_step(sum, increment_at(tile, point, 1u), to_complex(ZERO))[0];
}
