import { momentAt, type Probes } from "../probes.js";
import { integrandOf, type Slice } from "../slice.js";
import type { Side } from "../transform.js";

/** The first powers to try, as distances from the side's pole. */
const LADDER = Array.from({ length: 9 }, (_, rung) => 4 ** (rung - 3));
const FIRST_POWERS: Record<Side, readonly number[]> = {
  left: LADDER.map((distance) => -distance),
  middle: [1 / 16, 1 / 4, 1 / 2, 3 / 4, 15 / 16],
  right: LADDER.map((distance) => 1 + distance),
};
/** A narrower gap, as a share of the power, is lost in the rounding of f32. */
const FINEST_GAP = 2 ** -18;
const NEAREST_TO_ZERO = 1e-9;
/** A log-moment beyond this may have been clamped. */
const LARGEST_LOG_MOMENT = 1e12;

export interface Point {
  /** A real value of iu. */
  power: number;
  logMoment: number;
  /** The logarithm of a put's integrand at the forward, which is infinite at a pole and beyond the strip. */
  height: number;
}

const wall = (power: number): Point => ({ power, logMoment: Infinity, height: Infinity });

/** A slice's moments on one side of the poles, in order of distance from the first. It grows where it is asked to. */
export class MomentTable {
  points: Point[];
  private wanted: readonly number[];
  private firstProbe = 0;

  constructor(
    private readonly slice: Slice,
    readonly side: Side,
  ) {
    this.points = side === "middle" ? [wall(0), wall(1)] : [wall(side === "left" ? 0 : 1)];
    this.wanted = FIRST_POWERS[side];
  }

  /** The width of the gap that follows a point. */
  gapAfter(index: number): number {
    const { points } = this;
    return index + 1 < points.length ? Math.abs(points[index + 1].power - points[index].power) : Infinity;
  }

  /** Asks for three more points in that gap, or beyond the last. Returns whether there is room for them. */
  refine(index: number, largestPower: number): boolean {
    const from = this.points[index].power;
    const to = this.points[index + 1]?.power;
    if (to === undefined && Math.abs(from) * 64 > largestPower) return false;
    if (this.gapAfter(index) < Math.max(FINEST_GAP * Math.abs(from), NEAREST_TO_ZERO)) return false;
    const powerAt = (step: number): number =>
      Math.fround(to === undefined ? from * 4 ** step : from + ((to - from) * step) / 4);
    if (!this.wanted.includes(powerAt(1))) this.wanted = [...this.wanted, powerAt(1), powerAt(2), powerAt(3)];
    return true;
  }

  ask(probes: Probes): void {
    this.firstProbe = probes.count;
    for (const power of this.wanted) probes.add(integrandOf(this.slice), this.slice.horizon.maturity, power, 0);
  }

  read(results: Float64Array): void {
    if (this.wanted.length === 0) return;
    this.wanted.forEach((power, index) => {
      const probe = this.firstProbe + index;
      const logMoment = momentAt(results, probe, "bound");
      const inStrip = this.side === "middle" || momentAt(results, probe, "margin") > 0;
      const exists = inStrip && Math.abs(logMoment) < LARGEST_LOG_MOMENT;
      const height = logMoment - Math.log(Math.abs(power * (power - 1)));
      this.points.push(exists ? { power, logMoment, height } : wall(power));
    });
    this.wanted = [];
    this.points.sort((a, b) => Math.abs(a.power) - Math.abs(b.power));
    // Whatever a formula gives beyond the strip's edge, it is not a moment.
    const edge = this.points.findIndex(({ height }, index) => index > 0 && height === Infinity);
    if (edge > 0) this.points.length = edge + 1;
  }

  /** The index of the point at which the integrand is least for this log-moneyness, or 0 if none is finite. */
  lowestAt(moneyness: number): number {
    let lowest = 0;
    let least = Infinity;
    for (let index = 1; index < this.points.length; index++) {
      const height = this.heightAt(index, moneyness);
      if (height >= least) continue;
      lowest = index;
      least = height;
    }
    return lowest;
  }

  heightAt(index: number, moneyness: number): number {
    const point = this.points[index];
    return point ? point.height - point.power * moneyness : Infinity;
  }
}
