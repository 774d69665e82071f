import { type Backend, Scratch } from "../backends/backend.js";
import { KERNELS, NODE_WORK, RECORDS } from "../backends/kernels/catalogue.js";
import { ConstantWriter, offsetsOf, RecordWriter } from "../backends/kernels/records.js";
import type { Exponent } from "../models/exponent.js";
import type { Integrand } from "../models/model.js";

const PROBE_WIDTH = RECORDS.Probe.length;
/** A probe costs a few nodes, but is always in the back end's cheapest precision. */
const PROBE_WORK = 2 * NODE_WORK;

const MOMENT = offsetsOf("Moment");

/** A field of one point's record, among the results of `probeMoments`. */
export function momentAt(results: Float64Array, probe: number, field: keyof typeof MOMENT): number {
  return results[probe * RECORDS.Moment.length + MOMENT[field]];
}

/** Points at which the back end is to bound integrands of one type. */
export class Probes {
  private readonly constants = new ConstantWriter();
  private readonly points = new RecordWriter<"Probe">();
  private exponent: Exponent | undefined;

  get count(): number {
    return this.points.count;
  }

  add({ exponent, constants }: Integrand, maturity: number, re: number, im: number): void {
    this.exponent = exponent;
    this.points.add(this.constants.offsetOf(constants), maturity, re, im);
  }

  /** Returns the kernel's record for each point, in order. */
  async run(kernel: "probeMoments" | "probeEnvelopes", backend: Backend): Promise<Float64Array> {
    const width = RECORDS[KERNELS[kernel].buffers.results].length;
    const all = new Float64Array(this.count * width);
    const most = Math.floor(Math.min(backend.limits.reals / PROBE_WIDTH, backend.limits.work / PROBE_WORK));
    for (let first = 0; first < this.count; first += most) {
      const items = Math.min(this.count - first, most);
      const probes = this.points.values.subarray(first * PROBE_WIDTH, (first + items) * PROBE_WIDTH);
      const results = new Scratch(items * width);
      const buffers = { constants: this.constants.values, probes, results };
      const command = { kernel, exponent: this.exponent, items, settings: {}, buffers };
      await backend.run({ commands: [command], output: results }, (output) => all.set(output, first * width));
    }
    return all;
  }
}
