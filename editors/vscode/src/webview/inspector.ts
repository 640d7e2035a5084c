import type { Origin } from '../protocol';
import { element, placeLink, placeName } from './dom';

/** Says what made a piece of text, and through which calls it was written. */
export function describe(origin: Origin | undefined): HTMLElement[] {
  if (!origin) {
    return [element('div', 'hint', 'Click any text to go to the token or field that made it.')];
  }
  const { kind, label, location, chain = [] } = origin;
  const calls = chain.flatMap((call, index) => [index > 0 && ' ‹ ', placeLink(call.name, call.location)]);
  return [
    element(
      'div',
      'origin',
      kind === 'field' ? 'Field ' : 'Token ',
      element('code', '', label),
      location && ' at ',
      location && placeLink(placeName(location), location),
    ),
    element('div', 'chain', chain.length > 0 && 'in ', ...calls),
  ];
}
