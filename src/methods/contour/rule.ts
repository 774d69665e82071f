// Chooses the trapezoid rule on each contour, and bounds what is known of its error before it is summed.

import type { Goal, Task } from "../method.js";
import { Probes } from "../probes.js";
import { moneynessErrorOf } from "../slice.js";
import { type Cone, endsOf, leastLogTarget } from "./cone.js";
import type { Strike } from "./crossing.js";
import type { Shape } from "./curves.js";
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
  /** The logarithm of the factor by which a rule of twice the step falls below the integral on the cone's edges. */
  gain: number;
}

/** Over exp(logScale). */
export interface KnownError {
  /** What a longer rule would remove, and what none would. */
  tail: number;
  fixed: number;
  /** The logarithm of the bound on the rule's own error. */
  logAliasing: number;
}

/**
 * The rule's error is at most the integral along the cone's edges times exp(−2π halfWidth / step). The step is set
 * so that every second node alone would do, and the two sums are then compared.
 */
function ruleOf(profile: Profile, { backend, goal, mostTerms }: Task<Goal>, margin: number): Rule | undefined {
  const { samples, cone, curve } = profile;
  const logAbsolute = leastLogTarget(cone);
  let gain = LEAST_GAIN;
  let cut = 1;
  for (const { moneyness } of endsOf(cone)) {
    const { mass, tails } = profile.sizesAt(moneyness);
    const logRelative = Math.log(mass * Math.max(goal.relativeTarget, backend.roundoff));
    const logTarget = Math.max(logAbsolute - profile.logScaleAt(moneyness), logRelative) - margin;
    gain = Math.max(gain, Math.log(mass / STEP_SHARE) + profile.riseAt(moneyness) - logTarget);
    const negligible = Math.max(TAIL_SHARE * Math.exp(logTarget), 1.25 * tails[tails.length - 1]);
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
  return { profile, step, nodes: nodesTo(cut), cut, isCapped, gain };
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
  const profiles = cones.map((cone) => new Profile(cone, shape.through(cone), probes));
  const results = await probes.run("probeEnvelopes", backend);
  return profiles.flatMap((profile) => {
    profile.read(results, goal.order, backend);
    const rule = ruleOf(profile, task, margin);
    return rule && (isLastResort || !rule.isCapped) ? [rule] : [];
  });
}

export function knownErrors(rule: Rule, { backend, goal }: Task<Goal>): (strike: Strike) => KnownError {
  const { profile, cut, gain, isCapped } = rule;
  const partsAt = ({ index, moneyness }: Strike): { tail: number; fixed: number; logMass: number } => {
    const { mass, rounding, slope, tails } = profile.sizesAt(moneyness);
    const lasting = tails[isCapped ? cut : tails.length - 1];
    const misplacing = slope * moneynessErrorOf(goal.strikes, profile.cone.slice, index);
    const fixed = lasting + backend.roundoff * rounding + misplacing;
    return { tail: tails[cut] - lasting, fixed, logMass: Math.log(2 * mass) };
  };
  // Each part is a sum of exponentials in the log-moneyness, so it is largest at an end of the bundle.
  const [low, high = low] = endsOf(profile.cone).map(partsAt);
  const ratio = (low.tail + low.fixed) / (high.tail + high.fixed);
  const shared = ratio <= ALIKE &&
    ratio >= 1 / ALIKE && { ...(ratio > 1 ? low : high), logMass: Math.max(low.logMass, high.logMass) };
  return (strike) => {
    const { tail, fixed, logMass } = shared || partsAt(strike);
    return { tail, fixed, logAliasing: logMass + profile.riseAt(strike.moneyness) - 2 * gain };
  };
}
