// The series of today's value, or of a derivative. Its sum's real part is that value. It leans to positive
// frequencies, so that the modulus of a difference of two sums is the envelope of their ripple.

// Falls from 1 to 0 over the upper half of the terms, with three smooth derivatives.
fn taper(k: u32) -> real {
  let t = over_count(to_real(max(2.0 * f32(k) - f32(launch.terms), 0.0) * f32(launch.tapers)), launch.terms);
  let cubic = mul_add(mul_add(mul_add(to_real(20.0), t, to_real(-70.0)), t, to_real(84.0)), t, to_real(-35.0));
  return mul_add(mul(mul(t, t), mul(t, t)), cubic, ONE);
}

fn serve(item: u32) {
  let at = position_of(item, READING_PADDING * launch.terms);
  let k = min(at.index, READING_PADDING * launch.terms - at.index);
  if (k >= launch.terms) {
    series[item] = complex();
    return;
  }
  let reading = readings[at.run];
  let run = to_index(reading.induction);
  let iu = argument_of(inductions[run], k);
  let term = terms[run * launch.terms + k];
  let factor = complex_exp(step_exponent(term, iu, reading.length, reading.carry, reading.interest));
  let slope = complex_add(complex_scale(reading.quadratic, iu), to_complex(reading.linear));
  let weight = complex_mul_add(slope, iu, to_complex(reading.constant));
  let value = complex_mul(complex_mul(complex(term.valueRe, term.valueIm), factor), weight);
  let lean = exponential(over_count(to_real(-2.0 * f32(k)), LEANING_TERMS)).value;
  let share = div(scale(taper(k), 2.0), add(ONE, lean));
  series[item] = complex_scale(select(mul(share, lean), share, k == at.index), complex_select(conjugate(value), value, k == at.index));
}
