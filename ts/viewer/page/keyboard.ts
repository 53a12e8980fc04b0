// The page's keys, which work wherever the focus is unless a control there needs them.

/** By the name that a keyboard event gives, in lower case. */
export type Keys = Record<string, (event: KeyboardEvent) => void>

function isForControl({ target, key }: KeyboardEvent): boolean {
  if (!(target instanceof Element) || target.id === 'timeline') return false
  if (target.matches('select, [type=number]')) return true
  return target.matches('[type=range]') ? key.length > 1 : key === ' ' && target.matches('button')
}

/** A button or a list that a pointer has used gives up the focus, or Space would use it again and not pause. */
function releaseAfterPointer(): void {
  let isByPointer = false
  for (const type of ['pointerdown', 'keydown']) {
    addEventListener(type, () => {
      isByPointer = type === 'pointerdown'
    })
  }
  for (const [type, selector] of Object.entries({ click: 'button', change: 'select' })) {
    addEventListener(type, ({ target }) => {
      if (isByPointer && target instanceof Element) target.closest<HTMLElement>(selector)?.blur()
    })
  }
}

/** `before` is called ahead of every action. */
export function listenToKeys(keys: Keys, before: () => void): void {
  releaseAfterPointer()
  addEventListener('keydown', (event) => {
    const action = keys[event.key.toLowerCase()]
    // Many keyboards type a bracket with AltGr, which Windows reports as Ctrl and Alt.
    const isShortcut = (event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState('AltGraph')
    if (!action || isShortcut || isForControl(event)) return
    event.preventDefault()
    before()
    action(event)
  })
}
