// The twin of shaders/series/series-problem.wgsl. Lanes are slices, which take each step of a search together.

import * as K from "../generated/kernels";
import { LANES, Machine } from "../interpreter";
import { allocate, recordAt } from "../memory";

export const LARGEST_FREQUENCY: f64 = 1e14;

/** What the shaders keep in one invocation's variables. */
@unmanaged
export class Lane {
  tolerance: f64;
  carry: f64;
  /** Where the envelope is wanted next, and what it was found to be. */
  line: f64;
  frequency: f64;
  logModulus: f64;
  weight: f64;
  rounding: f64;
  /** 1 while the lane still climbs or descends. */
  moving: f64;
  // The search for a moment.
  low: f64;
  high: f64;
  probe: f64;
  power: f64;
  bestAt: f64;
  best: f64;
  logMoment: f64;
  height: f64;
  leftReach: f64;
  // The series.
  step: f64;
  tailWeight: f64;
  tail: f64;
  below: f64;
  partialSums: f64;
  exponentError: f64;
  steepest: f64;
  mass: f64;
  seriesRounding: f64;
  /** The descent's length of series so far, and its next rung as a ratio and as a logarithm. */
  terms: f64;
  ratio: f64;
  rung: f64;
  budget: f64;
}

/** The block of slices in hand. */
@unmanaged
export class Block {
  moment: Machine;
  envelope: Machine;
  states: usize;
  lanes: i32;
  order: i32;
  derived: bool;
  series: i32;

  static create(momentProgram: usize, envelopeProgram: usize, order: i32, derived: bool, series: i32): Block {
    const block = changetype<Block>(allocate(offsetof<Block>()));
    block.moment = Machine.create(momentProgram);
    block.envelope = Machine.create(envelopeProgram);
    block.states = allocate(LANES * offsetof<Lane>());
    block.order = order;
    block.derived = derived;
    block.series = series;
    return block;
  }

  get isPut(): bool {
    return this.order === 0 && !this.derived;
  }

  /** Nodes are counted as COS has them. The midpoint rule takes every second one, from the first. */
  get stride(): f64 {
    return this.series === K.MIDPOINT_SERIES ? 2 : 1;
  }

  lane(index: i32): Lane {
    return recordAt<Lane>(this.states, index);
  }

  /** Evaluates every lane's envelope at its line and frequency. */
  findEnvelopes(): void {
    const envelope = this.envelope;
    for (let i = 0; i < this.lanes; i++) envelope.setArgument(i, this.lane(i).line, this.lane(i).frequency);
    envelope.run(this.lanes);
    for (let i = 0; i < this.lanes; i++) {
      const lane = this.lane(i);
      const noise = sqrt(abs(envelope.real(1, i)));
      lane.logModulus = envelope.real(0, i) + 2 * K.ROUNDOFF * noise;
      lane.weight = sqrt(envelope.real(2, i));
      lane.rounding = noise * lane.weight + sqrt(abs(envelope.real(3, i)));
      if (Number.isFinite(lane.logModulus + lane.rounding)) continue;
      lane.logModulus = lane.weight = K.UNBOUNDED;
      lane.rounding = K.UNBOUNDED;
    }
  }

  /** Gives each moving lane the envelope that it asked for, until the last has stopped. */
  walk(visit: (block: Block, lane: Lane) => void): void {
    for (let anyMoving = true; anyMoving; ) {
      this.findEnvelopes();
      anyMoving = false;
      for (let i = 0; i < this.lanes; i++) {
        const lane = this.lane(i);
        if (lane.moving === 1) visit(this, lane);
        anyMoving = anyMoving || lane.moving === 1;
      }
    }
  }

  /** The size of the payoff's transform, for each unit of ln u. */
  payoffSize(u: f64): f64 {
    if (this.order === 0) return 1 / sqrt(1 + u * u);
    return this.order === 1 ? 1 : this.order === 2 ? u : u * (1 + u);
  }
}

export function clamp(x: f64, least: f64, most: f64): f64 {
  return x < least ? least : x > most ? most : x;
}

export function modulusOf(logModulus: f64): f64 {
  return Math.exp(clamp(logModulus, -300, 0));
}
