import { exprel } from "./special.js";

export interface CosineAndSine {
  cosine: number;
  sine: number;
}

/** Bounds the absolute error of the sine part of `powerTail`, and from a power of 1 up that of the cosine part. */
export const POWER_TAIL_ERROR: number = 12 * Number.EPSILON;

/** The phase below which the continued fraction is slow. */
const SPLIT = 2;
/** SPLITᵏ/k! is below 1e-18 from here on. */
const TAYLOR_TERMS = 26;

/** Legendre's continued fraction, from the bottom up. Its error falls as exp(−√(8 × depth × frequency)). */
function byFraction(power: number, frequency: number): CosineAndSine {
  const depth = 12 + Math.ceil(260 / frequency);
  let re = power + 1 + 2 * depth;
  let im = -frequency;
  for (let level = depth; level > 0; level--) {
    const ratio = (level * (power + level)) / (re * re + im * im);
    re = power + 2 * level - 1 - ratio * re;
    im = ratio * im - frequency;
  }
  const cos = Math.cos(frequency);
  const sin = Math.sin(frequency);
  const norm = re * re + im * im;
  return { cosine: (cos * re + sin * im) / norm, sine: (sin * re - cos * im) / norm };
}

/**
 * Integrates the exponential's Taylor series until the phase reaches SPLIT, and leaves the rest to the fraction.
 * Unlike the usual series of the incomplete gamma function, this has no poles at whole powers.
 */
function bySeries(power: number, frequency: number): CosineAndSine {
  const logReach = Math.log(SPLIT) - Math.log(frequency);
  const decay = Math.exp(-power * logReach);
  const beyond = byFraction(power, SPLIT);
  const sum = { cosine: decay * beyond.cosine, sine: decay * beyond.sine };
  let atStart = 1;
  let atReach = decay;
  for (let k = 0; k < TAYLOR_TERMS; k++) {
    // Each term is taken from its larger end, so that nothing overflows.
    const term = (k > power ? atReach : atStart) * logReach * exprel(-Math.abs(k - power) * logReach);
    const signed = k % 4 < 2 ? term : -term;
    if (k % 2 === 0) sum.cosine += signed;
    else sum.sine += signed;
    atStart *= frequency / (k + 1);
    atReach *= SPLIT / (k + 1);
  }
  return sum;
}

/**
 * The integral of exp(iyt)/t^(1 + power) over t > 1, for power > 0 and a real frequency y.
 * It is (−iy)^power Γ(−power, −iy), with Γ the upper incomplete gamma function.
 */
export function powerTail(power: number, frequency: number): CosineAndSine {
  if (frequency === 0) return { cosine: 1 / power, sine: 0 };
  const speed = Math.abs(frequency);
  const { cosine, sine } = speed < SPLIT ? bySeries(power, speed) : byFraction(power, speed);
  return { cosine, sine: Math.sign(frequency) * sine };
}
