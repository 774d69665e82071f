import type { Pricer } from "../pricer.js";
import { parseOptions } from "../scheduler/options.js";
import type { NodeBackendChoice } from "../scheduler/routing.js";
import { StrikewaveError } from "../validation/errors.js";
import { type ConnectionSettings, connect } from "./connection.js";
import { Dispatcher } from "./dispatcher.js";
import { priceParts } from "./price-parts.js";
import { priceScenarioParts } from "./scenario-parts.js";

type BookPricer = Pick<Pricer, "price" | "priceScenarios" | "dispose">;

interface QueueSettings extends ConnectionSettings {
  /** `gpu` and `cpu` bind every worker. `auto` leaves each to its own choice. */
  backend: NodeBackendChoice;
}

/** Stands in for a local pricer, with workers doing the pricing. `dispose` sees that a cancelled call's parts are gone. */
export async function openQueue(url: string, settings: QueueSettings): Promise<BookPricer> {
  const dispatcher = new Dispatcher(await connect(url, settings), settings);
  const { backend } = settings;
  const inFlight = new Set<Promise<unknown>>();
  let disposal: Promise<void> | undefined;

  async function call<T>(work: () => Promise<T>): Promise<T> {
    if (disposal) throw new StrikewaveError("invalid", "This queue has been closed; open another.");
    const running = work();
    inFlight.add(running);
    return running.finally(() => inFlight.delete(running));
  }

  return {
    price: ((trades: unknown, options?: unknown) =>
      call(() => priceParts(trades, parseOptions(options), backend, dispatcher))) as Pricer["price"],
    priceScenarios: ((trades: unknown, scenarios: unknown, options?: unknown) =>
      call(() =>
        priceScenarioParts(trades, scenarios, parseOptions(options), backend, dispatcher),
      )) as Pricer["priceScenarios"],
    dispose(): Promise<void> {
      disposal ??= Promise.allSettled(inFlight).then(() => dispatcher.close());
      return disposal;
    },
  };
}
