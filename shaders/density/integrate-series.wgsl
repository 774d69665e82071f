// Integrates a Fourier series against exponentials, term by term: the COS paper's (24) and (25).

// exp(iθy) at the kth frequency θ. The whole nodes are reduced in integers.
fn wave_at(k: u32, node: real, offset: real) -> complex {
  let turned = mul_add(to_real(f32(k)), offset, to_real(f32((k * to_index(node)) & (launch.nodes - 1u))));
  let turn = rotation(mul(over_count(turned, launch.nodes), scale(HALF_PI, 4.0)));
  return complex(turn.cosine, turn.sine);
}

fn part_of(span: Span, lane: u32) -> real {
  let width = add(sub(span.toNode, span.fromNode), sub(span.toOffset, span.fromOffset));
  let amounts = array(span.cash, negate(span.asset));
  let rates = array(span.cashRate, span.assetRate);
  let falls = array(exponential(negate(mul(rates[0], width))), exponential(negate(mul(rates[1], width))));
  var sum = ZERO;
  for (var k = lane; k < launch.terms; k += CREW) {
    let coefficient = density[to_index(span.run) * (launch.nodes / 4u) + k];
    let upper = complex_mul(coefficient, wave_at(k, span.toNode, span.toOffset));
    let lower = complex_mul(coefficient, wave_at(k, span.fromNode, span.fromOffset));
    let frequency = mul(over_count(to_real(f32(k)), launch.nodes), scale(HALF_PI, 4.0));
    for (var side = 0u; side < select(2u, 1u, to_f32(span.asset) == 0.0); side++) {
      let rate = rates[side];
      let ends = complex_sub(upper, complex_scale(falls[side].value, lower));
      // The mean has no twin of negative frequency, and its two ends would cancel.
      let is_flat = k == 0u && to_f32(rate) == 0.0;
      let wave = scale(complex_div(ends, complex(select(rate, ONE, is_flat), frequency))[0], 2.0);
      let mean = select(negate(div(falls[side].less_one, select(ONE, rate, to_f32(rate) != 0.0))), width, is_flat);
      sum = mul_add(amounts[side], select(wave, mul(coefficient[0], mean), k == 0u), sum);
    }
  }
  return sum;
}
