// Holds the estimates and outputs of barriers, touches and CDS against polynomials on the CPU at a far tighter tolerance.
// Usage: npm run stress-barriers -- [TRADES [SEED [BACKEND [METHODS [OUTPUTS [TOLERANCES]]]]]]

import { randomBarriers } from "./support/random-barriers.js";
import { LEVY_TYPES } from "./support/random-exercise.js";
import { stress } from "./support/stress-run.js";

const [
  count = 20,
  seed = 1,
  backend = "cpu",
  methods = "polynomial,hilbert,cos,conv",
  names,
  tolerances = "1e-3,1e-6",
] = process.argv.slice(2);

await stress({
  label: `seed ${seed}`,
  backend,
  books: LEVY_TYPES.flatMap((type, index) =>
    randomBarriers(type, { seed: 10 * seed + index, count: Number(count) }),
  ).map((item) => [item]),
  reference: { method: "polynomial", tolerance: names ? 1e-8 : 1e-9 },
  methods: methods.split(","),
  tolerances: tolerances.split(",").map(Number),
  outputs: names ? names.split(",") : [],
});
