type Rgb = readonly number[];

/** The colours that one theme takes from the brand. */
export interface Palette {
  /** For links and focus rings, which lie on the page's own background. */
  readonly accent: string;
  /** The background of the primary button, and the colour of its text. */
  readonly fill: string;
  readonly onFill: string;
}

export const DEFAULT_COLOR = '#0b6b61';

const [BLACK, WHITE] = [parse('#000000'), parse('#ffffff')];

/** In each theme: the background that is hardest to read on, and the colour that is furthest from it. */
const THEMES = {
  light: { background: parse('#e9ebef'), opposite: BLACK },
  dark: { background: parse('#33363e'), opposite: WHITE },
};

/** WCAG asks for 4.5 for text. */
const READABLE = 4.6;

/** A button needs this much to be seen as a shape. */
const VISIBLE = 1.3;

/** A colour that has this much against white is darkened for white text. A lighter one gets black. */
const SUITS_WHITE_TEXT = 2.8;

function parse(hex: string): Rgb {
  return [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
}

function format(color: Rgb): string {
  return `#${color.map((each) => each.toString(16).padStart(2, '0')).join('')}`;
}

/** WCAG's relative luminance. */
function luminance(color: Rgb): number {
  const [red = 0, green = 0, blue = 0] = color
    .map((each) => each / 255)
    .map((each) => (each <= 0.04045 ? each / 12.92 : ((each + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

function contrast(a: Rgb, b: Rgb): number {
  const ratio = (luminance(a) + 0.05) / (luminance(b) + 0.05);
  return Math.max(ratio, 1 / ratio);
}

/** Mixes in as little of `target` as gives the contrast that is `needed` against `background`. */
function adjust(color: Rgb, target: Rgb, background: Rgb, needed: number): Rgb {
  for (let share = 0; share < 1; share += 0.02) {
    const mixed = color.map((each, at) => Math.round(each + ((target[at] ?? 0) - each) * share));
    if (contrast(mixed, background) >= needed) return mixed;
  }
  return target;
}

/** White would make a dark colour grey, so on a dark background it is first made brighter. */
function brighten(color: Rgb): Rgb {
  const brightest = Math.max(...color, 1);
  return color.map((each) => Math.round((each * 255) / brightest));
}

/** Stays as close to the company's colour (`#rrggbb`) as readable text allows. */
export function paletteFor(hex: string, theme: keyof typeof THEMES): Palette {
  const { background, opposite } = THEMES[theme];
  const visible = adjust(parse(hex), opposite, background, VISIBLE);
  const hasWhiteText = contrast(visible, WHITE) >= SUITS_WHITE_TEXT;
  const vivid =
    theme === 'dark' ? adjust(parse(hex), brighten(parse(hex)), background, READABLE) : parse(hex);
  return {
    accent: format(adjust(vivid, opposite, background, READABLE)),
    fill: format(hasWhiteText ? adjust(visible, BLACK, WHITE, READABLE) : visible),
    onFill: format(hasWhiteText ? WHITE : BLACK),
  };
}

/** The palette as CSS values that follow the light or the dark theme. */
export function cssPalette(hex: string = DEFAULT_COLOR): Palette {
  const [light, dark] = [paletteFor(hex, 'light'), paletteFor(hex, 'dark')];
  const css = (name: keyof Palette): string => `light-dark(${light[name]}, ${dark[name]})`;
  return { accent: css('accent'), fill: css('fill'), onFill: css('onFill') };
}
