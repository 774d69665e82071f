// Finds one type's best model: scores many starts, descends from the best, and polishes the lowest minima.

import type { Values } from "../models/model-type.js";
import { type Minimum, minimise, type StoppingRule } from "./levenberg-marquardt.js";
import type { Candidate, Objective } from "./objective.js";
import type { FitSettings } from "./options.js";
import type { Space } from "./space.js";
import { neighbourhoods, spreadStarts } from "./starts.js";
import type { Vector } from "./trust-region.js";

export interface Stage {
  objective: Objective;
  /** Of the model's value at a quote. */
  accuracy: number;
  /** The sum of the quotes' squared weights. */
  weight: number;
}

export interface Stages {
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

function ruleFor({ accuracy, weight }: Stage, leastGain: number, mostRounds: number): StoppingRule {
  return { leastGain, mostRounds, negligibleCost: weight * (accuracy / 30) ** 2 };
}

/** Jumps beside a diffusion make several minima, and a model that gives no usual values has a vast range. */
function defaultStarts({ space, nested }: SearchTask): number {
  return nested || !space.type.definition.search ? 64 * Math.max(space.axes.length, 4) : 32;
}

async function evaluated(objective: Objective, places: readonly Vector[]): Promise<Candidate[]> {
  return (await objective.evaluate(places)).filter((candidate) => !!candidate);
}

/** The first of each list, ready to descend. Where one cannot be priced accurately, the next takes its place. */
async function leadersOf(objective: Objective, lists: readonly Vector[][]): Promise<Candidate[]> {
  const left = lists.filter((list) => list.length > 0);
  if (left.length === 0) return [];
  const leaders = await objective.evaluate(left.map(([first]) => first));
  const unled = left.filter((_, i) => !leaders[i]).map((list) => list.slice(1));
  return [...leaders.filter((leader) => !!leader), ...(await leadersOf(objective, unled))];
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
  return leadersOf(objective, lists);
}

/** Where to polish from: the sample's lowest minima, and a whole start of the user's. */
async function explore(task: SearchTask): Promise<Vector[]> {
  const { space, stages, start } = task;
  const stage = stages.exploring();
  const { objective } = stage;
  const warm = await evaluated(objective, space.isGivenBy(start) ? [space.placeOf(start)] : []);
  const points = [...warm, ...(await bestStarts(objective, task))];
  const minima = await minimise(points, objective, ruleFor(stage, 1e-4, 60));
  const close = minima.filter(({ point }) => point.cost <= SAMPLE_DOUBT * minima[0].point.cost);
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
    const [best] = await minimise(contenders, objective, ruleFor(stage, 1e-7, 100));
    if (best) return { ...best, accuracy, objection: objective.objection };
  }
  return undefined;
}

export async function search(task: SearchTask): Promise<Found | undefined> {
  return polish(task, await explore(task));
}
