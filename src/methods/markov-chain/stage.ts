// What both directions of a sweep share: a lattice's rows in a program.

import type { Backend } from "../../backends/backend.js";
import { RecordWriter } from "../../backends/kernels/records.js";
import type { Lattice } from "./chain.js";
import { EDGES } from "./lagrange.js";
import { Program } from "./program.js";

/** Far out of the money only the payoff's sign matters. */
const LARGEST_ASSET = 1e30;

/** Above 0, so that a long enough spacing makes any node firm, and with products that f32 can hold. */
const withinRange = (rate: number): number => Math.min(Math.max(rate, 1e-6), 1e12);

/** What a sweep reads, and the same for its slope in the spot. */
export interface Readings {
  measured: Float64Array;
  slopes: Float64Array;
}

export class Stage {
  readonly program: Program;
  readonly nodes: number;
  readonly runs: number;
  readonly width: number;
  readonly step: (earlier: number, later: number) => void;

  constructor(
    readonly lattice: Lattice,
    runs: number,
    backend: Backend,
  ) {
    ({ runs: this.runs, width: this.width } = lattice.layoutOf(runs));
    this.nodes = lattice.mesh.positions.length;
    this.program = new Program(backend, this.rows * this.nodes);
    this.step = lattice.stepper(this.program, this.runs);
  }

  get rows(): number {
    return this.runs * this.lattice.layers.length;
  }

  addressOf(run: number, layer: number, node: number): number {
    const row = run * this.lattice.layers.length + layer;
    return (Math.floor(row / this.width) * this.nodes + node) * this.width + (row % this.width);
  }

  /** The kernels' records for a put of strike 1. A state of default pays `atDefault`. */
  places(atDefault: number): { edges: Float64Array; places: Float64Array } {
    const { mesh, taper, nodeRates } = this.lattice;
    const places = new RecordWriter<"ChainNode">();
    mesh.positions.forEach((y, node) => {
      const share = taper?.[node] ?? 1;
      places.add(
        y === -Infinity ? atDefault : share,
        share * Math.min(Math.exp(y), LARGEST_ASSET),
        withinRange(nodeRates[node]),
      );
    });
    return { edges: EDGES, places: places.values };
  }

  /** An edge's weights overshoot, so they count only as far as a spike spreads in this time. Each run's asset is multiplied by its ratio. */
  rowRecords(time: number, ratios: ArrayLike<number> = []): Float64Array {
    const rows = new RecordWriter<"ChainRow">();
    for (let run = 0; run < this.runs; run++) {
      for (const rate of this.lattice.layerRates) rows.add(ratios[run] ?? 1, time * withinRange(rate));
    }
    return rows.values;
  }
}
