// Uses the new model wherever a built-in one can go, and prints what came of it.

import * as z from "zod";
import { model as modelSchema } from "../../../scripts/schemas/parts.js";
import { createPricer, type Model, readBook, type Trade } from "../../../src/index.js";
import { builtInSuite } from "../../../src/verify/suite.js";
import { MODEL_TYPE, modelFields } from "../../../src/web/price/fields.js";

const jumps = { type: "bilateral-gamma", shape: 2, decayUp: 20, decayDown: 10 } as const;
const twinJumps = { type: "cgmy", C: 2, G: 10, M: 20, Y: 0 } as const;
const model: Model = { ...jumps, sigma: 0.15 };
const local: Model = { type: "local-levy", power: -1, variance: [0, 4], jumps };
const market = { spot: 100, rate: 0.03 };
const put = { right: "put", strike: 100, maturity: 1 } as const;

const pricer = await createPricer({ backend: "cpu" });
const tradesUnder = (levy: Model, withJumps: Model): Trade[] => [
  { model: levy, market, contract: { type: "european", ...put } },
  { model: levy, market, contract: { type: "bermudan", dates: 4, ...put } },
  { model: withJumps, market, contract: { type: "european", ...put } },
];
const options = { tolerance: 1e-4 };
const results = await pricer.price(tradesUnder(model, local), options);
const twins = await pricer.price(tradesUnder({ ...twinJumps, sigma: 0.15 }, { ...local, jumps: twinJumps }), options);

const book = await readBook(
  "model,sigma,shape,decay up,decay down,spot,rate,contract,right,strike,maturity\n" +
    "Bilateral Gamma,0.15,2,20,10,100,0.03,european,put,100,1\n",
);

const [maturities, strikes] = [
  [0.25, 1],
  [80, 90, 95, 100, 105, 110, 120],
];
const contract = { type: "european", right: "put" } as const;
const { price } = await pricer.priceGrid(
  { models: [model], market, contract, maturities, strikes },
  { tolerance: 1e-10 },
);
const quotes = maturities.flatMap((maturity, row) =>
  strikes.map((strike, column) => ({
    right: contract.right,
    strike,
    maturity,
    price: price[row * strikes.length + column],
    forward: market.spot * Math.exp(market.rate * maturity),
    discount: Math.exp(-market.rate * maturity),
  })),
);
const fit = await pricer.calibrate({ model: jumps.type, chain: { spot: market.spot, quotes } }, { starts: 16 });
await pricer.dispose();

console.log(
  JSON.stringify({
    model,
    results,
    twins,
    booked: book.trades,
    fit: { rmse: fit.rmse, shape: fit.model.shape },
    schema: z.toJSONSchema(modelSchema, { target: "draft-07", io: "input" }),
    local,
    choices: MODEL_TYPE.choices,
    sliders: modelFields(jumps.type).map(({ label }) => label),
    verified: [...new Set(builtInSuite().flatMap(({ trades }) => trades.map((trade) => trade.model.type)))],
  }),
);
