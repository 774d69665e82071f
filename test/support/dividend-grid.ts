// Any contract with cash dividends, under Black–Scholes or Merton, backwards on one fine grid in the log-spot with a
// state for a spot of 0. It shares no code with the library, and uses neither its share measure nor its symmetry.

import { accrued } from "./quadrature.js";

/** In place. `sign` is that of the exponent. */
function fft(re, im, sign) {
  const size = re.length;
  for (let i = 1, j = 0; i < size; i++) {
    let bit = size >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j ^= bit;
    if (i < j) [re[i], re[j], im[i], im[j]] = [re[j], re[i], im[j], im[i]];
  }
  for (let half = 1; half < size; half *= 2) {
    for (let k = 0; k < half; k++) {
      const [cosine, sine] = [Math.cos((Math.PI * k) / half), sign * Math.sin((Math.PI * k) / half)];
      for (let a = k, b = k + half; b < size; a += 2 * half, b += 2 * half) {
        const along = re[b] * cosine - im[b] * sine;
        const across = re[b] * sine + im[b] * cosine;
        re[b] = re[a] - along;
        im[b] = im[a] - across;
        re[a] += along;
        im[a] += across;
      }
    }
  }
}

/** The expectation of two functions a step later. Beyond the grid, each stays as it ends. */
function expected(pair, cell, { sigma, lambda = 0, jumpMean = 0, jumpVol = 0 }, length, carry) {
  const size = pair[0].length;
  const [re, im] = pair.map((values) => {
    const padded = new Float64Array(2 * size).fill(values[size - 1]).fill(values[0], 1.5 * size);
    padded.set(values);
    return padded;
  });
  const drift = carry - length * (sigma ** 2 / 2 + lambda * Math.expm1(jumpMean + jumpVol ** 2 / 2));
  fft(re, im, -1);
  for (let k = 0; k < 2 * size; k++) {
    const u = (Math.PI * (k <= size ? k : k - 2 * size)) / (size * cell);
    const jumps = lambda * length * Math.exp(-((u * jumpVol) ** 2) / 2);
    const modulus = Math.exp(jumps * Math.cos(u * jumpMean) - length * (lambda + (u * sigma) ** 2 / 2)) / (2 * size);
    const angle = u * drift + jumps * Math.sin(u * jumpMean);
    const [cosine, sine] = [modulus * Math.cos(angle), modulus * Math.sin(angle)];
    [re[k], im[k]] = [re[k] * cosine - im[k] * sine, re[k] * sine + im[k] * cosine];
  }
  fft(re, im, 1);
  return [re.slice(0, size), im.slice(0, size)];
}

function cubicAt(values, place) {
  const node = Math.min(Math.max(Math.floor(place), 1), values.length - 3);
  const t = place - node;
  const outer = (t * (t - 1) * ((t + 1) * values[node + 2] - (t - 2) * values[node - 1])) / 6;
  return outer + ((t + 1) * (t - 2) * ((t - 1) * values[node] - t * values[node + 1])) / 2;
}

/**
 * `dates` must be a list, and an American is exercised on them and just before each drop. Its error goes as the square of
 * the cell, and with 2¹⁴ nodes is about 1e-6 of the scale for a year.
 */
export function priceOnGrid({ model, market, contract }, nodes = 2 ** 14) {
  const { type, right, strike = 0, maturity, dates = [], knock, lower = -1, upper = Infinity } = contract;
  const { sigma, lambda = 0, jumpMean = 0, jumpVol = 0 } = model;
  const dividends = market.dividends.filter(({ time }) => time > 0 && time <= maturity);
  const deviation = Math.sqrt(maturity * (sigma ** 2 + lambda * (jumpMean ** 2 + jumpVol ** 2)));
  const reach = 7 * deviation + 0.15 * maturity + (lambda && 3 * Math.abs(jumpMean) + 5 * jumpVol);
  const least = Math.exp(-reach) - dividends.reduce((sum, { amount }) => sum + amount / market.spot, 0);
  const bottom = Math.log(Math.max(least, 1e-8)) - 0.1;
  const cell = (reach - bottom) / nodes;
  const placeOf = (spot) => (Math.log(spot / market.spot) - bottom) / cell;

  const isExercised = type === "bermudan" || type === "american";
  const gainAt = (spot) => (right === "call" ? spot - strike : strike - spot);
  const cash = type === "touch" ? 1 : (contract.rebate ?? 0);
  const isPaidAtHit = (contract.payAt ?? contract.rebateAt) === "hit";
  const payoffsAt = (spot, underStrike) => {
    if (type === "digital") return [right === "call" ? 1 - underStrike : underStrike, 0];
    const payoff = type === "touch" ? 0 : Math.max(gainAt(spot), 0);
    return knock === "in" ? [cash, payoff] : [payoff, isPaidAtHit ? 0 : cash];
  };
  const times = [...new Set([0, ...dates, ...dividends.map(({ time }) => time), maturity])].sort((a, b) => a - b);
  // The values on paths that have not touched and on those that have: on the nodes, and at a spot of 0.
  let [onNodes, atZero] = [undefined, undefined];
  for (let date = times.length - 1; date > 0; date--) {
    const drop = dividends.reduce((sum, { time, amount }) => sum + (time === times[date] ? amount : 0), 0);
    const valuesAt = (before, node) => {
      const spot = Math.max(before - drop, 0);
      // The share of the node's cell that the drop leaves at or under a level.
      const under = (level) =>
        before === 0 || level < 0 ? Number(level >= 0) : Math.min(Math.max(placeOf(level + drop) - node + 0.5, 0), 1);
      const later = () => (placeOf(spot) > 0 ? onNodes.map((all) => cubicAt(all, placeOf(spot))) : [...atZero]);
      const values = onNodes ? later() : payoffsAt(spot, under(strike));
      if (dates.includes(times[date]) && isExercised) values[0] = Math.max(values[0], gainAt(spot));
      else if (dates.includes(times[date])) {
        const hit = under(lower) + 1 - under(upper);
        values[0] += hit * (values[1] + (isPaidAtHit && knock !== "in" ? cash : 0) - values[0]);
      }
      if (type === "american") values[0] = Math.max(values[0], gainAt(before));
      return values;
    };
    const over = (rate) => accrued(rate, times[date]) - accrued(rate, times[date - 1]);
    const discount = Math.exp(-over(market.rate));
    const pair = [new Float64Array(nodes), new Float64Array(nodes)];
    for (let node = 0; node < nodes; node++) {
      const [untouched, touched] = valuesAt(market.spot * Math.exp(bottom + node * cell), node);
      [pair[0][node], pair[1][node]] = [discount * untouched, discount * touched];
    }
    atZero = valuesAt(0).map((value) => discount * value);
    onNodes = expected(pair, cell, model, over(1), over(market.rate) - over(market.dividendYield));
  }
  return Math.max(cubicAt(onNodes[0], placeOf(market.spot)), type === "american" ? gainAt(market.spot) : -Infinity);
}
