// The weights of de Innocentis's (107), as the FFT wants them. By Poisson's formula, their transform at one frequency
// is a sum over its aliases of the characteristic function, times the transforms of two polynomials.

fn step_term(passage: Passage, frequency: real) -> complex {
  let u = div(frequency, passage.cell);
  let iu = complex(passage.damping, u);
  // A call's put has the exponent ψ(1 − iu), and formulas are evaluated only where Im ≥ 0.
  let is_dual = to_index(passage.isDual) == 1u;
  let argument = complex(select(iu[0], sub(ONE, iu[0]), is_dual), magnitude(u));
  let found = model_exponent(load_model(to_index(passage.constants)), argument, passage.length)[0];
  let exponent = complex_add(complex_select(found, conjugate(found), is_dual != (to_f32(u) < 0.0)), complex_scale(passage.carry, iu));

  let ratio = mul(passage.sharpness, frequency);
  let cube = mul(ratio, mul(ratio, ratio));
  let sixth = mul(cube, cube);
  let moved = complex(sub(exponent[0], mul(sixth, sixth)), mul_add(frequency, passage.offset, exponent[1]));
  let slope = complex_add(complex_scale(passage.quadratic, iu), to_complex(passage.linear));
  return complex_mul(complex_exp(moved), complex_mul_add(slope, iu, to_complex(passage.constant)));
}

// The matrix is symmetric until it is stored, so only its lower half is summed.
fn place_in_half(row: u32, column: u32) -> u32 {
  let larger = max(row, column);
  return larger * (larger + 1u) / 2u + min(row, column);
}

fn serve(item: u32) {
  let passage = passages[item / launch.count];
  let k = item % launch.count;
  let half_turn = half_turns(k, launch.size);
  var sums: array<complex, MOST_CHANNELS * (MOST_CHANNELS + 1u) / 2u>;

  // The aliases go 0, −1, 1, −2, 2 …
  let last = 2u * min(launch.lastAlias, to_index(passage.aliases));
  for (var count = max(2u * launch.firstAlias, 1u) - 1u; count <= last; count++) {
    let turns = select(i32(count / 2u), -i32((count + 1u) / 2u), count % 2u == 1u);
    let frequency = mul(add(to_real(f32(turns)), over_count(to_real(f32(k)), launch.size)), scale(HALF_PI, 4.0));
    let term = step_term(passage, frequency);
    var shapes = Channels(ONE, ZERO, ZERO, ZERO, ZERO, ZERO, ZERO, ZERO);
    if (launch.isSeries == 0u) {
      shapes = spherical_bessels(scale(frequency, 0.5), shrunk(half_turn, select(1.0, -1.0, (turns & 1) == 1)));
    }
    // Of a fixed length, so that compilers unroll these and keep the sums in registers.
    for (var row = 0u; row < MOST_CHANNELS; row++) {
      if (row >= launch.channels) { continue; }
      let scaled = complex_scale(shapes[row], term);
      for (var column = 0u; column < MOST_CHANNELS; column++) {
        if (column > row) { continue; }
        let at = place_in_half(row, column);
        let shape = select(shapes[column], ONE, launch.columns == 1u);
        sums[at] = complex_add(sums[at], complex_scale(shape, scaled));
      }
    }
  }

  // A copy, since one index that is not fixed would put all the sums in memory.
  var totals = sums;
  let phase = half_turns(2u * k * to_index(passage.node), launch.size);
  for (var row = 0u; row < launch.channels; row++) {
    // Coefficients are those of Pₗ itself, whose mean square is 1/(2l + 1).
    var factor = complex_scale(to_real(f32(2u * row + 1u)), phase);
    for (var quarter = 0u; quarter < (3u * row) % 4u; quarter++) { factor = times_i(factor); }
    for (var column = 0u; column < launch.columns; column++) {
      let at = (item * launch.channels + row) * launch.columns + column;
      let before = complex_select(weights[at], complex(), launch.firstAlias == 0u);
      weights[at] = complex_mul_add(totals[place_in_half(row, column)], factor, before);
      factor = times_i(factor);
    }
  }
}
