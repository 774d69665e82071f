// The first grid of a study, from Lévy models that stand in for its local one.

import type { Backend } from "../../backends/backend.js";
import { maturityOf } from "../../contracts/dated.js";
import { cumulantsOf } from "../induction/cumulants.js";
import type { Put } from "../induction/goal.js";
import { addProbe, findTails, reachOf, type Tails } from "../induction/tails.js";
import { momentAt, Probes } from "../probes.js";
import type { Expansion, Grid } from "./expansion.js";
import { levyModelOf } from "./frozen.js";
import type { Study } from "./study.js";

export interface Plan {
  study: Study;
  /** One for each of its puts. */
  expansions: Expansion[];
  grid: Grid;
}

/** The share of the tolerance for the series. The rest is for the expansion itself. */
export const SERIES_SHARE: number = 1 / 8;
/** The clamp lets S^power grow about this many times. */
const HIGHEST_MULTIPLE = Math.E;
/** How far a window reaches to either side. The least keeps an atom clear of its ends. */
const [LEAST_REACH, MOST_REACH] = [1e-3, 40];
const FIRST_TERMS: readonly number[] = Array.from({ length: 10 }, (_, doublings) => 32 * 2 ** doublings);

const frozenPut = ({ puts, models }: Study, multiple: number): Put => ({
  model: levyModelOf(models[0], multiple),
  terms: puts[0].terms,
});

/** Only the jumps' own model knows which moments are finite. */
async function tailsOf(studies: readonly Study[], planner: Backend): Promise<Tails[]> {
  const jumpsAlone = studies.map(({ puts, models }) => ({ model: models[0].jumps, terms: puts[0].terms }));
  const finite = await findTails(jumpsAlone, planner);
  const widest = studies.map((study) => frozenPut(study, HIGHEST_MULTIPLE));
  const all = await findTails(widest, planner);
  for (const [index, tails] of all.entries()) {
    for (const side of ["down", "up"] as const) tails[side].moments.splice(finite[index][side].moments.length);
  }
  return all;
}

/** Of the paths that do not default, to which the hazard is only a drift. */
async function cumulantsAtSpot(
  { puts: [{ terms }], models: [model] }: Study,
  tails: Tails,
  planner: Backend,
): Promise<{ mean: number; spread: number }> {
  const safe = levyModelOf({ ...model, atSpot: { ...model.atSpot, hazard: 0 } }, 1);
  const { mean, spread } = await cumulantsOf({ model: safe, terms }, tails, planner);
  return { mean: mean + (terms.isCall ? -1 : 1) * model.atSpot.hazard * maturityOf(terms), spread };
}

async function windowOf(
  study: Study,
  tails: Tails,
  L: number | undefined,
  planner: Backend,
): Promise<Omit<Grid, "terms">> {
  if (L !== undefined) {
    const { mean, spread } = await cumulantsAtSpot(study, tails, planner);
    const reach = Math.max(L * spread, LEAST_REACH);
    if (Number.isFinite(mean + reach)) return { lower: mean - reach, width: 2 * reach };
  }
  const depth = -Math.log(SERIES_SHARE * study.tolerance);
  const [down, up] = [tails.down, tails.up].map((tail) =>
    Math.min(reachOf(tail, depth).distance + LEAST_REACH, MOST_REACH),
  );
  return { lower: -down, width: down + up };
}

/** The fewest terms past which the shortest step leaves little of a payoff, whose coefficients fall as 1/u². */
async function firstTermsOf(studies: readonly Study[], widths: readonly number[], planner: Backend): Promise<number[]> {
  const probes = new Probes();
  const frequencyAt = (index: number, terms: number): number => (Math.PI * terms) / widths[index];
  for (const [index, study] of studies.entries()) {
    const put = frozenPut(study, 1);
    const shortest = put.terms.times.reduce(
      (least, time, date, all) => Math.min(least, time - (all[date - 1] ?? 0)),
      Infinity,
    );
    for (const terms of FIRST_TERMS) addProbe(probes, put, shortest, 0, frequencyAt(index, terms));
  }
  const results = await probes.run("probeMoments", planner);
  return studies.map(({ tolerance }, index) => {
    const isEnough = (terms: number, rung: number): boolean =>
      Math.exp(momentAt(results, index * FIRST_TERMS.length + rung, "bound")) <
      SERIES_SHARE * tolerance * frequencyAt(index, terms) ** 2;
    return FIRST_TERMS.find(isEnough) ?? FIRST_TERMS[FIRST_TERMS.length - 1];
  });
}

/** For each put of each study, the distance from its frequencies to the edge of the jumps' strip. */
async function clearancesOf(studies: readonly Study[], planner: Backend): Promise<number[][]> {
  const probes = new Probes();
  for (const { puts, models } of studies) {
    for (const [put, { terms }] of puts.entries()) addProbe(probes, { model: models[put].jumps, terms }, 1, 0, 0);
  }
  const results = await probes.run("probeMoments", planner);
  let probe = 0;
  return studies.map(({ puts }) => puts.map(() => momentAt(results, probe++, "margin")));
}

/** `L` fixes the window, as in the paper's section 5. */
export async function planStudies(studies: readonly Study[], L: number | undefined, planner: Backend): Promise<Plan[]> {
  const tails = await tailsOf(studies, planner);
  const windows = await Promise.all(studies.map((study, index) => windowOf(study, tails[index], L, planner)));
  const widths = windows.map(({ width }) => width);
  const terms = await firstTermsOf(studies, widths, planner);
  const clearances = await clearancesOf(studies, planner);
  return studies.map((study, index) => ({
    study,
    expansions: clearances[index].map((clearance, put) => study.expansionOf(put, clearance)),
    grid: { ...windows[index], terms: terms[index] },
  }));
}
