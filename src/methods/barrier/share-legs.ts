// A dividend can leave the spot at 0, which no mesh in the log-price holds. Under the share measure such a path weighs
// nothing, so every leg is read from that density. docs/dividends.md, "One sweep for every strike", has the identities.

import { type DatedTerms, firstDatesOf, maturityOf, putMarketOf } from "../../contracts/dated.js";
import { accrued } from "../../market/curve.js";
import type { Claim, Estimate, Leg, Path } from "./leg.js";

/** A grid's models share their terms, and so these and their courses. */
const duals = new WeakMap<DatedTerms, DatedTerms>();

function dualOf({ terms, lower, upper, ...rest }: Path): Path {
  const dual = duals.get(terms) ?? { ...terms, ...putMarketOf(true, terms) };
  duals.set(terms, dual);
  return { ...rest, terms: dual, lower: -upper, upper: -lower };
}

/** Forward over spot, with no dividends. */
function growthOf({ rate, dividendYield }: DatedTerms, time: number): number {
  return Math.exp(accrued(rate, time) - accrued(dividendYield, time));
}

/** With no lower barrier a spot of 0 survives, so the chances come from what is stopped, and not from what is left. */
function survivalLeg(leg: Leg): Leg {
  const isDirect = leg.paths[0].lower > -Infinity;
  const growths = leg.paths.map(({ terms }) => terms.times.map((time) => growthOf(terms, time)));
  const survivalOf = (readings: Float64Array, path: number): Float64Array => {
    let left = Number(leg.order === 0);
    return readings.map((reading, date) => {
      left -= growths[path][date] * reading;
      return isDirect ? growths[path][date] * reading : left;
    });
  };
  const gain = growths[0].reduce((a, b) => Math.max(a, b));
  return {
    ...leg,
    paths: leg.paths.map(dualOf),
    reading: isDirect ? "cashAlive" : "cashStopped",
    tolerance: leg.tolerance / gain,
    leastTolerance: leg.leastTolerance && leg.leastTolerance / gain,
    valuesOf: (readings, path) => leg.valuesOf(survivalOf(readings, path), path),
    gainOf: (index, readings, value) => gain * leg.gainOf(index, survivalOf(readings, 0), value),
  };
}

/** The chance of ending above a strike is read, and the other is the rest. */
function digitalLeg(leg: Leg, logStrikes: Float64Array): Leg {
  const growths = leg.paths.map(({ terms }) => growthOf(terms, maturityOf(terms)));
  const [whole, sign] = leg.reading === "above" ? [0, 1] : [Number(leg.order === 0), -1];
  return {
    ...leg,
    paths: leg.paths.map(dualOf),
    reading: "cashBelow",
    logStrikes: logStrikes.map((x) => -x),
    tolerance: leg.tolerance / growths[0],
    valuesOf: (readings, path) =>
      leg.valuesOf(
        readings.map((reading) => whole + sign * growths[path] * reading),
        path,
      ),
    gainOf: (index, readings, value) => growths[0] * leg.gainOf(index, readings, value),
  };
}

/** Put = strike × survival − asset + call, on the paths that no date stops. A call of strike 0 is the asset. */
function putLegs(leg: Leg, logStrikes: Float64Array): Leg[] {
  const [{ lower, upper, terms }] = leg.paths;
  const watched = terms.times.length - Number(leg.endsUnwatched);
  const maySurvive = (lower > -Infinity || upper < Infinity) && watched > 0;
  const [count, sure] = maySurvive ? [2, 0] : [1, Number(leg.order === 0)];
  const growths = leg.paths.map((path) => growthOf(path.terms, maturityOf(path.terms)));
  const shared = {
    ...leg,
    targetOf: (index: number, value: number) => leg.targetOf(index, maySurvive ? 0 : value) / count,
  };
  const options: Leg = {
    ...shared,
    paths: leg.paths.map(dualOf),
    logStrikes: Float64Array.from([...logStrikes.map((x) => -x), Infinity]),
    tolerance: leg.tolerance / (2 * count * growths[0]),
    valuesOf(calls, path) {
      const asset = calls[logStrikes.length];
      return leg.valuesOf(
        logStrikes.map((x, index) => sure + growths[path] * Math.exp(-x) * (calls[index] - asset)),
        path,
      );
    },
    gainOf: (index, calls, value) => 2 * growths[0] * Math.exp(-logStrikes[index]) * leg.gainOf(index, calls, value),
  };
  if (!maySurvive) return [options];
  const survival: Leg = {
    ...shared,
    paths: leg.paths.map((path) => ({
      ...path,
      terms: leg.endsUnwatched ? firstDatesOf(path.terms, watched) : path.terms,
    })),
    logStrikes: undefined,
    endsUnwatched: false,
    tolerance: leg.tolerance / count,
    valuesOf: (chances, path) =>
      leg.valuesOf(
        logStrikes.map(() => chances[watched - 1]),
        path,
      ),
  };
  return [options, ...partsOf(survival)];
}

/** Legs whose values add up to this one's. */
function partsOf(leg: Leg): Leg[] {
  const { terms } = leg.paths[0];
  if (!terms.drops || terms.isCall) return [leg];
  if (!leg.logStrikes) return [survivalLeg(leg)];
  return leg.reading ? [digitalLeg(leg, leg.logStrikes)] : putLegs(leg, leg.logStrikes);
}

function sumOf(a: Estimate, b: Estimate): Estimate {
  return {
    values: a.values.map((value, index) => value + b.values[index]),
    errors: a.errors.map((error, index) => error + b.errors[index]),
  };
}

/** The same claim, in which every path with a dividend is a call's. */
export function underShareMeasure(claim: Claim): Claim {
  if (!claim.legs.some(({ paths }) => paths[0].terms.drops)) return claim;
  const parts = claim.legs.map(partsOf);
  return {
    legs: parts.flat(),
    deliver(estimates, outcome) {
      const sums = parts.map((legs) => legs.map((leg) => estimates.get(leg) as Estimate).reduce(sumOf));
      claim.deliver(new Map(claim.legs.map((leg, index) => [leg, sums[index]])), outcome);
    },
  };
}
