// The twins of shaders/chain/chain-edge.wgsl, exercise-on-nodes.wgsl and watch-barriers.wgsl.

import { ChainNode, ChainRow, EDGE_REACH, EDGE_TERMS, Gate, ROOT_STEPS } from "../generated/kernels";
import { borrow, realAt, recordAt, setReal } from "../memory";

function firstOfRow(row: i32, nodes: i32, width: i32): i32 {
  return (row / width) * nodes * width + (row % width);
}

function edgeWeight(edges: usize, distance: i32, offset: f64): f64 {
  if (distance <= -EDGE_REACH) return 1;
  if (distance > EDGE_REACH) return 0;
  const first = (distance + EDGE_REACH - 1) * EDGE_TERMS;
  let weight: f64 = 0;
  for (let term = EDGE_TERMS - 1; term >= 0; term--) weight = weight * offset + realAt(edges, first + term);
  return weight;
}

function firmnessAt(places: usize, row: ChainRow, node: i32): f64 {
  return min(row.firmness * recordAt<ChainNode>(places, node).firmness, 1);
}

function crossing(gains: usize, cell: i32): f64 {
  const start = realAt(gains, cell);
  const rise = realAt(gains, cell + 1) - start;
  const bend = (realAt(gains, cell - 1) - start + rise) / 2;
  const twist = (realAt(gains, cell + 2) - realAt(gains, cell - 1) - 3 * rise) / 6;
  let x = -start / rise;
  for (let turn = 0; turn < ROOT_STEPS; turn++) {
    const value = start + x * (rise + (x - 1) * (bend + twist * (x + 1)));
    const slope = rise + bend * (2 * x - 1) + twist * (3 * x * x - 1);
    x = min(max(x - value / (rise * max(slope / rise, 0.25)), 0), 1);
  }
  return x;
}

export function exerciseOnNodes(
  items: i32,
  nodes: i32,
  width: i32,
  edges: usize,
  places: usize,
  rows: usize,
  discount: usize,
  before: usize,
  after: usize,
): void {
  const factor = 1 + realAt(discount, 0);
  const gains = borrow(usize(nodes) << 3);
  for (let index = 0; index < items / nodes; index++) {
    const row = recordAt<ChainRow>(rows, index);
    const ratio = row.ratio;
    const first = firstOfRow(index, nodes, width);
    for (let node = 0, at = first; node < nodes; node++, at += width) {
      const place = recordAt<ChainNode>(places, node);
      const held = factor * realAt(before, at);
      const payoff = place.cash - place.asset * ratio;
      setReal(gains, node, payoff - held);
      setReal(after, at, max(payoff, held));
    }
    for (let cell = EDGE_REACH; cell < nodes - EDGE_REACH - 1; cell++) {
      const gainsOnLeft = realAt(gains, cell) > 0;
      if (gainsOnLeft === realAt(gains, cell + 1) > 0) continue;
      const offset = crossing(gains, cell);
      for (let node = cell - EDGE_REACH + 1; node <= cell + EDGE_REACH; node++) {
        const share = edgeWeight(edges, node - cell, offset) - f64(node <= cell);
        const change = share * firmnessAt(places, row, node) * realAt(gains, node);
        setReal(after, first + node * width, realAt(after, first + node * width) + (gainsOnLeft ? change : -change));
      }
    }
  }
}

function shareBelow(edges: usize, distance: i32, offset: f64, firmness: f64): f64 {
  const plain = min(max(0.5 - distance + offset, 0), 1);
  return plain + firmness * (edgeWeight(edges, distance, offset) - plain);
}

export function watchBarriers(
  items: i32,
  nodes: i32,
  width: i32,
  firstShare: i32,
  edges: usize,
  places: usize,
  rows: usize,
  gates: usize,
  masses: usize,
  dates: usize,
  touched: usize,
): void {
  for (let index = 0; index < items; index++) {
    const row = recordAt<ChainRow>(rows, index);
    const date = i32(realAt(dates, index));
    const gate = recordAt<Gate>(gates, date);
    const lower = i32(gate.lowerNode);
    const upper = i32(gate.upperNode);
    let taken: f64 = 0;
    for (let node = 0, at = firstOfRow(index, nodes, width); node < nodes; node++, at += width) {
      let share: f64 = 0;
      if (node === 0) share = firstShare;
      else if (node > lower + EDGE_REACH && node <= upper - EDGE_REACH) continue;
      else if (node > lower - EDGE_REACH && node <= upper + EDGE_REACH) {
        const firmness = firmnessAt(places, row, node);
        share = shareBelow(edges, node - upper, gate.upperOffset, firmness);
        share -= shareBelow(edges, node - lower, gate.lowerOffset, firmness);
      }
      taken += (1 - share) * realAt(masses, at);
      setReal(masses, at, share * realAt(masses, at));
    }
    setReal(touched, date * items + index, taken);
    setReal(dates, index, date + 1);
  }
}
