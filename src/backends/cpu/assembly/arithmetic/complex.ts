// Complex functions of two lanes at a time. Each stores its result's parts at the addresses `re` and `im`.

import { mulAdd, splat } from "./elementary";

/** Below this squared modulus, two terms of a Taylor series are exact. */
const NEGLIGIBLE_NORM: f64 = 1e-20;

export function norm(x: v128, y: v128): v128 {
  return mulAdd(x, x, f64x2.mul(y, y));
}

export function storeProduct(re: usize, im: usize, a: v128, b: v128, c: v128, d: v128): void {
  v128.store(re, f64x2.sub(f64x2.mul(a, c), f64x2.mul(b, d)));
  v128.store(im, mulAdd(a, d, f64x2.mul(b, c)));
}

export function storeQuotient(re: usize, im: usize, a: v128, b: v128, c: v128, d: v128): void {
  const inverse = f64x2.div(splat(1), norm(c, d));
  storeProduct(re, im, a, b, f64x2.mul(c, inverse), f64x2.neg(f64x2.mul(d, inverse)));
}

/** Scaled first, since the square of a small or large part would leave the range of f64 unnoticed. */
function modulusOf(x: v128, y: v128): v128 {
  const size = f64x2.pmax(f64x2.pmax(f64x2.abs(x), f64x2.abs(y)), splat(1e-300));
  const shrink = f64x2.div(splat(1), size);
  return f64x2.mul(size, f64x2.sqrt(norm(f64x2.mul(x, shrink), f64x2.mul(y, shrink))));
}

export function storeSqrt(re: usize, im: usize, x: v128, y: v128): void {
  const larger = f64x2.sqrt(f64x2.mul(f64x2.add(modulusOf(x, y), f64x2.abs(x)), splat(0.5)));
  const smaller = f64x2.div(f64x2.mul(y, splat(0.5)), f64x2.pmax(larger, splat(1e-160)));
  const onLeft = f64x2.lt(x, splat(0));
  const signed = v128.bitselect(f64x2.neg(larger), larger, f64x2.lt(y, splat(0)));
  v128.store(re, v128.bitselect(f64x2.abs(smaller), larger, onLeft));
  v128.store(im, v128.bitselect(signed, smaller, onLeft));
}

/** f/z, for an f = a + ib that is z + curvature z² + … near 0. */
export function storeOverArgument(re: usize, im: usize, a: v128, b: v128, x: v128, y: v128, curvature: f64): void {
  storeQuotient(re, im, a, b, x, y);
  const negligible = f64x2.lt(norm(x, y), splat(NEGLIGIBLE_NORM));
  if (!v128.any_true(negligible)) return;
  v128.store(re, v128.bitselect(mulAdd(x, splat(curvature), splat(1)), v128.load(re), negligible));
  v128.store(im, v128.bitselect(f64x2.mul(y, splat(curvature)), v128.load(im), negligible));
}
