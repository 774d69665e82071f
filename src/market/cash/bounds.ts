import { lastOf, type Schedule } from "./option.js";

/** The state at maturity with no volatility: the forward, but for the paths on which a drop takes the whole spot. */
export function stateLeftOf({ stretches }: Schedule): number {
  return stretches.reduce((state, { drop }) => Math.max(state - drop, 0), 1);
}

/** The values, in spots, with no volatility and with infinite volatility, beside which the drops are nothing. */
export function cashBounds(schedule: Schedule): { floor: number; ceiling: number } {
  const { sign, isAmerican, strike, stretches } = schedule;
  if (!isAmerican) {
    const { asset, cash } = lastOf(schedule);
    return { floor: Math.max(sign * (asset * stateLeftOf(schedule) - cash), 0), ceiling: sign > 0 ? asset : cash };
  }
  let [state, floor, ceiling] = [1, Math.max(sign * (1 - strike), 0), sign > 0 ? 1 : strike];
  for (const { length, rate, dividendYield, drop, asset, cash } of stretches) {
    const payoffAt = (timeLeft: number): number =>
      sign * (asset * Math.exp(dividendYield * timeLeft) * state - cash * Math.exp(rate * timeLeft));
    const turn = Math.log((rate * cash) / (dividendYield * asset * state)) / (dividendYield - rate);
    floor = Math.max(floor, payoffAt(0), turn > 0 && turn < length ? payoffAt(turn) : 0);
    state = Math.max(state - drop, 0);
    [floor, ceiling] = [Math.max(floor, payoffAt(0)), Math.max(ceiling, sign > 0 ? asset : cash)];
  }
  return { floor, ceiling };
}
