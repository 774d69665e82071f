// The twins of shaders/density/step-cells.wgsl and step-series.wgsl.

import { mulAdd, splat } from "../arithmetic/elementary";
import { conjugate, pairAt, product, scaled, setPair, timesI } from "../arithmetic/pairs";
import { COS_RULE, MOST_CHANNELS } from "../generated/kernels";
import { pack, unpack } from "../induction/induction";
import { borrow } from "../memory";

/** Each part of a channel's transform fills a vector, which spares the products their shuffles. */
function setChannel(before: usize, channel: i32, value: v128): void {
  setPair(before, 2 * channel, v128.shuffle<f64>(value, value, 0, 0));
  setPair(before, 2 * channel + 1, v128.shuffle<f64>(value, value, 1, 1));
}

export function stepCells(items: i32, size: i32, channels: i32, starts: i32, weights: usize, packed: usize): void {
  const pairs = (channels + 1) >> 1;
  const rowBytes = usize(starts ? 1 : channels) << 4;
  const before = borrow(32 * MOST_CHANNELS);
  const share = 1.0 / size;
  setChannel(before, 0, f64x2(share, 0));
  let row = weights;
  for (let run = 0; run < items / ((size >> 1) + 1); run++) {
    const first = packed + (usize(run * pairs * size) << 4);
    for (let k = 0; k <= size >> 1; k++) {
      const mirror = (size - k) & (size - 1);
      for (let pair = 0; pair < pairs && !starts; pair++) {
        const own = scaled(share / 2, pairAt(first, pair * size + k));
        const other = scaled(share / 2, conjugate(pairAt(first, pair * size + mirror)));
        setChannel(before, 2 * pair, f64x2.add(own, other));
        setChannel(before, 2 * pair + 1, timesI(f64x2.sub(other, own)));
      }
      for (let pair = 0; pair < pairs; pair++) {
        const gap = 2 * pair + 1 < channels ? rowBytes : 0;
        let even = splat(0);
        let evenAcross = splat(0);
        let odd = splat(0);
        let oddAcross = splat(0);
        const end = row + rowBytes;
        let at = before;
        do {
          const re = v128.load(at);
          const im = v128.load(at, 16);
          const evenWeight = v128.load(row);
          const oddWeight = v128.load(row + gap);
          even = mulAdd(evenWeight, re, even);
          evenAcross = mulAdd(evenWeight, im, evenAcross);
          odd = mulAdd(oddWeight, re, odd);
          oddAcross = mulAdd(oddWeight, im, oddAcross);
          row += 16;
          at += 32;
        } while (row < end);
        row += gap;
        even = f64x2.add(even, timesI(evenAcross));
        odd = gap ? f64x2.sub(timesI(odd), oddAcross) : splat(0);
        setPair(first, pair * size + k, conjugate(f64x2.sub(even, odd)));
        setPair(first, pair * size + mirror, f64x2.add(even, odd));
      }
    }
  }
}

export function stepSeries(
  items: i32,
  nodes: i32,
  terms: i32,
  rule: i32,
  starts: i32,
  weights: usize,
  roots: usize,
  density: usize,
  packed: usize,
): void {
  const half = nodes >> 1;
  const fold = rule === COS_RULE ? f64x2(2, 0) : splat(1);
  for (let first = 0; first < items; first += nodes >> 2) {
    const series = packed + (usize(first) << 5);
    if (!starts) unpack(series, half, roots);
    for (let k = 0; k < terms; k++) {
      const before = starts ? f64x2(1.0 / nodes, 0) : pairAt(series, k);
      const coefficient = f64x2.mul(fold, product(before, conjugate(pairAt(weights, first + k))));
      setPair(density, first + k, coefficient);
      setPair(series, k, coefficient);
    }
    memory.fill(series + (usize(terms) << 4), 0, usize(half - terms) << 4);
    pack(series, half, roots);
  }
}
