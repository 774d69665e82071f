// The twin of shaders/cos-plan.wgsl. Lanes are slices, which take each step of a search together.

import * as K from "./generated/kernels";
import { LANES, Machine } from "./interpreter";
import { allocate, realAt, recordAt } from "./memory";

const LARGEST_FREQUENCY: f64 = 1e14;
const GOLDEN_CUT: f64 = 0.381966;

/** What the shader keeps in one invocation's variables. */
@unmanaged
class Lane {
  tolerance: f64;
  carry: f64;
  // The search for a moment.
  low: f64;
  high: f64;
  probe: f64;
  order: f64;
  bestAt: f64;
  best: f64;
  leftReach: f64;
  // The series.
  step: f64;
  tailWeight: f64;
  n: f64;
  tail: f64;
  below: f64;
  partialSums: f64;
  exponentError: f64;
  steepest: f64;
  rounding: f64;
  budget: f64;
  /** 1 while the lane still climbs or descends. */
  moving: f64;
}

// The block of slices in hand.
let states: usize = 0;
let lanes: i32 = 0;
let isDigital: bool = false;
let termLimit: f64 = 0;

function laneAt(index: i32): Lane {
  return recordAt<Lane>(states, index);
}

function clamp(x: f64, least: f64, most: f64): f64 {
  return x < least ? least : x > most ? most : x;
}

function reachByMoment(moment: Machine, i: i32, side: f64, order: f64, error: f64): f64 {
  const logMoment = realAt(moment.outputRe(0), i);
  if (!(Number.isFinite(logMoment) && realAt(moment.outputRe(1), i) > 0 && logMoment < K.LARGEST_LOG_MOMENT)) {
    return K.UNBOUNDED;
  }
  const weight = isDigital ? 1 : 1 / max<f64>(1, (side < 0 ? Math.E / 2 : Math.E) * (order - 1));
  const decay = isDigital || side > 0 ? order : order + min<f64>(order, 1);
  return (max<f64>(logMoment, 0) + max<f64>(Math.log(weight / error), 1)) / decay;
}

/** On the right, the first moment is 1. */
function knownReach(lane: Lane, side: f64): f64 {
  return side < 0 ? K.UNBOUNDED : -Math.log(K.RANGE_SHARE * lane.tolerance);
}

function allowForRounding(envelope: Machine, side: f64): void {
  for (let i = 0; i < lanes; i++) {
    const lane = laneAt(i);
    lane.order = Math.exp(lane.bestAt);
    envelope.setArgument(i, side * lane.order, 0);
  }
  envelope.run(lanes);
  for (let i = 0; i < lanes; i++) {
    const lane = laneAt(i);
    const reach = lane.best + (4 * K.ROUNDOFF * sqrt(abs(realAt(envelope.outputRe(1), i)))) / lane.order;
    const known = knownReach(lane, side);
    lane.best = Number.isFinite(reach) ? min(reach, known) : known;
  }
}

