// Ends a date: puts the payoff in place of the continuation value on the exercise region. Then carries that value
// back a step, ready for the next date's FFT.

// The payoff's coefficient over the region, before the term's factor.
fn payoff_term(run: u32, k: u32, iu: complex) -> complex {
  let is_pole = k == 0u && to_f32(iu[0]) == 0.0;
  var sum = complex();
  for (var side = 0u; side < 2u; side++) {
    let cut = cuts[2u * run + side];
    let level = complex_sub(to_complex(cut.weight), complex_scale(cut.payoff, iu));
    let primitive = complex_select(level, to_complex(add(cut.place, cut.payoff)), is_pole);
    sum = complex_sub(complex_mul(primitive, phase_at(cut, k)), sum);
  }
  return sum;
}

fn exercised(run: u32, k: u32, iu: complex, term: InductionTerm) -> complex {
  let carried = complex(term.carriedRe, term.carriedIm);
  let transformed = unpack(run, k);
  if (is_conv()) {
    let shift = select(ZERO, cuts[2u * run + 1u].offset, launch.rule == MOVING_GRID_RULE);
    return complex_mul_add(transformed, conjugate(offset_turn(k, shift)), carried);
  }
  let payoff = complex_mul(payoff_term(run, k, iu), complex(term.factorRe, term.factorIm));
  if (launch.rule == COS_RULE) { return to_complex(scale(add(payoff[0], transformed[0]), 2.0)); }
  return complex_add(carried, complex_sub(payoff, transformed));
}

fn carried_back(run: u32, k: u32) -> complex {
  let induction = inductions[run];
  let step = steps[to_index(induction.firstStep) + to_index(cuts[2u * run].dates) - 1u];
  let iu = argument_of(induction, k);
  let at = run * launch.terms + k;
  let term = terms[at];
  var growth = complex(term.growthRe, term.growthIm);
  if (to_index(step.repeats) == 0u) {
    growth = complex_exp_less_one(step_exponent(term, iu, step.length, step.carry, step.interest));
    terms[at].growthRe = growth[0];
    terms[at].growthIm = growth[1];
  }
  let value = exercised(run, k, iu, term);
  // A rounded factor would be off by the same roundoff at every date. Its excess over 1 is off by far less.
  let carried = complex_add(value, complex_mul(value, growth));
  terms[at].valueRe = value[0];
  terms[at].valueIm = value[1];
  terms[at].carriedRe = carried[0];
  terms[at].carriedIm = carried[1];
  return carried;
}

fn serve(item: u32) {
  let at = position_of(item, launch.nodes / 4u);
  let entries = entries_of(at.index);
  var coefficients = array<complex, 2>();
  for (var side = 0u; side < select(1u, 2u, is_conv()); side++) { coefficients[side] = carried_back(at.run, entries[side]); }
  pack(at.run, entries, coefficients);
}
