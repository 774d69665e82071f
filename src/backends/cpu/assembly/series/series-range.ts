// The twin of shaders/series/series-range.wgsl.

import * as K from "../generated/kernels";
import { Block, LARGEST_FREQUENCY, Lane, modulusOf } from "./series-problem";

const GOLDEN_CUT: f64 = 0.381966;

function reachByMoment(block: Block, i: i32, side: f64, power: f64, error: f64): f64 {
  const logMoment = block.moment.real(0, i);
  if (!(Number.isFinite(logMoment) && block.moment.real(1, i) > 0 && logMoment < K.LARGEST_LOG_MOMENT)) {
    return K.UNBOUNDED;
  }
  const isMirrored = block.isPut && side < 0 && block.series !== K.MIDPOINT_SERIES;
  const gain = Math.E * (isMirrored ? (power - 1) / 2 : side < 0 ? power : power - 1);
  const weight = block.isPut && gain > 1 ? 1 / gain : 1;
  const decay = isMirrored ? power + min<f64>(power, 1) : power;
  return (max<f64>(logMoment, 0) + max<f64>(Math.log(weight / error), 1)) / decay;
}

/** On the right, the first moment is 1. */
function knownReach(lane: Lane, side: f64): f64 {
  return side < 0 ? K.UNBOUNDED : -Math.log(K.RANGE_SHARE * lane.tolerance);
}

function searchMoments(block: Block, side: f64): void {
  for (let i = 0; i < block.lanes; i++) {
    const lane = block.lane(i);
    lane.low = lane.bestAt = side < 0 ? Math.log(K.LEAST_POWER) : 0;
    lane.high = Math.log(LARGEST_FREQUENCY);
    lane.best = knownReach(lane, side);
  }
  for (let round = 0; round < K.MOMENT_STEPS; round++) {
    for (let i = 0; i < block.lanes; i++) {
      const lane = block.lane(i);
      const farEnd = lane.high - lane.bestAt > lane.bestAt - lane.low ? lane.high : lane.low;
      lane.probe = lane.bestAt + GOLDEN_CUT * (farEnd - lane.bestAt);
      lane.power = Math.exp(lane.probe);
      block.moment.setArgument(i, side * lane.power, 0);
    }
    block.moment.run(block.lanes);
    for (let i = 0; i < block.lanes; i++) {
      const lane = block.lane(i);
      const value = reachByMoment(block, i, side, lane.power, K.RANGE_SHARE * lane.tolerance);
      const upwards = lane.probe > lane.bestAt;
      const better = value < lane.best;
      const newEnd = better ? lane.bestAt : lane.probe;
      if (upwards === better) lane.low = newEnd;
      else lane.high = newEnd;
      if (!better) continue;
      lane.bestAt = lane.probe;
      lane.best = value;
    }
  }
}

function climbTiltedLine(block: Block, lane: Lane): void {
  const u = lane.frequency;
  const modulus = modulusOf(lane.logModulus - lane.logMoment);
  const fromPole = block.order === 0 ? min<f64>(max(abs(lane.line - 1), u), 1) : 1;
  const payoff = block.order < 2 ? 1 / (lane.power * fromPole) : block.order === 2 ? 1 : 1 + lane.power + u;
  const height = modulus * lane.weight * payoff * u;
  lane.height += height;
  lane.frequency *= 2;
  if (modulus > K.EXTINCT && u < LARGEST_FREQUENCY && lane.weight < K.UNBOUNDED) return;
  lane.moving = 0;
  if (!(lane.weight < K.UNBOUNDED && height <= K.FAR_TAIL_SHARE * lane.height)) lane.best = K.UNBOUNDED;
  else lane.best += max<f64>(Math.log(K.OCTAVE_GROWTH * lane.height), 0) / lane.power;
}

/** Leaves each lane's reach in `best`. */
export function findReach(block: Block, side: f64): void {
  searchMoments(block, side);
  for (let i = 0; i < block.lanes; i++) {
    const lane = block.lane(i);
    lane.power = Math.exp(lane.bestAt);
    block.envelope.setArgument(i, side * lane.power, 0);
  }
  // Allow for rounding in the moment that was chosen.
  block.envelope.run(block.lanes);
  for (let i = 0; i < block.lanes; i++) {
    const lane = block.lane(i);
    const reach = lane.best + (4 * K.ROUNDOFF * sqrt(abs(block.envelope.real(1, i)))) / lane.power;
    const known = block.derived ? K.UNBOUNDED : knownReach(lane, side);
    lane.best = Number.isFinite(reach) ? min(reach, known) : known;
    lane.logMoment = block.envelope.real(0, i);
    lane.line = side * lane.power;
    lane.frequency = 0.25 / lane.best;
    lane.height = 0;
    lane.moving = lane.best < K.UNBOUNDED ? 1 : 0;
  }
  if (block.derived) block.walk(climbTiltedLine);
}
