// The twins of shaders/series/sum-at-points.wgsl and sum-at-one-point.wgsl; horner.wgsl gives the recurrence.

import { cosine, cosineLessOne, mulAdd, sine, splat } from "../arithmetic/elementary";
import { SumTile } from "../generated/kernels";
import { realAt, recordAt, setReal } from "../memory";

/** Turns `cosineLessOne` and `sine` to the angles of two neighbouring points, staying inside the tile. */
function turnTo(tile: SumTile, points: usize, point: i32): void {
  const first = i32(tile.firstPoint);
  const last = i32(tile.points) - 1;
  const x = f64x2(realAt(points, first + min(point, last)), realAt(points, first + min(point + 1, last)));
  cosine(f64x2.mul(splat(tile.step), f64x2.sub(x, splat(tile.shift))));
}

function nextRe(re: v128, im: v128, incrementRe: v128, incrementIm: v128, coefficient: v128): v128 {
  return f64x2.add(f64x2.add(re, coefficient), f64x2.sub(f64x2.mul(re, incrementRe), f64x2.mul(im, incrementIm)));
}

function nextIm(re: v128, im: v128, incrementRe: v128, incrementIm: v128, coefficient: v128): v128 {
  return f64x2.add(f64x2.add(im, coefficient), mulAdd(re, incrementIm, f64x2.mul(im, incrementRe)));
}

function storePair(tile: SumTile, sums: usize, point: i32, pair: v128): void {
  const at = i32(tile.firstOutput) + point;
  if (point < i32(tile.points)) setReal(sums, at, f64x2.extract_lane(pair, 0));
  if (point + 1 < i32(tile.points)) setReal(sums, at + 1, f64x2.extract_lane(pair, 1));
}

/** Two pairs of points at once, so that one's steps fill the other's latency. */
function sumAtFourPoints(tile: SumTile, points: usize, coefficients: usize, sums: usize, point: i32): void {
  turnTo(tile, points, point);
  const aIncrementRe = cosineLessOne;
  const aIncrementIm = sine;
  turnTo(tile, points, point + 2);
  const bIncrementRe = cosineLessOne;
  const bIncrementIm = sine;

  let aRe = splat(0);
  let aIm = splat(0);
  let bRe = splat(0);
  let bIm = splat(0);
  const first = coefficients + usize(tile.firstCoefficient) * 16;
  for (let at = first + usize(tile.terms) * 16; at > first; ) {
    at -= 16;
    const re = v128.load64_splat(at);
    const im = v128.load64_splat(at, 8);
    const aNext = nextRe(aRe, aIm, aIncrementRe, aIncrementIm, re);
    aIm = nextIm(aRe, aIm, aIncrementRe, aIncrementIm, im);
    aRe = aNext;
    const bNext = nextRe(bRe, bIm, bIncrementRe, bIncrementIm, re);
    bIm = nextIm(bRe, bIm, bIncrementRe, bIncrementIm, im);
    bRe = bNext;
  }
  storePair(tile, sums, point, nextRe(aRe, aIm, aIncrementRe, aIncrementIm, splat(0)));
  storePair(tile, sums, point + 2, nextRe(bRe, bIm, bIncrementRe, bIncrementIm, splat(0)));
}

export function sumAtPoints(items: i32, tiles: usize, points: usize, coefficients: usize, sums: usize): void {
  for (let item = 0; item < items; item++) {
    const tile = recordAt<SumTile>(tiles, item);
    for (let point = 0; point < i32(tile.points); point += 4) sumAtFourPoints(tile, points, coefficients, sums, point);
  }
}

/** The recurrence waits on itself, so one point takes as long as four. */
export function sumAtOnePoint(items: i32, tiles: usize, points: usize, coefficients: usize, sums: usize): void {
  sumAtPoints(items, tiles, points, coefficients, sums);
}