/** Leaves each lane's reach in `best`. */
function findReach(moment: Machine, side: f64): void {
  for (let i = 0; i < lanes; i++) {
    const lane = laneAt(i);
    lane.low = lane.bestAt = side < 0 ? Math.log(K.LEAST_ORDER) : 0;
    lane.high = Math.log(LARGEST_FREQUENCY);
    lane.best = knownReach(lane, side);
  }
  for (let round = 0; round < K.MOMENT_STEPS; round++) {
    for (let i = 0; i < lanes; i++) {
      const lane = laneAt(i);
      const farEnd = lane.high - lane.bestAt > lane.bestAt - lane.low ? lane.high : lane.low;
      lane.probe = lane.bestAt + GOLDEN_CUT * (farEnd - lane.bestAt);
      lane.order = Math.exp(lane.probe);
      moment.setArgument(i, side * lane.order, 0);
    }
    moment.run(lanes);
    for (let i = 0; i < lanes; i++) {
      const lane = laneAt(i);
      const value = reachByMoment(moment, i, side, lane.order, K.RANGE_SHARE * lane.tolerance);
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

function isSound(envelope: Machine, i: i32): bool {
  return Number.isFinite(realAt(envelope.outputRe(0), i)) && Number.isFinite(realAt(envelope.outputRe(1), i));
}

function modulusAt(envelope: Machine, i: i32): f64 {
  return isSound(envelope, i) ? Math.exp(clamp(realAt(envelope.outputRe(0), i), -300, 0)) : 1;
}

function climbOneOctave(envelope: Machine, i: i32, lane: Lane): void {
  const u = lane.n * lane.step;
  const weighted = lane.tailWeight * modulusAt(envelope, i);
  if (lane.n <= 2 * termLimit) {
    const mass = (weighted / (isDigital ? 1 : sqrt(1 + u * u))) * (lane.n === 1 ? 1 : 0.7);
    lane.partialSums += mass * (mass * lane.n + 2 * lane.below);
    lane.below += mass * lane.n;
    lane.exponentError += mass * (isSound(envelope, i) ? sqrt(abs(realAt(envelope.outputRe(1), i))) : 1 / K.ROUNDOFF);
    lane.steepest += mass * u;
  }
  lane.tail = weighted * (isDigital ? K.DIGITAL_TAIL_SPAN : 1 / u);
  if (lane.tail <= K.FAR_TAIL_SHARE * lane.tolerance || u >= LARGEST_FREQUENCY) lane.moving = 0;
  else lane.n *= 2;
}

function descendOneRung(envelope: Machine, i: i32, lane: Lane): void {
  const u = lane.n * K.DESCENT_RATIO * lane.step;
  const span = isDigital ? -Math.log(K.DESCENT_RATIO) : (1 - K.DESCENT_RATIO) / u;
  const longerTail = lane.tail + lane.tailWeight * modulusAt(envelope, i) * span;
  if (lane.n <= K.TERM_GROUP || (longerTail > lane.budget && lane.n <= termLimit)) {
    lane.moving = 0;
    return;
  }
  lane.tail = longerTail;
  lane.n *= K.DESCENT_RATIO;
}

/** Moves every lane up or down the frequencies until the last has stopped. */
function walk(envelope: Machine, climbing: bool): void {
  for (let i = 0; i < lanes; i++) laneAt(i).moving = laneAt(i).leftReach < K.UNBOUNDED ? 1 : 0;
  for (let anyMoving = true; anyMoving; ) {
    for (let i = 0; i < lanes; i++) {
      envelope.setArgument(i, 0, laneAt(i).n * (climbing ? 1 : K.DESCENT_RATIO) * laneAt(i).step);
    }
    envelope.run(lanes);
    anyMoving = false;
    for (let i = 0; i < lanes; i++) {
      const lane = laneAt(i);
      if (lane.moving === 0) continue;
      if (climbing) climbOneOctave(envelope, i, lane);
      else descendOneRung(envelope, i, lane);
      anyMoving = anyMoving || lane.moving === 1;
    }
  }
}

function planRange(lane: Lane, plan: K.CosPlan): void {
  const part = (lane.leftReach + lane.best) / f64(K.RANGE_PARTS - 1);
  plan.leftParts = min(ceil(lane.leftReach / part), f64(K.RANGE_PARTS - 1));
  plan.step = lane.step = Math.PI / (part * K.RANGE_PARTS);
  plan.rangeError = lane.leftReach < K.UNBOUNDED ? K.RANGE_SHARE * lane.tolerance : 1;
  lane.tailWeight = (2 / Math.PI) * (isDigital ? 1 : 1 + Math.exp(-plan.leftParts * part));
  lane.n = 1;
}

function setBudget(lane: Lane): void {
  const slope = isDigital ? lane.steepest : 1;
  const roundoffs =
    K.BASE_ROUNDING + K.SUM_ROUNDING * sqrt(lane.partialSums) + K.EXPONENT_ROUNDING * lane.exponentError;
  lane.rounding =
    K.ROUNDOFF * roundoffs + slope * (K.ROUNDOFF * K.CARRY_ROUNDING * abs(lane.carry) + K.MONEYNESS_ERROR);
  const unspent = K.SPENT_SHARE - K.RANGE_SHARE - lane.rounding / lane.tolerance;
  lane.budget = lane.tolerance * clamp(unspent, K.LEAST_TRUNCATION_SHARE, K.MOST_TRUNCATION_SHARE);
}

function planBlock(moment: Machine, envelope: Machine, plans: usize): void {
  findReach(moment, -1);
  allowForRounding(envelope, -1);
  for (let i = 0; i < lanes; i++) laneAt(i).leftReach = laneAt(i).best;
  findReach(moment, 1);
  allowForRounding(envelope, 1);
  for (let i = 0; i < lanes; i++) planRange(laneAt(i), recordAt<K.CosPlan>(plans, i));
  walk(envelope, true);
  for (let i = 0; i < lanes; i++) setBudget(laneAt(i));
  walk(envelope, false);
  for (let i = 0; i < lanes; i++) {
    const lane = laneAt(i);
    const plan = recordAt<K.CosPlan>(plans, i);
    plan.terms = lane.leftReach < K.UNBOUNDED ? ceil(lane.n / K.TERM_GROUP) * K.TERM_GROUP : 0;
    plan.seriesError = lane.tail + lane.rounding;
  }
}

export function cosPlan(
  items: i32,
  digital: bool,
  maxTerms: i32,
  constants: usize,
  slices: usize,
  plans: usize,
  _exponent: usize,
  momentProgram: usize,
  envelopeProgram: usize,
): void {
  const moment = Machine.create(momentProgram);
  const envelope = Machine.create(envelopeProgram);
  states = allocate(LANES * offsetof<Lane>());
  isDigital = digital;
  termLimit = maxTerms;
  for (let first = 0; first < items; first += LANES) {
    lanes = min(items - first, LANES);
    memory.fill(states, 0, lanes * offsetof<Lane>());
    for (let i = 0; i < lanes; i++) {
      const slice = recordAt<K.CosSlice>(slices, first + i);
      moment.setModel(i, i + 1, constants + usize(slice.constants) * 8, slice.maturity);
      envelope.setModel(i, i + 1, constants + usize(slice.constants) * 8, slice.maturity);
      laneAt(i).tolerance = clamp(slice.tolerance, K.ROUNDOFF, 0.1);
      laneAt(i).carry = slice.carry;
    }
    planBlock(moment, envelope, plans + first * offsetof<K.CosPlan>());
  }
}
