// The program of a worker's pricing process. It answers each request that its parent sends.

import { hostname } from "node:os";
import { createPricer, type Pricer } from "../pricer.js";
import type { NodeBackendChoice } from "../scheduler/routing.js";
import type { Scenario } from "../scheduler/scenarios/scenario.js";
import type { AnyTrade } from "../scheduler/trade.js";
import { messageOf, StrikewaveError } from "../validation/errors.js";
import type { Reply } from "./reply.js";
import { type PartRequest, requestSchema } from "./request.js";
import { decode, encode } from "./wire.js";

const ownBackend = process.argv[2] as NodeBackendChoice;
const pricers = new Map<NodeBackendChoice, Pricer>();
const signed = (error: unknown): string => `On the worker ${hostname()}: ${messageOf(error)}`;

async function price({ backend: asked, options, trades, scenarios }: PartRequest): Promise<Reply<unknown>> {
  const backend = asked === "auto" ? ownBackend : asked;
  try {
    const pricer = pricers.get(backend) ?? (await createPricer({ backend }));
    pricers.set(backend, pricer);
    const book = trades as AnyTrade[];
    const work = scenarios
      ? pricer.priceScenarios(book, scenarios as Scenario[], options)
      : pricer.price(book, options);
    return { answer: await work };
  } catch (error) {
    // Its device may be lost, and the next part should have a new one.
    await pricers.get(backend)?.dispose();
    pricers.delete(backend);
    if (!(error instanceof StrikewaveError)) throw error;
    return { refusal: { code: error.code, message: signed(error) } };
  }
}

async function answer(text: string): Promise<string> {
  try {
    return encode(await price(decode(text, requestSchema, "The request")));
  } catch (error) {
    return encode({
      failure: { code: error instanceof StrikewaveError ? error.code : "device", message: signed(error) },
    });
  }
}

// A terminal or a service manager signals the whole group, and the parent must give the part back first.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => {});
process.on("disconnect", () => process.exit());
process.on("message", async (text: string) => process.send?.(await answer(text), () => {}));
