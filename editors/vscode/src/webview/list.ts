import type { Cursor, View } from '../preview/messages';
import type { Entry, Location, Origin, Position, Preview, Run } from '../protocol';
import { button, element } from './dom';
import type { Provenance } from './inspector';
import { styleName } from './toolbar';

/** The reference list, which remembers where each piece of its text came from. */
export class List {
  readonly node = element('div', 'list');
  private readonly runs = new Map<Element, Provenance>();
  private readonly places = new Map<Element, Location>();

  constructor(view: View) {
    const previews = view.columns.map((column) => ('preview' in column ? column.preview : undefined));
    this.node.classList.toggle('raw', view.raw);
    this.node.classList.toggle('compared', previews.length > 1);
    if (previews.length > 1) {
      const titles = view.columns.map((column) => element('h2', '', styleName(column)));
      this.node.append(element('div', 'row', ...titles));
    }
    for (const row of alignByKey(previews)) {
      const cells = previews.map((preview, column) => this.cell(row[column], preview, view.raw));
      this.node.append(element('div', 'row', ...cells));
    }
    if (previews[0]) {
      this.node.append(...ending(previews[0]));
    }
  }

  provenanceAt(target: EventTarget | null): Provenance | undefined {
    const run = target instanceof Element && target.closest('.run');
    return run ? this.runs.get(run) : undefined;
  }

  /** Lights up every piece of text that one token or field wrote. */
  markSiblings(origin: Origin | undefined): void {
    for (const [run, { origin: other }] of this.runs) {
      run.classList.toggle('hovered', other === origin || samePlace(other.location, origin?.location));
    }
  }

  /** Marks the entry and the text that come from under the cursor, and returns the entry. */
  markCursor(cursor: Cursor | undefined): Element | undefined {
    for (const [run, { origin }] of this.runs) {
      const written = [origin, ...(origin.chain ?? [])].some(({ location }) => contains(location, cursor));
      run.classList.toggle('at-cursor', written);
    }
    let current: Element | undefined;
    for (const [entry, location] of this.places) {
      const atCursor = contains(location, cursor);
      entry.classList.toggle('current', atCursor);
      if (atCursor) {
        current ??= entry;
      }
    }
    return current;
  }

  private cell(entry: Entry | undefined, preview: Preview | undefined, raw: boolean): HTMLElement {
    if (!entry || !preview) {
      return element('div', 'absent');
    }
    const { key, label, citation, location, runs } = entry;
    const text = element('div', 'text', ...runs.map((run) => this.run(run, preview)));
    // In a list, the label already shows a citation such as [3].
    if (citation && !raw && (!label || preview.entries?.length === 1)) {
      text.dataset.citation = citation;
    }
    const shown = label && !raw ? `[${label}]` : '';
    const head = shown && location ? button('label', shown, key, { type: 'reveal', location }) : element('span', 'label', shown);
    const node = element('div', shown ? 'entry' : 'entry unlabelled', head, text);
    if (location) {
      this.places.set(node, location);
    }
    return node;
  }

  private run({ text, marks = [], link, ...indexes }: Run, { origins = [], writers = [] }: Preview): HTMLElement {
    const node = element('span', marks.join(' '), text);
    const origin = origins[indexes.origin ?? -1];
    if (origin) {
      node.classList.add('run');
      this.runs.set(node, { origin, writer: writers[indexes.writer ?? -1] ?? [] });
    }
    if (link && /^https?:\/\//i.test(link)) {
      node.classList.add('linked');
      node.dataset.link = link;
    }
    return node;
  }
}

/** A click on text goes to its source, so a link is opened by an arrow after it. */
export function addLinkArrows(list: HTMLElement): void {
  for (const run of list.querySelectorAll<HTMLElement>('.linked')) {
    const { link = '' } = run.dataset;
    const next = run.nextElementSibling;
    if (!(next instanceof HTMLElement && next.dataset.link === link)) {
      run.after(Object.assign(element('a', 'open', '↗'), { href: link, title: `Open ${link}` }));
    }
  }
}

/** Puts each entry beside itself in the other style, in the order of the first. */
function alignByKey(previews: (Preview | undefined)[]): (Entry | undefined)[][] {
  const rows = new Map<string, (Entry | undefined)[]>();
  previews.forEach((preview, column) => {
    const seen = new Map<string, number>();
    for (const entry of preview?.entries ?? []) {
      const occurrence = (seen.get(entry.key) ?? 0) + 1;
      seen.set(entry.key, occurrence);
      const id = `${occurrence} ${entry.key}`;
      const row = rows.get(id) ?? [];
      row[column] = entry;
      rows.set(id, row);
    }
  });
  return [...rows.values()];
}

function ending({ entries = [], total }: Preview): HTMLElement[] {
  const shown = entries.filter(({ key }) => key).length;
  if (entries.length === 0) {
    return [element('p', 'ending', 'No entries to show.')];
  }
  if (shown >= total) {
    return [];
  }
  const more = button('link', 'Show more', '', { type: 'more' });
  return [element('p', 'ending', `${shown} of ${total.toLocaleString('en')} entries. `, more)];
}

function compare(a: Position, b: Position): number {
  return a.line - b.line || a.character - b.character;
}

function contains(location: Location | undefined, cursor: Cursor | undefined): boolean {
  if (!location || location.uri !== cursor?.uri) {
    return false;
  }
  return compare(location.range.start, cursor.position) <= 0 && compare(cursor.position, location.range.end) <= 0;
}

function samePlace(a: Location | undefined, b: Location | undefined): boolean {
  return !!a && a.uri === b?.uri && compare(a.range.start, b.range.start) === 0;
}
