import * as z from "zod";
import type { AdapterInfo } from "./backends/gpu/adapter.js";
import type { CdsFit } from "./calibration/cds/fit.js";
import type { CdsCalibrateRequest } from "./calibration/cds/request.js";
import type { Fit } from "./calibration/chain/fit.js";
import type { CalibrateRequest } from "./calibration/chain/request.js";
import type { CalibrateOptions, CdsCalibrateOptions } from "./calibration/options.js";
import type { ModelOf } from "./models/define-model.js";
import type { BasketGridRequest } from "./scheduler/baskets/basket-grid.js";
import type { BasketTrade } from "./scheduler/baskets/basket-trade.js";
import { routeForCall } from "./scheduler/call-route.js";
import { Devices } from "./scheduler/devices.js";
import type { BasketGrid, Grid } from "./scheduler/grid.js";
import type { AnyGridRequest } from "./scheduler/grid-request.js";
import { type PriceOptions, parseOptions, type Settings } from "./scheduler/options.js";
import { priceGrid } from "./scheduler/price-grid.js";
import { priceTrades } from "./scheduler/price-trades.js";
import type { BasketResult, Result } from "./scheduler/result.js";
import { type BackendChoice, type Route, routeFor } from "./scheduler/routing.js";
import { priceScenarios } from "./scheduler/scenarios/price-scenarios.js";
import type { Scenario } from "./scheduler/scenarios/scenario.js";
import type { ScenarioGrid } from "./scheduler/scenarios/scenario-grid.js";
import type { AnyTrade } from "./scheduler/trade.js";
import { StrikewaveError } from "./validation/errors.js";
import { isObject, mustBe, oneOf, parse, record } from "./validation/fields.js";
import { type VerifyOptions, type VerifyReport, verify } from "./verify/verify.js";

export interface PricerOptions {
  /** `gpu` fails where there is no adapter, and `webgl` outside a browser. `auto`, the default, chooses for each part of a batch. */
  backend?: BackendChoice;
  /** The caller's own device, which the pricer uses and never destroys. */
  device?: GPUDevice;
}

// The signatures for baskets are generic, so that a function typed for one asset alone still satisfies `Pricer`.
type GridOf<Request> = Request extends BasketGridRequest ? BasketGrid : Grid;
type ResultOf<Item> = Item extends BasketTrade ? BasketResult : Result;

export interface Pricer {
  /** The adapter in use. With `auto`, undefined until a call has needed one. */
  readonly adapter: AdapterInfo | undefined;
  /** Prices every model at every maturity and strike. */
  priceGrid(request: AnyGridRequest, options?: PriceOptions): Promise<Grid>;
  /** A grid of baskets. */
  priceGrid<Request extends BasketGridRequest>(request: Request, options?: PriceOptions): Promise<GridOf<Request>>;
  /** The first again, for `Parameters` and `ReturnType`, which read the last signature. */
  priceGrid(request: AnyGridRequest, options?: PriceOptions): Promise<Grid>;
  /** Prices trades that may all differ, in order. One bad trade never costs the others. */
  price(trades: readonly AnyTrade[], options?: PriceOptions): Promise<Result[]>;
  /** Baskets, whose delta and gamma are lists, alone or among other trades. */
  price<Item extends AnyTrade | BasketTrade>(
    trades: readonly Item[],
    options?: PriceOptions,
  ): Promise<ResultOf<Item>[]>;
  /** The first again, for `Parameters` and `ReturnType`. */
  price(trades: readonly AnyTrade[], options?: PriceOptions): Promise<Result[]>;
  /** Prices every trade under every scenario. A bad trade costs only its row, and a bad scenario only its column. */
  priceScenarios(
    trades: readonly AnyTrade[],
    scenarios: readonly Scenario[],
    options?: PriceOptions,
  ): Promise<ScenarioGrid>;
  /** With baskets among the trades. */
  priceScenarios<Item extends AnyTrade | BasketTrade>(
    trades: readonly Item[],
    scenarios: readonly Scenario[],
    options?: PriceOptions,
  ): Promise<ScenarioGrid<ResultOf<Item>>>;
  /** The first again, for `Parameters` and `ReturnType`. */
  priceScenarios(
    trades: readonly AnyTrade[],
    scenarios: readonly Scenario[],
    options?: PriceOptions,
  ): Promise<ScenarioGrid>;
  /** Fits a model to a chain's implied vols. With several types, the best comes with the others as `alternatives`. */
  calibrate<Type extends string>(
    request: CalibrateRequest<Type>,
    options?: CalibrateOptions,
  ): Promise<Fit<ModelOf<Type>>>;
  /** Fits a Lévy model to a CDS curve's par spreads. */
  calibrate<Type extends string>(
    request: CdsCalibrateRequest<Type>,
    options?: CdsCalibrateOptions,
  ): Promise<CdsFit<ModelOf<Type>>>;
  /** A chain's again: the first signature is the one for untyped input, and the last for `Parameters` and `ReturnType`. */
  calibrate<Type extends string>(
    request: CalibrateRequest<Type>,
    options?: CalibrateOptions,
  ): Promise<Fit<ModelOf<Type>>>;
  /** Compares the GPU, or under `webgl` WebGL, with the CPU: on these trades or on the built-in suite. */
  verify(trades?: readonly (AnyTrade | BasketTrade)[], options?: VerifyOptions): Promise<VerifyReport>;
  /** The same, for `Parameters`. */
  verify(trades?: readonly AnyTrade[], options?: VerifyOptions): Promise<VerifyReport>;
  /** Waits for calls in flight, then frees the pricer's buffers and its own device. */
  dispose(): Promise<void>;
}

