// Bermudans by direct quadrature, which shares no code and no method with the library: not even put–call symmetry.

export function accrued(rate = 0, time) {
  if (typeof rate === "number") return rate * time;
  const { times, rates } = rate;
  const next = times.findIndex((pillar) => pillar >= time);
  if (next <= 0) return rates.at(next) * time;
  const [before, after] = [next - 1, next].map((at) => rates[at] * times[at]);
  return before + ((after - before) * (time - times[next - 1])) / (times[next] - times[next - 1]);
}

/** Under Black–Scholes, with `dates` a list that ends at maturity. Good to about 1e-6 of the strike. */
export function bermudanByQuadrature({ model: { sigma }, market, contract }) {
  const { right, strike, maturity, dates } = contract;
  const cell = 1e-3;
  const half = Math.ceil((7 * sigma * Math.sqrt(maturity) + 0.3) / cell);
  const payoffs = Float64Array.from({ length: 2 * half + 1 }, (_, node) => {
    return (right === "call" ? 1 : -1) * (market.spot * Math.exp((node - half) * cell) - strike);
  });
  let values = new Float64Array(payoffs.length);
  for (let date = dates.length - 1; date >= 0; date--) {
    const over = (rate) => accrued(rate, dates[date]) - accrued(rate, dates[date - 1] ?? 0);
    const variance = sigma ** 2 * over(1);
    const mean = over(market.rate) - over(market.dividendYield) - variance / 2;
    const reach = Math.ceil((8 * Math.sqrt(variance) + Math.abs(mean)) / cell);
    const weights = Float64Array.from({ length: 2 * reach + 1 }, (_, move) => {
      const exponent = -over(market.rate) - ((move - reach) * cell - mean) ** 2 / (2 * variance);
      return (cell * Math.exp(exponent)) / Math.sqrt(2 * Math.PI * variance);
    });
    const best = values.map((value, node) => Math.max(value, payoffs[node]));
    values = values.map((_, node) => {
      let sum = 0;
      for (let move = 0; move < weights.length; move++) {
        sum += weights[move] * best[Math.min(Math.max(node + move - reach, 0), 2 * half)];
      }
      return sum;
    });
  }
  return values[half];
}
