// Runs sweeps, and reads from them what their legs need.

import { type AnyCommand, type Backend, Scratch } from "../../backends/backend.js";
import { RECORDS } from "../../backends/kernels/catalogue.js";
import { RecordWriter } from "../../backends/kernels/records.js";
import { groupBy } from "../../math/statistics.js";
import { inBatches, overlapping } from "../batches.js";
import { courseOf, patternOf } from "./course.js";
import type { Leg } from "./leg.js";
import type { Basis, Mesh } from "./mesh.js";
import { datesOf, readingsOf } from "./study.js";
import { type Run, realsOfRun, Sweep } from "./sweep.js";
import type { Interval } from "./window.js";

/** `take` gets each leg of the run's study. Its readings are valid only until it returns. */
export interface ReadRun extends Run {
  take(leg: Leg, readings: Float64Array): void;
}

function rangeOf({ alive, read }: Mesh, { reading, endsUnwatched }: Leg): Interval {
  if (reading === "cashStopped") return [read[0], alive[0]];
  return endsUnwatched ? read : alive;
}

/** A put's payoff or a leg's own reading, undamped, on the paths that are left. A survivor is a put whose strike is infinite. */
function addSpan(
  spans: RecordWriter<"Span">,
  run: number,
  mesh: Mesh,
  leg: Leg,
  logStrike: number,
  result: number,
): void {
  const { origin, cell, damping } = mesh;
  const [from, end] = rangeOf(mesh, leg);
  const to = Math.min(Math.max((logStrike - origin) / cell, from), end);
  const top = origin + to * cell;
  const cash = to > from ? Math.exp(-damping * top) : 0;
  const weights = leg.reading
    ? ([0, -damping * cell, -cash * Math.exp(top), (1 - damping) * cell] as const)
    : ([cash, -damping * cell, cash && cash * Math.exp(top - logStrike), (1 - damping) * cell] as const);
  spans.add(run, Math.floor(from), from % 1, Math.floor(to), to % 1, ...weights, result);
}

/** Gives the function that hands the runs their readings. */
async function runBatch(batch: readonly ReadRun[], basis: Basis, backend: Backend): Promise<() => void> {
  const survivors = new RecordWriter<"Span">();
  const puts = new Map<number, RecordWriter<"Span">>();
  /** How many of the first so many runs have their survival read. */
  const survivorsAmong = [0];
  let count = 0;
  const firstResults = batch.map(({ plan, mesh }, run) => {
    const [firstSurvival, survivor] = [count, plan.study.find(({ logStrikes }) => !logStrikes)];
    if (survivor) {
      addSpan(survivors, run, mesh, survivor, Infinity, count);
      count += datesOf(plan.study[0]);
    }
    survivorsAmong.push(survivors.count);
    return plan.study.map((leg) => {
      if (!leg.logStrikes) return firstSurvival;
      const last = courseOf(leg.paths[0].terms).times.length - 1;
      const spans = puts.get(last) ?? new RecordWriter<"Span">();
      puts.set(last, spans);
      for (const logStrike of leg.logStrikes) addSpan(spans, run, mesh, leg, logStrike, count++);
      return count - leg.logStrikes.length;
    });
  });

  const [sweep, results, survivorSpans] = [new Sweep(batch, basis, backend), new Scratch(count), survivors.values];
  const survivalOf: AnyCommand[][] = [[]];
  const commands = sweep.commands((date, runs) => {
    const [items, due] = [survivorsAmong[runs], puts.get(date)];
    survivalOf[items] ??= [sweep.integrate(survivorSpans, items, results)];
    return due ? [...survivalOf[items], sweep.integrate(due.values, due.count, results)] : survivalOf[items];
  });
  const all = await backend.run({ commands, output: results }, (output) => new Float64Array(output));
  return () => {
    for (const [run, { plan, take }] of batch.entries()) {
      for (const [index, leg] of plan.study.entries()) {
        take(leg, all.subarray(firstResults[run][index], firstResults[run][index] + readingsOf(leg)));
      }
    }
  };
}

/** Runs sweeps of one model type, each whole in one job, with as many others as fit and take the same steps. */
export async function readRuns(
  runs: readonly ReadRun[],
  basis: Basis,
  backend: Backend,
  afterJob: () => Promise<void>,
): Promise<void> {
  const limits = [Math.min(backend.limits.inductionReals, backend.limits.reals), backend.limits.reals];
  const costsOf = (run: ReadRun): number[] => {
    const spans = run.plan.study.reduce((sum, { logStrikes }) => sum + (logStrikes?.length ?? 1), 0);
    return [realsOfRun(basis, run), RECORDS.Span.length * spans + run.course.times.length];
  };
  const batches = [...groupBy(runs, ({ mesh }) => `${mesh.size} ${mesh.terms}`).values()]
    .flatMap((sameSize) => [...groupBy(sameSize, ({ course }) => patternOf(course)).values()])
    .flatMap((alike) => {
      alike.sort((a, b) => b.course.times.length - a.course.times.length);
      return [...inBatches(alike, limits, costsOf)];
    });
  const deliveries = await overlapping(batches, backend.limits.jobsAtOnce, async (batch) => {
    const deliver = await runBatch(batch, basis, backend);
    await afterJob();
    return deliver;
  });
  // In order, since a sample adds its readings up.
  for (const deliver of deliveries) deliver();
}
