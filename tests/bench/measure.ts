import { readdirSync, readFileSync } from 'node:fs';
import type { Page } from '@playwright/test';

export function median(values: number[]) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function now() {
  return performance.timeOrigin + performance.now();
}

export function report(name: string, result: string) {
  console.log(`${name.padEnd(36)} ${result}`);
}

export function reportRatio(name: string, ours: number, base: number, unit: string) {
  report(
    name,
    `${(ours / base).toFixed(2)}× (${ours.toFixed(0)} against ${base.toFixed(0)} ${unit})`,
  );
}

export function readProc(pid: number | string, file: string) {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return ''; // The process has just ended.
  }
}

/** The fields of /proc/PID/stat that follow the command's name. */
function statOf(pid: number | string) {
  return readProc(pid, 'stat').split(') ').at(-1)!.split(' ').map(Number);
}

function family(pid: number): number[] {
  const children = readdirSync('/proc').filter((each) => +each && statOf(each)[1] === pid);
  return [pid, ...children.flatMap((child) => family(Number(child)))];
}

function sumOverFamily(pid: number, measure: (pid: number) => number) {
  return family(pid).reduce((sum, each) => sum + measure(each), 0);
}

export function pssMegabytes(pid: number) {
  const kilobytes = (each: number) => /^Pss:\s+(\d+)/m.exec(readProc(each, 'smaps_rollup'))?.[1];
  return sumOverFamily(pid, (each) => Number(kilobytes(each) ?? 0)) / 1024;
}

export function cpuMilliseconds(pid: number) {
  return sumOverFamily(pid, (each) => (statOf(each)[11] + statOf(each)[12]) * 10 || 0);
}

/** When the heading that is on screen now was painted, by the wall clock. */
export function headingPaintedAt(page: Page) {
  // The observer stays, because the page's own buffer holds only 150 entries.
  return page.evaluate<number>(`(async () => {
    window.observer ??= new PerformanceObserver((list) => {
      for (const { element, renderTime } of list.getEntries()) {
        if (element) element.paintedAt = performance.timeOrigin + renderTime;
      }
    });
    observer.observe({ type: 'element', buffered: true });
    const heading = document.querySelector('h1');
    for (let tries = 0; !heading.paintedAt; tries++) {
      if (tries > 500) throw new Error('The heading was never painted.');
      await new Promise((resolve) => setTimeout(resolve, 10));
    }
    return heading.paintedAt;
  })()`);
}
