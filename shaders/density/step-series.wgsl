// Carries a density's series forward a step. It is the transpose of step-back.wgsl, so COS folds its period last.

fn serve(item: u32) {
  let at = position_of(item, launch.nodes / 4u);
  let before = complex_select(unpack(at.run, at.index), to_complex(over_count(ONE, launch.nodes)), launch.starts == 1u);
  var coefficient = complex_mul(before, conjugate(weights[item]));
  if (launch.rule == COS_RULE) { coefficient = to_complex(scale(coefficient[0], 2.0)); }
  density[item] = complex_select(complex(), coefficient, at.index < launch.terms);
  pack(at.run, entries_of(at.index), array(density[item], complex()));
}
