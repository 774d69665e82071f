// Holds the estimates and outputs of Bermudans and Americans against COS on the CPU at a far tighter tolerance.
// Usage: npm run stress-exercise -- [GRIDS [SEED [BACKEND [CONTRACT [OUTPUTS]]]]]

import { createPricer } from "strikewave";
import { tradesOfGrid } from "../src/scheduler/grid-request.js";
import { allowanceOf, outputsOf } from "./support/allowances.js";
import { LEVY_TYPES, randomExerciseGrids } from "./support/random-exercise.js";
import { scaleOf } from "./support/trades.js";

const [grids = 10, seed = 1, backend = "cpu", type = "bermudan", names] = process.argv.slice(2);
const [TOLERANCES, TIGHT] = type === "american" ? [[1e-3, 1e-5], 1e-6] : [[1e-3, 1e-6], 1e-8];
const METHODS = ["cos", "hilbert", "conv"];
const outputs = names?.split(",") ?? [];
/** A larger estimate is mostly a rigorous bound, which an error may come as close to as it likes. */
const LARGEST_MODELLED = 1e-2;

const [pricer, verifier] = [await createPricer({ backend }), await createPricer({ backend: "cpu" })];
const rows = new Map();

function tally(row, trades, results, references, tolerance) {
  for (const [i, item] of trades.entries()) {
    const [result, reference] = [results[i], references[i]];
    const share = (Math.abs(result.price - reference.price) - reference.errorEstimate) / result.errorEstimate;
    const faults = share <= 1 ? [] : [`price, by ${share.toFixed(1)} estimates`];
    row.prices++;
    if (!result.converged) row.flagged++;
    if (result.errorEstimate < LARGEST_MODELLED * scaleOf(item)) row.worst = Math.max(row.worst, +share.toFixed(2));
    const truths = outputsOf(reference);
    for (const [name, value] of Object.entries(outputsOf(result))) {
      if (value === null) row.null++;
      if (value === null || truths[name] === null) continue;
      const used = Math.abs(value - truths[name]) / allowanceOf(name, truths[name], item, tolerance + TIGHT);
      row.worstOutput = Math.max(row.worstOutput, +used.toFixed(2));
      if (!(used <= 1)) faults.push(`${name}, by ${used.toFixed(1)} allowances`);
    }
    if (faults.length === 0) continue;
    row.uncovered++;
    process.exitCode = 1;
    console.log(`${row.method} at ${tolerance} is off in ${faults.join("; ")}: ${JSON.stringify(item)}`);
  }
}

for (const modelType of LEVY_TYPES) {
  for (const grid of randomExerciseGrids(modelType, type, { seed: Number(seed), grids: Number(grids), strikes: 13 })) {
    const trades = tradesOfGrid({ ...grid, strikes: grid.strikes.slice(2, -2) });
    const references = await verifier.price(trades, { tolerance: TIGHT, method: "cos", outputs });
    if (references[0].error) continue;
    for (const method of METHODS) {
      for (const tolerance of TOLERANCES) {
        const counts = { prices: 0, flagged: 0, uncovered: 0, worst: 0, null: 0, worstOutput: 0, seconds: 0 };
        const row = rows.get(`${method} ${tolerance}`) ?? { method, tolerance, ...counts };
        rows.set(`${method} ${tolerance}`, row);
        const start = performance.now();
        // One at a time: strikes that share an induction are refined for the worst of them, which hides the others' faults.
        const results = [];
        for (const item of trades) results.push(...(await pricer.price([item], { tolerance, method, outputs })));
        tally(row, trades, results, references, tolerance);
        row.seconds = +(row.seconds + (performance.now() - start) / 1e3).toFixed(2);
      }
    }
  }
}
console.log(`${pricer.adapter?.name ?? "CPU"}; ${type}, seed ${seed}`);
console.table([...rows.values()]);
await Promise.all([pricer.dispose(), verifier.dispose()]);
