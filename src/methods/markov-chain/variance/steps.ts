// A step of Heston's or Bates's model: a transform in the log-price, and at each frequency a matrix in the variance.

import { type AnyCommand, type Backend, Scratch } from "../../../backends/backend.js";
import { RECORDS } from "../../../backends/kernels/catalogue.js";
import { offsetsOf, RecordWriter } from "../../../backends/kernels/records.js";
import { maturityOf } from "../../../contracts/dated.js";
import { accrued } from "../../../market/curve.js";
import { prepareModel } from "../../../models/model.js";
import type { Path } from "../../barrier/leg.js";
import { Fourier } from "../../fourier.js";
import type { Lattice } from "../chain.js";
import { Blocks, type Spectrum } from "./blocks.js";
import type { Layers } from "./layers.js";

const TERM = offsetsOf("ContourTerm");
/** Carries that agree to so many digits are equal but for rounding. */
const CARRY_DIGITS = 11;

/** The exponent, for a year, of what is left of the model with no variance: Bates's jumps. Real and imaginary parts alternate. */
export function jumpExponents(
  { model, terms }: Path,
  { terms: items, spacing }: Spectrum,
  planner: Backend,
): Promise<Float64Array> {
  const { exponent, constants } = prepareModel(model.type, { ...model.values, v0: 0, theta: 0, kappa: 1, xi: 0 });
  const nodes = new RecordWriter<"ContourNode">();
  for (let k = 0; k < items; k++) nodes.add(0, 1, Number(terms.isCall), k * Math.abs(spacing), 1, 0);
  const output = new Scratch(items * RECORDS.ContourTerm.length);
  const buffers = { constants, nodes: nodes.values, terms: output };
  const turn = Math.sign(spacing) * (terms.isCall ? -1 : 1);
  return planner.run(
    { commands: [{ kernel: "contourTerms", exponent, items, settings: {}, buffers }], output },
    (values) =>
      Float64Array.from({ length: 2 * items }, (_, at) => {
        const first = (at >> 1) * RECORDS.ContourTerm.length;
        return at % 2 === 0 ? values[first + TERM.exponentRe] : turn * values[first + TERM.exponentIm];
      }),
  );
}

/** The jumps and the carry are the same in every layer. This also undoes the FFT's gain. */
function factorsOf(
  jumps: Float64Array,
  { nodes, terms, spacing }: Spectrum,
  length: number,
  carry: number,
): Float64Array {
  const factors = new Float64Array(2 * terms);
  for (let k = 0; k < terms; k++) {
    const [size, angle] = [Math.exp(length * jumps[2 * k]) / nodes, length * jumps[2 * k + 1] + k * spacing * carry];
    factors[2 * k] = size * Math.cos(angle);
    factors[2 * k + 1] = size * Math.sin(angle);
  }
  return factors;
}

export function stepperOf(
  { terms: dated }: Path,
  layers: Layers,
  spectrum: Spectrum,
  jumps: Float64Array,
): Lattice["stepper"] {
  const { nodes, terms } = spectrum;
  const size = layers.variances.length;
  const carryTo = (time: number): number => accrued(dated.rate, time) - accrued(dated.dividendYield, time);
  return (program, runs) => {
    const fourier = new Fourier(program.backend);
    fourier.roots(nodes);
    program.commands.push(...fourier.setUp);
    const blocks = new Blocks(program, layers, spectrum, maturityOf(dated));
    const transform = (before: Scratch, after: Scratch): AnyCommand[] =>
      fourier.transform(nodes, (runs * size) / 2, before, after);
    let latest: { step: unknown; carry: string } | undefined;
    return (earlier, later) => {
      const step = blocks.of(later - earlier);
      const carry = carryTo(later) - carryTo(earlier);
      if (latest?.step !== step || latest.carry !== carry.toPrecision(CARRY_DIGITS))
        latest = { step, carry: carry.toPrecision(CARRY_DIGITS) };
      program.move(fourier, transform);
      program.move(latest, (before, after) => [
        {
          kernel: "stepBlocks",
          items: runs * (nodes / 2 + 1),
          settings: { nodes, size, terms },
          buffers: { blocks: step.matrix, factors: factorsOf(jumps, spectrum, step.length, carry), before, after },
        },
      ]);
      program.move(fourier, transform);
    };
  };
}
