// The twin of shaders/expansion/mask-powers.wgsl. It adds one edge at a time to all the series.

import { pairAt, product, scaled, setPair, timesI } from "../arithmetic/pairs";
import { Cut, Expansion, LOW_FREQUENCY, LOW_FREQUENCY_TERMS } from "../generated/kernels";
import { fillPhases, pack } from "../induction/induction";
import { borrow, realAt, recordAt } from "../memory";
import { clampedAt, frequencyOf, yAt } from "./expansion";

function slowIntegral(h: i32, angle: f64): v128 {
  let sum = f64x2(0, 0);
  for (let j = LOW_FREQUENCY_TERMS; j > 0; j--) {
    sum = scaled(1.0 / (h + j), f64x2.add(f64x2(1, 0), timesI(scaled(angle, sum))));
  }
  return sum;
}

/** The signs are those of the primitive that holds where the powers grow, and of the one where they are clamped. */
function addEdge(
  series: usize,
  nodes: i32,
  powers: i32,
  roots: usize,
  expansion: Expansion,
  cells: f64,
  growingSign: f64,
  clampedSign: f64,
): void {
  if (growingSign === 0 && clampedSign === 0) return;
  const half = nodes >> 1;
  const phases = borrow(usize(half) * 16);
  fillPhases(phases, half, nodes, roots, i32(cells), cells - floor(cells));
  const y = yAt(expansion, cells, nodes);
  const s = clampedAt(expansion, y);
  const power = expansion.power;
  const spacing = frequencyOf(expansion, 1);
  const share = 0.5 / expansion.width;
  for (let k = 0; k < half; k++) {
    const u = k * spacing;
    const isLow = u <= LOW_FREQUENCY * abs(power);
    const wavelength = 1 / u;
    let raised = scaled(share, pairAt(phases, k));
    let growing = f64x2(0, 0);
    for (let h = 0; h < powers; h++, raised = scaled(s, raised)) {
      const clamped = k === 0 ? scaled(y, raised) : timesI(scaled(wavelength, raised));
      if (!isLow) growing = f64x2.sub(clamped, timesI(scaled(wavelength * h * power, growing)));
      else if (growingSign !== 0) growing = product(scaled(y, raised), slowIntegral(h, u * y));
      const primitive = f64x2.add(scaled(growingSign, growing), scaled(clampedSign, clamped));
      setPair(series, h * half + k, f64x2.add(pairAt(series, h * half + k), primitive));
    }
  }
}

function cellsOfEnd(end: i32, nodes: i32, cuts: usize, run: i32): f64 {
  if (end === 0 || end === 3) return end === 0 ? 0 : nodes >> 1;
  const cut = recordAt<Cut>(cuts, 2 * run + end - 1);
  return cut.node + cut.offset;
}

export function maskPowers(
  items: i32,
  nodes: i32,
  powers: i32,
  owners: usize,
  expansions: usize,
  cuts: usize,
  roots: usize,
  packed: usize,
): void {
  const bytes = usize(nodes) * 8;
  for (let run = 0; run < items / (nodes >> 2); run++) {
    const expansion = recordAt<Expansion>(expansions, i32(realAt(owners, run)));
    const series = packed + usize(run * powers) * bytes;
    memory.fill(series, 0, usize(powers) * bytes);
    const reach = expansion.reach;
    let hasLowerClamp: f64 = 0;
    let hasUpperClamp: f64 = 0;
    // Mostly the exercise region starts with the window, and the first two ends cancel.
    for (let end = cellsOfEnd(1, nodes, cuts, run) === 0 ? 2 : 0; end < 4; end++) {
      const cells = cellsOfEnd(end, nodes, cuts, run);
      const y = yAt(expansion, cells, nodes);
      const sign: f64 = end & 1 ? 1 : -1;
      const growing = y > -reach && y <= reach ? sign : 0;
      addEdge(series, nodes, powers, roots, expansion, cells, growing, sign - growing);
      if (y > -reach) hasLowerClamp += sign;
      if (y > reach) hasUpperClamp += sign;
    }
    const perY = (nodes >> 1) / expansion.width;
    addEdge(series, nodes, powers, roots, expansion, (-reach - expansion.lower) * perY, -hasLowerClamp, hasLowerClamp);
    addEdge(series, nodes, powers, roots, expansion, (reach - expansion.lower) * perY, hasUpperClamp, -hasUpperClamp);
    for (let h = 0; h < powers; h++) pack(series + usize(h) * bytes, nodes >> 1, roots);
  }
}
