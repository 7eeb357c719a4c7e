// The contrast of text with what lies behind it, as WCAG 2 defines it.

import type { Locator } from "playwright-core";

type Colour = [red: number, green: number, blue: number, alpha: number];

/** A computed colour: `rgb(…)`, `rgba(…)`, or `color(srgb …)` where colours were mixed. */
function parse(colour: string): Colour {
  const [red = 0, green = 0, blue = 0, alpha = 1] = colour.match(/[\d.]+/g)?.map(Number) ?? [];
  const full = colour.startsWith("color(") ? 1 : 255;
  return [red / full, green / full, blue / full, alpha];
}

function over(top: Colour, below: Colour, opacity = 1): Colour {
  const alpha = top[3] * opacity;
  const mix = (i: 0 | 1 | 2) => top[i] * alpha + below[i] * (1 - alpha);
  return [mix(0), mix(1), mix(2), 1];
}

function luminance([red, green, blue]: Colour): number {
  const linear = (value: number) =>
    value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
  return 0.2126 * linear(red) + 0.7152 * linear(green) + 0.0722 * linear(blue);
}

/** Each text in a webview's body, but for those of disabled buttons, with its contrast. */
export async function contrasts(body: Locator): Promise<{ text: string; ratio: number }[]> {
  const texts = await body.evaluate((body) => {
    // The page is transparent, and lies on the editor's background.
    document.documentElement.style.backgroundColor = "var(--vscode-editor-background)";
    const found = [];
    for (const element of body.querySelectorAll("*:not(:disabled, [aria-disabled=true])")) {
      if (!element.checkVisibility()) continue;
      const layers: CSSStyleDeclaration[] = [];
      for (let at: Element | null = element; at; at = at.parentElement) {
        layers.unshift(getComputedStyle(at));
      }
      const own = [...element.childNodes].filter((node) => node.nodeType === Node.TEXT_NODE);
      const after = getComputedStyle(element, "::after");
      for (const [text, styles] of [
        [own.map((node) => node.textContent).join(""), layers],
        [after.content === "none" ? "" : after.content, [...layers, after]],
      ] as const) {
        found.push({
          text: text.trim(),
          colour: styles.at(-1)?.color ?? "",
          backgrounds: styles.map((style) => style.backgroundColor),
          opacity: styles.map((style) => Number(style.opacity)).reduce((a, b) => a * b),
        });
      }
    }
    return found.filter(({ text }) => text !== "");
  });
  return texts.map(({ text, colour, backgrounds, opacity }) => {
    const behind = backgrounds.map(parse).reduce((below, top) => over(top, below));
    const both = [over(parse(colour), behind, opacity), behind].map(luminance);
    return { text, ratio: (Math.max(...both) + 0.05) / (Math.min(...both) + 0.05) };
  });
}
