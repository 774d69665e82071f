// The twin of shaders/expansion/expansion.wgsl.

import { Expansion } from "../generated/kernels";

export function frequencyOf(expansion: Expansion, k: i32): f64 {
  return k * (Math.PI / expansion.width);
}

export function yAt(expansion: Expansion, cells: f64, nodes: i32): f64 {
  return expansion.lower + cells * (expansion.width / (nodes >> 1));
}

export function clampedAt(expansion: Expansion, y: f64): f64 {
  return expansion.power * max(-expansion.reach, min(y, expansion.reach));
}
