import type { Backend } from "../../backends/backend.js";
import { leverageOf } from "../induction/goal.js";
import { findSpectra, Spectrum } from "../induction/spectrum.js";
import { findTails, reachOf, type Tails, widerOf } from "../induction/tails.js";
import { planDropWindow } from "./drop-window.js";
import { datesOf, type Study } from "./study.js";
import { planWindow, type Window } from "./window.js";

/** The window gets this share of the tolerance. Its bounds count one excursion, so they are taken this many times. */
const WINDOW_SHARE = 0.1;
const EXCURSIONS = 6;
/** The logarithm of the most that damping may multiply rounding by, and the share of the tolerance that may then take. */
const [MOST_AMPLIFICATION, ROUNDING_SHARE] = [5, 0.2];

/** A study's window, and what its exponent says of the errors on it. */
export interface Plan {
  study: Study;
  tails: Tails;
  window: Window;
  spectrum: Spectrum;
  /** What the window, and the weights' last terms, may cost a reading. Each source is under exp(−depth). */
  windowError: number;
  depth: number;
  /** The power of the best bound on a tail: about how fast values change with the spot. */
  steepness: number;
}

export interface Planning {
  planner: Backend;
  roundoff: number;
  isMirrored: boolean;
  /** Of each leg's tolerance. */
  share: number;
}

/** What rounding costs an undamped reading, in roundoffs. docs/barriers.md says how it was measured. */
export function roundoffsOver(dates: number): number {
  return 24 + 4 * dates;
}

function planOf(study: Study, tails: Tails, { roundoff, isMirrored, share }: Planning): Plan | undefined {
  const [longest] = study;
  const [path] = longest.paths;
  const tolerance = share * study.reduce((least, leg) => Math.min(least, leg.tolerance), Infinity);
  const leverage = study.reduce((most, leg) => Math.max(most, leverageOf(leg)), 0);
  const windowError =
    WINDOW_SHARE * study.reduce((least, leg) => Math.min(least, share * (leg.leastTolerance ?? Infinity)), tolerance);
  const plain = Math.max(Math.log((EXCURSIONS * leverage) / windowError), 1);
  const powers = [tails.down, tails.up].map((tail) => reachOf(tail, plain).power);
  // What comes from the ends is about as steep as the bound that holds it.
  const steepened = longest.order * Math.log(1 + powers[0] + powers[1]);
  const room = Math.log((ROUNDING_SHARE * tolerance) / (leverage * roundoff * roundoffsOver(datesOf(longest))));
  const window = path.terms.drops
    ? planDropWindow(tails, study, plain + steepened)
    : planWindow(tails, {
        levels: [path.lower, path.upper],
        strike: study.reduce((most, { logStrikes = [Infinity] }) => Math.max(most, ...logStrikes), -Infinity),
        endsUnwatched: study.some(({ endsUnwatched }) => endsUnwatched),
        isMirrored,
        depth: plain + steepened,
        mostAmplification: Math.min(room - 2 * steepened, MOST_AMPLIFICATION),
      });
  if (!window) return undefined;
  const spectrum = new Spectrum(path, 1 / window.period);
  return { study, tails, window, spectrum, windowError, depth: plain + steepened, steepness: Math.max(...powers) };
}

/** Plans each study of one model type, but for any whose tails have no bound. */
export async function planStudies(studies: readonly Study[], planning: Planning): Promise<Plan[]> {
  // A bump may bring a tail that the model lacks, as that of a jump rate from 0 does.
  const found = await findTails(
    studies.flatMap(([{ paths }]) => paths),
    planning.planner,
  );
  const plans = studies.flatMap(
    (study) => planOf(study, found.splice(0, study[0].paths.length).reduce(widerOf), planning) ?? [],
  );
  await findSpectra(
    plans.map(({ spectrum }) => spectrum),
    planning.planner,
  );
  return plans;
}
