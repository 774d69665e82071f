// Chooses the trapezoid rule on each contour, and bounds what is known of its error before it is summed.

import type { Goal, Task } from "../method.js";
import { moneynessErrorOf } from "../slice.js";
import { type Order, payoffModulus } from "../transform.js";
import { type Cone, EDGE_GROWTH, endsOf, leastLogTarget } from "./cone.js";
import type { Strike } from "./crossing.js";
import type { Shape } from "./curves.js";
import { Probes } from "./probes.js";
import { Profile } from "./profile.js";

/** Shares of the target. */
const TAIL_SHARE = 1 / 8;
const STEP_SHARE = 1 / 2;
/** However loose the target, the rule of twice the step gains this logarithm. */
const LEAST_GAIN = 4;
/** Where the errors at a bundle's two ends are within this ratio, the larger serves for every strike. */
const ALIKE = 4;

export interface Rule {
  profile: Profile;
  step: number;
  /** An even number. */
  nodes: number;
  /** The last sample of the profile that the nodes reach. */
  cut: number;
  /** Whether the nodes stop short for want of room. */
  isCapped: boolean;
  /** The bound on the rule's own error, over the integrand's mass. */
  aliasing: number;
}

/** Over exp(logScale). A finer or longer rule would lower only the first. */
export interface KnownError {
  reducible: number;
  fixed: number;
}

/** The logarithm of how much larger the integrand is on the cone's edges than on the contour. */
function riseAt({ cone, power, logMoment }: Profile, order: Order, moneyness: number): number {
  const atCrossing = logMoment - power * moneyness + Math.log(payoffModulus(order, power, 0));
  const atEnds = [cone.lower, cone.upper].map((end) => {
    return end.logMoment - end.power * moneyness + Math.log(payoffModulus(order, end.power, 0));
  });
  return Math.max(...atEnds, atCrossing) - atCrossing + EDGE_GROWTH;
}

/**
 * The rule's error is at most the integral along the cone's edges times exp(−2π halfWidth / step). The step is set
 * so that every second node alone would do, and the two sums are then compared.
 */
function ruleOf(profile: Profile, { backend, goal, mostTerms }: Task<Goal>, margin: number): Rule | undefined {
  const { samples, cone, curve } = profile;
  const logTarget = leastLogTarget(cone);
  let [gain, rise, cut] = [LEAST_GAIN, 0, 1];
  for (const { moneyness } of endsOf(cone)) {
    const { mass, tails } = profile.sizesAt(moneyness);
    const absolute = Math.exp(logTarget - profile.logScaleAt(moneyness));
    const target = Math.max(absolute, mass * Math.max(goal.relativeTarget, backend.roundoff)) * Math.exp(-margin);
    rise = Math.max(rise, riseAt(profile, goal.order, moneyness));
    gain = Math.max(gain, Math.log(mass / (STEP_SHARE * target)) + rise);
    const negligible = Math.max(TAIL_SHARE * target, 1.25 * tails[tails.length - 1]);
    cut = Math.max(
      cut,
      tails.findIndex((tail) => tail <= negligible),
    );
  }
  if (!Number.isFinite(gain)) return undefined;
  const step = (Math.PI * curve.halfWidth) / gain;
  const nodesTo = (sample: number): number => 2 * Math.ceil((samples[sample].y / step + 1) / 2);
  const isCapped = nodesTo(cut) > mostTerms;
  while (nodesTo(cut) > mostTerms) cut--;
  return { profile, step, nodes: nodesTo(cut), cut, isCapped, aliasing: 2 * Math.exp(rise - 2 * gain) };
}

/** `margin` is a logarithm by which to beat the targets. */
export async function chooseRules(
  cones: readonly Cone[],
  shape: Shape,
  task: Task<Goal>,
  margin: number,
): Promise<Rule[]> {
  const { backend, goal, isLastResort } = task;
  const probes = new Probes();
  const profiles = cones.map((cone) => new Profile(cone, shape.through(cone), probes, backend));
  const results = await probes.run("probeEnvelopes", backend);
  return profiles.flatMap((profile) => {
    profile.read(results, goal.order, backend);
    const rule = ruleOf(profile, task, margin);
    return rule && (isLastResort || !rule.isCapped) ? [rule] : [];
  });
}

/** Each part is a sum of exponentials in the log-moneyness, so it is largest at an end of the bundle. */
export function knownErrors(rule: Rule, { backend, goal }: Task<Goal>): (strike: Strike) => KnownError {
  const { profile, cut, aliasing, isCapped } = rule;
  const errorAt = ({ index, moneyness }: Strike): KnownError => {
    const { mass, rounding, slope, tails } = profile.sizesAt(moneyness);
    const lasting = tails[isCapped ? cut : tails.length - 1];
    const misplacing = slope * moneynessErrorOf(goal.strikes, profile.cone.slice, index);
    return {
      reducible: aliasing * mass + tails[cut] - lasting,
      fixed: lasting + backend.roundoff * rounding + misplacing,
    };
  };
  const ends = endsOf(profile.cone).map(errorAt);
  const totals = ends.map(({ reducible, fixed }) => reducible + fixed);
  if (!(Math.max(...totals) <= ALIKE * Math.min(...totals))) return errorAt;
  const larger = ends[totals.indexOf(Math.max(...totals))];
  return () => larger;
}
