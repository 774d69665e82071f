// The twins of shaders/chain/multiply-matrices.wgsl, balance-rows.wgsl and copy-reals.wgsl.

import { mulAdd, splat } from "../arithmetic/elementary";
import { MATRIX_TILE } from "../generated/kernels";
import { borrow, realAt, setReal } from "../memory";

/** Products of smaller entries would be subnormal, which many processors take a hundred times as long over. */
const NEGLIGIBLE: f64 = 1e-120;

export function flushed(pair: v128): v128 {
  return v128.and(pair, f64x2.ne(f64x2.pmax(f64x2.abs(pair), splat(NEGLIGIBLE)), splat(NEGLIGIBLE)));
}

export function multiplyMatrices(
  items: i32,
  inner: i32,
  columns: i32,
  keepsLeft: i32,
  keepsRight: i32,
  divisor: i32,
  left: usize,
  right: usize,
  product: usize,
): void {
  const rows = (items * MATRIX_TILE * MATRIX_TILE) / columns;
  const gap = usize(inner) << 3;
  const pitch = usize(columns) << 3;
  const share = splat(1 / f64(divisor));
  // Four columns of the right matrix are laid side by side, so that they stay in the nearest cache.
  const panel = borrow(4 * gap);
  for (let column: usize = 0; column < pitch; column += 32) {
    for (let k: usize = 0; k < usize(inner); k++) {
      v128.store(panel + 32 * k, v128.load(right + k * pitch + column));
      v128.store(panel + 32 * k, v128.load(right + k * pitch + column, 16), 16);
    }
    for (let row: usize = 0; row < usize(rows); row += MATRIX_TILE) {
      multiplyTile(left + row * gap, gap, panel, product + row * pitch + column, pitch);
    }
  }
  for (let at: usize = 0; at < usize(rows) * pitch; at += 16) {
    let value = f64x2.mul(v128.load(product + at), share);
    if (keepsLeft) value = mulAdd(splat(keepsLeft), v128.load(left + at), value);
    if (keepsRight) value = f64x2.add(value, v128.load(right + at));
    v128.store(product + at, flushed(value));
  }
}

function multiplyTile(left: usize, gap: usize, panel: usize, tile: usize, pitch: usize): void {
  let a0 = splat(0);
  let a1 = a0;
  let b0 = a0;
  let b1 = a0;
  let c0 = a0;
  let c1 = a0;
  let d0 = a0;
  let d1 = a0;
  for (let at = left, four = panel; at < left + gap; at += 8, four += 32) {
    const near = v128.load(four);
    const far = v128.load(four, 16);
    let factor = v128.load64_splat(at);
    a0 = mulAdd(factor, near, a0);
    a1 = mulAdd(factor, far, a1);
    factor = v128.load64_splat(at + gap);
    b0 = mulAdd(factor, near, b0);
    b1 = mulAdd(factor, far, b1);
    factor = v128.load64_splat(at + 2 * gap);
    c0 = mulAdd(factor, near, c0);
    c1 = mulAdd(factor, far, c1);
    factor = v128.load64_splat(at + 3 * gap);
    d0 = mulAdd(factor, near, d0);
    d1 = mulAdd(factor, far, d1);
  }
  storeRow(tile, a0, a1);
  storeRow(tile + pitch, b0, b1);
  storeRow(tile + 2 * pitch, c0, c1);
  storeRow(tile + 3 * pitch, d0, d1);
}

function storeRow(at: usize, near: v128, far: v128): void {
  v128.store(at, near);
  v128.store(at, far, 16);
}

export function balanceRows(items: i32, matrix: usize): void {
  for (let row = 0; row < items; row++) {
    setReal(matrix, row * items + row, 0);
    let sum: f64 = 0;
    for (let at = row * items; at < (row + 1) * items; at++) sum += realAt(matrix, at);
    setReal(matrix, row * items + row, -sum);
  }
}

export function copyReals(items: i32, offset: i32, original: usize, copy: usize): void {
  memory.copy(copy + (usize(offset) << 3), original, usize(items) << 3);
}
