// Lord, Fang, Bervoets and Oosterlee 2007, section 5.5: CONV's backward induction on a lattice, as jobs.

import { type AnyCommand, type Backend, type Command, type RealBuffer, Scratch } from "../../backends/backend.js";
import { KERNEL_INTEGERS } from "../../backends/kernels/catalogue.js";
import { inBatches } from "../batches.js";
import { Fourier } from "../fourier.js";
import { roomFor, workOfStep } from "./cost.js";
import { type Lattice, type Layer, nodesIn } from "./lattice.js";
import type { ExerciseDate } from "./problem.js";
import { countsOf, growthsOf, multipliersOf, weightsOf } from "./tables.js";

const { LINE_MOMENTS, WORKGROUP_RADIX, SUM_PAYOFF, MIN_PAYOFF, MAX_PAYOFF } = KERNEL_INTEGERS;
const PAYOFF_CODES = { sum: SUM_PAYOFF, min: MIN_PAYOFF, max: MAX_PAYOFF };
/** Under a second on the CPU. A longer induction is read back and goes on in another job, so that it can be cancelled. */
const [JOB_WORK, JOB_STEPS] = [2 ** 28, 128];

/** Today's value, and its derivatives in the lattice's starting point. */
export interface Reading {
  value: number;
  gradient: number[];
  hessian: number[][];
}

type Exercise = Pick<Command<"exerciseBasket">, "settings" | "buffers">;

function exerciseAt(lattice: Lattice, layer: Layer, date: ExerciseDate, values: RealBuffer): Exercise {
  const { problem, layers } = lattice;
  const [nodes0, nodes1, nodes2, nodes3] = countsOf(layer);
  const holds = Number(layer !== layers[layers.length - 1]);
  const terms = [date.strike, problem.isCall ? 1 : -1, layer.stage.cap];
  return {
    settings: { nodes0, nodes1, nodes2, nodes3, payoff: PAYOFF_CODES[problem.payoff], holds },
    buffers: { growths: growthsOf(lattice, layer, date), date: terms, values },
  };
}

/** The commands of one job, which takes the values back through some of the layers. */
class Leg {
  readonly commands: AnyCommand[] = [];
  private readonly fourier: Fourier;
  private readonly spares: Scratch[];

  constructor(
    private readonly lattice: Lattice,
    backend: Backend,
    public values: RealBuffer,
    room: number,
  ) {
    this.fourier = new Fourier(backend);
    this.spares = [new Scratch(room), values.length >= room ? values : new Scratch(room)];
  }

  get allCommands(): AnyCommand[] {
    return [...this.fourier.setUp, ...this.commands];
  }

  /** Exercises at the layer after this one, and carries the values back to it. */
  stepTo(index: number): void {
    const { lattice, commands } = this;
    const [earlier, later] = [lattice.layers[index], lattice.layers[index + 1]];
    const { date, time } = later.stage;
    if (date) {
      commands.push({
        kernel: "exerciseBasket",
        items: nodesIn(later.spans),
        ...exerciseAt(lattice, later, date, this.values),
      });
    }
    for (const pass of lattice.steps[index]) {
      const after = this.spares[this.values === this.spares[0] ? 1 : 0];
      const multipliers = multipliersOf(pass, (time - earlier.stage.time) / earlier.spacing ** 2);
      commands.push({
        kernel: "convolveLines",
        items: Math.ceil((pass.lines * pass.size) / (2 * WORKGROUP_RADIX)),
        settings: pass,
        buffers: { roots: this.fourier.roots(pass.size), multipliers, before: this.values, after },
      });
      this.values = after;
    }
  }

  /** Exercises at the first date, and sums the axes away from the last to the first. */
  weigh(): void {
    const { lattice } = this;
    const [layer] = lattice.layers;
    const { settings, buffers } = exerciseAt(lattice, layer, lattice.problem.dates[0], this.values);
    let nodes = nodesIn(layer.spans);
    for (let axis = layer.spans.length - 1; axis >= 0; axis--) {
      const { count } = layer.spans[axis];
      const sums = new Scratch((LINE_MOMENTS * nodes) / count);
      this.commands.push({
        kernel: "weighLines",
        items: nodes / count,
        settings:
          axis === layer.spans.length - 1
            ? { ...settings, pays: 1 }
            : { ...settings, nodes3: count, holds: 1, pays: 0 },
        buffers: { ...buffers, weights: weightsOf(lattice, axis), values: this.values, sums },
      });
      [this.values, nodes] = [sums, sums.length];
    }
  }
}

/** The sums lie by each axis's order of derivative, with the first axis slowest. */
function readingOf({ layers: [{ stage, spans }] }: Lattice, sums: ArrayLike<number>): Reading {
  const strides = spans.map((_, axis) => LINE_MOMENTS ** (spans.length - 1 - axis));
  return {
    value: sums[0],
    gradient: strides.map((stride) => sums[stride] / Math.sqrt(stage.time)),
    hessian: strides.map((one) => strides.map((other) => sums[one + other] / stage.time)),
  };
}

/** `afterJob` throws if the call has been cancelled. */
export async function induct(lattice: Lattice, backend: Backend, afterJob: () => Promise<void>): Promise<Reading> {
  const { steps, layers } = lattice;
  const legs = [
    ...inBatches([...steps.keys()].reverse(), [JOB_WORK, JOB_STEPS], (index) => [workOfStep(steps[index]), 1]),
  ];
  let carried: RealBuffer | undefined;
  const legThrough = (indices: readonly number[]): Leg => {
    const room = Math.max(1, ...indices.map((index) => roomFor(steps[index])));
    const leg = new Leg(lattice, backend, carried ?? new Scratch(room), room);
    for (const index of indices) leg.stepTo(index);
    return leg;
  };
  for (const indices of legs.slice(0, -1)) {
    const { allCommands: commands, values: output } = legThrough(indices);
    const nodes = nodesIn(layers[indices[indices.length - 1]].spans);
    carried = await backend.run({ commands, output }, (values) => values.slice(0, nodes));
    await afterJob();
  }
  const last = legThrough(legs.at(-1) ?? []);
  last.weigh();
  const reading = await backend.run({ commands: last.allCommands, output: last.values }, (sums) =>
    readingOf(lattice, sums),
  );
  await afterJob();
  return reading;
}
