import type { AnyContract, GridContract } from "../contracts/contract.js";
import type { Market } from "../market/market.js";
import { DEFINITIONS, type Model } from "../models/catalogue.js";
import { ADJOINT, INDUCTIONS, MARKOV_CHAIN, needsInduction, SWEEPS } from "../scheduler/method-choice.js";
import { type MethodName, type PriceOptions, parseOptions } from "../scheduler/options.js";
import type { AnyTrade, Trade } from "../scheduler/trade.js";
import { trialsBeyondLevy } from "./beyond-levy.js";
import { dividendTrials } from "./dividends.js";

/** Some trades, and how to price them. */
export interface Trial {
  trades: readonly AnyTrade[];
  options: PriceOptions;
}

const MODELS: Model[] = DEFINITIONS.flatMap(({ examples }) => examples);

const MARKET: Market = { spot: 100, rate: { times: [0.5, 2], rates: [0.02, 0.03] }, dividendYield: 0.01 };

type Smile = [maturity: number, strikes: number[]];

const FEW: Smile[] = [
  [0.5, [80, 100, 120]],
  [3, [60, 100, 160]],
];
/** A different kernel sums a slice with many strikes. */
const MANY: Smile = [1, Array.from({ length: 130 }, (_, index) => 50 + index)];
/** Series give up on some of these, and implied vols need contours. */
const ONE_DAY: Smile = [1 / 365, [85, 99, 101, 115]];

const GPU_METHODS = ["midpoint", "cos", "carr-madan", "parabolic", "sinh"] as const;
/** One that every method meets in f32, and one that only double-float can. */
const TOLERANCES = [1e-5, 1e-9];
const OUTPUTS = ["delta", "gamma", "vega", "theta", "rho", "sensitivities", "impliedVol"] as const;

function tradesOf(smiles: Smile[]): Trade[] {
  return MODELS.flatMap((model) =>
    (["european", "digital"] as const).flatMap((type) =>
      smiles.flatMap(([maturity, strikes]) =>
        strikes.map((strike, index): Trade => {
          const right = index % 2 === 0 ? "put" : "call";
          const id = `${right} ${strike} at ${Number(maturity.toPrecision(3))}y`;
          return { id, model, market: MARKET, contract: { type, right, strike, maturity } };
        }),
      ),
    ),
  );
}

/** The inductions' kernels depend on the model only through its exponent, which the Europeans try. */
const INDUCTION_MODELS = MODELS.filter(({ type }) => type === "black-scholes" || type === "nig");
/** One boundary for a put and for a call, then two for a put. */
const EXERCISE_MARKETS: Market[] = [MARKET, { spot: 100, rate: -0.02, dividendYield: -0.04 }];

function exercisable(terms: Omit<GridContract, "right">): Trade[] {
  return INDUCTION_MODELS.flatMap((model) =>
    EXERCISE_MARKETS.flatMap((market) =>
      [90, 100, 110].map((strike): Trade => {
        const right = strike < 100 ? "call" : "put";
        return {
          id: `${right} ${strike} at ${market === MARKET ? "positive" : "negative"} rates`,
          model,
          market,
          contract: { ...terms, right, strike, maturity: 1 },
        };
      }),
    ),
  );
}

function exerciseTrials(options: PriceOptions, tolerances: readonly number[]): Trial[] {
  const { name } = parseOptions(options).method;
  if (name !== "auto" && !INDUCTIONS.includes(name)) return [];
  const bermudans = exercisable({ type: "bermudan", dates: 6 });
  const trials = (options.method === undefined ? (INDUCTIONS as MethodName[]) : [options.method]).flatMap((method) =>
    tolerances.map((tolerance): Trial => ({ trades: bermudans, options: { ...options, method, tolerance } })),
  );
  // An American cannot reach every tolerance, so it is tried only at its own.
  return options.tolerance === undefined ? [...trials, { trades: exercisable({ type: "american" }), options }] : trials;
}

const BARRIERS: AnyContract[] = [
  {
    type: "barrier",
    right: "put",
    strike: 105,
    knock: "out",
    lower: 85,
    rebate: 2,
    rebateAt: "hit",
    dates: 6,
    maturity: 1,
  },
  {
    type: "barrier",
    right: "call",
    strike: 95,
    knock: "in",
    lower: 80,
    upper: 125,
    dates: [0.2, 0.3, 0.7],
    maturity: 1,
  },
  { type: "touch", upper: 110, dates: 2, maturity: 0.5 },
  { type: "cds", recovery: 0.4, barrier: 70, spread: 0.02, barrierGrowth: 0.01, dates: { every: 0.5 }, maturity: 1.8 },
];

/** Only the looser of these is within reach of f32 after several dates. */
const BARRIER_TOLERANCES = [1e-4, 1e-9];

function barrierTrials(options: PriceOptions): Trial[] {
  const { name } = parseOptions(options).method;
  if (name !== "auto" && !SWEEPS.includes(name)) return [];
  const trades = INDUCTION_MODELS.flatMap((model) => BARRIERS.map((contract) => ({ model, market: MARKET, contract })));
  return (options.method === undefined ? (SWEEPS as MethodName[]) : [options.method]).flatMap((method) =>
    (options.tolerance === undefined ? BARRIER_TOLERANCES : [options.tolerance]).map(
      (tolerance): Trial => ({ trades, options: { ...options, method, tolerance } }),
    ),
  );
}

/** Every model and contract, by every method in both precisions, and with every output. A caller's option narrows that. */
export function builtInSuite(options: PriceOptions = {}): Trial[] {
  const tolerances = options.tolerance === undefined ? TOLERANCES : [options.tolerance];
  const methods = options.method === undefined ? GPU_METHODS : [options.method];
  const choice = parseOptions(options).method;
  const isInduction = needsInduction(choice) || ["polynomial", MARKOV_CHAIN, ADJOINT].includes(choice.name);
  const european = (isInduction ? [] : methods).flatMap((method) =>
    tolerances.map(
      (tolerance): Trial => ({ trades: tradesOf([...FEW, MANY]), options: { ...options, method, tolerance } }),
    ),
  );
  const trials = [
    ...european,
    ...exerciseTrials(options, tolerances),
    ...barrierTrials(options),
    ...dividendTrials(options),
    ...trialsBeyondLevy(options),
  ];
  if (options.method !== undefined && options.method !== "auto") return trials;
  const withOutputs = { ...options, tolerance: tolerances[0], outputs: options.outputs ?? OUTPUTS };
  return [...trials, { trades: tradesOf([...FEW, ONE_DAY]), options: withOutputs }];
}

/** About the tightest that f32 meets under all of these models. */
const NEAR_F32_FLOOR = 2e-6;

/** All that WebGL prices: the sums of prices, at two tolerances, and those of Greeks. */
export function webglSuite(options: PriceOptions = {}): Trial[] {
  const trades = tradesOf([...FEW, MANY]);
  const europeans = trades.filter(({ contract }) => contract.type === "european");
  const { tolerance, outputs = OUTPUTS.filter((name) => name !== "impliedVol") } = options;
  const withOutputs = { trades, options: { ...options, tolerance: tolerance ?? TOLERANCES[0], outputs } };
  return tolerance === undefined
    ? [withOutputs, { trades: europeans, options: { ...options, tolerance: NEAR_F32_FLOOR } }]
    : [withOutputs];
}
