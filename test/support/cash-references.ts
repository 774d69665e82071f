// Black–Scholes prices with cash dividends that share no code, and no method, with the library. Rates are flat.

/** Simpson's rule. */
function integral(f, from, to, count) {
  const step = (to - from) / count;
  let sum = f(from) + f(to);
  for (let i = 1; i < count; i++) sum += (i % 2 ? 4 : 2) * f(from + i * step);
  return (sum * step) / 3;
}

const density = (z) => Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);

/** Φ(−z), by its series or by Laplace's continued fraction, so that a far tail keeps its digits. */
function tail(z) {
  if (z < 0) return 1 - tail(-z);
  let part = z > 3 ? z : 1;
  for (let n = 40; n > 0; n--) part = z > 3 ? z + n / part : 1 + (part * z * z) / (2 * n + 1);
  return z > 3 ? density(z) / part : 0.5 - density(z) * z * part;
}

function blackScholes(sign, spot, strike, time, rate, dividendYield, vol) {
  const [asset, cash] = [spot * Math.exp(-dividendYield * time), strike * Math.exp(-rate * time)];
  const deviation = vol * Math.sqrt(time);
  if (asset === 0 || deviation === 0) return Math.max(sign * (asset - cash), 0);
  const d = Math.log(asset / cash) / deviation + deviation / 2;
  return sign * (asset * tail(-sign * d) - cash * tail(-sign * (d - deviation)));
}

/** By quadrature over the spot before the one drop. An American must be a call, with no yield and a rate above 0. */
export function oneDropPrice({ isCall, isAmerican, spot, strike, maturity, rate, dividendYield, drops }, vol) {
  const [{ time, amount }] = drops;
  const deviation = vol * Math.sqrt(time);
  const middle = spot * Math.exp((rate - dividendYield) * time - deviation ** 2 / 2);
  const valueAt = (z) => {
    const before = middle * Math.exp(deviation * z);
    const after = Math.max(before - amount, 0);
    const held = blackScholes(isCall ? 1 : -1, after, strike, maturity - time, rate, dividendYield, vol);
    return density(z) * (isAmerican ? Math.max(held, before - strike) : held);
  };
  const kinks = [amount, strike, strike + amount, 4 * strike + amount].map(
    (level) => Math.log(level / middle) / deviation,
  );
  const ends = [-16, ...kinks.filter((z) => Math.abs(z) < 16), 16].sort((a, b) => a - b);
  const parts = ends.slice(1).map((end, i) => integral(valueAt, ends[i], end, isAmerican ? 8000 : 1500));
  return Math.exp(-rate * time) * parts.reduce((sum, part) => sum + part);
}

/** Implicit steps, even in the spot itself, of which the spot, the strike and every drop are multiples. */
function differencePrice(
  { isCall, isAmerican, spot, strike, maturity, rate, dividendYield, drops },
  vol,
  width,
  steps,
) {
  const top = Math.round((Math.max(spot, strike) * Math.exp(4.5 * vol * Math.sqrt(maturity))) / width);
  const payoffs = Float64Array.from({ length: top + 1 }, (_, i) =>
    Math.max((isCall ? 1 : -1) * (i * width - strike), 0),
  );
  const floors = isAmerican ? payoffs : new Float64Array(top + 1);
  const [values, ratios] = [payoffs.slice(), new Float64Array(top + 1)];
  // Brennan and Schwartz: eliminate towards the exercise region, and come back out of it.
  const [start, way] = isCall ? [0, 1] : [top, -1];
  const step = (dt) => {
    for (let k = 0, i = start; k <= top; k++, i += way) {
      const [spread, drift] = [i < top ? (dt * (vol * i) ** 2) / 2 : 0, (dt * (rate - dividendYield) * i) / 2];
      const [up, down] = i < top ? [spread + drift, spread - drift] : [0, -2 * drift];
      const [behind, ahead] = isCall ? [down, up] : [up, down];
      const pivot = 1 / (1 + dt * rate + up + down - (k > 0 ? behind * ratios[i - way] : 0));
      ratios[i] = ahead * pivot;
      values[i] = (values[i] + (k > 0 ? behind * values[i - way] : 0)) * pivot;
    }
    for (let k = top, i = top - start; k >= 0; k--, i -= way) {
      values[i] = Math.max(values[i] + (k < top ? ratios[i] * values[i + way] : 0), floors[i]);
    }
  };
  let now = maturity;
  for (const { time, amount } of [...drops.toReversed(), { time: 0, amount: 0 }]) {
    const count = now > time ? steps * Math.ceil((8 * (now - time)) / maturity) : 0;
    for (let i = 0; i < count; i++) step(((now - time) * (2 * i + 1)) / count ** 2);
    const shift = Math.round(amount / width);
    for (let i = top; i >= 0; i--) values[i] = Math.max(values[Math.max(i - shift, 0)], floors[i]);
    now = time;
  }
  return values[Math.round(spot / width)];
}

/** By finite differences, to about 1e-5 of the spot. The spot, the strike and the drops are multiples of `width`. */
export function finiteDifferencePrice(option, vol, width = 0.5, steps = 16) {
  return 2 * differencePrice(option, vol, width, 2 * steps) - differencePrice(option, vol, width, steps);
}
