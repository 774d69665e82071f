import { type SpawnSyncOptions, spawnSync } from "node:child_process";
import { mkdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Chain } from "strikewave";
import { ROOT } from "../scripts/project.mjs";

export interface Baseline {
  /** For a fit, its time over its quotes. */
  secondsPerPrice: number;
  maxErrorOfSpot?: number;
  maxVolError?: number;
  squaredVolPoints?: number;
  engine?: string;
}

function run(workload: string, command: string, args: string[], options: SpawnSyncOptions = {}): Baseline | undefined {
  const { status, stdout } = spawnSync(command, args, options);
  return status === 0 ? JSON.parse(String(stdout))[workload] : undefined;
}

export function timeNumpy(workload: string): Baseline | undefined {
  // These can hold OpenBLAS to an older kernel, which would flatter us.
  const env = { ...process.env, OPENBLAS_CORETYPE: undefined, OPENBLAS_L2_SIZE: undefined };
  const script = join(ROOT, "bench/baselines/fourier.py");
  return run(workload, "python3", [script], { env }) ?? run(workload, "/usr/bin/python3", [script], { env });
}

function runQuantLib(workload: string, name: string, input = ""): Baseline | undefined {
  const sources = [`${name}.cpp`, "quantlib-common.hpp"].map((file) => join(ROOT, "bench/baselines", file));
  const program = join(ROOT, ".cache", name);
  const built = statSync(program, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (sources.some((source) => built < statSync(source).mtimeMs)) {
    mkdirSync(join(ROOT, ".cache"), { recursive: true });
    if (spawnSync("g++", ["-O2", "-std=c++17", sources[0], "-lQuantLib", "-o", program]).status !== 0) return undefined;
  }
  return run(workload, program, [workload], { input });
}

export function timeQuantLib(workload: string): Baseline | undefined {
  return runQuantLib(workload, "quantlib");
}

/** For a matrix of whole days, with no dividends. */
export function timeQuantLibFit({ spot, quotes }: Chain): Baseline | undefined {
  const cells = quotes.map(({ maturity, discount, strike, impliedVol }) =>
    [Math.round(365 * maturity), -Math.log(discount) / maturity, strike, impliedVol].join(" "),
  );
  return runQuantLib("calibration", "quantlib-calibration", [spot, ...cells].join("\n"));
}

/** `each` solves once for each strike, and `shared` once for all. It is held to these true prices. */
export function timeQuantLibHestonAmerican(solves: "each" | "shared", prices: Float64Array): Baseline | undefined {
  return runQuantLib(solves, "quantlib-heston-american", prices.join("\n"));
}
