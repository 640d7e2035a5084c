import type { View } from '../preview/messages';
import type { Message } from '../protocol';
import { element, placeLink, placeName } from './dom';

const nouns = { error: 'error', warning: 'warning', information: 'note' };

/** The interpreter's messages, each of which leads to its place. */
export class Log {
  private readonly summary = element('summary', '');
  private readonly rows = element('ul', '');
  readonly node = Object.assign(element('details', 'messages', this.summary, this.rows), { hidden: true });
  private toggledByUser = false;

  constructor() {
    this.summary.addEventListener('click', () => (this.toggledByUser = true));
  }

  show({ columns }: View): void {
    const messages = columns
      .flatMap((column) => ('preview' in column ? [column.preview] : []))
      .flatMap(({ messages, style }) =>
        messages.map((each) => (columns.length > 1 ? { ...each, message: `${style}: ${each.message}` } : each)),
      );
    this.node.hidden = messages.length === 0;
    this.summary.textContent = countBySeverity(messages);
    this.rows.replaceChildren(...messages.map(row));
    // Some styles print a banner on every run, which is not worth the room.
    if (!this.toggledByUser) {
      this.node.open = messages.some(({ severity }) => severity !== 'information');
    }
  }
}

/** Counts messages as in "1 error, 2 notes". */
function countBySeverity(messages: Message[]): string {
  return Object.entries(nouns)
    .flatMap(([severity, noun]) => {
      const count = messages.filter((message) => message.severity === severity).length;
      return count > 0 ? `${count} ${noun}${count > 1 ? 's' : ''}` : [];
    })
    .join(', ');
}

function row({ severity, message, location }: Message): HTMLElement {
  const icon = Object.assign(element('span', `icon ${severity}`), { title: severity });
  return element('li', '', icon, element('span', 'text', message), location && placeLink(placeName(location), location));
}
