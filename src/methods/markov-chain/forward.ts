// The masses of the paths that no barrier has stopped, from today to maturity. One sweep serves every strike.

import { type Backend, Scratch } from "../../backends/backend.js";
import { RecordWriter } from "../../backends/kernels/records.js";
import { maturityOf } from "../../contracts/dated.js";
import type { Leg, Path } from "../barrier/leg.js";
import type { Lattice } from "./chain.js";
import { integralTo, readersAt } from "./lagrange.js";
import { type Readings, Stage } from "./stage.js";

/** An edge this many cells outside the mesh changes no weight. */
const OUTSIDE = 16;
/** A barrier's weights must spread within so many steps, or their overshoot of 7% would build up. */
const FIRM_STEPS = 2;

/** On a lattice that is not homogeneous, a barrier that grows cannot be traded for a yield. */
export function growthOf({ terms }: Path, isHomogeneous: boolean): number {
  return isHomogeneous ? 0 : (terms.barrier?.growth ?? 0);
}

function start(stage: Stage, mixes: number[][]): void {
  const { mesh, layers } = stage.lattice;
  const masses = new Float64Array(stage.program.current.length);
  readersAt(mesh.positions, mesh.placeOf(0), 0, mixes).forEach(({ first, weights }, run) => {
    layers.forEach((share, layer) => {
      for (const [i, weight] of weights.entries()) masses[stage.addressOf(run, layer, first + i)] = share * weight;
    });
  });
  stage.program.copy(masses, stage.program.current);
}

/** Steps to each date, and watches the barriers on the first `watched`. Returns what each row loses on each of those. */
function sweep(stage: Stage, path: Path, watched: number): Scratch {
  const { program, lattice, nodes, width, rows: items } = stage;
  const { times, outlivesDefault } = path.terms;
  const growth = growthOf(path, lattice.isHomogeneous);
  const gates = new RecordWriter<"Gate">();
  const edgeAt = (y: number): [number, number] => {
    const place = Math.min(Math.max(lattice.mesh.placeOf(y), -OUTSIDE), nodes + OUTSIDE);
    return [Math.floor(place), place - Math.floor(place)];
  };
  for (const time of times.slice(0, watched)) gates.add(...edgeAt(path.lower + growth * time), ...edgeAt(path.upper));

  const stopsFirst = lattice.hasDefault
    ? outlivesDefault && path.lower > -Infinity
    : lattice.mesh.placeOf(path.lower) > 0;
  const settings = { nodes, width, firstShare: Number(!stopsFirst) };
  const touched = new Scratch(watched * items);
  const rows = stage.rowRecords((FIRM_STEPS * maturityOf(path.terms)) / times.length);
  const buffers = { ...stage.places(0), rows, gates: gates.values, dates: new Float64Array(items), touched };
  times.forEach((time, date) => {
    stage.step(times[date - 1] ?? 0, time);
    if (date >= watched) return;
    program.change(touched, (masses) => [
      { kernel: "watchBarriers", items, settings, buffers: { ...buffers, masses } },
    ]);
  });
  return touched;
}

function survivalOf({ lattice, rows }: Stage, touched: ArrayLike<number>, run: number, total: number): Float64Array {
  const { length } = lattice.layers;
  let left = total;
  return Float64Array.from({ length: touched.length / rows }, (_, date) => {
    for (let layer = 0; layer < length; layer++) left -= touched[date * rows + run * length + layer];
    return left;
  });
}

/** The last date's barriers are the ends of each integral, since two edges in one cell do not multiply. */
function payoffsOf(stage: Stage, masses: ArrayLike<number>, run: number, leg: Leg, path: Path): Float64Array {
  const { mesh, layers, hasDefault } = stage.lattice;
  const massAt = (node: number): number =>
    layers.reduce((sum, _, layer) => sum + masses[stage.addressOf(run, layer, node)], 0);
  const [cash, asset] = [new Float64Array(stage.nodes + 1), new Float64Array(stage.nodes + 1)];
  mesh.positions.forEach((y, node) => {
    const mass = y === -Infinity ? 0 : massAt(node);
    cash[node + 1] = cash[node] + mass;
    asset[node + 1] = asset[node] + mass * Math.exp(y);
  });
  const defaulted = hasDefault ? massAt(0) : 0;
  if (leg.reading === "defaults") return Float64Array.of(defaulted);

  const [lower, upper] = leg.endsUnwatched ? [-Infinity, Infinity] : [path.lower, path.upper];
  const atZero = path.terms.outlivesDefault && lower === -Infinity ? defaulted : 0;
  const from = mesh.placeOf(lower);
  return (leg.logStrikes as Float64Array).map((k) => {
    const to = Math.max(mesh.placeOf(Math.min(k, upper)), from);
    const between = (sums: Float64Array): number => integralTo(to, sums) - integralTo(from, sums);
    if (leg.reading === "above") return cash[stage.nodes] - between(cash);
    return atZero + between(cash) - (leg.reading === "below" ? 0 : Math.exp(-k) * between(asset));
  });
}

/** A leg's readings on one of its paths. Each mix of derivatives in the spot starts a run. */
export function sweepForward(
  lattice: Lattice,
  leg: Leg,
  path: Path,
  mixes: number[][],
  backend: Backend,
): Promise<Readings> {
  const stage = new Stage(lattice, mixes.length, backend);
  const readsSurvival = !leg.logStrikes && !leg.reading;
  start(stage, mixes);
  const touched = sweep(stage, path, path.terms.times.length - Number(!readsSurvival));
  const { commands, current } = stage.program;
  return backend.run({ commands, output: readsSurvival ? touched : current }, (output) => {
    const [measured, slopes] = mixes.map(([total], run) =>
      readsSurvival ? survivalOf(stage, output, run, total) : payoffsOf(stage, output, run, leg, path),
    );
    return { measured, slopes };
  });
}
