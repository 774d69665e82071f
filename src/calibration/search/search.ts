// Finds one type's best model: scores many starts, descends from the best, and polishes the lowest minima.

import type { Values } from "../../models/model-type.js";
import { type Minimum, minimise, type StoppingRule } from "../optimiser/levenberg-marquardt.js";
import type { Vector } from "../optimiser/trust-region.js";
import type { FitSettings } from "../options.js";
import { type Candidate, firstPriced, type Objective } from "./objective.js";
import type { Space } from "./space.js";
import { neighbourhoods, spreadStarts } from "./starts.js";

export interface Stage {
  objective: Objective;
  /** Of the model's value at a quote. */
  accuracy: number;
  rule: StoppingRule;
}

export interface Stages {
  /** How many starts to score: at least, and for each parameter where there may be several minima. */
  fewestStarts: number;
  startsPerAxis: number;
  /** Exploring cannot rank minima whose costs are this close. */
  blindCost: number;
  /** Cheap, and good enough to tell minima apart. */
  exploring(): Stage;
  /** On every quote. Each later one is less accurate, and is tried only if no place could be priced. */
  polishing(): Stage[];
}

export interface SearchTask extends Pick<FitSettings, "starts" | "seed"> {
  space: Space;
  stages: Stages;
  /** The user's, for some parameters or all. */
  start: Partial<Values>;
  /** The fit of a simpler model, and the values at which this type's other parameters have no effect. */
  nested?: { fitted: Values; neutral: Values };
}

export interface Found extends Minimum<Candidate> {
  /** What the model's values were computed to. */
  accuracy: number;
  /** Why the last step that had no model was refused. */
  objection: string | undefined;
}

const STARTS_PER_DESCENT = 16;
const ANCHORED_SHARE = 0.25;
const MOST_POLISHED = 3;
/** The sample ranks minima only roughly: one with up to this many times the best one's cost may yet win. */
const SAMPLE_DOUBT = 1.5;

/** Jumps beside a diffusion make several minima, and a model that gives no usual values has a vast range. */
function defaultStarts({ space, stages, nested }: SearchTask): number {
  return nested || !space.type.definition.search
    ? stages.startsPerAxis * Math.max(space.axes.length, 4)
    : stages.fewestStarts;
}

async function evaluated(objective: Objective, places: readonly Vector[]): Promise<Candidate[]> {
  return (await objective.evaluate(places)).filter((candidate) => !!candidate);
}

/** The best starts of all may lead to one minimum, so each neighbourhood of each family sends its own best. */
async function bestStarts(objective: Objective, task: SearchTask): Promise<Candidate[]> {
  const { space, seed, start, nested, starts = defaultStarts(task) } = task;
  const isPartial = Object.keys(start).length > 0 && !space.isGivenBy(start);
  const anchor = isPartial ? start : nested?.fitted;
  const anchored = anchor ? Math.ceil(ANCHORED_SHARE * starts) : 0;
  const families = [
    spreadStarts(space, starts - anchored, seed, {}),
    spreadStarts(space, anchored, seed, anchor ?? {}),
  ];
  const places = families.flat();
  const scores = await objective.score(places);
  const costs = new Map(places.map((place, i) => [place, scores[i]?.cost ?? Number.MAX_VALUE]));
  const lists = families.flatMap((family) => neighbourhoods(family, Math.ceil(family.length / STARTS_PER_DESCENT)));
  for (const list of lists) list.sort((a, b) => (costs.get(a) as number) - (costs.get(b) as number));
  return (await firstPriced(objective, lists)).filter((leader) => !!leader);
}

/** Where to polish from: the sample's lowest minima, and a whole start of the user's. */
async function explore(task: SearchTask): Promise<Vector[]> {
  const { space, stages, start } = task;
  const stage = stages.exploring();
  const { objective } = stage;
  const warm = await evaluated(objective, space.isGivenBy(start) ? [space.placeOf(start)] : []);
  const points = [...warm, ...(await bestStarts(objective, task))];
  const minima = await minimise(points, objective, stage.rule);
  const close = minima.filter(({ point }) => point.cost <= SAMPLE_DOUBT * minima[0].point.cost + stages.blindCost);
  return [...close.slice(0, MOST_POLISHED).map(({ point }) => point), ...warm].map(({ at }) => at);
}

/** Descends on every quote. Gives nothing if no place can be priced. */
export async function polish(task: SearchTask, places: readonly Vector[]): Promise<Found | undefined> {
  const { space, stages, nested } = task;
  for (const stage of stages.polishing()) {
    const { objective, accuracy } = stage;
    const points = await evaluated(objective, places);
    const simpler = await evaluated(objective, nested ? [space.placeOf({ ...nested.fitted, ...nested.neutral })] : []);
    const contenders = [...points, ...simpler.filter(({ cost }) => points.every((point) => cost < point.cost))];
    const [best] = await minimise(contenders, objective, stage.rule);
    if (best) return { ...best, accuracy, objection: objective.objection };
  }
  return undefined;
}

export async function search(task: SearchTask): Promise<Found | undefined> {
  return polish(task, await explore(task));
}
