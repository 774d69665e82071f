// Prices that share no code, and no method, with the library.

/** Φ(x) = 1/2 + φ(x) (x + x³/3 + x⁵/15 + …), good to about 1e-15 absolute. */
export function normal(x) {
  if (Math.abs(x) > 9) return x > 0 ? 1 : 0;
  let sum = x;
  for (let term = x, n = 3; Math.abs(term) > 1e-18 * Math.abs(sum); n += 2) {
    term *= (x * x) / n;
    sum += term;
  }
  return 0.5 + (sum * Math.exp((-x * x) / 2)) / Math.sqrt(2 * Math.PI);
}

/** Black's formula, undiscounted. */
export function black({ type, right, strike }, forward, variance) {
  const sign = right === "call" ? 1 : -1;
  const d2 = (Math.log(forward / strike) - variance / 2) / Math.sqrt(variance);
  if (type === "digital") return normal(sign * d2);
  return sign * (forward * normal(sign * (d2 + Math.sqrt(variance))) - strike * normal(sign * d2));
}

/** Merton's series over the number of jumps, on flat rates. With no jumps it is Black and Scholes's formula. */
export function mertonPrice({ model, market, contract }) {
  const { sigma, lambda = 0, jumpMean = 0, jumpVol = 0 } = model;
  const { spot, rate, dividendYield = 0 } = market;
  const [t, growth] = [contract.maturity, jumpMean + jumpVol ** 2 / 2];
  const forward = spot * Math.exp((rate - dividendYield - lambda * Math.expm1(growth)) * t);
  let sum = 0;
  for (let n = 0, chance = Math.exp(-lambda * t); n < 60 + 4 * lambda * t; chance *= (lambda * t) / ++n) {
    sum += chance * black(contract, forward * Math.exp(n * growth), sigma ** 2 * t + n * jumpVol ** 2);
  }
  return Math.exp(-rate * t) * sum;
}
