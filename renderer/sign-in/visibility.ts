/** Hit tests are a grid of this many steps each way: 25 pixels apart at the usual size. */
const STEPS = 12;

export function isRendered(element: HTMLElement): boolean {
  return element.checkVisibility({ visibilityProperty: true, opacityProperty: true });
}

/** Whether all of the element is in view: not scrolled away, clipped or under another element. */
export function isUncovered(element: HTMLElement): boolean {
  const { x, y, width, height } = element.getBoundingClientRect();
  const root = element.getRootNode() as Document | ShadowRoot;
  for (let row = 0; row <= STEPS; row++) {
    for (let column = 0; column <= STEPS; column++) {
      if (row % STEPS === 0 && column % STEPS === 0) continue; // A card may round off the corners.
      const across = x + 2 + ((width - 4) * column) / STEPS;
      const down = y + 2 + ((height - 4) * row) / STEPS;
      if (!element.contains(root.elementFromPoint(across, down))) return false;
    }
  }
  return true;
}
