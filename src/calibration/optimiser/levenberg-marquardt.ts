// Bounded least squares from several starts. They advance in rounds, so that each round is priced as one batch.

import { dot } from "../../math/statistics.js";
import type { Interval } from "../../models/definition.js";
import { boundedStep, gramOf, type Quadratic, type Step, type Vector } from "./trust-region.js";

export interface Point {
  at: Vector;
  residuals: Float64Array;
  /** The sum of their squares. */
  cost: number;
}

export interface Problem<P extends Point> {
  bounds: readonly Interval[];
  /** Gives nothing for a place that cannot be evaluated. */
  evaluate(places: readonly Vector[]): Promise<(P | undefined)[]>;
  /** The columns of each point's Jacobian. */
  differentiate(points: readonly P[]): Promise<Float64Array[][]>;
}

export interface StoppingRule {
  /** A descent ends where it can expect to save less than this share of its cost, plus `negligibleCost`. */
  leastGain: number;
  negligibleCost: number;
  mostRounds: number;
}

export interface Minimum<P extends Point> {
  point: P;
  columns: Float64Array[];
  converged: boolean;
}

interface Descent<P extends Point> extends Minimum<P> {
  quadratic: Quadratic;
  /** What the longest step might save. */
  promise: number;
  radius: number;
  isRunning: boolean;
}

interface Attempt<P extends Point> {
  descent: Descent<P>;
  step: Step;
  reached: P | undefined;
}

/** Coordinates are about logarithms, so this is a factor of e. */
const LONGEST_STEP = 1;
const SHORTEST_STEP = 1e-9;
// Shares of the predicted saving that a step achieved.
const POOR_GAIN = 0.25;
const GOOD_GAIN = 0.75;
/** Descents this close in every coordinate would end at the same minimum. */
const SAME_PLACE = 0.15;
/** A descent is given up when it trails the best by this many times its promise. */
const HOPELESS_LAG = 30;
/** JᵀJ leaves out some curvature, so near a minimum it may promise this share of the cost in vain. */
const IDLE_PROMISE = 0.01;

function gainOf<P extends Point>({ descent, step, reached }: Attempt<P>): number {
  return reached ? (descent.point.cost - reached.cost) / step.saving : -Infinity;
}

/**
 * In a curved valley, a step falls short by the part of the residuals that the Jacobian did not foresee. A second
 * step cancels it: the geodesic acceleration of Transtrum and Sethna (2012), with the first trial as its probe.
 */
function bentPlace({ descent, step, reached }: Attempt<Point>, bounds: readonly Interval[]): Vector {
  const { point, columns, quadratic } = descent;
  const { gradient, gram } = quadratic;
  const moved = step.to.map((value, i) => value - point.at[i]);
  const unforeseen = columns.map(
    (column, i) => dot(column, (reached as Point).residuals) - gradient[i] - dot(gram[i], moved),
  );
  return boundedStep({ gradient: unforeseen, gram }, step.to, bounds, step.length / 2, step.damping).to;
}

async function attemptSteps<P extends Point>(running: Descent<P>[], problem: Problem<P>): Promise<Attempt<P>[]> {
  const steps = running.map(({ quadratic, point, radius }) => boundedStep(quadratic, point.at, problem.bounds, radius));
  const points = await problem.evaluate(steps.map(({ to }) => to));
  const attempts = running.map((descent, i): Attempt<P> => ({ descent, step: steps[i], reached: points[i] }));
  const short = attempts.filter((attempt) => attempt.reached && gainOf(attempt) < GOOD_GAIN);
  const bent = await problem.evaluate(short.map((attempt) => bentPlace(attempt, problem.bounds)));
  short.forEach((attempt, i) => {
    if ((bent[i]?.cost ?? Infinity) < (attempt.reached as P).cost) attempt.reached = bent[i];
  });
  return attempts;
}

function worthSaving({ cost }: Point, { leastGain, negligibleCost }: StoppingRule): number {
  return leastGain * cost + negligibleCost;
}

/** Takes the step if it went downhill, and says whether it did. */
function settle<P extends Point>(attempt: Attempt<P>, rule: StoppingRule): boolean {
  const { descent, step, reached } = attempt;
  const gain = gainOf(attempt);
  if (gain > GOOD_GAIN) descent.radius = Math.min(Math.max(descent.radius, 2 * step.length), LONGEST_STEP);
  else if (!(gain > POOR_GAIN)) descent.radius = step.length / (gain > 0 ? 2 : 3);
  if (reached && reached.cost < descent.point.cost) {
    descent.point = reached;
    return true;
  }
  // Even a step too small to matter fails. This is a minimum, unless it is an edge or the slope still promises much.
  if (step.saving <= worthSaving(descent.point, rule) || !(step.length > SHORTEST_STEP)) {
    const idlePromise = IDLE_PROMISE * descent.point.cost + rule.negligibleCost / IDLE_PROMISE;
    descent.isRunning = false;
    descent.converged = reached !== undefined && descent.promise <= idlePromise;
  }
  return false;
}

async function linearise<P extends Point>(moved: Descent<P>[], problem: Problem<P>, rule: StoppingRule): Promise<void> {
  const jacobians = await problem.differentiate(moved.map(({ point }) => point));
  moved.forEach((descent, i) => {
    const [{ point }, columns] = [descent, jacobians[i]];
    descent.columns = columns;
    descent.quadratic = { gradient: columns.map((column) => dot(column, point.residuals)), gram: gramOf(columns) };
    // Judged by the longest step and not the last, which may be short only because the valley is flat.
    descent.promise = boundedStep(descent.quadratic, point.at, problem.bounds, LONGEST_STEP).saving;
    descent.converged = descent.promise <= worthSaving(point, rule);
    descent.isRunning = !descent.converged;
  });
}

/** The best first, without those that follow a better one or cannot catch it up. */
function contenders<P extends Point>(descents: Descent<P>[], rule: StoppingRule): Descent<P>[] {
  const ranked = descents.toSorted((a, b) => a.point.cost - b.point.cost);
  const best = ranked[0].point.cost;
  if (best <= rule.negligibleCost) return ranked.slice(0, 1);
  return ranked.filter(({ point, promise, isRunning }, rank) => {
    const isNear = (other: Descent<P>): boolean =>
      other.point.at.every((value, i) => Math.abs(value - point.at[i]) < SAME_PLACE);
    return !(isRunning && point.cost - best > HOPELESS_LAG * promise) && !ranked.slice(0, rank).some(isNear);
  });
}

/** Returns the distinct minima, the best first. None is worse than the best start. */
export async function minimise<P extends Point>(
  starts: readonly P[],
  problem: Problem<P>,
  rule: StoppingRule,
): Promise<Minimum<P>[]> {
  const unknown = { columns: [], quadratic: { gradient: [], gram: [] }, promise: Infinity, converged: false };
  let descents = starts.map((point): Descent<P> => ({ ...unknown, point, radius: LONGEST_STEP, isRunning: true }));
  let moved = descents;
  for (let round = 0; descents.length > 0; round++) {
    await linearise(moved, problem, rule);
    descents = contenders(descents, rule);
    const running = descents.filter(({ isRunning }) => isRunning);
    if (running.length === 0 || round === rule.mostRounds) break;
    const attempts = await attemptSteps(running, problem);
    moved = attempts.filter((attempt) => settle(attempt, rule)).map(({ descent }) => descent);
  }
  return descents;
}
