import { expect, test } from "vitest";
import { submissionsOf } from "../../src/backends/gpu/submissions.js";
import { createPricer, type Pricer } from "../../src/index.js";
import { onBackend } from "../support/backend.js";
import { type FaultyDevice, useFaultyPricer } from "../support/faulty-device.js";
import { BLACK_SCHOLES, barrierTrade, CDS, trade } from "../support/trades.js";

onBackend("long work on the GPU", () => {
  const item = trade(BLACK_SCHOLES);
  let rig: FaultyDevice;
  let pricer: Pricer;
  useFaultyPricer((...made) => ([rig, pricer] = made));

  test("keeps few submissions queued, and makes none after the signal, in the middle of a job", async () => {
    const [right, stop] = [await pricer.price([item]), new AbortController()];
    let [queued, mostQueued] = [0, 0];
    const [before, waits] = [rig.count("submit"), rig.count("mapAsync")];
    const { onSubmittedWorkDone } = Object.getPrototypeOf(rig.device.queue);
    rig.listeners.submit = () => {
      mostQueued = Math.max(mostQueued, ++queued);
      if (rig.count("submit") === before + 10) stop.abort(new Error("enough"));
    };
    rig.listeners.onSubmittedWorkDone = () => onSubmittedWorkDone.call(rig.device.queue).then(() => queued--);
    const call = pricer.price([barrierTrade(CDS, { dates: 5000 })], { tolerance: 1e-2, signal: stop.signal });
    await expect(call).rejects.toThrow("enough");
    rig.listeners.submit = rig.listeners.onSubmittedWorkDone = undefined;
    expect([rig.count("submit") - before, rig.count("mapAsync") - waits]).toEqual([10, 0]);
    expect(mostQueued).toBeLessThanOrEqual(pricer.adapter.software ? 3 : 16);
    expect(await pricer.price([item])).toEqual(right);
  });

  test.for(["mapAsync", "createComputePipelineAsync"])("stops at the signal while %s is unanswered", async (name) => {
    const [own, stop] = [await createPricer({ backend: "gpu", device: rig.device }), new AbortController()];
    let answer: () => void;
    rig.breakAt(name, 1, async (original, ...values) => {
      stop.abort(new Error("enough"));
      await new Promise((resolve) => (answer = resolve));
      return original(...values);
    });
    await expect(own.price([item], { signal: stop.signal })).rejects.toThrow("enough");
    answer();
    expect(await own.price([item])).toEqual(await pricer.price([item]));
    await own.dispose();
  });

  test("takes no more buffers in a thousand calls than in the first, and no more for failures", async () => {
    await pricer.price([item]);
    const [live, made] = [rig.live.size, rig.count("createBuffer")];
    for (let call = 0; call < 1000; call++) await pricer.price([trade(BLACK_SCHOLES, { strike: 90 + call / 50 })]);
    expect(rig.count("createBuffer")).toBe(made);
    for (let call = 0; call < 20; call++) {
      rig.breakAt("submit", 1 + (call % 2));
      await expect(pricer.price([item])).rejects.toMatchObject({ code: "device" });
    }
    expect(rig.live.size).toBeLessThanOrEqual(live);
  });
});

test("a job is cut into submissions by its work, as well as by its count of dispatches", () => {
  const product = (size) => ({
    kernel: "multiplyMatrices",
    items: (size / 4) ** 2,
    settings: { inner: size },
    buffers: {},
  });
  const lengthsOf = (size) =>
    [...submissionsOf(Array(600).fill(product(size)), 2 ** 28)].map(({ part }) => part.length);
  expect(lengthsOf(8)).toEqual([512, 88]);
  expect(lengthsOf(1024)).toEqual(Array(600).fill(1));
});
