// Heston's and Bates's paths by Andersen's quadratic-exponential scheme (2008), which shares nothing with the library.

function uniforms(seed) {
  let state = seed;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return (((mixed ^ (mixed >>> 16)) >>> 0) + 0.5) / 2 ** 32;
  };
}

/** The mean and standard error of each payoff, which takes a path's spots on evenly spaced dates. */
export function simulate(model, market, payoffs, { maturity, dates, steps, paths, seed }) {
  const { v0, kappa, theta, xi, rho, lambda = 0, jumpMean = 0, jumpVol = 0 } = model;
  const uniform = uniforms(seed);
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  const dt = maturity / dates / steps;
  const decay = Math.exp(-kappa * dt);
  const drift = market.rate - market.dividendYield - lambda * Math.expm1(jumpMean + jumpVol ** 2 / 2);
  const noJump = Math.exp(-lambda * dt * steps);

  function nextVariance(v) {
    const mean = theta + (v - theta) * decay;
    const ratio = (((xi ** 2 * (1 - decay)) / kappa) * (v * decay + (theta * (1 - decay)) / 2)) / mean ** 2;
    if (ratio < 1.5) {
      const shift = 2 / ratio - 1 + Math.sqrt((2 / ratio) * (2 / ratio - 1));
      return (mean / (1 + shift)) * (Math.sqrt(shift) + normal()) ** 2;
    }
    const aboveZero = 2 / (ratio + 1);
    return (mean / aboveZero) * Math.max(Math.log(aboveZero / uniform()), 0);
  }

  const sums = payoffs.map(() => [0, 0]);
  const spots = new Float64Array(dates);
  for (let path = 0; path < paths; path++) {
    let [x, v] = [0, v0];
    for (let date = 0; date < dates; date++) {
      const start = v;
      let integral = 0;
      for (let step = 0; step < steps; step++) {
        const next = nextVariance(v);
        integral += ((v + next) * dt) / 2;
        v = next;
      }
      const shock = (v - start - kappa * (theta * dt * steps - integral)) / xi;
      x += drift * dt * steps - integral / 2 + rho * shock + Math.sqrt((1 - rho ** 2) * integral) * normal();
      for (let product = uniform(); product > noJump; product *= uniform()) x += jumpMean + jumpVol * normal();
      spots[date] = market.spot * Math.exp(x);
    }
    payoffs.forEach((payoff, index) => {
      const value = payoff(spots);
      sums[index][0] += value / paths;
      sums[index][1] += value ** 2 / paths;
    });
  }
  return sums.map(([mean, square]) => ({ mean, error: Math.sqrt((square - mean ** 2) / paths) }));
}
