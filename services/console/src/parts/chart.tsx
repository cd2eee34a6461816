import { plot, type PlotOptions } from '@observablehq/plot';
import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';

export const ACCENT = 'var(--accent)';

/** Draws at the width that it is given, and again when that changes. */
export function Chart({ label, options }: { label: string; options: PlotOptions }): JSX.Element {
  const holder = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const element = holder.current;
    if (!element) return undefined;
    let drawnWidth = 0;
    const observer = new ResizeObserver(() => {
      if (element.clientWidth === drawnWidth) return;
      const svg = plot({ marginBottom: 38, ...options, width: (drawnWidth = element.clientWidth) });
      // The content security policy allows no inline styles, and console.css has what is needed.
      svg.querySelector('style')?.remove();
      requestAnimationFrame(() => element.replaceChildren(svg));
    });
    observer.observe(element);
    return () => observer.disconnect();
  }, [options]);
  return <div class="chart" role="img" aria-label={label} ref={holder} />;
}
