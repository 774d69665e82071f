import { expect, test } from "vitest";
import { conv } from "../../papers/conv.js";
import { pricingWith } from "../../papers/paper.js";
import { usePricer } from "../support/backend.js";

test("CONV: Table 7's baskets reach the printed values of its finest grid by 32 nodes an axis", async () => {
  const price = pricingWith(await usePricer("cpu")());
  // The finer rows take seconds, and are left to `npm run papers`.
  const { columns } = await conv.tables["Table 7"]((trade, options) =>
    options.method.N > 32 ? { price: NaN } : price(trade, options),
  );
  for (const { ours, printed } of columns) expect(Math.abs(ours[1] - Number(printed[3]))).toBeLessThan(1e-4);
});
