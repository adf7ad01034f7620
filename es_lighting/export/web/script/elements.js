/**
 * @template {HTMLElement} [T=HTMLElement]
 * @param {string} id @param {new () => T} [_kind] @returns {T}
 */
export function element(id, _kind) {
  return /** @type {T} */ (document.getElementById(id));
}

/** A new copy of a template's content. @param {string} id */
export function copyOf(id) {
  const { content } = element(id, HTMLTemplateElement);
  return /** @type {HTMLElement} */ (content.children[0].cloneNode(true));
}
