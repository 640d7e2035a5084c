import type { Column, View } from '../preview/messages';
import { button, element } from './dom';

/** Returns what stands above the list: errors, notices and the witness. */
export function notes({ columns, witness, changes }: View): HTMLElement[] {
  const shown = changes ? [] : columns; // a comparison has its own notice
  const distinct = new Map(shown.flatMap(noteOf).map((note) => [note.textContent, note]));
  return [...distinct.values(), ...(witness ? [witnessNote(witness)] : [])];
}

function noteOf(column: Column): HTMLElement[] {
  if ('error' in column) {
    return [element('p', 'note error', column.error)];
  }
  const { stale, notice } = column.preview;
  if (stale) {
    return [element('p', 'note warning', element('b', '', 'Stale. '), notice)];
  }
  return notice ? [element('p', 'note', notice)] : [];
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
