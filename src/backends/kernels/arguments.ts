import type { AnyCommand, RealBuffer } from "../backend.js";
import { KERNELS, type KernelSignature } from "./catalogue.js";

/** A command's settings and buffers, in the order of its kernel's signature. */
export function argumentsOf(command: AnyCommand): { settings: number[]; buffers: RealBuffer[] } {
  const signature: KernelSignature = KERNELS[command.kernel];
  const settings: Record<string, number> = command.settings;
  const buffers: Record<string, RealBuffer> = command.buffers;
  return {
    settings: signature.settings.map((name) => settings[name]),
    buffers: Object.keys(signature.buffers).map((name) => buffers[name]),
  };
}
