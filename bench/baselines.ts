import { spawnSync } from "node:child_process";
import { mkdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../scripts/project.mjs";

export interface Baseline {
  secondsPerPrice: number;
  maxErrorOfSpot: number;
  engine?: string;
}

function european(command: string, args: string[], env: NodeJS.ProcessEnv = process.env): Baseline | undefined {
  const { status, stdout } = spawnSync(command, args, { encoding: "utf8", env });
  return status === 0 ? JSON.parse(stdout).european : undefined;
}

export function timeNumpy(): Baseline | undefined {
  // These can hold OpenBLAS to an older kernel, which would flatter us.
  const env = { ...process.env, OPENBLAS_CORETYPE: undefined, OPENBLAS_L2_SIZE: undefined };
  const script = join(ROOT, "bench/baselines/fourier.py");
  return european("python3", [script], env) ?? european("/usr/bin/python3", [script], env);
}

export function timeQuantLib(): Baseline | undefined {
  const [source, program] = [join(ROOT, "bench/baselines/quantlib.cpp"), join(ROOT, ".cache/quantlib")];
  if ((statSync(program, { throwIfNoEntry: false })?.mtimeMs ?? 0) < statSync(source).mtimeMs) {
    mkdirSync(join(ROOT, ".cache"), { recursive: true });
    if (spawnSync("g++", ["-O2", "-std=c++17", source, "-lQuantLib", "-o", program]).status !== 0) return undefined;
  }
  return european(program, []);
}
