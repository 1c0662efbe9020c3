import {
  BaseWindow,
  BrowserWindow,
  type Rectangle,
  type View,
  type WebContents,
  type WebContentsView,
} from 'electron';

const NOWHERE: Rectangle = { x: 0, y: 0, width: 0, height: 0 };

interface PlacedView extends Rectangle {
  readonly contents?: WebContents;
  readonly isVisible: boolean;
}

/** Every view inside `parent`, from back to front, in the window's coordinates. */
function listViews(
  parent: View,
  origin: PlacedView = { ...NOWHERE, isVisible: true },
): PlacedView[] {
  return parent.children.flatMap((view: View & { webContents?: WebContents }) => {
    const { x, y, width, height } = view.getBounds();
    const isVisible = origin.isVisible && (view.getVisible?.() ?? true); // Electron 33 cannot tell.
    const placed = { x: origin.x + x, y: origin.y + y, width, height, isVisible };
    return [{ ...placed, contents: view.webContents }, ...listViews(view, placed)];
  });
}

/** The window that shows a page, as its own page or in a `WebContentsView`. */
export function findWindowOf(page: WebContents): BaseWindow | undefined {
  return BaseWindow.getAllWindows().find(
    (window) =>
      (window instanceof BrowserWindow && window.webContents === page) ||
      listViews(window.contentView).some(({ contents }) => contents === page),
  );
}

function overlaps(a: Rectangle, b: Rectangle): boolean {
  const across = Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x);
  return across > 0 && Math.min(a.y + a.height, b.y + b.height) > Math.max(a.y, b.y);
}

/** The page that `overlay` lies on: another view, or else the window's own page. */
export function findPageUnder(
  overlay: WebContentsView,
  window: BaseWindow,
): WebContents | undefined {
  if (window.isDestroyed()) return undefined;
  const bounds = overlay.getBounds();
  const below = listViews(window.contentView).findLast(
    (view) =>
      view.contents &&
      view.contents !== overlay.webContents &&
      view.isVisible &&
      overlaps(view, bounds),
  );
  return below?.contents ?? (window instanceof BrowserWindow ? window.webContents : undefined);
}

/** Puts a view over `area` of a page, given in CSS pixels. Hides it where the page does not show. */
export function layOverPage(
  overlay: WebContentsView,
  page: WebContents,
  area: Rectangle = NOWHERE,
): void {
  if (page.isDestroyed()) return;
  const window = findWindowOf(page);
  const views = window ? listViews(window.contentView) : [];
  const index = views.findIndex(({ contents }) => contents === page);
  const { x, y, isVisible } = views[index] ?? { x: 0, y: 0, isVisible: window !== undefined };

  const scale = (length: number): number => Math.round(length * page.getZoomFactor());
  const bounds = {
    x: x + scale(area.x),
    y: y + scale(area.y),
    width: scale(area.width),
    height: scale(area.height),
  };
  const inFront = views.slice(index + 1).filter((view) => view.contents && view.isVisible);
  const isCovered = inFront.some(
    (view) => view.contents !== overlay.webContents && overlaps(view, bounds),
  );
  const isShown = isVisible && !isCovered && bounds.width > 0;
  if (!isShown && overlay.webContents?.isFocused()) page.focus();
  overlay.setBounds(isShown ? bounds : NOWHERE);
  overlay.setVisible(isShown);
}