const isDevice = (value: unknown): boolean => isObject(value) && typeof value.createComputePipelineAsync === "function";
const pricerSchema = record({
  backend: oneOf(["auto", "gpu", "cpu", "webgl"]).default("auto"),
  device: z.custom<GPUDevice>(isDevice, mustBe("a GPUDevice")).optional(),
});

/** Every engine throws a RangeError for an array that it has no memory for. */
function explainAllocation(error: unknown): never {
  if (!(error instanceof RangeError && /allocation failed|out of memory/i.test(error.message))) throw error;
  throw new StrikewaveError("limit", "There is not enough memory for this call. Split it.", { cause: error });
}

export async function createPricer(options: PricerOptions = {}): Promise<Pricer> {
  const { backend, device } = parse(pricerSchema, options, "options");
  const devices = new Devices(device);
  if (backend === "gpu" || backend === "webgl") await devices[backend]();
  const route = routeFor(backend, devices);
  const inFlight = new Set<Promise<unknown>>();
  let disposed = false;

  async function call<T>(work: () => Promise<T>): Promise<T> {
    if (disposed) throw new StrikewaveError("invalid", "This pricer has been disposed of; create another.");
    const running = work();
    inFlight.add(running);
    return running.catch(explainAllocation).finally(() => inFlight.delete(running));
  }

  function pricing<T>(options: unknown, work: (settings: Settings, route: Route) => Promise<T>): Promise<T> {
    return call(() => {
      const settings = parseOptions(options);
      return work(settings, routeForCall(route, settings.signal));
    });
  }

  return {
    get adapter(): AdapterInfo | undefined {
      return devices.adapter;
    },
    priceGrid: ((request: unknown, priceOptions?: unknown) =>
      pricing(priceOptions, (...means) => priceGrid(request, ...means))) as Pricer["priceGrid"],
    price: ((trades: unknown, priceOptions?: unknown) =>
      pricing(priceOptions, (...means) => priceTrades(trades, ...means))) as Pricer["price"],
    priceScenarios: ((trades: unknown, scenarios: unknown, priceOptions?: unknown) =>
      pricing(priceOptions, (...means) => priceScenarios(trades, scenarios, ...means))) as Pricer["priceScenarios"],
    calibrate: ((request: unknown, fitOptions?: unknown) =>
      call(async () => {
        // Loaded here, so that a program that only prices starts sooner.
        const { calibrate } = await import("./calibration/calibrate.js");
        // A fit needs more digits than WebGL has.
        return calibrate(request, fitOptions, backend === "webgl" ? routeFor("cpu", devices) : route);
      })) as Pricer["calibrate"],
    verify: (trades, verifyOptions) =>
      call(() =>
        verify(
          devices,
          backend === "webgl" ? backend : "gpu",
          trades as readonly AnyTrade[] | undefined,
          verifyOptions,
        ),
      ),
    async dispose(): Promise<void> {
      disposed = true;
      await Promise.allSettled(inFlight);
      await devices.dispose();
    },
  };
}
