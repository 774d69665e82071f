import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";

interface DrawingProps<T> {
  of: T;
  draw(data: T, width: number): Element | Element[];
  class?: string;
  /** The nodes fit any width by themselves, so they are not made again for a new one. */
  isFluid?: boolean;
}

/** Holds nodes that are made outside Preact, and makes them anew when the data or the width changes. */
export function Drawing<T>({ of, draw, class: className = "drawing", isFluid }: DrawingProps<T>): JSX.Element {
  const holder = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(0);
  useEffect(() => {
    // A view that is hidden has no width, and keeps what it drew.
    const observer = new ResizeObserver(
      ([{ contentRect }]) => contentRect.width > 0 && setWidth(Math.floor(contentRect.width)),
    );
    observer.observe(holder.current as Element);
    return () => observer.disconnect();
  }, []);
  useEffect(() => {
    if (width > 0) holder.current?.replaceChildren(...[draw(of, width)].flat());
  }, [of, draw, isFluid ? width > 0 : width]);
  return <div ref={holder} class={className} />;
}
