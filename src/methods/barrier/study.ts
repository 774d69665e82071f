import { maturityOf } from "../../contracts/dated.js";
import { groupBy } from "../../math/statistics.js";
import { beginsWith, courseOf } from "./course.js";
import type { Leg } from "./leg.js";

/** Legs that one sweep serves, for each of their paths. The first is the longest. */
export type Study = [Leg, ...Leg[]];

/** Bounds a study's memory, and what its every grid reads. */
const MOST_READINGS = 2 ** 18;

export const datesOf = ({ paths }: Leg): number => paths[0].terms.times.length;
export const readingsOf = (leg: Leg): number => leg.logStrikes?.length ?? datesOf(leg);

function keyOf({ paths, order }: Leg): string {
  const [{ model, terms, lower, upper, spot }] = paths;
  return `${order} ${terms.isCall} ${lower} ${upper} ${terms.drops && spot} ${terms.times[0].toPrecision(8)} ${Object.values(model.values)}`;
}

function serves([longest]: Study, { paths }: Leg): boolean {
  return paths.every(({ terms }, index) => beginsWith(courseOf(longest.paths[index].terms), courseOf(terms)));
}

/** Gathers legs of one model type that share a model, levels in units of the spot, and dates as far as each goes. */
export function studiesOf(legs: readonly Leg[]): Study[] {
  const longestFirst = legs.toSorted((a, b) => maturityOf(b.paths[0].terms) - maturityOf(a.paths[0].terms));
  return [...groupBy(longestFirst, keyOf).values()].flatMap((alike) => {
    const filling: { study: Study; readings: number }[] = [];
    for (const leg of alike) {
      const found = filling.find(({ study, readings }) => readings < MOST_READINGS && serves(study, leg));
      if (found) {
        found.study.push(leg);
        found.readings += readingsOf(leg);
      } else filling.push({ study: [leg], readings: readingsOf(leg) });
    }
    return filling.map(({ study }) => study);
  });
}
