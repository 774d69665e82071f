// The series of today's value, or of a derivative: Borovykh, Pascucci and Oosterlee's (3.16) and Remark 3.12.

// The characteristic function at the spot, where s is 0, under the reading's derivatives.
fn differentiated(reading: ExpansionReading, power: real, w: complex, first: u32) -> complex {
  var g = array<complex, 3>();
  for (var h = 0u; h <= min(launch.order, 2u); h++) { g[h] = factors[first + h]; }
  let own = complex_scale(power, g[1]);
  let slope = complex_mul_add(w, g[0], own);
  let bend = complex_mul_add(w, complex_add(slope, own), complex_scale(scale(mul(power, power), 2.0), g[2]));
  let derivatives = complex_add(complex_scale(reading.linear, slope), complex_scale(reading.quadratic, bend));
  return complex_add(complex_scale(reading.constant, g[0]), derivatives);
}

fn serve(item: u32) {
  let at = position_of(item, launch.terms);
  let reading = readings[at.run];
  let owner = to_index(reading.expansion);
  let expansion = expansions[owner];
  let u = frequency_of(expansion, at.index);
  let transform = differentiated(reading, expansion.power, complex(ZERO, u), (owner * launch.terms + at.index) * (launch.order + 1u));
  let turn = rotation(mul(u, expansion.lower));
  let density = mul_add(transform[0], turn.cosine, mul(transform[1], turn.sine));

  var cosine = ONE;
  if (launch.kind == INDUCTION_READING) {
    cosine = sub(cosines[to_index(reading.induction) * launch.terms + at.index], select(ZERO, reading.afterDefault, at.index == 0u));
  }
  // The sums start at the first frequency, which leaves the last place free.
  if (at.index == 0u) {
    sums[to_index(reading.firstSum)] = mul(density, cosine);
    coefficients[item + launch.terms - 1u] = complex();
    return;
  }
  var payoff = to_complex(cosine);
  if (launch.kind != INDUCTION_READING) {
    let is_put = launch.kind == PUT_READING;
    let share = div(to_real(-1.0), mul(expansion.width, select(ONE, mul_add(u, u, ONE), is_put)));
    payoff = complex(select(ZERO, share, is_put), div(share, u));
  }
  coefficients[item - 1u] = complex_scale(scale(density, 2.0), payoff);
}
