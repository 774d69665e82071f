// A local Lévy model as the put's log-return sees it.

import { maturityOf } from "../../../contracts/dated.js";
import { jumpLawOf, localPartsOf, type Pair } from "../../../models/local-levy.js";
import { merton, type NormalJumps } from "../../../models/merton.js";
import type { Path } from "../../barrier/leg.js";
import type { Law } from "../chain.js";
import { JumpMeasure } from "./jump-measure.js";

interface Coefficients {
  variance: number;
  jumpScale: number;
  /** The rate of default, and the drift that makes up for it. Under the dual measure only the drift is left. */
  hazard: number;
  premium: number;
}

/** Near S = 0 the model is slowed to exp(depth) events in its life, but never below this multiple of its pace at the spot. */
const LEAST_HEADROOM = 1e3;

/** Smaller jumps hardly drift, once they are compensated. */
const LEAST_DRIFTING_JUMP = 0.01;
/** What is summed over the jumps: their compensation, and their second and fourth moments. */
const JUMP_TERMS: Parameters<JumpMeasure["sum"]>[0][] = [
  (jump, _rate, gain) => (Math.abs(jump) > LEAST_DRIFTING_JUMP ? gain : 0),
  (jump, rate) => rate * Math.min(jump ** 2, 1),
  (jump, rate) => rate * Math.min(jump ** 4, 1),
];

export class Dynamics {
  readonly jumps: JumpMeasure | undefined;
  /** How far S must fall, as a logarithm, for the model to be slowed. */
  readonly depthOfCap: number;
  /** Whether the hazard grows without bound, so that default comes before S reaches 0. */
  readonly defaultsAtZero: boolean;
  /** The rate of whatever happens in no time. */
  readonly fastest: number;
  private readonly pairs: Record<"variance" | "hazard" | "jumpScale", Pair>;
  private readonly normalJumps: NormalJumps | undefined;
  private readonly jumpSums: number[];
  private readonly logAtSpot: number;
  private readonly logCap: number;
  private readonly slope: number;
  private readonly isDual: boolean;

  constructor({ model, terms }: Path, spot: number, depth: number) {
    const { power, jumps, ...pairs } = localPartsOf(model.type.definition, model.values);
    this.pairs = pairs;
    this.isDual = terms.isCall;
    this.jumps = jumps && new JumpMeasure(jumpLawOf(jumps), this.isDual);
    this.normalJumps = jumps?.type === merton.type ? (jumps.values as Record<keyof NormalJumps, number>) : undefined;
    this.jumpSums = JUMP_TERMS.map((term) => this.jumps?.sum(term) ?? 0);
    this.slope = this.isDual ? -power : power;
    this.logAtSpot = power * Math.log(spot);
    this.fastest = Math.exp(depth) / maturityOf(terms);
    const pace = pairs.variance[1] + pairs.hazard[1] + pairs.jumpScale[1] * this.activityAt(1);
    this.logCap = pace > 0 ? Math.max(Math.log(this.fastest / pace), this.logAtSpot + Math.log(LEAST_HEADROOM)) : 0;
    this.depthOfCap = (this.logCap - this.logAtSpot) / Math.abs(power);
    this.defaultsAtZero = !this.isDual && power < 0 && pairs.hazard[1] > 0;
  }

  /** The rate at which unscaled jumps move the log-return by about this distance. */
  private activityAt(distance: number): number {
    const { jumps } = this;
    return jumps
      ? jumps.fineVariance / distance ** 2 + jumps.sum((jump, rate) => rate * Math.min((jump / distance) ** 2, 1))
      : 0;
  }

  lawAt(y: number): Law {
    const { variance, jumpScale, premium } = this.at(y);
    const { normalJumps } = this;
    const [compensation, second, fourth] = this.jumpSums.map((sum) => jumpScale * sum);
    return {
      variance,
      drift: premium - compensation,
      activityAt: (distance) => jumpScale * this.activityAt(distance),
      normalJumps: normalJumps && { ...normalJumps, lambda: jumpScale * normalJumps.lambda },
      typicalJumps:
        fourth > 0 ? { rate: (3 * second ** 2) / fourth, share: second / (second + variance) } : { rate: 0, share: 0 },
    };
  }

  at(y: number): Coefficients {
    const level = Math.exp(Math.min(this.logAtSpot + this.slope * y, this.logCap));
    const { variance, hazard, jumpScale } = this.pairs;
    const of = ([constant, coefficient]: Pair): number => constant + coefficient * level;
    const own = { variance: of(variance), jumpScale: this.jumps ? of(jumpScale) : 0 };
    return this.isDual
      ? { ...own, hazard: 0, premium: -of(hazard) }
      : { ...own, hazard: of(hazard), premium: of(hazard) };
  }
}
