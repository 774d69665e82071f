// Bermudan puts, from maturity back to today.

import { type Backend, Scratch } from "../../backends/backend.js";
import type { DatedTerms } from "../../contracts/dated.js";
import { accrued } from "../../market/curve.js";
import type { Lattice } from "./chain.js";
import { readersAt } from "./lagrange.js";
import { type Readings, Stage } from "./stage.js";

/** Until so many steps spread a node, the gain has a kink of its own, and the high-order weights overstate it. */
const FIRM_STEPS = 1 / 2;
/** At maturity the gain is smooth on either side of its edge, however little a step spreads it. */
const WHOLLY_FIRM = 1e12;
/** Discounts that agree to so many digits are equal but for rounding. */
const DISCOUNT_DIGITS = 11;

function sweep(stage: Stage, terms: DatedTerms, times: readonly number[], ratios: ArrayLike<number>): void {
  const { program, nodes, width } = stage;
  const places = stage.places(terms.outlivesDefault ? 1 : -1);
  const exercise = (spacing: number, discount: number): void =>
    program.move(`${spacing} ${discount.toPrecision(DISCOUNT_DIGITS)}`, (before, after) => [
      {
        kernel: "exerciseOnNodes",
        items: before.length,
        settings: { nodes, width },
        buffers: { ...places, rows: stage.rowRecords(spacing, ratios), discount: [discount], before, after },
      },
    ]);
  const last = times.length - 1;
  exercise(WHOLLY_FIRM, 0);
  for (let date = last; date > 0; date--) {
    stage.step(times[date - 1], times[date]);
    const shorter = Math.min(times[date] - times[date - 1], times[date - 1] - (times[date - 2] ?? 0));
    const discount = Math.expm1(accrued(terms.rate, times[date - 1]) - accrued(terms.rate, times[date]));
    // Rounded, so that like dates share their commands.
    exercise(Number((FIRM_STEPS * shorter).toPrecision(2)), discount);
  }
  stage.step(0, times[0]);
}

/** Today's values of puts of strike 1, for each list of dates. With the finest first, the rest reuse its matrices. */
export function sweepBackward(
  lattice: Lattice,
  terms: DatedTerms,
  schedules: readonly (readonly number[])[],
  logStrikes: Float64Array,
  mixes: number[][],
  backend: Backend,
): Promise<Readings[]> {
  const { mesh, layers, isHomogeneous } = lattice;
  const stage = new Stage(lattice, isHomogeneous ? 1 : logStrikes.length, backend);
  const { program } = stage;
  const { length } = program.current;
  const output = new Scratch(schedules.length * length);
  const zeros = new Float64Array(length);
  const ratios = isHomogeneous ? [] : logStrikes.map((k) => Math.exp(-k));
  // An American's first step is its shortest, so its matrix is made first, by a step on no values.
  program.copy(zeros, program.current);
  if (terms.isAmerican) stage.step(0, schedules[0][0]);
  schedules.forEach((times, index) => {
    program.copy(zeros, program.current);
    sweep(stage, terms, times, ratios);
    program.copy(program.current, output, index * length);
  });

  const readers = Array.from(logStrikes, (k) => {
    const y = isHomogeneous ? -k : 0;
    return readersAt(mesh.positions, mesh.placeOf(y), y, mixes);
  });
  return backend.run({ commands: program.commands, output }, (values) =>
    schedules.map((times, index) => {
      const discount = Math.exp(-accrued(terms.rate, times[0]));
      const read = (mix: number): Float64Array =>
        logStrikes.map((_, strike) => {
          const { first, weights } = readers[strike][mix];
          let sum = 0;
          for (let layer = 0; layer < layers.length; layer++) {
            const start = index * length + stage.addressOf(isHomogeneous ? 0 : strike, layer, first);
            for (let i = 0; i < weights.length; i++)
              sum += layers[layer] * weights[i] * values[start + i * stage.width];
          }
          return discount * sum;
        });
      return { measured: read(0), slopes: read(1) };
    }),
  );
}
