import type { Comparison } from '../preview/messages';
import type { DiffEntry, DiffGroup, DiffItem } from '../protocol';
import { button, element } from './dom';

/** Returns what differs from the saved version of the style, with like changes grouped. */
export function changes(comparison: Comparison): HTMLElement {
  if ('error' in comparison) {
    return element('div', 'changes', element('p', 'note error', comparison.error));
  }
  const { compared, differing, notice, groups } = comparison.diff;
  const summary =
    groups.length === 0
      ? 'No difference from the saved style was found.'
      : `Entries that differ from the saved style: ${differing} of ${compared}.`;
  return element('div', 'changes', element('p', 'ending', summary, ' ', notice), ...groups.map(group));
}

function group({ summary, types, total, entries }: DiffGroup): HTMLElement {
  const more = button('link', 'Show more', '', { type: 'more' });
  return element(
    'section',
    'group',
    element('h3', '', summary, ' ', element('span', 'types', types.map((type) => `@${type}`).join(', '))),
    ...entries.map(entry),
    total > entries.length && element('p', 'ending', `${entries.length} of ${total} entries. `, more),
  );
}

function entry({ caption, database, old, new: current }: DiffEntry): HTMLElement {
  return element(
    'div',
    'change',
    element('div', 'caption', database ? `Made up: ${caption}` : caption),
    old && version(old, 'del'),
    current && version(current, 'ins'),
  );
}

function version({ pieces }: DiffItem, tag: 'del' | 'ins'): HTMLElement {
  const nodes = pieces.map(({ text, marks = [], changed }) => element(changed ? tag : 'span', marks.join(' '), text));
  return element('div', tag === 'del' ? 'version old' : 'version new', ...nodes);
}
