import type { Call, Origin } from '../protocol';
import { element, placeLink, placeName } from './dom';

/** Where a piece of text came from, and the calls through which it reached `write$`. */
export interface Provenance {
  origin: Origin;
  writer: Call[];
}

export function describe(provenance: Provenance | undefined): HTMLElement[] {
  if (!provenance) {
    return [element('div', 'hint', 'Click any text to go to the token or field that made it.')];
  }
  const { kind, label, location, chain = [], changes = [] } = provenance.origin;
  const place = location && placeLink(placeName(location), location);
  const names = (calls: Call[]) => calls.map(({ name }) => name).join(' ');
  const writtenElsewhere = names(provenance.writer) !== names(chain);
  const changed = changes.flatMap((change) => [', ', placeLink(`${change.builtin} in ${change.name}`, change.location)]).slice(1);
  return [
    ...line(kind === 'field' ? 'Field' : 'Token', [element('code', '', label), ' ', place ?? '']),
    ...line('Changed by', changed),
    ...line(kind === 'field' ? 'Read in' : 'Pushed in', links(chain)),
    ...line('Written in', writtenElsewhere ? links(provenance.writer) : []),
  ];
}

function line(title: string, content: (Node | string)[]): HTMLElement[] {
  return content.length > 0 ? [element('div', '', title), element('div', 'detail', ...content)] : [];
}

function links(chain: Call[]): (Node | string)[] {
  return chain.flatMap((call) => [' ‹ ', placeLink(call.name, call.location)]).slice(1);
}
