// A brand's colour -> colours that can be read, whatever it is. Contrast is as WCAG 2 defines it.

type Rgb = number[];

export interface Palette {
  /** The colour as given, to fill a button with, and the text to put on that. */
  brand: string;
  onBrand: string;
  /** The nearest shades that do for text on a light page, and on a dark one. */
  light: string;
  dark: string;
}

const DEFAULT_COLOR = '#2456d6';
const BLACK = [0, 0, 0];
const WHITE = [255, 255, 255];

/** No surface in styles/base.css is darker than the first in a light page, or lighter than the second in a dark one. */
const LIGHT_SURFACE = [236, 236, 236];
const DARK_SURFACE = [48, 48, 48];

const LEAST_CONTRAST = 4.5;

function rgbOf(color: string): Rgb {
  const digits = color.length === 4 ? color.slice(1).replace(/./g, '$&$&') : color.slice(1);
  return [...Buffer.from(digits, 'hex')];
}

function hexOf(color: Rgb): string {
  return `#${Buffer.from(color).toString('hex')}`;
}

function luminance(color: Rgb): number {
  const [red = 0, green = 0, blue = 0] = color
    .map((channel) => channel / 255)
    .map((share) => (share <= 0.04045 ? share / 12.92 : ((share + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

function contrast(one: Rgb, other: Rgb): number {
  const both = [luminance(one) + 0.05, luminance(other) + 0.05];
  return Math.max(...both) / Math.min(...both);
}

/** Mixes in more and more of a grey level until the colour stands out from the surface. */
function readableOn(surface: Rgb, color: Rgb, level: number): string {
  for (let percent = 0; ; percent++) {
    const mixed = color.map((channel) => Math.round(channel + ((level - channel) * percent) / 100));
    if (contrast(mixed, surface) >= LEAST_CONTRAST) return hexOf(mixed);
  }
}

export function paletteOf(color: string = DEFAULT_COLOR): Palette {
  const brand = rgbOf(color);
  return {
    brand: hexOf(brand),
    // Where white falls short, black is enough.
    onBrand: hexOf(contrast(brand, WHITE) >= LEAST_CONTRAST ? WHITE : BLACK),
    light: readableOn(LIGHT_SURFACE, brand, 0),
    dark: readableOn(DARK_SURFACE, brand, 255),
  };
}
