// Times the workloads beside the baselines. `npm run bench -- european` runs one. docs/performance.md has the method.

import { spawnSync } from "node:child_process";
import { availableParallelism, cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { createPricer } from "strikewave";
import { REAL_CHAINS } from "../scripts/project.mjs";
import { adapterLabel } from "../src/backends/gpu/adapter.js";
import { type TableColumn, tableLines } from "../src/io/table.js";
import { type Baseline, timeNumpy, timeQuantLib, timeQuantLibFit, timeQuantLibHestonAmerican } from "./baselines.js";
import { DAX } from "./dax.js";
import type { Measurement } from "./measure.js";
import { HESTON_AMERICANS, toleranceOf, WORKLOADS } from "./workloads.js";

const HEADINGS = [
  "ms",
  "ns a price",
  "× numpy",
  "× QuantLib",
  "host ms",
  "waits",
  "cold ms",
  "peak MB",
  "complete",
  "sampled error",
  "outputs' error",
];
const COLUMNS: TableColumn[] = [
  { name: "workload", align: "left" },
  { name: "back end", align: "left" },
  ...HEADINGS.map((name): TableColumn => ({ name, align: "right" })),
];

function measure(workload: string, backend: string): Measurement | undefined {
  const script = fileURLToPath(new URL("measure.ts", import.meta.url));
  const child = spawnSync(process.execPath, ["--import", "tsx", script, workload, backend], { encoding: "utf8" });
  if (child.status === 0) return JSON.parse(child.stdout);
  console.error(`${workload} on ${backend} failed:\n${child.stderr}`);
  return undefined;
}

function describeBaseline(name: string, baseline: Baseline | undefined, needs: string): string {
  if (!baseline) return `${name}: not run; it needs ${needs}`;
  const { secondsPerPrice, maxErrorOfSpot, squaredVolPoints, engine } = baseline;
  const accuracy = maxErrorOfSpot
    ? `error ${maxErrorOfSpot.toExponential(1)} of spot`
    : `${squaredVolPoints} squared vol points`;
  const figures = `${(secondsPerPrice * 1e9).toFixed(0)} ns a price, ${accuracy}`;
  return `${name}: ${figures}${engine ? ` (${engine})` : ""}`;
}

function figuresOf(measured: Measurement, baselines: (Baseline | undefined)[]): string[] {
  const seconds = measured.milliseconds / 1e3 / measured.prices;
  const { milliseconds, hostMilliseconds, waits, coldMilliseconds, peakMegabytes } = measured;
  return [
    ...[milliseconds, seconds * 1e9].map((value) => value.toFixed(0)),
    ...baselines.map((baseline) => (baseline ? (baseline.secondsPerPrice / seconds).toFixed(1) : "-")),
    ...(waits > 0 ? [hostMilliseconds.toFixed(0), String(waits)] : ["-", "-"]),
    ...[coldMilliseconds, peakMegabytes].map((value) => value.toFixed(0)),
    measured.complete ? "yes" : "NO",
    measured.error === 0 ? "-" : (measured.error?.toExponential(1) ?? "NaN"),
    measured.outputError === undefined ? "-" : (measured.outputError?.toFixed(2) ?? "NaN"),
  ];
}

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(WORKLOADS);
if (!chosen.every((name) => Object.hasOwn(WORKLOADS, name))) {
  console.error(`A workload must be one of ${Object.keys(WORKLOADS).join(", ")}; got ${chosen.join(", ")}.`);
  process.exit(2);
}

console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.version}`);
const runnable = chosen.filter((name) => name !== "calibration" || DAX);
if (runnable.length < chosen.length) console.log(`calibration: not run; it needs matrix-dax.csv in ${REAL_CHAINS}`);

const timedBaselines = new Map<string, Baseline | undefined>();

/** Each baseline is run once, however many workloads are held against it. */
function timed(name: string, time: () => Baseline | undefined, needs: string): Baseline | undefined {
  if (timedBaselines.has(name)) return timedBaselines.get(name);
  const baseline = time();
  timedBaselines.set(name, baseline);
  console.log(describeBaseline(name, baseline, needs));
  return baseline;
}

const NEEDS_QUANTLIB = "g++ and QuantLib's headers (Debian: libquantlib0-dev, libboost-dev)";
const numpy = (work: string): Baseline | undefined =>
  timed(`Tuned numpy, ${work}`, () => timeNumpy(work), "python3 with numpy");
const quantLib = (work: string): Baseline | undefined =>
  timed(`QuantLib, ${work}`, () => timeQuantLib(work), NEEDS_QUANTLIB);

/** The ratio is against the engine as it comes. Its time with one solve for all strikes is printed too. */
async function quantLibHestonAmerican(): Promise<Baseline | undefined> {
  const pricer = await createPricer({ backend: "cpu" });
  const { price } = await pricer.priceGrid(HESTON_AMERICANS, { tolerance: 2e-5 });
  timed(
    "QuantLib, heston-american, one solve for all strikes",
    () => timeQuantLibHestonAmerican("shared", price),
    NEEDS_QUANTLIB,
  );
  return timed("QuantLib, heston-american", () => timeQuantLibHestonAmerican("each", price), NEEDS_QUANTLIB);
}

const ofHestonAmericans = runnable.includes("heston-american") ? await quantLibHestonAmerican() : undefined;

function baselinesOf(workload: string): (Baseline | undefined)[] {
  if (workload === "heston-american") return [undefined, ofHestonAmericans];
  if (["dividends", "dividend-american", "local", "heston-barrier", "basket", "ladder"].includes(workload))
    return [undefined, undefined];
  if (workload === "calibration")
    return [undefined, timed("QuantLib's fit", () => DAX && timeQuantLibFit(DAX), NEEDS_QUANTLIB)];
  if (workload === "bermudan" || workload === "barrier") return [numpy(workload), undefined];
  if (workload === "american") return [undefined, quantLib(workload)];
  // numpy's speed comes from sharing, and a book has nothing to share.
  return [workload === "book" ? undefined : numpy("european"), quantLib("european")];
}

/** Under `gpu`, Americans need double-float, in which one call would take a software driver minutes. */
const backendsOf = (workload: string): string[] =>
  workload.endsWith("american") ? ["cpu", "auto"] : ["gpu", "cpu", "auto"];

const runs = runnable.flatMap((workload) => {
  const baselines = baselinesOf(workload);
  return backendsOf(workload).map((backend) => ({
    workload,
    backend,
    baselines,
    measured: measure(workload, backend),
  }));
});
const adapter = runs.find(({ measured }) => measured?.adapter)?.measured?.adapter;
console.log(`Adapter: ${adapter ? adapterLabel(adapter) : "none"}\n`);

const rows = runs.flatMap(({ workload, backend, baselines, measured }) =>
  measured ? [[workload, backend, ...figuresOf(measured, baselines)]] : [],
);
process.stdout.write([...tableLines(COLUMNS, () => rows)].join(""));
for (const { workload, backend, measured } of runs) {
  if (!measured?.separately) continue;
  const { calls, milliseconds, disagreement } = measured.separately;
  const speed = `${(milliseconds / measured.milliseconds).toFixed(1)} times as fast as ${calls} calls of price`;
  const gap = `${disagreement?.toFixed(2) ?? "NaN"} of their two estimates`;
  console.log(
    `${workload} on ${backend}: ${speed}, which took ${milliseconds.toFixed(0)} ms. Prices differ by at most ${gap}.`,
  );
}
// JSON gives NaN as null, so the error must be positively there.
const isWithin = (error: unknown, most: number): boolean => typeof error === "number" && error <= most;
const isRight = ({ complete, error, outputError = 0, separately }: Measurement, tolerance: number): boolean =>
  complete &&
  isWithin(error, tolerance) &&
  isWithin(outputError, 1) &&
  (!separately || isWithin(separately.disagreement, 1));
process.exitCode = runs.every(({ workload, measured }) => measured && isRight(measured, toleranceOf(workload))) ? 0 : 1;
