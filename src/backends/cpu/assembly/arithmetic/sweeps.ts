// Complex functions of whole planes, x + iy, of `end` bytes. Each real function has a pass of its own: a processor
// overlaps the turns of a short loop, and waits out every step of a long one. The results must lie apart from x and y.

import { norm, storeOverArgument } from "./complex";
import { angleOf, cosine, cosineLessOne, expLessOne, exponential, logarithm, mulAdd, sine, splat } from "./elementary";

/** Leaves exp(x) − 1 in `re`, and exp(x) in `im`. */
function sweepGrowth(re: usize, im: usize, x: usize, end: usize): void {
  for (let i: usize = 0; i < end; i += 16) {
    v128.store(im + i, exponential(v128.load(x + i)));
    v128.store(re + i, expLessOne);
  }
}

export function sweepExp(re: usize, im: usize, x: usize, y: usize, end: usize): void {
  sweepGrowth(re, im, x, end);
  for (let i: usize = 0; i < end; i += 16) {
    const along = cosine(v128.load(y + i));
    v128.store(re + i, f64x2.mul(v128.load(im + i), along));
    v128.store(im + i, f64x2.mul(v128.load(im + i), sine));
  }
}

function divideByArgument(re: usize, im: usize, x: usize, y: usize, end: usize, curvature: f64): void {
  for (let i: usize = 0; i < end; i += 16) {
    storeOverArgument(
      re + i,
      im + i,
      v128.load(re + i),
      v128.load(im + i),
      v128.load(x + i),
      v128.load(y + i),
      curvature,
    );
  }
}

export function sweepExprel(re: usize, im: usize, x: usize, y: usize, end: usize): void {
  sweepGrowth(re, im, x, end);
  for (let i: usize = 0; i < end; i += 16) {
    const along = cosine(v128.load(y + i));
    v128.store(re + i, mulAdd(v128.load(re + i), along, cosineLessOne));
    v128.store(im + i, f64x2.mul(v128.load(im + i), sine));
  }
  divideByArgument(re, im, x, y, end, 0.5);
}

/** ln(shift + x + iy), for a shift of 0 or 1. */
function sweepShiftedLog(re: usize, im: usize, x: usize, y: usize, end: usize, shift: f64): void {
  for (let i: usize = 0; i < end; i += 16) {
    const given = v128.load(x + i);
    const across = v128.load(y + i);
    const size = norm(f64x2.add(given, splat(shift)), across);
    const sizeLessOne =
      shift === 0 ? f64x2.sub(size, splat(1)) : mulAdd(given, f64x2.add(given, splat(2)), f64x2.mul(across, across));
    v128.store(re + i, f64x2.mul(logarithm(size, sizeLessOne), splat(0.5)));
  }
  for (let i: usize = 0; i < end; i += 16)
    v128.store(im + i, angleOf(f64x2.add(v128.load(x + i), splat(shift)), v128.load(y + i)));
}

export function sweepLog(re: usize, im: usize, x: usize, y: usize, end: usize): void {
  sweepShiftedLog(re, im, x, y, end, 0);
}

export function sweepLogrel(re: usize, im: usize, x: usize, y: usize, end: usize): void {
  sweepShiftedLog(re, im, x, y, end, 1);
  divideByArgument(re, im, x, y, end, -0.5);
}
