import type { FromPage } from '../preview/messages';
import type { Location } from '../protocol';

const host = acquireVsCodeApi();

export function send(message: FromPage): void {
  host.postMessage(message);
}

type Child = Node | string | false | undefined;

/** Builds an element. Strings become text nodes, so they are never read as markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children.filter((child) => child !== false && child !== undefined));
  return node;
}

export function button(className: string, label: string, tooltip: string, message: FromPage): HTMLButtonElement {
  const node = element('button', className, label);
  node.title = tooltip;
  node.addEventListener('click', () => send(message));
  return node;
}

/** Returns a label that leads to a place, or plain text if there is none. */
export function placeLink(label: string, location: Location | undefined): HTMLElement {
  return location
    ? button('link', label, `Go to ${placeName(location)}`, { type: 'reveal', location })
    : element('span', '', label);
}

/** Returns a place as in "plain.bst:42". */
export function placeName({ uri, range }: Location): string {
  return `${decodeURIComponent(uri.replace(/^.*[/:]/, ''))}:${range.start.line + 1}`;
}
