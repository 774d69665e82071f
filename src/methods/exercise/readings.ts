import { type AnyCommand, type Backend, Scratch } from "../../backends/backend.js";
import { KERNEL_INTEGERS, RECORDS } from "../../backends/kernels/catalogue.js";
import { RecordWriter } from "../../backends/kernels/records.js";
import { groupBy } from "../../math/statistics.js";
import { inBatches, overlapping } from "../batches.js";
import { polynomialOf, type SpotOrder } from "../induction/goal.js";
import type { Step } from "./schedule.js";
import { gridTermsOf, type Induction, realsOf, type Scheme, Sweep } from "./sweep.js";

const { READING_PADDING } = KERNEL_INTEGERS;
/** The highest frequency turns by a quarter between nodes, and a long series has next to nothing there. */
const INTERPOLATION_REACH = 8;

/** Today's values of the put that has only the first `dates` of an induction, and then a last step of its own. */
export interface Reading {
  dates: number;
  lastStep: Step;
  order: SpotOrder;
  points: Float64Array;
  /** Gets each point's value, and its quadrature: the like sum with every ripple shifted by a quarter. */
  take(point: number, value: number, quadrature: number): void;
}

export interface ReadInduction extends Induction {
  readings: Reading[];
}

type Placed = Reading & { run: number };

const pointsIn = (readings: readonly Reading[]): number => readings.reduce((sum, { points }) => sum + points.length, 0);

/** Gives the function that hands the readings their values. */
async function runBatch(batch: readonly ReadInduction[], scheme: Scheme, backend: Backend): Promise<() => void> {
  const sweep = new Sweep(batch, scheme, backend);
  const size = READING_PADDING * sweep.settings.terms;
  const placed = batch.flatMap(({ readings }, run) => readings.map((reading): Placed => ({ ...reading, run })));
  const byDate = groupBy(placed, ({ dates }) => dates);
  const atOnce = Math.min(Math.max(...[...byDate.values()].map(({ length }) => length)), batch.length);
  const [series, values] = [new Scratch(2 * size * atOnce), new Scratch(2 * size * atOnce)];
  const results = new Scratch(2 * pointsIn(placed));
  const inOrder: Placed[] = [];
  let firstResult = 0;

  const read = (due: readonly Placed[]): AnyCommand[] => {
    const readings = new RecordWriter<"Reading">();
    const places = new RecordWriter<"Place">();
    for (const { run, lastStep, order, points } of due) {
      const { put, window } = batch[run];
      for (const x of points) {
        const position = ((x - window.lower) / window.period) * size;
        const nearest = Math.round(position);
        places.add(readings.count * size, nearest & (size - 1), position - nearest, 0);
        places.add(readings.count * size, nearest & (size - 1), position - nearest, -Math.PI / 2);
      }
      readings.add(run, lastStep.length, lastStep.carry, lastStep.interest, ...polynomialOf(order, put.terms.isCall));
    }
    const { inductions, terms } = sweep;
    const settings = { ...sweep.settings, tapers: Number(scheme.tapers) };
    const commands: AnyCommand[] = [
      {
        kernel: "readInduction",
        items: due.length * size,
        settings,
        buffers: { inductions, readings: readings.values, terms, series },
      },
      ...sweep.fourier.transform(size, due.length, series, values),
      {
        kernel: "interpolate",
        items: places.count,
        settings: { size, reach: INTERPOLATION_REACH, firstResult },
        buffers: { places: places.values, values, results },
      },
    ];
    inOrder.push(...due);
    firstResult += places.count;
    return commands;
  };

  const commands = sweep.commands((dates) => {
    const due = byDate.get(dates);
    return due ? [...inBatches(due, [atOnce], () => [1])].flatMap(read) : [];
  });
  const output = await backend.run({ commands, output: results }, (found) => found.slice());
  return () => {
    let at = 0;
    for (const { run, points, take } of inOrder) {
      for (let point = 0; point < points.length; point++, at += 2) {
        const undamping = Math.exp(-batch[run].window.damping * points[point]);
        take(point, undamping * output[at], undamping * output[at + 1]);
      }
    }
  };
}

/** Runs inductions of one model type, each whole in one job, with as many others as fit and have its size and drops. */
export async function readInductions(
  inductions: readonly ReadInduction[],
  scheme: Scheme,
  backend: Backend,
  afterJob: () => Promise<void>,
): Promise<void> {
  const limits = [backend.limits.inductionReals, backend.limits.reals];
  const costsOf = (induction: ReadInduction): number[] => [
    realsOf(scheme, induction),
    2 * RECORDS.Place.length * pointsIn(induction.readings),
  ];
  const keyOf = ({ terms, put, steps }: ReadInduction): string =>
    `${gridTermsOf(terms)} ${put.terms.drops && steps.flatMap(({ drop }, date) => (drop ? date : []))}`;
  const batches = [...groupBy(inductions, keyOf).values()].flatMap((sameSize) => {
    sameSize.sort((a, b) => b.steps.length - a.steps.length);
    return [...inBatches(sameSize, limits, costsOf)];
  });
  const deliveries = await overlapping(batches, backend.limits.jobsAtOnce, async (batch) => {
    const deliver = await runBatch(batch, scheme, backend);
    await afterJob();
    return deliver;
  });
  // In order, since a sample adds its readings up.
  for (const deliver of deliveries) deliver();
}
