// Two ways to price a basket that share nothing with the product: no FFT, no eigenvectors, no window or refinement.

const PRIMES = [2, 3, 5, 7];
const SHIFTS = 8;

/** Rows of a lower triangle, with a column of zeros for each direction in which the matrix is singular. */
function cholesky(matrix) {
  const rows = matrix.map((row) => row.map(() => 0));
  for (const [i, row] of rows.entries()) {
    for (let j = 0; j <= i; j++) {
      const rest = matrix[i][j] - row.reduce((sum, x, k) => (k < j ? sum + x * rows[j][k] : sum), 0);
      if (i === j) row[j] = rest > 1e-12 ? Math.sqrt(rest) : 0;
      else row[j] = rows[j][j] > 0 ? rest / rows[j][j] : 0;
    }
  }
  return rows;
}

/** Each asset's volatility along independent motions, turned so that no kink lies along an axis. */
function loadingsOf({ sigma, correlation }) {
  const rows = cholesky(correlation).map((row, asset) => row.map((x) => x * sigma[asset]));
  for (const row of rows) {
    for (let i = 0; i < row.length; i++) {
      for (let j = 0; j < i; j++) {
        const [cosine, sine] = [Math.cos(0.55 * i + j), Math.sin(0.55 * i + j)];
        [row[i], row[j]] = [cosine * row[i] - sine * row[j], sine * row[i] + cosine * row[j]];
      }
    }
  }
  return rows;
}

/** The discounted payoff at a time, as a function of the motions. Rates must be flat. */
function payoffAt({ model, market, contract }, time) {
  const { payoff, right, strike, weights } = contract;
  const loadings = loadingsOf(model);
  const medians = market.spot.map((spot, asset) => {
    const weight = weights?.[asset] ?? (payoff === "sum" ? 1 / loadings.length : 1);
    return weight * spot * Math.exp((-(market.dividendYield?.[asset] ?? 0) - model.sigma[asset] ** 2 / 2) * time);
  });
  const cash = strike * Math.exp(-market.rate * time);
  return (motions) => {
    let basket = 0;
    for (let asset = 0; asset < medians.length; asset++) {
      let exponent = 0;
      for (let axis = 0; axis < motions.length; axis++) exponent += loadings[asset][axis] * motions[axis];
      const amount = medians[asset] * Math.exp(exponent);
      if (asset === 0 || payoff === "sum") basket += amount;
      else basket = payoff === "min" ? Math.min(basket, amount) : Math.max(basket, amount);
    }
    return Math.max(right === "call" ? basket - cash : cash - basket, 0);
  };
}

/** A European, on Kronecker's points, drawn from a logistic law for its heavy tails. The uncertainty is four standard errors. */
export function byQuasiMonteCarlo(trade, points) {
  const { maturity } = trade.contract;
  const pays = payoffAt(trade, maturity);
  const motions = new Float64Array(trade.market.spot.length);
  const means = Array.from({ length: SHIFTS }, (_, shift) => {
    let [sum, mass] = [0, 0];
    for (let point = 1; point <= points; point++) {
      let [weight, exponent] = [1, 0];
      for (let axis = 0; axis < motions.length; axis++) {
        const share = (point * Math.sqrt(PRIMES[axis]) + shift * Math.log(11 + 2 * axis)) % 1;
        const z = Math.log(share / (1 - share));
        motions[axis] = z * Math.sqrt(maturity);
        exponent -= (z * z) / 2;
        weight /= share * (1 - share);
      }
      weight *= Math.exp(exponent);
      mass += weight;
      sum += weight * pays(motions);
    }
    return sum / mass;
  });
  const price = means.reduce((sum, mean) => sum + mean) / SHIFTS;
  return {
    price,
    uncertainty: (4 * Math.hypot(...means.map((mean) => mean - price))) / Math.sqrt(SHIFTS * (SHIFTS - 1)),
  };
}

/** Sums each row against the sampled density, and transposes. */
function stepAlongRows(values, nodes, density) {
  const result = new Float64Array(values.length);
  const reach = (density.length - 1) / 2;
  for (let row = 0; row < nodes; row++) {
    for (let to = 0; to < nodes; to++) {
      let sum = 0;
      const last = Math.min(to + reach, nodes - 1);
      for (let from = Math.max(to - reach, 0); from <= last; from++)
        sum += density[from - to + reach] * values[row * nodes + from];
      result[to * nodes + row] = sum;
    }
  }
  return result;
}

function onSquare(trade, half) {
  const { maturity, dates } = trade.contract;
  const nodes = 2 * half + 1;
  const spacing = (6 * Math.sqrt(maturity) + Math.max(...trade.model.sigma) * maturity) / half;
  const cells = Math.sqrt(maturity / dates) / spacing;
  const reach = Math.ceil(8 * cells);
  const density = Float64Array.from(
    { length: 2 * reach + 1 },
    (_, at) => Math.exp(-(((at - reach) / cells) ** 2) / 2) / (cells * Math.sqrt(2 * Math.PI)),
  );
  let values = new Float64Array(nodes * nodes);
  const motions = new Float64Array(2);
  for (let date = dates; date > 0; date--) {
    const pays = payoffAt(trade, (maturity * date) / dates);
    for (let at = 0; at < values.length; at++) {
      motions[0] = (Math.floor(at / nodes) - half) * spacing;
      motions[1] = ((at % nodes) - half) * spacing;
      values[at] = Math.max(values[at], pays(motions));
    }
    values = stepAlongRows(stepAlongRows(values, nodes, density), nodes, density);
  }
  return values[half * nodes + half];
}

/** A Bermudan on two assets with a count of dates, by the trapezoidal rule. The uncertainty is the gap to a coarser one. */
export function byQuadrature(trade, half) {
  const price = onSquare(trade, half);
  return { price, uncertainty: Math.abs(price - onSquare(trade, Math.round(0.7 * half))) };
}
