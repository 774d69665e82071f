// Prices 1,048,576 Heston puts in one call. `npm start` runs this.

import { createPricer, resultAt } from "strikewave";

const evenly = (first, last, count) =>
  Array.from({ length: count }, (_, i) => first + ((last - first) * i) / (count - 1));
const near = (value) => value * (0.8 + 0.4 * Math.random());

const central = { type: "heston", v0: 0.04, kappa: 1.5, theta: 0.04, xi: 0.5, rho: -0.7 };
const others = Array.from({ length: 255 }, () => {
  return { type: "heston", v0: near(0.04), kappa: near(1.5), theta: near(0.04), xi: near(0.5), rho: near(-0.7) };
});
const request = {
  models: [central, ...others],
  market: { spot: 100, rate: 0.03, dividendYield: 0.01 },
  contract: { type: "european", right: "put" },
  maturities: evenly(0.1, 3, 32),
  strikes: evenly(60, 160, 128),
};

const pricer = await createPricer({ backend: "gpu" }).catch((error) => {
  console.log(`${error.message}\n`);
  return createPricer({ backend: "cpu" });
});
const { adapter } = pricer;
const device = adapter ? `${adapter.name}, a ${adapter.software ? "software" : "hardware"} adapter` : "the CPU";
console.log(`Device: ${device}`);

let grid;
for (const call of ["First call, which compiles the kernels", "Second call", "Third call"]) {
  const start = performance.now();
  grid = await pricer.priceGrid(request, { tolerance: 1e-6 });
  console.log(
    `${call}: ${grid.price.length.toLocaleString("en")} prices in ${Math.round(performance.now() - start)} ms`,
  );
}
console.log(`All within 1e-6 of the larger of spot and strike: ${grid.converged ? "yes" : "no"}\n`);

console.log("maturity  strike      price  error estimate   (the first model)");
for (const maturity of [0, 10, 31]) {
  for (const strike of [25, 51, 76]) {
    const { price, errorEstimate } = resultAt(grid, 0, maturity, strike);
    const place = request.maturities[maturity].toFixed(2).padStart(8) + request.strikes[strike].toFixed(2).padStart(8);
    console.log(place + price.toFixed(4).padStart(11) + errorEstimate.toExponential(1).padStart(16));
  }
}
await pricer.dispose();
