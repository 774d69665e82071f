// The twins of shaders/chain/start-blocks.wgsl, multiply-blocks.wgsl and step-blocks.wgsl.

import { mulAdd, splat } from "../arithmetic/elementary";
import { conjugate, pairAt, product, scaled, setPair, timesI } from "../arithmetic/pairs";
import { borrow, realAt } from "../memory";
import { flushed } from "./matrices";

export function startBlocks(items: i32, size: i32, parts: usize, blocks: usize): void {
  const area = size * size;
  for (let k = 0; k < items / area; k++) {
    for (let entry = 0; entry < area; entry++) {
      const re = realAt(parts, entry) - f64(k) * k * realAt(parts, 2 * area + entry);
      setPair(blocks, k * area + entry, f64x2(re, k * realAt(parts, area + entry)));
    }
  }
}

/** Sums of the real and of the imaginary parts' multiples are kept apart, and joined once. */
function joined(ofReal: v128, ofImaginary: v128): v128 {
  return f64x2.add(ofReal, timesI(ofImaginary));
}

function multiplyTile(left: usize, right: usize, tile: usize, pitch: usize): void {
  let a0 = splat(0);
  let a1 = a0;
  let b0 = a0;
  let b1 = a0;
  let c0 = a0;
  let c1 = a0;
  let d0 = a0;
  let d1 = a0;
  for (let at = left, two = right; at < left + pitch; at += 16, two += pitch) {
    const near = v128.load(two);
    const far = v128.load(two, 16);
    let part = v128.load64_splat(at);
    a0 = mulAdd(part, near, a0);
    a1 = mulAdd(part, far, a1);
    part = v128.load64_splat(at, 8);
    b0 = mulAdd(part, near, b0);
    b1 = mulAdd(part, far, b1);
    part = v128.load64_splat(at + pitch);
    c0 = mulAdd(part, near, c0);
    c1 = mulAdd(part, far, c1);
    part = v128.load64_splat(at + pitch, 8);
    d0 = mulAdd(part, near, d0);
    d1 = mulAdd(part, far, d1);
  }
  v128.store(tile, joined(a0, b0));
  v128.store(tile, joined(a1, b1), 16);
  v128.store(tile + pitch, joined(c0, d0));
  v128.store(tile + pitch, joined(c1, d1), 16);
}

export function multiplyBlocks(
  items: i32,
  size: i32,
  keepsLeft: i32,
  divisor: i32,
  left: usize,
  right: usize,
  result: usize,
): void {
  const pitch = usize(size) << 4;
  const bytes = usize(size) * pitch;
  const share = splat(1 / f64(divisor));
  const kept = splat(keepsLeft);
  for (let block: usize = 0; block < usize(items) << 6; block += bytes) {
    for (let row = block; row < block + bytes; row += 2 * pitch) {
      for (let column: usize = 0; column < pitch; column += 32) {
        multiplyTile(left + row, right + block + column, result + row + column, pitch);
      }
    }
    for (let at = block; at < block + bytes; at += 16) {
      v128.store(result + at, flushed(mulAdd(kept, v128.load(left + at), f64x2.mul(v128.load(result + at), share))));
    }
  }
}

export function stepBlocks(
  items: i32,
  nodes: i32,
  size: i32,
  terms: i32,
  blocks: usize,
  factors: usize,
  before: usize,
  after: usize,
): void {
  const pitch = usize(size) << 4;
  const pairs = size >> 1;
  const runs = items / (nodes / 2 + 1);
  const column = borrow(pitch);
  memory.fill(after, 0, usize(runs * pairs * nodes) << 4);
  for (let k = 0; k < terms; k++) {
    const mirror = (nodes - k) & (nodes - 1);
    const factor = scaled(0.5, pairAt(factors, k));
    for (let first = 0; first < runs * pairs * nodes; first += pairs * nodes) {
      for (let pair = 0; pair < pairs; pair++) {
        const own = pairAt(before, first + pair * nodes + k);
        const other = conjugate(pairAt(before, first + pair * nodes + mirror));
        setPair(column, 2 * pair, f64x2.add(own, other));
        setPair(column, 2 * pair + 1, timesI(f64x2.sub(other, own)));
      }
      for (let pair = 0; pair < pairs; pair++) {
        const row = blocks + usize(k * size + 2 * pair) * pitch;
        let evenOfReal = pairAt(column, 2 * pair);
        let oddOfReal = pairAt(column, 2 * pair + 1);
        let evenOfImaginary = splat(0);
        let oddOfImaginary = evenOfImaginary;
        for (let at: usize = 0; at < pitch; at += 16) {
          const z = v128.load(column + at);
          evenOfReal = mulAdd(v128.load64_splat(row + at), z, evenOfReal);
          evenOfImaginary = mulAdd(v128.load64_splat(row + at, 8), z, evenOfImaginary);
          oddOfReal = mulAdd(v128.load64_splat(row + pitch + at), z, oddOfReal);
          oddOfImaginary = mulAdd(v128.load64_splat(row + pitch + at, 8), z, oddOfImaginary);
        }
        const even = product(joined(evenOfReal, evenOfImaginary), factor);
        const odd = timesI(product(joined(oddOfReal, oddOfImaginary), factor));
        setPair(after, first + pair * nodes + k, conjugate(f64x2.sub(even, odd)));
        setPair(after, first + pair * nodes + mirror, f64x2.add(even, odd));
      }
    }
  }
}
