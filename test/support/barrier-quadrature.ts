// Barriers under Black–Scholes by direct quadrature, backwards. It shares no code and no method with the library.

import { accrued } from "./quadrature.js";

const REACH = 3;
/** Milne's open rule of order four, which needs no value at a jump. */
const RULE = [
  [1 / 4, 2 / 3],
  [1 / 2, -1 / 3],
  [3 / 4, 2 / 3],
];

/** Nodes in log-return, on panels that end at every break. */
function nodesOf(breaks) {
  const ends = [-REACH, ...breaks.filter((x) => Math.abs(x) < REACH).sort((a, b) => a - b), REACH];
  return ends.slice(1).flatMap((end, piece) => {
    const panels = Math.ceil((end - ends[piece]) / 0.01);
    const width = (end - ends[piece]) / panels;
    return Array.from({ length: panels }, (_, panel) =>
      RULE.map(([place, weight]) => ({ x: ends[piece] + (panel + place) * width, weight: weight * width })),
    ).flat();
  });
}

/** A barrier or a touch with a list of dates. Good to about 1e-7 of the scale, for steps of 0.1 years or more. */
export function barrierByQuadrature({ model: { sigma }, market, contract }) {
  const { type, right, strike = market.spot, maturity, dates, knock, lower = 0, upper = Infinity } = contract;
  const nodes = nodesOf([lower, upper, strike].map((level) => Math.log(level / market.spot)));
  const spots = nodes.map(({ x }) => market.spot * Math.exp(x));
  const payoffs = spots.map((spot) =>
    type === "touch" ? 0 : Math.max((right === "call" ? 1 : -1) * (spot - strike), 0),
  );
  const cash = type === "touch" ? 1 : (contract.rebate ?? 0);
  const isPaidAtHit = (contract.payAt ?? contract.rebateAt) === "hit";
  let untouched = knock === "in" ? spots.map(() => cash) : payoffs;
  let touched = knock === "in" ? payoffs : spots.map(() => (isPaidAtHit ? 0 : cash));

  const times = [...new Set([0, ...dates, maturity])];
  for (let date = times.length - 1; date > 0; date--) {
    const isHit = (spot) => dates.includes(times[date]) && (spot <= lower || spot >= upper);
    const before = spots.map((spot, i) => (isHit(spot) ? touched[i] + (isPaidAtHit ? cash : 0) : untouched[i]));
    const over = (rate) => accrued(rate, times[date]) - accrued(rate, times[date - 1]);
    const variance = sigma ** 2 * over(1);
    const mean = over(market.rate) - over(market.dividendYield) - variance / 2;
    const factor = Math.exp(-over(market.rate)) / Math.sqrt(2 * Math.PI * variance);
    const back = (values, from) =>
      factor *
      nodes.reduce(
        (sum, { x, weight }, i) => sum + weight * values[i] * Math.exp(-((x - from - mean) ** 2) / (2 * variance)),
        0,
      );
    if (date === 1) return back(before, 0);
    [untouched, touched] = [before, touched].map((values) => nodes.map(({ x }) => back(values, x)));
  }
}
