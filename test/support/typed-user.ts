// A user's program, which package.test.ts compiles against the installed package.

import { createPricer, type Fit, type Result, readChain, resultAt, type Trade } from "strikewave";

const trade: Trade = {
  model: { type: "black-scholes", sigma: 0.2 },
  market: { spot: 100, rate: 0 },
  contract: { type: "european", right: "put", strike: 100, maturity: 1 },
};
const { model, market, contract } = trade;

export async function use(device: GPUDevice): Promise<[Result, Result, Fit]> {
  const pricer = await createPricer({ backend: "gpu", device });
  const [result] = await pricer.price([trade], { outputs: ["delta"] });
  const grid = await pricer.priceGrid({ models: [model], market, contract, maturities: [1], strikes: [100] });
  const fit = await pricer.calibrate({ model: "heston", chain: await readChain("") });

  // @ts-expect-error: not a device
  await createPricer({ device: {} });
  // @ts-expect-error: no such back end
  await createPricer({ backend: "tpu" });
  // @ts-expect-error: no such output
  await pricer.price([trade], { outputs: ["charm"] });
  // @ts-expect-error: no such right
  await pricer.price([{ ...trade, contract: { ...contract, right: "both" } }]);
  // @ts-expect-error: a misspelt parameter
  trade.model = { type: "black-scholes", vol: 0.2 };
  // @ts-expect-error: prices are numbers
  grid.price[0].toUpperCase();
  // @ts-expect-error: Heston has no sigma
  fit.model.sigma;

  return [result, resultAt(grid, 0, 0, 0), fit];
}
