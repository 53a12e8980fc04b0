// Small helpers. Text only ever enters the page as a text node, so no file name or reason can become markup.

export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  const found = document.getElementById(id)
  if (!found) throw new Error(`The page has no element "${id}".`)
  return found as Kind
}

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className = '',
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag)
  if (className) element.className = className
  element.append(...children)
  return element
}

/** Leaves equal text alone, so that a selection survives and a screen reader does not repeat it. */
export function setText(element: HTMLElement, text: string): void {
  if (element.textContent !== text) element.textContent = text
}

const rootStyle = getComputedStyle(document.documentElement)
export const colour = (name: string): string => rootStyle.getPropertyValue(`--${name}`)
/** In CSS pixels. */
export const rem = (): number => Number.parseFloat(rootStyle.fontSize)
export const font = (pixels: number, weight = 'normal'): string =>
  `${weight} ${Math.round(pixels)}px ${rootStyle.fontFamily}`

/** As minutes and seconds, to a tenth unless `isWhole`. */
export function clockText(seconds: number, isWhole = false): string {
  const tenths = Math.round(10 * Math.max(0, seconds))
  const whole = `${Math.floor(tenths / 600)}:${String(Math.floor(tenths / 10) % 60).padStart(2, '0')}`
  return isWhole ? whole : `${whole}.${tenths % 10}`
}
