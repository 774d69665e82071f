import type { Backend } from "../../backends/backend.js";
import { KERNEL_REALS, RECORDS } from "../../backends/kernels/catalogue.js";
import { offsetsOf } from "../../backends/kernels/records.js";
import type { Probes } from "../probes.js";
import { integrandOf } from "../slice.js";
import { type Order, payoffModulus } from "../transform.js";
import { type Cone, EDGE_GROWTH } from "./cone.js";
import type { Curve, CurvePoint } from "./curves.js";

const ENVELOPE = offsetsOf("Envelope");
const ENVELOPE_WIDTH = RECORDS.Envelope.length;

/** Neighbouring samples' distances from the crossing are in this ratio. */
const SPACING = 1.6;
/** Roundoffs that a term costs apart from its exponent, and for each unit of the strike's part of that. */
const TERM_ROUNDING = 8;
const PHASE_ROUNDING = 2;
/** Stands for a count of roundoffs that overflowed. */
const TOTAL_LOSS = 1e30;

interface Sample {
  y: number;
  /** Re z, less that of the crossing. */
  lean: number;
  modulus: number;
  /** The logarithm of the bound on the integrand in y, at the forward, over exp(ψ) at the crossing. */
  logSize: number;
  /** Its relative rounding, in roundoffs. */
  rounding: number;
}

/** Integrals of the integrand's bound at one strike, over exp(logScale). */
export interface Sizes {
  mass: number;
  /** In roundoffs. */
  rounding: number;
  /** For each unit of error in the log-moneyness. */
  slope: number;
  /** All that lies beyond each sample. */
  tails: number[];
}

function weightOf(results: Float64Array, probe: number): number {
  const norm = results[probe * ENVELOPE_WIDTH + ENVELOPE.weightNorm];
  return norm < Infinity ? Math.sqrt(norm) + Number.MIN_VALUE : Infinity;
}

/** The integrand's envelope at a few points along a contour, from which its step, length and errors follow. */
export class Profile {
  readonly samples: Sample[] = [];
  /** The crossing, and ψ there. */
  power = 0;
  logMoment = 0;
  /** At the crossing's two ends, the logarithm of the integrand at the forward, over that at the crossing. */
  endRises: number[] = [];
  private readonly points: [y: number, point: CurvePoint][] = [];
  private readonly firstProbe: number;
  /** What lies beyond the last sample, over the integrand there. */
  private remainder = 0;

  constructor(
    readonly cone: Cone,
    readonly curve: Curve,
    probes: Probes,
  ) {
    const { slice, lower, upper, radius } = cone;
    // The integrand may fall off within a pole's distance, however wide the crossing.
    const crossing = curve.at(0).re;
    const nearest = Math.min(upper.power - lower.power, Math.abs(crossing), Math.abs(crossing - 1)) / 4;
    const radii = [0];
    for (let r = nearest; r < radius; r *= SPACING) radii.push(r);
    this.firstProbe = probes.count;
    for (const r of [...radii, radius]) {
      const y = curve.parameterAt(r);
      const point = curve.at(y);
      this.points.push([y, point]);
      probes.add(integrandOf(slice), slice.horizon.maturity, point.re, point.im);
    }
    for (const { power } of [lower, upper]) probes.add(integrandOf(slice), slice.horizon.maturity, power, 0);
  }

  read(results: Float64Array, order: Order, { planRoundoff }: Backend): void {
    const isPut = order === 0 && !this.cone.slice.derivative;
    this.power = this.points[0][1].re;
    this.logMoment = results[this.firstProbe * ENVELOPE_WIDTH + ENVELOPE.bound];
    this.endRises = [this.cone.lower, this.cone.upper].map(({ power }, end) => {
      const probe = this.firstProbe + this.points.length + end;
      // A weight may be 0 at any one real point.
      const nearby = Math.max(weightOf(results, this.firstProbe), weightOf(results, this.firstProbe + 1));
      const growth = Math.max(weightOf(results, probe) / nearby, 1);
      const factor = (growth * payoffModulus(order, power, 0)) / payoffModulus(order, this.power, 0);
      return results[probe * ENVELOPE_WIDTH + ENVELOPE.bound] - this.logMoment + Math.log(factor);
    });
    this.points.forEach(([y, { re, im, slopeRe, slopeIm }], index) => {
      const at = (this.firstProbe + index) * ENVELOPE_WIDTH;
      const bound = results[at + ENVELOPE.bound];
      const noise = Math.sqrt(results[at + ENVELOPE.variance]);
      const weight = weightOf(results, this.firstProbe + index);
      const rounding = TERM_ROUNDING + noise + Math.sqrt(results[at + ENVELOPE.weightVariance]) / weight;
      // Where the variance overflowed, no digit of the term is trusted, and only the first few of its exponent.
      const doubt = noise < Infinity ? 2 * planRoundoff * noise : Math.abs(bound) / 2;
      const modulus = Math.sqrt(re * re + im * im);
      const speed = Math.sqrt(slopeRe * slopeRe + slopeIm * slopeIm);
      const factor = (payoffModulus(order, re, im) * speed * weight) / Math.PI;
      // At the crossing, such an overflow tells of a clamped exponential, and so of a moment that is not the true one.
      const isKnown = Number.isFinite(bound) && (index > 0 || noise < Infinity);
      const logSize = isKnown ? bound + doubt - this.logMoment + Math.log(factor) : Infinity;
      this.samples.push({
        y,
        lean: re - this.power,
        modulus,
        logSize,
        rounding: Number.isFinite(rounding) ? rounding : TOTAL_LOSS,
      });
      // The contour may be closed straight upwards, where the envelope does not rise.
      this.remainder = ((isPut ? 2 : KERNEL_REALS.FAR_TAIL_SPAN) * modulus) / speed;
    });
  }

  logScaleAt(moneyness: number): number {
    return this.logMoment - this.power * moneyness;
  }

  /** The logarithm of how much larger the integrand is on the cone's edges than on the contour. */
  riseAt(moneyness: number): number {
    const atLower = this.endRises[0] - (this.cone.lower.power - this.power) * moneyness;
    const atUpper = this.endRises[1] - (this.cone.upper.power - this.power) * moneyness;
    return Math.max(atLower, atUpper, 0) + EDGE_GROWTH;
  }

  sizesAt(moneyness: number): Sizes {
    const { samples } = this;
    const scaleRounding = Math.abs(this.logScaleAt(moneyness));
    const sizes: Sizes = { mass: 0, rounding: 0, slope: 0, tails: samples.map(() => 0) };
    const last = samples.length - 1;
    let later = 0;
    for (let i = last; i >= 0; i--) {
      const { y, lean, modulus, logSize, rounding } = samples[i];
      const size = Math.exp(logSize - lean * moneyness);
      const nextY = samples[Math.min(i + 1, last)].y;
      const mass = (size * (nextY - samples[Math.max(i - 1, 0)].y)) / 2;
      sizes.mass += mass;
      sizes.rounding += mass * (rounding + scaleRounding + PHASE_ROUNDING * modulus * Math.abs(moneyness));
      sizes.slope += mass * modulus;
      sizes.tails[i] = i === last ? size * this.remainder : sizes.tails[i + 1] + Math.max(size, later) * (nextY - y);
      later = size;
    }
    return sizes;
  }
}
