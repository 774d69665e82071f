import { beforeAll, expect } from "vitest";
import { createPricer, type Pricer } from "../../src/index.js";
import { deviceWith } from "./backend.js";

/** Looks like a card, so that `auto` gives it work. */
export const AS_A_CARD = { vendor: "test", device: "card" };

export type FaultyDevice = Awaited<ReturnType<typeof faultyDevice>>;

/**
 * A real device that counts its calls by name, and its live buffers. `breakAt(name, n, fault)` has the nth such call from
 * now run `fault(original, ...arguments)` in its place.
 */
export async function faultyDevice(overrides = {}) {
  const [counts, live, listeners] = [{}, new Set(), {}];
  let armed: { name: string; at: number; fault: (...values: unknown[]) => unknown } | undefined;
  const watched =
    (name, original) =>
    (...values) => {
      counts[name] = (counts[name] ?? 0) + 1;
      listeners[name]?.(...values);
      if (armed?.name !== name || armed.at !== counts[name]) return original(...values);
      const { fault } = armed;
      armed = undefined;
      return fault(original, ...values);
    };
  const replace = (object, name, wrap) =>
    Object.defineProperty(object, name, { value: wrap(object[name].bind(object)) });
  const watch = (object, ...names) => {
    for (const name of names) replace(object, name, (original) => watched(name, original));
    return object;
  };
  const tracked = (buffer) => {
    live.add(buffer);
    return replace(buffer, "destroy", (destroy) => () => live.delete(buffer) && destroy());
  };

  const device = await deviceWith((real) => ({
    createBuffer: watched("createBuffer", (descriptor) => watch(tracked(real.createBuffer(descriptor)), "mapAsync")),
    createShaderModule: watched("createShaderModule", real.createShaderModule),
    createComputePipelineAsync: watched("createComputePipelineAsync", real.createComputePipelineAsync),
    createBindGroup: watched("createBindGroup", real.createBindGroup),
    createCommandEncoder: () =>
      replace(
        watch(real.createCommandEncoder(), "copyBufferToBuffer"),
        "beginComputePass",
        (begin) => () => watch(begin(), "dispatchWorkgroups"),
      ),
    ...overrides,
  }));
  Object.defineProperty(device, "queue", {
    value: watch(device.queue, "submit", "writeBuffer", "onSubmittedWorkDone"),
  });

  const count = (name) => counts[name] ?? 0;
  return {
    device,
    live,
    count,
    listeners,
    breakAt(name, n, fault = () => {}) {
      armed = { name, at: count(name) + n, fault };
    },
    get hasStruck() {
      return !armed;
    },
    /** What the work gives, and how many calls of this name it makes. */
    async counting(name, work) {
      const before = count(name);
      return [await work(), count(name) - before];
    },
  };
}

/** Gives the enclosing suite a GPU pricer on a faulty device. Once disposed of, it must leave no buffer alive. */
export function useFaultyPricer(take: (rig: FaultyDevice, pricer: Pricer) => unknown) {
  beforeAll(async () => {
    const rig = await faultyDevice();
    const pricer = await createPricer({ backend: "gpu", device: rig.device });
    take(rig, pricer);
    return async () => {
      await pricer.dispose();
      expect(rig.live.size).toBe(0);
      rig.device.destroy();
    };
  });
}
