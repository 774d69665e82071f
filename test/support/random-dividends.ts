import fc from "fast-check";
import { between, logBetween, MODELS } from "./random.js";
import { randomBarriers } from "./random-barriers.js";
import { randomRate } from "./random-exercise.js";

/** Mostly a few percent of the spot, and now and then enough to ruin it. Some fall on a date, at maturity or next to today. */
function dividendsOf({ market: { spot }, contract: { maturity, dates } }) {
  const onDate = Array.isArray(dates) ? dates : [maturity - maturity / (typeof dates === "number" ? dates : 2)];
  const time = fc.oneof(
    { arbitrary: between(0, maturity), weight: 5 },
    fc.constantFrom(maturity, ...onDate),
    logBetween(1e-3 * maturity, maturity),
  );
  const share = fc.oneof({ arbitrary: logBetween(1e-3, 0.04), weight: 7 }, logBetween(0.04, 1.5));
  return fc.array(fc.record({ time, amount: share.map((x) => x * spot) }), { minLength: 1, maxLength: 6 });
}

function randomOptions(modelType, type, { seed, count }) {
  const trade = fc
    .tuple(logBetween(0.01, 6e4), fc.oneof(logBetween(1 / 365, 15), logBetween(0.1, 4)))
    .chain(([spot, maturity]) =>
      fc.record({
        model: MODELS[modelType],
        market: fc.record({
          spot: fc.constant(spot),
          rate: randomRate,
          dividendYield: fc.oneof(fc.constant(0), randomRate),
        }),
        contract: fc.record({
          type: fc.constant(type),
          right: fc.constantFrom("call", "put"),
          strike: between(-1.4, 1.4).map((x) => spot * Math.exp(Math.min(0.5 * maturity ** 0.3, 1) * x ** 3)),
          maturity: fc.constant(maturity),
          ...(type === "bermudan" && {
            dates: fc.oneof(
              logBetween(2, 100).map(Math.round),
              fc.array(between(0, maturity), { minLength: 1, maxLength: 8 }),
            ),
          }),
        }),
      }),
    );
  return fc.sample(fc.noBias(trade), { seed, numRuns: count });
}

/** Seeded trades of a type of contract. `barrier` stands for touches and CDS too. */
export function randomWithDividends(modelType, type, drawn) {
  const trades = type === "barrier" ? randomBarriers(modelType, drawn) : randomOptions(modelType, type, drawn);
  return trades.map((item, index) => {
    const [dividends] = fc.sample(fc.noBias(dividendsOf(item)), { seed: 1000 * drawn.seed + index, numRuns: 1 });
    return { ...item, market: { ...item.market, dividends } };
  });
}
