// Holds the estimates and outputs of Markov chains against other methods where a twin trade allows, and otherwise a far finer chain.
// Usage: npm run stress-chains -- [TRADES [SEED [BACKEND [FAMILIES [OUTPUTS [TOLERANCES]]]]]]

import { CHAIN_FAMILIES } from "./support/random-chains.js";
import { stress } from "./support/stress-run.js";

const [
  count = 1,
  seed = 1,
  backend = "cpu",
  families = Object.keys(CHAIN_FAMILIES).join(),
  names,
  tolerances = "1e-3,1e-4",
] = process.argv.slice(2);

for (const family of families.split(",")) {
  const twins = new Map(CHAIN_FAMILIES[family]({ seed: 100 * seed, count: Number(count) }));
  await stress({
    label: `${family}, seed ${seed}`,
    backend,
    books: [...twins.keys()].map((item) => [item]),
    twinOf: (item) => twins.get(item),
    reference: { tolerance: family === "variance" ? 1e-5 : 1e-6 },
    methods: ["markov-chain"],
    tolerances: tolerances.split(",").map(Number),
    outputs: names ? names.split(",") : [],
  });
}
