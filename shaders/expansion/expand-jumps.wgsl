// The jumps' exponent at one frequency, and its derivatives there by Cauchy's formula.

// A call's put has the exponent ψ(1 − w), and formulas are evaluated only where Im ≥ 0.
fn jump_exponent(expansion: Expansion, w: complex) -> complex {
  let z = complex_select(w, complex_sub(to_complex(ONE), w), to_index(expansion.isDual) == 1u);
  let value = model_exponent(load_model(to_index(expansion.constants)), complex(z[0], magnitude(z[1])), ONE)[0];
  return complex_select(value, conjugate(value), to_f32(z[1]) < 0.0);
}

fn serve(item: u32) {
  let at = position_of(item, launch.terms);
  let expansion = expansions[at.run];
  let centre = complex(ZERO, frequency_of(expansion, at.index));
  // Every singularity is on the real axis.
  let room = complex_modulus(complex(expansion.clearance, centre[1]));
  let radius = real_min(ONE, over_count(room, CIRCLE_MARGIN));

  // The centre comes first, in the same loop so that the exponent is compiled once.
  var sums = Powers();
  for (var point = 0u; point <= select(CIRCLE_POINTS, 0u, launch.order == 0u); point++) {
    let direction = half_turns(2u * point, CIRCLE_POINTS);
    let offset = complex_scale(select(radius, ZERO, point == 0u), direction);
    var rise = complex_sub(jump_exponent(expansion, complex_add(centre, offset)), sums[0]);
    if (point == 0u) {
      sums[0] = rise;
      continue;
    }
    for (var m = 1u; m <= launch.order; m++) {
      rise = complex_mul(rise, conjugate(direction));
      sums[m] = complex_add(sums[m], rise);
    }
  }

  let first = item * (launch.order + 1u);
  jumps[first] = sums[0];
  var weight = over_count(ONE, CIRCLE_POINTS);
  for (var m = 1u; m <= launch.order; m++) {
    weight = mul(weight, div(expansion.power, radius));
    jumps[first + m] = complex_scale(weight, sums[m]);
  }
}
