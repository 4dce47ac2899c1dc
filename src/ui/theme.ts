type Rgb = number[];

const [BLACK, WHITE] = [
  [0, 0, 0],
  [255, 255, 255],
];
// The least contrasting backgrounds of style.css that a link stands on.
const [LIGHT_BACKGROUND, DARK_BACKGROUND] = [
  [240, 240, 236],
  [40, 44, 46],
];
const READABLE_CONTRAST = 5.5;

/** As WCAG defines it. */
function contrast(first: Rgb, second: Rgb): number {
  const luminances = [first, second].map((color) => {
    const [red = 0, green = 0, blue = 0] = color
      .map((byte) => byte / 255)
      .map((level) => (level <= 0.04045 ? level / 12.92 : ((level + 0.055) / 1.055) ** 2.4));
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
  });
  return Math.max(...luminances) / Math.min(...luminances);
}

function readableOn(background: Rgb, color: Rgb, toward: Rgb): Rgb {
  for (let share = 0; ; share += 0.02) {
    const mixed = color.map((byte, index) =>
      Math.round(byte + ((toward[index] ?? 0) - byte) * Math.min(share, 1)),
    );
    if (contrast(mixed, background) >= READABLE_CONTRAST) return mixed;
  }
}

/** CSS variables for a product's colour, darkened or lightened as far as text needs to stay readable. */
export function themeOf(hex: string): string {
  const color = [...Buffer.from(hex, 'hex')];
  const css = (rgb: Rgb): string => `#${Buffer.from(rgb).toString('hex')}`;
  const onColor = contrast(color, WHITE) >= contrast(color, BLACK) ? WHITE : BLACK;
  return (
    `:root { --brand: ${css(color)}; --on-brand: ${css(onColor)}; --link: ${css(readableOn(LIGHT_BACKGROUND, color, BLACK))}; }\n` +
    `@media (prefers-color-scheme: dark) { :root { --link: ${css(readableOn(DARK_BACKGROUND, color, WHITE))}; --brand-edge: ${contrast(color, DARK_BACKGROUND) < 2 ? 'var(--edge)' : 'transparent'}; } }\n`
  );
}
