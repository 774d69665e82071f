// Times the workloads beside the baselines. `npm run bench -- european` runs one. docs/performance.md has the method.

import { spawnSync } from "node:child_process";
import { availableParallelism, cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { REAL_CHAINS } from "../scripts/project.mjs";
import { threads } from "../src/backends/cpu/threads/threads-node.js";
import { adapterLabel } from "../src/backends/gpu/adapter.js";
import { DAX } from "./dax.js";
import { timeCommand, timeNode, timeWarmTrade } from "./latency.js";
import type { Measurement } from "./measure.js";
import { rivalsOf } from "./rivals.js";
import { printGrowth, printSpeeds, printTable, printTargets, type Row } from "./tables.js";
import { toleranceOf, WORKLOADS } from "./workloads.js";

const BACKENDS = ["gpu", "cpu", "auto"] as const;
/** Those that have targets. They run where none is named, and also at ten times the size. */
const MAIN = ["european", "greeks", "book", "bermudan", "barrier", "american", "calibration"];
const LATENCY = "latency";
const NAMES = [...Object.keys(WORKLOADS), LATENCY];

/** Runs a script in a process of its own, for its peak memory and its cold start, and reads what it prints. */
function outputOf<T>(script: string, ...args: string[]): T | undefined {
  const path = fileURLToPath(new URL(script, import.meta.url));
  const child = spawnSync(process.execPath, ["--import", "tsx", path, ...args], { encoding: "utf8" });
  if (child.status === 0) return JSON.parse(child.stdout);
  console.error(`${args.join(" ")} failed:\n${child.stderr}`);
  process.exitCode = 1;
  return undefined;
}

// JSON gives NaN as null, so the error must be positively there.
const isWithin = (error: unknown, most: number): boolean => typeof error === "number" && error <= most;

/** A wrong or flagged price fails the run. A missed target does not, since times turn on the machine. */
function measure(workload: string, backend: string, scale: number): Measurement | undefined {
  const measured = outputOf<Measurement>("measure.ts", workload, backend, String(scale));
  if (!measured) return undefined;
  const { complete, error, outputError = 0, separately } = measured;
  const agrees = !separately || isWithin(separately.disagreement, 1);
  if (!(complete && agrees && isWithin(error, toleranceOf(workload)) && isWithin(outputError, 1))) process.exitCode = 1;
  return measured;
}

async function rowsOf(workload: string): Promise<Row[]> {
  const rivals = await rivalsOf(workload);
  // Under `gpu`, Americans need double-float, in which one call would take a software driver minutes.
  const backends = BACKENDS.filter((backend) => backend !== "gpu" || !workload.endsWith("american"));
  const rows = backends.flatMap((backend): Row[] => {
    const measured = measure(workload, backend, 1);
    return measured ? [{ workload, backend, rivals, measured }] : [];
  });
  for (const row of rows) {
    const grows = workload === "european" || (MAIN.includes(workload) && row.backend === "auto");
    if (grows) row.larger = measure(workload, row.backend, 10);
  }
  return rows;
}

function kernelsOf({ workload }: Row): string[][] {
  const times = Object.entries(outputOf<Record<string, number>>("kernels.ts", workload) ?? {});
  return times.sort((a, b) => b[1] - a[1]).map(([kernel, milliseconds]) => [workload, kernel, milliseconds.toFixed(1)]);
}

async function printLatency(): Promise<void> {
  const rows = [["Node with no program", "", "-", timeNode(["--eval", ""]).toFixed(0)]];
  for (const backend of BACKENDS) {
    rows.push(["A Heston put", backend, (await timeWarmTrade(backend)).toFixed(3), timeCommand(backend).toFixed(0)]);
  }
  printTable("One trade", ["what", "back end", "warm ms", "ms for the command"], rows);
}

const chosen = process.argv.length > 2 ? process.argv.slice(2) : [...MAIN, LATENCY];
if (!chosen.every((name) => NAMES.includes(name))) {
  console.error(`A workload must be one of ${NAMES.join(", ")}; got ${chosen.join(", ")}.`);
  process.exit(2);
}

console.log(
  `${cpus()[0]?.model}, ${availableParallelism()} cores, ${threads.count()} threads for the CPU back end, Node ${process.version}`,
);
const rows: Row[] = [];
for (const workload of chosen.filter((name) => name !== LATENCY)) {
  if (workload !== "calibration" || DAX) rows.push(...(await rowsOf(workload)));
  else console.log(`calibration: not run; it needs matrix-dax.csv in ${REAL_CHAINS}`);
}
const adapter = rows.find(({ measured }) => measured.adapter)?.measured.adapter;
if (adapter) console.log(`Adapter: ${adapterLabel(adapter)}`);
printSpeeds(rows);
printGrowth(rows);
const onGpu = rows.filter(({ backend }) => backend === "gpu");
printTable("GPU kernels, by timestamp queries", ["workload", "kernel", "ms"], onGpu.flatMap(kernelsOf));
if (chosen.includes(LATENCY)) await printLatency();
printTargets(rows);
