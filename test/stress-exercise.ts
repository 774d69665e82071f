// Holds the estimates and outputs of Bermudans and Americans against COS on the CPU at a far tighter tolerance.
// Usage: npm run stress-exercise -- [GRIDS [SEED [BACKEND [CONTRACT [OUTPUTS]]]]]

import { tradesOfGrid } from "../src/scheduler/grid-request.js";
import { LEVY_TYPES, randomExerciseGrids } from "./support/random-exercise.js";
import { stress } from "./support/stress-run.js";

const [grids = 10, seed = 1, backend = "cpu", type = "bermudan", names] = process.argv.slice(2);
const [TOLERANCES, TIGHT] = type === "american" ? [[1e-3, 1e-5], 1e-6] : [[1e-3, 1e-6], 1e-8];
const drawn = { seed: Number(seed), grids: Number(grids), strikes: 13 };

await stress({
  label: `${type}, seed ${seed}`,
  backend,
  books: LEVY_TYPES.flatMap((modelType) => randomExerciseGrids(modelType, type, drawn)).map((grid) =>
    tradesOfGrid({ ...grid, strikes: grid.strikes.slice(2, -2) }),
  ),
  reference: { method: "cos", tolerance: TIGHT },
  methods: ["cos", "hilbert", "conv"],
  tolerances: TOLERANCES,
  outputs: names?.split(",") ?? [],
});
