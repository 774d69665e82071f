import { createPricer } from "strikewave";
import { allowanceOf, outputsOf } from "./allowances.js";
import { scaleOf } from "./trades.js";

/** A larger estimate is mostly a rigorous bound, which an error may come as close to as it likes. */
const LARGEST_MODELLED = 1e-2;

function tally(row, trades, results, references, tolerance, tight) {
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
      const used = Math.abs(value - truths[name]) / allowanceOf(name, truths[name], item, tolerance + tight);
      row.worstOutput = Math.max(row.worstOutput, +used.toFixed(2));
      if (!(used <= 1)) faults.push(`${name}, by ${used.toFixed(1)} allowances`);
    }
    if (faults.length === 0) continue;
    row.uncovered++;
    process.exitCode = 1;
    console.log(`${row.method} at ${tolerance} is off in ${faults.join("; ")}: ${JSON.stringify(item)}`);
  }
}

/** Prices each book for reference, then its trades by each method at each tolerance. Prints every fault, and a table. A trade's twin is its reference. */
export async function stress({
  label,
  backend,
  books,
  reference,
  methods,
  tolerances,
  outputs,
  twinOf = (item) => item,
}) {
  const [pricer, verifier] = [await createPricer({ backend }), await createPricer({ backend: "cpu" })];
  const counts = { prices: 0, flagged: 0, uncovered: 0, worst: 0, null: 0, worstOutput: 0, seconds: 0 };
  const rows = methods.flatMap((method) => tolerances.map((tolerance) => ({ method, tolerance, ...counts })));
  for (const trades of books) {
    const references = await verifier.price(trades.map(twinOf), { ...reference, outputs });
    if (references[0].error) continue;
    for (const row of rows) {
      const [{ method, tolerance }, start] = [row, performance.now()];
      // One at a time: strikes that share a grid are refined for the worst of them, which hides the others' faults.
      const results = [];
      for (const item of trades) results.push(...(await pricer.price([item], { tolerance, method, outputs })));
      tally(row, trades, results, references, tolerance, reference.tolerance);
      row.seconds = +(row.seconds + (performance.now() - start) / 1e3).toFixed(2);
    }
  }
  console.log(`${pricer.adapter?.name ?? "CPU"}; ${label}`);
  console.table(rows);
  await Promise.all([pricer.dispose(), verifier.dispose()]);
}
