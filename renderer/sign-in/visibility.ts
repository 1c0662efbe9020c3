/** Hit tests are a grid of this many steps each way: 25 pixels apart at the usual size. */
const STEPS = 12;

const warnedOf = new WeakSet<Element>();

export function isRendered(element: HTMLElement): boolean {
  return element.checkVisibility({ visibilityProperty: true, opacityProperty: true });
}

/**
 * Returns what shows in place of some part of the element, or nothing if all of it is in view.
 * Where the element lies outside the window, that is the document's root.
 */
function findCover(element: HTMLElement): Element | undefined {
  const { x, y, width, height } = element.getBoundingClientRect();
  const root = element.getRootNode() as Document | ShadowRoot;
  for (let row = 0; row <= STEPS; row++) {
    for (let column = 0; column <= STEPS; column++) {
      if (row % STEPS === 0 && column % STEPS === 0) continue; // A card may round off the corners.
      const across = x + 2 + ((width - 4) * column) / STEPS;
      const down = y + 2 + ((height - 4) * row) / STEPS;
      const onTop = root.elementFromPoint(across, down);
      if (!element.contains(onTop)) return onTop ?? document.documentElement;
    }
  }
  return undefined;
}

export function isUncovered(element: HTMLElement): boolean {
  return !findCover(element);
}

/** Tells the developer why there is no code, once for each cause. */
export function warnOfCover(element: HTMLElement): void {
  const cover = findCover(element);
  if (!cover || warnedOf.has(cover)) return;
  warnedOf.add(cover);
  const name = [cover.localName + (cover.id && `#${cover.id}`), ...cover.classList].join('.');
  const cause = cover.contains(element)
    ? `clipped, or scrolled out of view, in ${name}`
    : `covered by ${name}`;
  console.warn(`The DingTalk QR code is hidden, because part of its element is ${cause}.`, cover);
}
