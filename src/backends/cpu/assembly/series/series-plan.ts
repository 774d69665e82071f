// The twin of shaders/series/series-plan.wgsl.

import * as K from "../generated/kernels";
import { LANES } from "../interpreter";
import { recordAt } from "../memory";
import { Block, clamp, LARGEST_FREQUENCY, Lane, modulusOf } from "./series-problem";
import { findReach } from "./series-range";

const FULL_RUNG: f64 = -Math.log(K.DESCENT_RATIO);

let lastNode: f64 = 0;
let sumRoundoff: f64 = K.ROUNDOFF;

/** For series that another back end will sum. */
export function planForRoundoff(roundoff: f64): void {
  sumRoundoff = roundoff;
}

function climbOneOctave(block: Block, lane: Lane): void {
  const u = lane.frequency;
  const n = u / lane.step;
  const modulus = modulusOf(lane.logModulus);
  const size = lane.tailWeight * modulus * block.payoffSize(u);
  if (n <= 2 * lastNode) {
    const share = size * (n === 1 ? block.stride : 0.7);
    const count = n === 1 ? 1 : n / block.stride;
    const mass = share * lane.weight;
    lane.partialSums += mass * (mass * count + 2 * lane.below);
    lane.below += mass * count;
    lane.exponentError += share * lane.rounding;
    lane.steepest += mass * u;
    lane.mass += mass;
  }
  lane.tail = lane.weight * (block.isPut ? (lane.tailWeight * modulus) / u : size * K.FAR_TAIL_SPAN);
  const ended = lane.tail <= K.FAR_TAIL_SHARE * lane.tolerance && (modulus <= K.EXTINCT || !block.derived);
  if (ended || u >= LARGEST_FREQUENCY) lane.moving = 0;
  else lane.frequency *= 2;
}

/** The lane's frequency is one rung below its last term. */
function descendOneRung(block: Block, lane: Lane): void {
  const size = lane.tailWeight * modulusOf(lane.logModulus) * block.payoffSize(lane.frequency) * lane.weight;
  const longerTail = lane.tail + size * lane.rung * (block.derived ? K.RUNG_GROWTH : 1);
  const overspent = longerTail > lane.budget && lane.terms <= lastNode;
  if (!overspent) {
    lane.tail = longerTail;
    lane.terms *= lane.ratio;
  }
  if (overspent || lane.rung < FULL_RUNG) {
    lane.rung *= 0.5;
    lane.ratio = sqrt(lane.ratio);
  }
  lane.frequency = lane.terms * lane.ratio * lane.step;
  if (lane.terms <= K.TERM_GROUP || lane.ratio >= K.FINEST_RATIO) lane.moving = 0;
}

function isBounded(lane: Lane): bool {
  return lane.leftReach < K.UNBOUNDED && lane.best < K.UNBOUNDED;
}

function startClimb(block: Block, lane: Lane, plan: K.SeriesPlan): void {
  const part = (lane.leftReach + lane.best) / f64(K.RANGE_PARTS - 1);
  plan.leftParts = min(ceil(lane.leftReach / part), f64(K.RANGE_PARTS - 1));
  plan.step = lane.frequency = lane.step = Math.PI / (part * K.RANGE_PARTS);
  plan.rangeError = K.RANGE_SHARE * lane.tolerance;
  const hasEdgeTerm = block.order === 0 && block.series !== K.MIDPOINT_SERIES;
  lane.tailWeight = (2 / Math.PI / block.stride) * (hasEdgeTerm ? 1 + Math.exp(-plan.leftParts * part) : 1);
  lane.line = block.series === K.FLAT_SERIES ? K.FLAT_DAMPING : 0;
  lane.moving = isBounded(lane) ? 1 : 0;
}

function startDescent(block: Block, lane: Lane): void {
  const slope = block.isPut ? 1 : lane.steepest;
  const roundoffs =
    K.BASE_ROUNDING + K.SUM_ROUNDING * sqrt(lane.partialSums) + K.EXPONENT_ROUNDING * lane.exponentError;
  lane.seriesRounding =
    sumRoundoff * roundoffs + slope * (sumRoundoff * K.CARRY_ROUNDING * abs(lane.carry) + K.MONEYNESS_ERROR);
  const unspent = K.SPENT_SHARE - block.stride * K.RANGE_SHARE - lane.seriesRounding / lane.tolerance;
  lane.budget = lane.tolerance * clamp(unspent, K.LEAST_TRUNCATION_SHARE, K.MOST_TRUNCATION_SHARE);
  lane.terms = lane.frequency / lane.step;
  lane.rung = FULL_RUNG;
  lane.ratio = K.DESCENT_RATIO;
  lane.frequency *= lane.ratio;
  lane.moving = isBounded(lane) && lane.terms > K.TERM_GROUP ? 1 : 0;
}

function planBlock(block: Block, plans: usize): void {
  findReach(block, -1);
  for (let i = 0; i < block.lanes; i++) block.lane(i).leftReach = block.lane(i).best;
  findReach(block, 1);
  for (let i = 0; i < block.lanes; i++) startClimb(block, block.lane(i), recordAt<K.SeriesPlan>(plans, i));
  block.walk(climbOneOctave);
  for (let i = 0; i < block.lanes; i++) startDescent(block, block.lane(i));
  block.walk(descendOneRung);
  for (let i = 0; i < block.lanes; i++) {
    const lane = block.lane(i);
    const plan = recordAt<K.SeriesPlan>(plans, i);
    const terms = (lane.terms + block.stride - 1) / block.stride;
    plan.terms = isBounded(lane) ? ceil(terms / K.TERM_GROUP) * K.TERM_GROUP : 0;
    plan.seriesError = lane.tail + lane.seriesRounding;
    plan.mass = lane.mass;
  }
}

export function seriesPlan(
  items: i32,
  order: i32,
  derived: bool,
  series: i32,
  maxTerms: i32,
  constants: usize,
  slices: usize,
  plans: usize,
  _exponent: usize,
  momentProgram: usize,
  envelopeProgram: usize,
): void {
  const block = Block.create(momentProgram, envelopeProgram, order, derived, series);
  lastNode = block.stride * (maxTerms - 1) + 1;
  for (let first = 0; first < items; first += LANES) {
    block.lanes = min(items - first, LANES);
    memory.fill(block.states, 0, block.lanes * offsetof<Lane>());
    for (let i = 0; i < block.lanes; i++) {
      const slice = recordAt<K.SeriesSlice>(slices, first + i);
      block.moment.setModel(i, i + 1, constants + usize(slice.constants) * 8, slice.maturity);
      block.envelope.setModel(i, i + 1, constants + usize(slice.constants) * 8, slice.maturity);
      block.lane(i).tolerance = clamp(slice.tolerance, sumRoundoff, 0.1);
      block.lane(i).carry = slice.carry;
    }
    planBlock(block, plans + first * offsetof<K.SeriesPlan>());
  }
}
