// Evaluates the exponent once for all of an induction's dates.

fn serve(item: u32) {
  let at = position_of(item, launch.terms);
  let induction = inductions[at.run];
  let iu = argument_of(induction, at.index);
  // A call's put has the exponent ψ(1 − iu), and formulas are evaluated only where Im ≥ 0.
  let is_dual = to_index(induction.isDual) == 1u;
  let argument = complex(select(iu[0], sub(ONE, iu[0]), is_dual), iu[1]);
  let exponent = model_exponent(load_model(to_index(induction.constants)), argument, ONE)[0];

  let poles = complex_scale(induction.period, complex_mul(iu, complex(sub(iu[0], ONE), iu[1])));
  let is_pole = at.index == 0u && to_f32(induction.damping) == 0.0;
  let factor = complex_reciprocal(complex_select(poles, to_complex(induction.period), is_pole));
  let turned = select(exponent[1], negate(exponent[1]), is_dual);
  let decay = select(to_real(-UNBOUNDED), exponent[0], at.index < to_index(induction.keptTerms));
  terms[item] = InductionTerm(decay, turned, factor[0], factor[1], ZERO, ZERO, ZERO, ZERO, ZERO, ZERO);
}
