// The twin of shaders/density/spherical-bessel.wgsl.

import { BESSEL_SERIES_BELOW, BESSEL_TERMS, MOST_CHANNELS } from "../generated/kernels";
import { realAt, setReal } from "../memory";

function scaledBessel(l: i32, square: f64): f64 {
  let sum: f64 = 1;
  for (let n = BESSEL_TERMS; n > 0; n--) sum = 1 - (sum * square) / f64(2 * n * (2 * (l + n) + 1));
  return sum;
}

function fillFromSeries(values: usize, z: f64): void {
  const square = z * z;
  let power: f64 = 1;
  for (let l = 0; l < MOST_CHANNELS; l++) {
    setReal(values, l, power);
    power *= z / f64(2 * l + 3);
  }
  let above = scaledBessel(MOST_CHANNELS + 1, square);
  let scaled = scaledBessel(MOST_CHANNELS, square);
  for (let l = MOST_CHANNELS; l > 0; l--) {
    const below = scaled - (square * above) / f64((2 * l + 1) * (2 * l + 3));
    above = scaled;
    scaled = below;
    setReal(values, l - 1, scaled * realAt(values, l - 1));
  }
}

export function fillSphericalBessels(values: usize, z: f64, cosine: f64, sine: f64): void {
  if (Math.abs(z) < BESSEL_SERIES_BELOW) {
    fillFromSeries(values, z);
    return;
  }
  const inverse = 1 / z;
  let before = cosine * inverse;
  let value = sine * inverse;
  for (let l = 0; l < MOST_CHANNELS; l++) {
    setReal(values, l, value);
    const next = f64(2 * l + 1) * inverse * value - before;
    before = value;
    value = next;
  }
}
