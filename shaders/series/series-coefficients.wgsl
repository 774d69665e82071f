// Evaluates the exponent on each node and writes the coefficients of a series in log-moneyness
// (docs/methods.md, "Midpoint", "COS" and "Carr–Madan"). TILE_LANES invocations serve a tile.

fn payoff_transform(z: complex) -> complex {
  let less_one = complex(sub(z[0], ONE), z[1]);
  if (launch.order >= 2u) { return complex_select(less_one, to_complex(ONE), launch.order == 2u); }
  return complex_reciprocal(complex_mul(z, complex_select(less_one, to_complex(negate(ONE)), launch.order == 1u)));
}

fn serve(item: u32, lane: u32) {
  let tile = tiles[item];
  let model = load_model(to_index(tile.constants));
  let is_flat = launch.series == FLAT_SERIES;
  // COS has 2/L, which is 2 step/π. The other two have the gap between their nodes over π.
  let spacing = scale(div(tile.step, HALF_PI), select(1.0, 0.5, is_flat));

  // Capped so that the loop ends even on a stale tile.
  let terms = min(to_index(tile.terms), arrayLength(&coefficients));
  for (var i = lane; i < terms; i += TILE_LANES) {
    let n = to_index(tile.termsBefore) + i + 1u;
    let u = mul(to_real(select(f32(n) - select(0.0, 0.5, is_flat), f32(2u * n - 1u), launch.series == MIDPOINT_SERIES)), tile.step);
    let iu = complex(to_real(select(0.0, FLAT_DAMPING, is_flat)), u);
    let exponent = model_exponent(model, iu, tile.maturity);
    let value = complex_mul(complex_exp(exponent[0]), exponent[1]);
    var term = conjugate(value);
    if (launch.series == COSINE_SERIES) {
      // exp(−i uₙ a), where a is the lower end of the range.
      let phase = half_turns(n * to_index(tile.leftParts), RANGE_PARTS);
      term = complex_scale(complex_mul(value, phase)[0], phase);
    }
    term = complex_scale(spacing, term);
    coefficients[to_index(tile.firstOutput) + i] = complex_mul(term, payoff_transform(conjugate(iu)));
  }
}
