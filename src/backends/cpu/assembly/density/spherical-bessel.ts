// The twin of shaders/density/spherical-bessel.wgsl. Each order has a vector in `values`.

import { splat } from "../arithmetic/elementary";
import { BESSEL_SERIES_BELOW, BESSEL_TERMS, MOST_CHANNELS } from "../generated/kernels";

function scaledBessel(l: i32, square: f64): f64 {
  let sum: f64 = 1;
  for (let n = BESSEL_TERMS; n > 0; n--) sum = 1 - (sum * square) / f64(2 * n * (2 * (l + n) + 1));
  return sum;
}

function fillFromSeries(values: usize, z: f64): void {
  const square = z * z;
  let power: f64 = 1;
  for (let l = 0; l < MOST_CHANNELS; l++) {
    store<f64>(values + usize(l) * 16, power);
    power *= z / f64(2 * l + 3);
  }
  let above = scaledBessel(MOST_CHANNELS + 1, square);
  let scaled = scaledBessel(MOST_CHANNELS, square);
  for (let l = MOST_CHANNELS; l > 0; l--) {
    const below = scaled - (square * above) / f64((2 * l + 1) * (2 * l + 3));
    above = scaled;
    scaled = below;
    const at = values + usize(l - 1) * 16;
    store<f64>(at, scaled * load<f64>(at));
  }
}

/** At two arguments. */
export function fillSphericalBessels(values: usize, z: v128, cosine: v128, sine: v128): void {
  const inverse = f64x2.div(splat(1), z);
  let before = f64x2.mul(cosine, inverse);
  let value = f64x2.mul(sine, inverse);
  let odd = splat(1);
  for (let at = values; at < values + usize(MOST_CHANNELS) * 16; at += 16, odd = f64x2.add(odd, splat(2))) {
    v128.store(at, value);
    const next = f64x2.sub(f64x2.mul(f64x2.mul(odd, inverse), value), before);
    before = value;
    value = next;
  }
  if (abs(f64x2.extract_lane(z, 0)) < BESSEL_SERIES_BELOW) fillFromSeries(values, f64x2.extract_lane(z, 0));
  if (abs(f64x2.extract_lane(z, 1)) < BESSEL_SERIES_BELOW) fillFromSeries(values + 8, f64x2.extract_lane(z, 1));
}
