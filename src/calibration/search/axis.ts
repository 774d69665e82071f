import type { Interval, Parameter, Search } from "../../models/definition.js";
import { numberIn, parse } from "../../validation/fields.js";
import type { Bounds } from "../options.js";

/**
 * One free parameter. Its coordinate is asinh(value / unit): a logarithm for large values, which straightens the
 * valleys of products such as kappa × theta, and linear near 0, so that 0 can be reached.
 */
export interface Axis extends Search {
  name: string;
  unit: number;
}

/** What the user said of a parameter. */
interface Wishes {
  bounds: Bounds[string] | undefined;
  start: number | undefined;
}

/** Where a model says nothing of a parameter's size. */
const [SMALL, LARGE, HUGE] = [0.01, 30, 1e6];
/** How far a bound stays inside an open end of the range, as a share of 1 or of a narrower interval. */
const NUDGE = 1e-6;

export const clamp = (value: number, [least, most]: Interval): number => Math.min(Math.max(value, least), most);

function rangeOf({ above, atLeast, below, atMost }: Parameter): Interval {
  return [atLeast ?? above ?? -Infinity, atMost ?? below ?? Infinity];
}

function wholeRange(parameter: Parameter): Search {
  const [least, most] = rangeOf(parameter);
  if (least === -Infinity && most === Infinity) return { bounds: [-HUGE, HUGE], usual: [-3, 3] };
  if (least === -Infinity) return { bounds: [most - HUGE, most], usual: [most - LARGE, most - SMALL] };
  if (most === Infinity) return { bounds: [least, least + HUGE], usual: [least + SMALL, least + LARGE] };
  const margin = SMALL * (most - least);
  return { bounds: [least, most], usual: [least + margin, most - margin] };
}

function within(parameter: Parameter, interval: Interval): Interval {
  const [least, most] = interval.map((end) => clamp(end, rangeOf(parameter)));
  const nudge = NUDGE * Math.min(most - least, 1);
  return [least === parameter.above ? least + nudge : least, most === parameter.below ? most - nudge : most];
}

/** A default bound gives way to the user's start, and to their other bound. */
function boundsOf(parameter: Parameter, defaults: Interval, { bounds = [null, null], start }: Wishes): Interval {
  let [least, most] = within(parameter, defaults);
  const width = most - least;
  if (start !== undefined) [least, most] = [Math.min(least, start), Math.max(most, start)];
  const [low, high] = bounds;
  if (low !== null && low >= most) most = low + Math.max(width, Math.abs(low));
  if (high !== null && high <= least) least = high - Math.max(width, Math.abs(high));
  return within(parameter, [low ?? least, high ?? most]);
}

export function axisOf(name: string, parameter: Parameter, search: Search | undefined, wishes: Wishes): Axis {
  wishes.bounds?.forEach((end, side) => {
    if (end !== null && end !== rangeOf(parameter)[side])
      parse(numberIn(parameter), end, `options.bounds.${name}[${side}]`);
  });
  const defaults = search ?? wholeRange(parameter);
  const bounds = boundsOf(parameter, defaults.bounds, wishes);
  const overlap: Interval = [clamp(defaults.usual[0], bounds), clamp(defaults.usual[1], bounds)];
  const usual = overlap[0] < overlap[1] ? overlap : bounds;
  const [low, high] = usual;
  const unit = low * high > 0 ? Math.min(Math.abs(low), Math.abs(high)) : Math.max(-low, high) / 2 || 1;
  return { name, unit, bounds, usual };
}
