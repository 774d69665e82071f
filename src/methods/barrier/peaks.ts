import type { Spectrum } from "../induction/spectrum.js";
import { courseOf } from "./course.js";
import type { Path } from "./leg.js";

/** The part of a law that is still too narrow for a mesh. */
export interface Peak {
  time: number;
  mass: number;
  place: number;
  /** How far the drops so far have smeared it. Each stretches its cells, and spreads them over others. */
  blur: number;
}

export function distanceOf({ place, blur }: Peak, level: number): number {
  return Math.max(Math.abs(level - place) - blur, 0);
}

/** Gives the peak at each time of a path's course. Those must be asked for in rising order. */
export function peaksAlong(
  { terms, spot }: Path,
  spectrum: Spectrum,
  frequency: number,
  cell: number,
): (date: number) => Peak {
  const { times, carries, events = [] } = courseOf(terms);
  const driftedTo = (date: number): number => times[date] * spectrum.driftAt(frequency) + carries[date];
  let [next, dropped, blur] = [0, 0, 0];
  return (date) => {
    for (; next <= date && next < events.length; next++) {
      if (events[next].drop === 0) continue;
      const left = 1 - (events[next].drop / spot) * Math.exp(driftedTo(next) + dropped);
      [dropped, blur] = left > 0 ? [dropped - Math.log(left), (blur + cell) / left] : [Infinity, 0];
    }
    return {
      time: times[date],
      mass: spectrum.survival(frequency, times[date]),
      place: driftedTo(date) + dropped,
      blur,
    };
  };
}
