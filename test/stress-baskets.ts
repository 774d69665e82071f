// Holds baskets' estimates against independent methods: quasi-Monte Carlo for Europeans, and quadrature for Bermudans.
// Quadrature takes two assets, so a Bermudan on more has the others weighted out of reach.
// Usage: npm run stress-baskets -- [TRADES [SEED [BACKEND [TOLERANCES]]]]

import { createPricer } from "strikewave";
import { byQuadrature, byQuasiMonteCarlo } from "./support/basket-references.js";
import { randomBaskets, withIdleAssets } from "./support/random-baskets.js";

const [count = 10, seed = 1, backend = "cpu", tolerances = "1e-2,1e-4"] = process.argv.slice(2);
const [POINTS, HALF_NODES] = [2 ** 18, 200];
const DATES = [2, 3, 6, 12, 25, 50];

function* casesOf(assets, isBermudan) {
  const drawn = { seed: 10 * seed + assets, count: Number(count), assets, ...(isBermudan && { dates: DATES }) };
  for (const trade of randomBaskets(drawn)) {
    if (!isBermudan) yield [trade, byQuasiMonteCarlo(trade, POINTS)];
    else if (assets === 2) yield [trade, byQuadrature(trade, HALF_NODES)];
    else if (trade.contract.payoff !== "sum") {
      const { alone, among } = withIdleAssets(trade);
      yield [among, byQuadrature(alone, HALF_NODES)];
    }
  }
}

const pricer = await createPricer({ backend });
const rows = [];
for (const isBermudan of [false, true]) {
  for (const assets of [2, 3, 4]) {
    const counts = { prices: 0, flagged: 0, uncovered: 0, worst: 0, seconds: 0 };
    const own = tolerances.split(",").map((text) => ({ assets, isBermudan, tolerance: Number(text), ...counts }));
    for (const [trade, { price, uncertainty }] of casesOf(assets, isBermudan)) {
      for (const row of own) {
        const start = performance.now();
        const [result] = await pricer.price([trade], { tolerance: row.tolerance });
        const share = (Math.abs(result.price - price) - uncertainty) / result.errorEstimate;
        row.prices++;
        row.flagged += Number(!result.converged);
        row.worst = Math.max(row.worst, +share.toFixed(2));
        row.seconds = +(row.seconds + (performance.now() - start) / 1e3).toFixed(2);
        if (share <= 1) continue;
        row.uncovered++;
        process.exitCode = 1;
        console.log(`Off by ${share.toFixed(1)} estimates at ${row.tolerance}: ${JSON.stringify(trade)}`);
      }
    }
    rows.push(...own);
  }
}
console.log(`${pricer.adapter?.name ?? "CPU"}; seed ${seed}`);
console.table(rows);
await pricer.dispose();
