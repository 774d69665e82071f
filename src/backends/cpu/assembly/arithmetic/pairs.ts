// Complex numbers whose real and imaginary parts are the two lanes of a vector.

import { cosine, cosineLessOne, expLessOne, exponential, mulAdd, sine, splat } from "./elementary";

export function pairAt(array: usize, index: i32): v128 {
  return v128.load(array + (usize(index) << 4));
}

export function setPair(array: usize, index: i32, z: v128): void {
  v128.store(array + (usize(index) << 4), z);
}

export function realOf(z: v128): f64 {
  return f64x2.extract_lane(z, 0);
}

export function conjugate(z: v128): v128 {
  return v128.xor(z, f64x2(0, -0));
}

export function timesI(z: v128): v128 {
  return v128.xor(v128.shuffle<f64>(z, z, 1, 0), f64x2(-0, 0));
}

export function scaled(x: f64, z: v128): v128 {
  return f64x2.mul(splat(x), z);
}

export function product(a: v128, b: v128): v128 {
  return mulAdd(a, v128.shuffle<f64>(b, b, 0, 0), f64x2.mul(timesI(a), v128.shuffle<f64>(b, b, 1, 1)));
}

/** The same, arranged for a b that a loop does not change. */
export function byConstant(a: v128, b: v128): v128 {
  const across = v128.xor(v128.shuffle<f64>(b, b, 1, 1), f64x2(-0, 0));
  return mulAdd(a, v128.shuffle<f64>(b, b, 0, 0), f64x2.mul(v128.shuffle<f64>(a, a, 1, 0), across));
}

/** exp(i angle). */
export function turn(angle: f64): v128 {
  const along = cosine(splat(angle));
  return v128.shuffle<f64>(along, sine, 0, 2);
}

export function pairExpLessOne(z: v128): v128 {
  const size = exponential(v128.shuffle<f64>(z, z, 0, 0));
  const along = cosine(v128.shuffle<f64>(z, z, 1, 1));
  return v128.shuffle<f64>(mulAdd(expLessOne, along, cosineLessOne), f64x2.mul(size, sine), 0, 2);
}

export function pairExp(z: v128): v128 {
  return f64x2.mul(exponential(v128.shuffle<f64>(z, z, 0, 0)), turn(f64x2.extract_lane(z, 1)));
}

/** z times the number at an address, which spares the shuffles of its parts. */
export function twiddled(z: v128, factor: usize): v128 {
  return mulAdd(z, v128.load64_splat(factor), f64x2.mul(timesI(z), v128.load64_splat(factor, 8)));
}
