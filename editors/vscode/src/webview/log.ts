import type { View } from '../preview/messages';
import type { Message, Preview } from '../protocol';
import { element, placeLink, placeName } from './dom';

const nouns = { error: 'error', warning: 'warning', information: 'note' };

/** The interpreter's messages, each of which leads to its place. */
export class Log {
  private readonly summary = element('summary', '');
  private readonly rows = element('ul', '');
  readonly node = Object.assign(element('details', 'messages', this.summary, this.rows), { hidden: true });

  /** The list stays closed until the user opens it, so its one line shows the first message too. */
  show({ columns }: View): void {
    const messages = distinctMessages(columns.flatMap((column) => ('preview' in column ? [column.preview] : [])));
    const [first] = messages;
    this.node.hidden = !first;
    if (first) {
      this.summary.replaceChildren(icon(first), ` ${countBySeverity(messages)}`, element('span', 'first', `: ${first.message}`));
    }
    this.rows.replaceChildren(...messages.map(row));
  }
}

/** Returns each message once, the most severe first. One that not every style gives is marked with its style. */
function distinctMessages(previews: Preview[]): Message[] {
  const idOf = ({ severity, key, message }: Message) => JSON.stringify([severity, key, message]);
  const given = previews.map(({ messages }) => new Set(messages.map(idOf)));
  const isShared = (message: Message) => given.every((ids) => ids.has(idOf(message)));
  const all = previews.flatMap(({ messages, style }, column) =>
    messages
      .filter((each) => column === 0 || !isShared(each))
      .map((each) => (isShared(each) ? each : { ...each, message: `${style}: ${each.message}` })),
  );
  return Object.keys(nouns).flatMap((severity) => all.filter((each) => each.severity === severity));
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

function icon({ severity }: Message): HTMLElement {
  return Object.assign(element('span', `icon ${severity}`), { title: severity });
}

function row(entry: Message): HTMLElement {
  const { message, location } = entry;
  return element('li', '', icon(entry), element('span', 'text', message), location && placeLink(placeName(location), location));
}
