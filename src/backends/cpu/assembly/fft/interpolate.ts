// The twin of shaders/fft/interpolate.wgsl. The two lanes are a number's real and imaginary parts.

import { cosine, mulAdd, sine, splat } from "../arithmetic/elementary";
import { Place } from "../generated/kernels";
import { recordAt, setReal } from "../memory";

function valueAt(values: usize, size: i32, place: Place, shift: i32): v128 {
  return v128.load(values + (i32(place.firstValue) + ((i32(place.nearest) + shift) & (size - 1))) * 16);
}

export function interpolate(
  items: i32,
  size: i32,
  reach: i32,
  firstResult: i32,
  places: usize,
  values: usize,
  results: usize,
): void {
  for (let item = 0; item < items; item++) {
    const place = recordAt<Place>(places, item);
    const centre = valueAt(values, size, place, 0);
    let sum = splat(0);
    let weights: f64 = 1;
    let binomial = place.offset;
    for (let j = 1; j <= reach; j++) {
      binomial *= f64(j - reach - 1) / f64(reach + j);
      for (let shift = -j; shift <= j; shift += 2 * j) {
        const weight = binomial / (place.offset - shift);
        sum = mulAdd(splat(weight), f64x2.sub(valueAt(values, size, place, shift), centre), sum);
        weights += weight;
      }
    }
    const value = mulAdd(sum, splat(1 / weights), centre);
    const along = f64x2.extract_lane(f64x2.mul(value, cosine(splat(place.angle))), 0);
    setReal(results, firstResult + item, along - f64x2.extract_lane(f64x2.mul(value, sine), 1));
  }
}
