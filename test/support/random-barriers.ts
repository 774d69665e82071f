import fc from "fast-check";
import { between, logBetween, MODELS } from "./random.js";
import { randomRate } from "./random-exercise.js";

const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const timing = fc.constantFrom("maturity", "hit");

const datesOf = (maturity) =>
  fc.oneof(
    logBetween(1, 400).map(Math.round),
    // Long steps, in which a path can pass a barrier far and come back.
    fc.integer({ min: 2, max: 4 }),
    logBetween(2, 100).map((count) => ({ every: maturity / count })),
    fc
      .tuple(fc.array(between(0, maturity), { minLength: 1, maxLength: 8 }), fc.boolean())
      .map(([times, watchesMaturity]) => (watchesMaturity ? [...times, maturity] : times)),
  );

/** Mostly within reach, often very near, and now and then at the spot or past it. */
const gapOf = (reach) =>
  fc.oneof({ arbitrary: logBetween(0.002, 2), weight: 8 }, between(-0.2, 0), fc.constant(0)).map((x) => reach * x);

function contractOf(spot, maturity) {
  const reach = Math.min(0.4 * maturity ** 0.4, 1);
  const levels = fc
    .tuple(fc.constantFrom("lower", "upper", "both"), gapOf(reach), gapOf(reach))
    .filter(([sides, below, above]) => sides !== "both" || below + above > reach / 100)
    .map(([sides, below, above]) => ({
      ...(sides !== "upper" && { lower: spot * Math.exp(-below) }),
      ...(sides !== "lower" && { upper: spot * Math.exp(above) }),
    }));
  const withLevels = (terms) => fc.tuple(fc.record(terms), levels).map(([own, ends]) => ({ ...own, ...ends }));
  const option = withLevels({
    type: fc.constant("barrier"),
    right: fc.constantFrom("call", "put"),
    strike: between(-1.3, 1.3).map((x) => spot * Math.exp(reach * x ** 3)),
    knock: fc.constantFrom("out", "in"),
    rebate: maybe(logBetween(0.001 * spot, 0.3 * spot)),
    rebateAt: timing,
  });
  const cds = fc.record({
    type: fc.constant("cds"),
    recovery: between(0, 0.9),
    barrier: logBetween(0.05, 3).map((x) => spot * Math.exp(-reach * x)),
    spread: maybe(logBetween(1e-4, 0.3)),
    barrierGrowth: maybe(between(-0.05, 0.1)),
  });
  const terms = fc.oneof(
    { arbitrary: option, weight: 3 },
    withLevels({ type: fc.constant("touch"), payAt: timing }),
    cds,
  );
  return fc.tuple(terms, datesOf(maturity)).map(([own, dates]) => ({ ...own, dates, maturity }));
}

/** Seeded barriers, touches and CDS, from an hour to twenty years. */
export function randomBarriers(modelType, { seed, count }) {
  const trade = fc
    .tuple(logBetween(0.01, 6e4), fc.oneof(logBetween(1 / 8760, 20), logBetween(0.1, 5)))
    .chain(([spot, maturity]) =>
      fc.record({
        model: MODELS[modelType],
        market: fc.record({ spot: fc.constant(spot), rate: randomRate, dividendYield: randomRate }),
        contract: contractOf(spot, maturity),
      }),
    );
  return fc.sample(fc.noBias(trade), { seed, numRuns: count });
}
