import { exprel } from "../math/special.js";

/** Continuously compounded zero rates at increasing times, in years. */
export interface ZeroCurve {
  times: readonly number[];
  rates: readonly number[];
}

export type Rate = number | ZeroCurve;

/** Rate × time, which is linear between pillars. The zero rate is flat outside them. */
export function accrued(rate: Rate, time: number): number {
  if (typeof rate === "number") return rate * time;
  const { times, rates } = rate;
  const next = times.findIndex((pillar) => pillar >= time);
  if (next === 0) return rates[0] * time;
  if (next < 0) return rates[rates.length - 1] * time;
  const share = (time - times[next - 1]) / (times[next] - times[next - 1]);
  return (1 - share) * rates[next - 1] * times[next - 1] + share * rates[next] * times[next];
}

/** How fast rate × time grows just before this time. */
export function forwardRate(rate: Rate, time: number): number {
  if (typeof rate === "number") return rate;
  const { times, rates } = rate;
  const next = times.findIndex((pillar) => pillar >= time);
  if (next <= 0) return rates[next === 0 ? 0 : rates.length - 1];
  return (rates[next] * times[next] - rates[next - 1] * times[next - 1]) / (times[next] - times[next - 1]);
}

/** Moves the whole curve. */
export function shifted(rate: Rate, shift: number): Rate {
  return typeof rate === "number" ? rate + shift : { ...rate, rates: rate.rates.map((zero) => zero + shift) };
}

/** Today's value of 1 a year, paid continuously between two times. */
export function annuityBetween(rate: Rate, start: number, end: number): number {
  const pillars = typeof rate === "number" ? [] : rate.times.filter((pillar) => pillar > start && pillar < end);
  let [sum, from] = [0, start];
  for (const to of [...pillars, end]) {
    const interest = accrued(rate, from);
    sum += (to - from) * Math.exp(-interest) * exprel(interest - accrued(rate, to));
    from = to;
  }
  return sum;
}
