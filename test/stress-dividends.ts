// Holds the estimates and outputs of trades with cash dividends against the CPU's at a far tighter tolerance.
// Usage: npm run stress-dividends -- [TRADES [SEED [BACKEND [CONTRACT [OUTPUTS]]]]]

import { randomWithDividends } from "./support/random-dividends.js";
import { LEVY_TYPES } from "./support/random-exercise.js";
import { stress } from "./support/stress-run.js";

const [count = 20, seed = 1, backend = "cpu", type = "european", names] = process.argv.slice(2);

await stress({
  label: `${type}, seed ${seed}`,
  backend,
  books: LEVY_TYPES.flatMap((modelType, index) =>
    randomWithDividends(modelType, type, { seed: 10 * seed + index, count: Number(count) }),
  ).map((item) => [item]),
  reference: { tolerance: type === "american" ? 1e-6 : 1e-8 },
  // A European's two methods share no kernel but the FFT.
  methods: type === "european" ? ["polynomial", "cos"] : ["auto"],
  tolerances: [1e-3, 1e-5],
  outputs: names?.split(",") ?? [],
});
