// Holds estimates and outputs against an unlike method in 64 bits, on far more random trades than the suite has time for.
// Usage: npm run stress -- [GRIDS [SEED [BACKEND]]]

import { createPricer } from "strikewave";
import { tradesOfGrid } from "../src/scheduler/grid-request.js";
import { ALL_OUTPUTS, allowanceOf, outputsOf } from "./support/allowances.js";
import { MODELS, randomGrids } from "./support/random.js";
import { scaleOf } from "./support/trades.js";

const [grids = 100, seed = 1, backend = "gpu"] = process.argv.slice(2);
const TOLERANCES = [1e-6, 1e-10];
const RUNS = [
  { method: "auto", against: "sinh", outputs: ALL_OUTPUTS },
  { method: "midpoint", against: "sinh" },
  { method: "cos", against: "sinh" },
  { method: "carr-madan", against: "sinh" },
  { method: "parabolic", against: "cos" },
  { method: "sinh", against: "cos" },
];
/** A larger estimate is mostly a rigorous bound, which an error may come as close to as it likes. */
const LARGEST_MODELLED = 1e-4;

const [pricer, verifier] = [await createPricer({ backend }), await createPricer({ backend: "cpu" })];
const request = { seed: Number(seed), grids: Number(grids), models: 2, strikes: 32 };
const trades = Object.keys(MODELS).flatMap((type) => randomGrids(type, request).flatMap(tradesOfGrid));
console.log(`${pricer.adapter?.name ?? "CPU"}; ${trades.length} trades, seed ${seed}`);

function tallyOf(results, references, tolerance) {
  const tally = { flagged: 0, uncovered: 0, worst: 0, outputs: 0, null: 0, worstOutput: 0 };
  for (const [i, item] of trades.entries()) {
    const [result, reference] = [results[i], references[i]];
    const share = (Math.abs(result.price - reference.price) - reference.errorEstimate) / result.errorEstimate;
    if (!result.converged) tally.flagged++;
    if (!(share <= 1)) tally.uncovered++;
    if (result.errorEstimate < LARGEST_MODELLED * scaleOf(item)) tally.worst = Math.max(tally.worst, share);
    tally.null += result.warnings?.filter(({ message }) => message.includes("could not be brought")).length ?? 0;
    const truths = outputsOf(reference);
    for (const [name, value] of Object.entries(outputsOf(result))) {
      if (value === null || truths[name] === null) continue;
      tally.outputs++;
      tally.worstOutput = Math.max(
        tally.worstOutput,
        Math.abs(value - truths[name]) / allowanceOf(name, truths[name], item, tolerance),
      );
    }
  }
  return tally;
}

const rows = [];
for (const { method, against, outputs } of RUNS) {
  const references = await verifier.price(trades, { tolerance: 1e-12, method: against, outputs });
  for (const tolerance of TOLERANCES) {
    const tally = tallyOf(await pricer.price(trades, { tolerance, method, outputs }), references, tolerance);
    rows.push({
      method,
      tolerance,
      ...tally,
      worst: +tally.worst.toFixed(2),
      worstOutput: +tally.worstOutput.toFixed(2),
    });
    if (tally.uncovered > 0 || !(tally.worstOutput <= 1)) process.exitCode = 1;
  }
}
console.table(rows);
await Promise.all([pricer.dispose(), verifier.dispose()]);
