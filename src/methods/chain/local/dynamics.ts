// A local Lévy model as the put's log-return sees it.

import { maturityOf } from "../../../contracts/dated.js";
import { JUMP_LAWS } from "../../../models/jump-laws.js";
import { localPartsOf, type Pair } from "../../../models/local-levy.js";
import type { Path } from "../../barrier/leg.js";
import { JumpMeasure } from "./jump-measure.js";

export interface Coefficients {
  variance: number;
  jumpScale: number;
  /** The rate of default, and the drift that makes up for it. Under the dual measure only the drift is left. */
  hazard: number;
  premium: number;
}

/** Near S = 0 the model is slowed to exp(depth) events in its life, but never below this multiple of its pace at the spot. */
const LEAST_HEADROOM = 1e3;

export class Dynamics {
  readonly jumps: JumpMeasure | undefined;
  /** How far S must fall, as a logarithm, for the model to be slowed. */
  readonly depthOfCap: number;
  /** Whether the hazard grows without bound, so that default comes before S reaches 0. */
  readonly defaultsAtZero: boolean;
  /** The rate of whatever happens in no time. */
  readonly fastest: number;
  private readonly pairs: Record<"variance" | "hazard" | "jumpScale", Pair>;
  private readonly logAtSpot: number;
  private readonly logCap: number;
  private readonly slope: number;
  private readonly isDual: boolean;

  constructor({ model, terms }: Path, spot: number, depth: number) {
    const { power, jumps, ...pairs } = localPartsOf(model.type.definition, model.values);
    this.pairs = pairs;
    this.isDual = terms.isCall;
    this.jumps = jumps && new JumpMeasure(JUMP_LAWS[jumps.type](jumps.values), this.isDual);
    this.slope = this.isDual ? -power : power;
    this.logAtSpot = power * Math.log(spot);
    this.fastest = Math.exp(depth) / maturityOf(terms);
    const pace = pairs.variance[1] + pairs.hazard[1] + pairs.jumpScale[1] * this.activityAt(1);
    this.logCap = pace > 0 ? Math.max(Math.log(this.fastest / pace), this.logAtSpot + Math.log(LEAST_HEADROOM)) : 0;
    this.depthOfCap = (this.logCap - this.logAtSpot) / Math.abs(power);
    this.defaultsAtZero = !this.isDual && power < 0 && pairs.hazard[1] > 0;
  }

  /** The rate at which unscaled jumps move the log-return by about this distance. */
  activityAt(distance: number): number {
    const { jumps } = this;
    return jumps
      ? jumps.fineVariance / distance ** 2 + jumps.sum((jump, rate) => rate * Math.min((jump / distance) ** 2, 1))
      : 0;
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
