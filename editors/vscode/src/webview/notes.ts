import type { Column, View } from '../preview/messages';
import type { Message } from '../protocol';
import { button, element, placeLink, placeName } from './dom';

/** Returns what stands above the list: errors, the stale mark, notices and the witness. */
export function notes({ columns, witness }: View): HTMLElement[] {
  const notices = new Set(columns.flatMap((column) => ('preview' in column ? (column.preview.notice ?? []) : [])));
  return [
    ...columns.flatMap(trouble),
    ...[...notices].map((notice) => element('p', 'note', notice)),
    ...(witness ? [witnessNote(witness)] : []),
  ];
}

function trouble(column: Column): HTMLElement[] {
  if ('error' in column) {
    return [element('p', 'note error', column.error)];
  }
  const { stale, style } = column.preview;
  const text = ` ${style} does not run as it stands, so this is its last good output.`;
  return stale ? [element('p', 'note warning', element('b', '', 'Stale.'), text)] : [];
}

function witnessNote(database: string): HTMLElement {
  return element(
    'div',
    'note witness',
    element(
      'div',
      'heading',
      element('span', '', 'This database shows the fault.'),
      button('link', 'Debug', 'Stop at the fault in the debugger', { type: 'debugWitness' }),
      button('link', 'Close', "Go back to the project's entries", { type: 'closeWitness' }),
    ),
    element('pre', '', database.trim()),
  );
}

/** Returns the interpreter's messages, each of which leads to its place. */
export function messageRows({ columns }: View): HTMLElement[] {
  return columns.flatMap((column) => {
    if ('error' in column) {
      return [];
    }
    const { messages, style } = column.preview;
    return messages.map((message) => messageRow(message, columns.length > 1 ? `${style}: ` : ''));
  });
}

function messageRow({ severity, message, location }: Message, prefix: string): HTMLElement {
  const icon = element('span', `icon ${severity}`);
  icon.title = severity;
  return element('li', '', icon, element('span', 'text', prefix + message), location && placeLink(placeName(location), location));
}
