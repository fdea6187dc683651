// Strings reach the document only through these, as text nodes. Nothing is ever parsed as markup.

export function byId<Type extends HTMLElement = HTMLElement>(id: string): Type {
  const found = document.getElementById(id);
  if (!found) throw new Error(`index.html has no element with the id ${id}`);
  return found as Type;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** A live region would be read aloud again if it were given the text that it has. */
export function setText(target: HTMLElement, text: string): void {
  if (target.textContent !== text) target.textContent = text;
}

/** Places an element along its parent, by fractions of the parent's length. */
export function placed(target: HTMLElement, fractions: Record<string, number>): HTMLElement {
  for (const [property, fraction] of Object.entries(fractions)) {
    target.style.setProperty(property, `${100 * fraction}%`);
  }
  return target;
}
