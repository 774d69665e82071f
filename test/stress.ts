// Holds the GPU's error estimates against the CPU on far more random trades than the suite has time for.
// Usage: npm run stress -- [GRIDS [SEED]]

import { createPricer, resultAt } from "strikewave";
import { MODELS, randomGrids } from "./support/random.js";
import { scaleOf } from "./support/trades.js";

const [grids = 400, seed = 1] = process.argv.slice(2).map(Number);
// At the second tolerance an f32 estimate is nearly all rounding.
const TOLERANCES = [1e-6, 1e-12];
/** A larger estimate is mostly a rigorous bound, which an error may come as close to as it likes. */
const LARGEST_MODELLED = 1e-4;

const [gpu, cpu] = [await createPricer({ backend: "gpu" }), await createPricer({ backend: "cpu" })];
console.log(`${gpu.adapter.name}; ${grids} grids of 512 prices for each model, seed ${seed}`);

for (const type of Object.keys(MODELS)) {
  let [worst, uncovered] = [0, 0];
  for (const request of randomGrids(type, { seed, grids, strikes: 128 })) {
    const tight = await cpu.priceGrid(request, { tolerance: 1e-9 });
    for (const tolerance of TOLERANCES) {
      const grid = await gpu.priceGrid(request, { tolerance });
      for (const model of request.models.keys()) {
        for (const [k, strike] of request.strikes.entries()) {
          const [result, reference] = [resultAt(grid, model, 0, k), resultAt(tight, model, 0, k)];
          const share = (Math.abs(result.price - reference.price) - reference.errorEstimate) / result.errorEstimate;
          const scale = scaleOf({ market: request.market, contract: { ...request.contract, strike } });
          if (!(share <= 1)) uncovered++;
          if (result.errorEstimate < LARGEST_MODELLED * scale && share > worst) worst = share;
        }
      }
    }
  }
  console.log(`${type.padEnd(14)} worst error / estimate ${worst.toFixed(2)}, ${uncovered} not covered`);
  if (uncovered > 0) process.exitCode = 1;
}
await Promise.all([gpu.dispose(), cpu.dispose()]);
