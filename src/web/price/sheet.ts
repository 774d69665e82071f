// What is read from a priced grid: its cells, how they were found, and the same as CSV and as code.

import { adapterLabel } from "../../backends/gpu/adapter.js";
import { groupBy } from "../../math/statistics.js";
import { resultAt } from "../../scheduler/grid.js";
import type { PricedResult } from "../../scheduler/result.js";
import { evenly } from "../../verify/workloads.js";
import { BACKEND_NAMES, count } from "../format.js";
import type { Sheet } from "../worker/prices.js";

export interface Cell {
  maturity: number;
  /** Touches and CDS have none. */
  strike?: number;
  result: PricedResult;
}

export interface Surface extends Sheet {
  cells: Cell[];
}

export function surfaceOf(sheet: Sheet): Surface {
  const { plan, grid } = sheet;
  const strikes = plan.strikes ? evenly(...plan.strikes) : [undefined];
  const cells = evenly(...plan.maturities).flatMap((maturity, row) =>
    strikes.map((strike, column) => ({ maturity, strike, result: resultAt(grid, 0, row, column) as PricedResult })),
  );
  return { ...sheet, cells };
}

/** What really ran, the most used first. */
export function deviceOf({ cells, adapter }: Surface): { name: string; detail: string } {
  const used = [...groupBy(cells, ({ result }) => result.backend)].sort(([, a], [, b]) => b.length - a.length);
  const names = used.map(
    ([backend, { length }]) => BACKEND_NAMES[backend] + (used.length > 1 ? ` (${count(length)})` : ""),
  );
  const isOnGpu = used.some(([backend]) => backend !== "cpu");
  return { name: names.join(", "), detail: adapter && isOnGpu ? adapterLabel(adapter) : "WebAssembly, in 64 bits" };
}

export function methodsOf({ cells }: Surface): string {
  return [...new Set(cells.map(({ result }) => `${result.method} in ${result.precision}`))].join(", ");
}

/** It holds only numbers and the library's own names, so nothing needs quoting. */
export function csvOf({ cells, plan }: Surface): string {
  const axes = plan.strikes ? (["maturity", "strike"] as const) : (["maturity"] as const);
  const spread = plan.contract.type === "cds" ? (["parSpread"] as const) : [];
  const columns = [
    "price",
    ...spread,
    ...plan.outputs,
    "errorEstimate",
    "converged",
    "method",
    "backend",
    "precision",
  ] as const;
  const rows = cells.map((cell) => [...axes.map((name) => cell[name]), ...columns.map((name) => cell.result[name])]);
  return [[...axes, ...columns], ...rows].map((row) => `${row.join(",")}\n`).join("");
}

function literal(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(literal).join(", ")}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const entries = Object.entries(value).filter(([, each]) => each !== undefined);
  return entries.length === 0 ? "{}" : `{ ${entries.map(([key, each]) => `${key}: ${literal(each)}`).join(", ")} }`;
}

export function codeOf({ plan, backend, question: { tolerance, quantity } }: Sheet): string {
  const { models, market, contract, maturities, strikes, outputs } = plan;
  return `import { createPricer } from "strikewave";

const evenly = (low, high, count) => Array.from({ length: count }, (_, i) => low + ((high - low) * i) / (count - 1));

const pricer = await createPricer(${literal({ backend })});${backend === "webgl" ? " // in a browser, with gpu.js installed" : ""}
const grid = await pricer.priceGrid(
  {
    models: ${literal(models)},
    market: ${literal(market)},
    contract: ${literal(contract)},
    maturities: evenly(${maturities.join(", ")}),${strikes ? `\n    strikes: evenly(${strikes.join(", ")}),` : ""}
  },
  ${literal({ tolerance, outputs })},
);
console.log(grid.${quantity}, grid.converged);
await pricer.dispose();
`;
}
