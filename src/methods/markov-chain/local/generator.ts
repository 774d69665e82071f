// The local model's generator on a mesh, to about eighth order. The end nodes can only default.

import { KERNEL_INTEGERS } from "../../../backends/kernels/catalogue.js";
import { expBeyondLinear } from "../../../math/special.js";
import { cardinalsOf } from "../lagrange.js";
import type { Dynamics } from "./dynamics.js";
import type { JumpMeasure } from "./jump-measure.js";
import type { LocalMesh } from "./mesh.js";

const { EDGE_REACH: REACH } = KERNEL_INTEGERS;
const CELL_POINTS = 2 * REACH;

export class LocalGenerator {
  readonly size: number;
  /** All but the drift, which is upwinded and so is not linear in the carry. Diagonals are left for last. */
  private readonly undrifted: Float64Array;
  private readonly drifts: Float64Array;
  private readonly cellCardinals: Float64Array[][] = [];

  constructor(
    private readonly mesh: LocalMesh,
    dynamics: Dynamics,
  ) {
    const size = mesh.positions.length;
    this.size = size;
    this.undrifted = new Float64Array(size * size);
    this.drifts = new Float64Array(size);
    for (let node = 1; node < size; node++) {
      const { variance, jumpScale, hazard, premium } = dynamics.at(mesh.positions[node]);
      const row = this.undrifted.subarray(node * size, (node + 1) * size);
      const isAtZero = node === 1 && dynamics.defaultsAtZero && mesh.positions[1] <= -dynamics.depthOfCap;
      row[0] = isAtZero ? Math.max(hazard, dynamics.fastest) : hazard;
      if (node === 1 || node === size - 1) continue;
      // Each moment of the short moves multiplies that power's coefficient, in the polynomial about the node.
      const moments = new Float64Array(2 * REACH + 1);
      moments[2] = variance;
      this.drifts[node] = premium - variance / 2;
      if (dynamics.jumps && jumpScale > 0) this.addJumps(row, node, moments, dynamics.jumps, jumpScale);
      this.addMoments(row, node - REACH, this.cardinalsAbout(node, -REACH, REACH), moments);
    }
  }

  /** By rows, for this rate less yield. */
  matrixAt(carry: number): Float64Array {
    const { size } = this;
    const matrix = this.undrifted.slice();
    for (let node = 1; node < size; node++) {
      const row = matrix.subarray(node * size, (node + 1) * size);
      if (node > 1 && node < size - 1) {
        const drift = this.drifts[node] + carry;
        const first = drift > 0 ? 1 - REACH : -REACH;
        this.addMoments(row, node + first, this.cardinalsAbout(node, first, first + CELL_POINTS - 1), [0, drift]);
      }
      row[node] = 0;
      row[node] = -row.reduce((sum, rate) => sum + rate);
    }
    return matrix;
  }

  private cardinalsAbout(node: number, first: number, last: number): Float64Array[] {
    const { positionOf } = this.mesh;
    return cardinalsOf(
      Array.from({ length: last - first + 1 }, (_, i) => positionOf(node + first + i) - positionOf(node)),
    );
  }

  /** Values are flat beyond the ends. */
  private addMoments(row: Float64Array, first: number, cardinals: Float64Array[], moments: ArrayLike<number>): void {
    for (let i = 0; i < cardinals.length; i++) {
      let rate = 0;
      for (let power = 0; power < moments.length; power++) rate += cardinals[i][power] * moments[power];
      row[Math.min(Math.max(first + i, 1), this.size - 1)] += rate;
    }
  }

  /** A jump beyond a neighbour is read from its cell's polynomial, and one beyond an end lands on it. */
  private addJumps(row: Float64Array, node: number, near: Float64Array, jumps: JumpMeasure, scale: number): void {
    const { size } = this;
    const { positions } = this.mesh;
    const y = positions[node];
    let compensation = jumps.fineVariance / 2;
    near[2] += scale * jumps.fineVariance;
    jumps.forEach(positions[node - 1] - y, positions[node + 1] - y, (jump, rate) => {
      for (let power = 2, term = scale * rate * jump * jump; power < near.length; power++, term *= jump)
        near[power] += term;
      compensation += rate * expBeyondLinear(jump);
    });

    const moments = new Float64Array(CELL_POINTS);
    for (let cell = 0; cell < size; cell++) {
      if (cell === node - 1 || cell === node) continue;
      const isBeyond = cell === 0 || cell === size - 1;
      const start = positions[cell] - y;
      jumps.forEach(start, (positions[cell + 1] ?? Infinity) - y, (jump, rate, gain) => {
        compensation += gain;
        moments[0] += scale * rate;
        if (isBeyond) return;
        for (let power = 1, term = scale * rate; power < CELL_POINTS; power++) {
          term *= jump - start;
          moments[power] += term;
        }
      });
      if (moments[0] === 0) continue;
      if (isBeyond) row[Math.max(cell, 1)] += moments[0];
      else {
        this.cellCardinals[cell] ??= this.cardinalsAbout(cell, 1 - REACH, REACH);
        this.addMoments(row, cell + 1 - REACH, this.cellCardinals[cell], moments);
      }
      moments.fill(0);
    }
    this.drifts[node] -= scale * compensation;
  }
}
