// How long one trade takes: in a warm process, and by the command from a cold start.

import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createPricer, type Trade } from "strikewave";
import { ROOT } from "../scripts/project.mjs";
import { median } from "../src/math/statistics.js";
import { between, heston, listOf, MARKET, PUT } from "../src/verify/workloads.js";

const [WARM_UP_CALLS, TIMED_CALLS, STARTS] = [1000, 1000, 7];

const drawTrade = (): Trade => ({
  model: heston(),
  market: MARKET,
  contract: { ...PUT, maturity: between(0.1, 3), strike: between(60, 160) },
});

/** The median, in milliseconds. */
export async function timeWarmTrade(backend: "gpu" | "cpu" | "auto"): Promise<number> {
  const pricer = await createPricer({ backend });
  const times: number[] = [];
  for (let call = 0; call < WARM_UP_CALLS + TIMED_CALLS; call++) {
    const [trade, start] = [drawTrade(), performance.now()];
    const [result] = await pricer.price([trade]);
    times.push(performance.now() - start);
    if (result.error || !result.converged) throw new Error(`One trade got no price on ${backend}.`);
  }
  await pricer.dispose();
  return median(times.slice(WARM_UP_CALLS));
}

/** The median wall time of Node with these arguments, in milliseconds. */
export function timeNode(args: string[]): number {
  return median(
    listOf(STARTS, () => {
      const start = performance.now();
      const { status, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
      if (status !== 0) throw new Error(stderr);
      return performance.now() - start;
    }),
  );
}

export function timeCommand(backend: string): number {
  const folder = mkdtempSync(join(tmpdir(), "strikewave-"));
  try {
    const file = join(folder, "trade.json");
    writeFileSync(file, JSON.stringify([drawTrade()]));
    return timeNode([join(ROOT, "dist/cli/main.js"), "price", file, "--backend", backend]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
