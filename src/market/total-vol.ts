// Inverts Black's formula. black.ts defines b, the shortfall, their shares of the ceiling, `near` and `far`.

import { roughTailQuantile, SQRT_TWO_PI } from "../math/normal.js";
import { logShareOf, shortfallElasticity, timeValueElasticity } from "./black.js";

export interface TotalVol {
  /** σ√T. */
  deviation: number;
  /** |d ln(value) / d ln(deviation)|, of the value that was given. */
  elasticity: number;
}

/** The |k| up to which Bachelier's model gives the better first guess. */
const BACHELIER_REACH = 3;
/** Below this, the log of a share is −near²/2 to every digit. */
const GAUSSIAN_LOG_SHARE = -1e20;
/** A step leaves an error of about its fourth power. */
const LAST_STEP = 2e-4;
const MOST_STEPS = 8;

/** The share to match, at distance = |k|. It is passed in a reused object, since V8 allocates for a number argument. */
interface Target {
  distance: number;
  logShare: number;
  isTimeValue: boolean;
  /** The caller's deviation to start from, or NaN. */
  guess: number;
}

const reusedTarget: Target = { distance: NaN, logShare: NaN, isTimeValue: true, guess: NaN };

/** Solves near = distance/s − s/2 for s. */
function deviationAt(distance: number, near: number): number {
  const far = 2 * Math.sqrt((near / 2) * (near / 2) + distance / 2);
  return near > 0 ? (2 * distance) / (far + near) : far - near;
}

/** For small s, b is Bachelier's price, and s/(b + |k|/2) depends on w = ln(1 + |k|/b) alone. */
function guessByBachelier({ distance, logShare }: Target, into: TotalVol): void {
  const value = Math.exp(logShare - distance / 2);
  let w = 0;
  if (distance > 0) w = value > 1e-300 ? Math.log(1 + distance / value) : Math.max(Math.log(distance) - logShare, 0);
  // This goes from 1 to πw. The coefficients between are a least-squares fit, which gives s to 0.8%.
  const shrink = (1 + w * (0.3602 + w * (0.08029 + w * Math.PI * 0.03684))) / (1 + w * (0.3123 + w * 0.03684));
  into.deviation = (SQRT_TWO_PI * (value + distance / 2)) / Math.sqrt(shrink);
}

function guessByTail({ distance, logShare, isTimeValue }: Target, into: TotalVol): void {
  // The shortfall's share is Φ(near) (1 + R(far)/R(−near)), and the quotient falls from 1 at the money.
  const tail = roughTailQuantile(isTimeValue ? logShare : logShare - Math.LN2 / Math.sqrt(1 + distance));
  // The time value's is Φ(−near) less a term in R(far), which moves `near` by about 1/far.
  into.deviation = deviationAt(distance, isTimeValue ? tail - 1 / Math.sqrt(tail * tail + 2 * distance) : -tail);
}

/** Takes one third-order Householder step on the log of the share, and says whether another is needed. */
function improve({ distance, logShare, isTimeValue }: Target, into: TotalVol): boolean {
  const deviation = into.deviation;
  const near = distance / deviation - deviation / 2;
  const far = near + deviation;
  const elasticity = isTimeValue ? timeValueElasticity(near, far) : shortfallElasticity(near, far);
  // With f the log of the share: slope = s f′, second = s f″/f′ and third = s² f‴/f′.
  const slope = isTimeValue ? elasticity : -elasticity;
  const second = near * far - slope;
  const third = second * (second - slope) - near * near - near * far - far * far;
  const newton = (logShare - logShareOf(near, deviation, elasticity)) / slope;
  const step = (newton * (1 + newton * second * 0.5)) / (1 + newton * (second + newton * (third / 6)));
  // Only a deviation on the edge of underflow gives no step.
  if (Number.isNaN(step)) return false;
  into.deviation = deviation + deviation * step;
  into.elasticity = elasticity;
  // Far from the root, the step may be small by chance.
  return Math.max(Math.abs(step), Math.abs(newton)) * (1 + Math.abs(second)) > LAST_STEP;
}

/** For a share of at most a half. */
function solveSmaller(target: Target, into: TotalVol): void {
  // A guess counts only if one step settles it.
  into.deviation = target.guess;
  into.elasticity = NaN;
  if (target.guess > 0 && !improve(target, into) && into.elasticity > 0) return;
  if (target.isTimeValue && target.distance < BACHELIER_REACH) guessByBachelier(target, into);
  else guessByTail(target, into);
  into.elasticity = 1;
  for (let steps = 0; steps < MOST_STEPS; steps++) {
    if (!improve(target, into)) return;
  }
}

function solveFarTail({ distance, logShare, isTimeValue }: Target, into: TotalVol): void {
  into.deviation = deviationAt(distance, (isTimeValue ? Math.SQRT2 : -Math.SQRT2) * Math.sqrt(-logShare));
  into.elasticity = isTimeValue && distance === 0 ? 1 : -2 * logShare;
}

function solve(target: Target, into: TotalVol): void {
  const { logShare } = target;
  if (!(logShare < 0 && logShare > -Infinity)) {
    into.deviation = NaN;
    into.elasticity = NaN;
  } else if (logShare < GAUSSIAN_LOG_SHARE) {
    solveFarTail(target, into);
  } else if (logShare <= -Math.LN2) {
    solveSmaller(target, into);
  } else {
    // A share near 1 hardly moves with s, so the other is solved for.
    target.logShare = Math.log(-Math.expm1(logShare));
    target.isTimeValue = !target.isTimeValue;
    solveSmaller(target, into);
    into.elasticity *= Math.expm1(-logShare);
  }
}

function targetOf(logMoneyness: number, logValue: number, isTimeValue: boolean, guess: number): Target {
  reusedTarget.guess = guess;
  reusedTarget.distance = Math.abs(logMoneyness);
  reusedTarget.logShare = logValue + reusedTarget.distance / 2;
  reusedTarget.isTimeValue = isTimeValue;
  return reusedTarget;
}

/** From `logValue` = ln b, sooner with a close `guess` at the deviation. Unless that is finite and below −|k|/2, both fields are NaN. */
export function totalVolOfTimeValue(logMoneyness: number, logValue: number, into: TotalVol, guess: number = NaN): void {
  solve(targetOf(logMoneyness, logValue, true, guess), into);
}

/** From `logValue` = ln(shortfall). Unless that is finite and below −|k|/2, both fields are NaN. */
export function totalVolOfShortfall(logMoneyness: number, logValue: number, into: TotalVol, guess: number = NaN): void {
  solve(targetOf(logMoneyness, logValue, false, guess), into);
}
