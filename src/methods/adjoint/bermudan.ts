// Borovykh, Pascucci and Oosterlee's Algorithms 3.1 and 3.2. Prices are not homogeneous, so each strike has an induction.

import { type AnyCommand, type Backend, type Job, Scratch } from "../../backends/backend.js";
import { KERNEL_INTEGERS, RECORDS } from "../../backends/kernels/catalogue.js";
import { RecordWriter } from "../../backends/kernels/records.js";
import { inBatches } from "../batches.js";
import { gridTermsOf } from "../exercise/sweep.js";
import { Fourier } from "../fourier.js";
import type { Scheme, Trial } from "./expansion.js";
import { Readings, surePart } from "./readings.js";
import { Tables } from "./tables.js";

const { COS_RULE, INDUCTION_READING } = KERNEL_INTEGERS;

interface Induction {
  trial: Trial;
  strike: number;
}

/** A product with a mask's series takes twice the nodes that the value itself does, if it is not to alias. */
const nodesFor = (terms: number): number => 4 * gridTermsOf(terms);

/** In the units of a back end's `inductionWork`. */
export function workOf(terms: number, dates: number, { powers }: Scheme): number {
  const nodes = nodesFor(terms);
  return 2 * powers * dates * nodes * Math.log2(nodes);
}

/** What the kernels that find the exercise region take. They work in ln(S / strike). */
function recordsOf(batch: readonly Induction[], nodes: number): Record<"inductions" | "steps", Float64Array> {
  const inductions = new RecordWriter<"Induction">();
  const steps = new RecordWriter<"InductionStep">();
  for (const { trial, strike } of batch) {
    const { expansion, grid } = trial;
    const [lower, period] = [grid.lower - expansion.strikes[strike], 2 * grid.width];
    const topNode = Math.min(Math.max(Math.ceil((-lower / period) * nodes) - 1, 0), nodes / 2 - 1);
    inductions.add(0, Number(expansion.isDual), lower, period, 0, topNode, grid.terms, steps.count);
    for (const step of expansion.steps)
      steps.add(step.length, step.carry, step.interest, Number(step.isBounded), 0, KERNEL_INTEGERS.DOWNWARD_SEARCH);
  }
  return { inductions: inductions.values, steps: steps.values };
}

function jobOf(batch: readonly Induction[], { order, powers }: Scheme, backend: Backend): Job {
  const places = new Map([...new Set(batch.map(({ trial }) => trial))].map((trial, place) => [trial, place]));
  const owners = batch.map(({ trial }) => places.get(trial) as number);
  const tables = new Tables([...places.keys()], order);
  const { expansions, factors } = tables;
  const [count, nodes] = [batch.length, nodesFor(tables.settings.terms)];
  const settings = { ...tables.settings, nodes, powers, rule: COS_RULE };
  const { inductions, steps } = recordsOf(batch, nodes);
  const fourier = new Fourier(backend);
  const roots = fourier.roots(nodes);
  const [payoffs, values, joined] = [1, 1, 1].map(() => new Scratch(count * nodes));
  const [packed, parts, masks] = [1, 1, 1].map(() => new Scratch(count * nodes * powers));
  const cosines = new Scratch(count * settings.terms);
  const cuts = new Scratch(2 * count * RECORDS.Cut.length);
  const regions = new Scratch(count * settings.dates * RECORDS.Region.length);

  const byTerm = { items: count * settings.terms, settings };
  const sum = (masked: number): AnyCommand => ({
    kernel: "sumPowers",
    items: count * nodes,
    settings: { ...settings, masked },
    buffers: { owners, expansions, parts, masks, values },
  });
  const carry: AnyCommand[] = [
    {
      kernel: "carryPowers",
      ...byTerm,
      buffers: { owners, steps: tables.steps, cuts, factors, cosines, roots, packed },
    },
    ...fourier.transform(nodes / 2, count * powers, packed, parts),
    sum(0),
  ];
  const find: AnyCommand = {
    kernel: "findExercise",
    items: count,
    settings,
    buffers: { inductions, steps, payoffs, values, cuts, regions },
  };
  const mask: AnyCommand[] = [
    { kernel: "maskPowers", ...byTerm, buffers: { owners, expansions, cuts, roots, packed } },
    ...fourier.transform(nodes / 2, count * powers, packed, masks),
    sum(1),
  ];
  const exercise: AnyCommand[] = [
    ...fourier.transform(nodes / 2, count, values, joined),
    { kernel: "exercisedCosines", ...byTerm, buffers: { inductions, cuts, roots, packed: joined, cosines } },
  ];

  const commands: AnyCommand[] = [
    ...fourier.setUp,
    { kernel: "inductionNodes", items: count * nodes, settings, buffers: { inductions, payoffs, values, cuts } },
    find,
    ...exercise,
    ...tables.expand(0),
  ];
  for (let date = 1; date < settings.dates; date++)
    commands.push(...carry, find, ...mask, ...exercise, ...tables.expand(date));
  const readings = new Readings(tables, INDUCTION_READING);
  for (const [run, { trial }] of batch.entries()) readings.add(owners[run], run, trial.expansion, trial.grid, [0]);
  return readings.jobAfter(commands, cosines);
}

function fillValues(batch: readonly Induction[], sums: ArrayLike<number>): void {
  let next = 0;
  for (const { trial, strike } of batch) {
    const { expansion, values } = trial;
    for (const [which, derivative] of expansion.derivatives.entries()) {
      values[which * expansion.strikes.length + strike] = surePart(expansion, derivative) + sums[next] + sums[next + 1];
      next += 2;
    }
  }
}

/** Fills the values of trials that have the same size of grid and number of dates. */
export async function readBermudans(
  trials: readonly Trial[],
  scheme: Scheme,
  backend: Backend,
  afterJob: () => Promise<void>,
): Promise<void> {
  const inductions = trials.flatMap((trial) => Array.from(trial.expansion.strikes, (_, strike) => ({ trial, strike })));
  const [{ grid, expansion }] = trials;
  const dates = expansion.steps.length;
  const reals = nodesFor(grid.terms) * (3 * scheme.powers + scheme.order + 4) + dates * RECORDS.InductionStep.length;
  const { inductionReals, inductionWork } = backend.limits;
  const costs = [reals, workOf(grid.terms, dates, scheme)];
  for (const batch of inBatches(inductions, [inductionReals, inductionWork], () => costs)) {
    await backend.run(jobOf(batch, scheme, backend), (sums) => fillValues(batch, sums));
    await afterJob();
  }
}
