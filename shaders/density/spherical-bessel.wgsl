// The transforms of Legendre's polynomials: the mean of Pₗ(t) exp(izt) over [−1, 1] is iˡ jₗ(z).

alias Channels = array<real, MOST_CHANNELS>;

// jₗ(z) (2l + 1)!! / zˡ, at this z².
fn scaled_bessel(l: u32, square: real) -> real {
  var sum = ONE;
  for (var n = BESSEL_TERMS; n > 0u; n--) {
    sum = sub(ONE, div(mul(sum, square), to_real(f32(2u * n * (2u * (l + n) + 1u)))));
  }
  return sum;
}

// `turn` is exp(iz). The recurrence is stable downwards where z is small, and upwards elsewhere.
fn spherical_bessels(z: real, turn: complex) -> Channels {
  var values: Channels;
  if (abs(to_f32(z)) < f32(BESSEL_SERIES_BELOW)) {
    let square = mul(z, z);
    var pair = array(scaled_bessel(MOST_CHANNELS, square), scaled_bessel(MOST_CHANNELS + 1u, square));
    for (var l = MOST_CHANNELS; l > 0u; l--) {
      values[l - 1u] = sub(pair[0], div(mul(square, pair[1]), to_real(f32((2u * l + 1u) * (2u * l + 3u)))));
      pair = array(values[l - 1u], pair[0]);
    }
    var power = ONE;
    for (var l = 1u; l < MOST_CHANNELS; l++) {
      power = div(mul(power, z), to_real(f32(2u * l + 1u)));
      values[l] = mul(values[l], power);
    }
    return values;
  }
  let inverse = div(ONE, z);
  var before = mul(turn[0], inverse);
  values[0] = mul(turn[1], inverse);
  for (var l = 1u; l < MOST_CHANNELS; l++) {
    values[l] = sub(mul(mul(to_real(f32(2u * l - 1u)), inverse), values[l - 1u]), before);
    before = values[l - 1u];
  }
  return values;
}
