import type { Column, FromPage, View } from '../preview/messages';
import type { Scope } from '../protocol';
import { button, element, send } from './dom';

const scopeNames: Record<Scope, [label: string, tooltip: string]> = {
  cursor: ['Cursor', 'The entry under the cursor'],
  cited: ['Cited', 'The entries that the document cites'],
  all: ['All', 'Every entry'],
};

export function toolbar({ columns, scopes, scope, raw, changes }: View): HTMLElement[] {
  const preview = columns[0] && 'preview' in columns[0] ? columns[0].preview : undefined;
  const scopeToggles = scopes.map((each) => toggle(each === scope, ...scopeNames[each], { type: 'scope', scope: each }));
  return [
    element(
      'div',
      'styles',
      ...columns.map(styleButton),
      columns.length > 1
        ? button('flat', '×', 'Stop comparing', { type: 'closeComparison' })
        : button('flat', 'Compare…', 'Show a second style beside this one', { type: 'pickStyle', column: 1 }),
      preview?.canCopyStyle && button('flat', 'Copy style', 'Copy this style into the project, to change it', { type: 'copyStyle' }),
    ),
    ...(preview?.bibliographies ? [bibliographyMenu(preview.bibliographies, preview.bibliography)] : []),
    element('div', 'toggles', ...scopeToggles),
    element(
      'div',
      'toggles',
      toggle(!!changes, 'Changes', 'Compare the style with its saved version', { type: 'changes', changes: !changes }),
      toggle(raw, '.bbl', 'Show the raw .bbl', { type: 'raw', raw: !raw }),
    ),
  ];
}

export function styleName(column: Column): string {
  return 'preview' in column ? column.preview.style : (column.style ?? 'Style');
}

function styleButton(column: Column, index: number): HTMLElement {
  const why = 'preview' in column && column.preview.styleSource ? `${column.preview.styleSource}\n` : '';
  return button('flat style', styleName(column), `${why}Click to preview with another style.`, { type: 'pickStyle', column: index });
}

function bibliographyMenu(names: string[], shown: string | undefined): HTMLElement {
  const menu = element('select', 'bibliographies', ...names.map((name) => new Option(name, name, false, name === shown)));
  menu.title = "Which of the document's bibliographies to show";
  menu.addEventListener('change', () => send({ type: 'bibliography', bibliography: menu.value }));
  return menu;
}

function toggle(pressed: boolean, label: string, tooltip: string, message: FromPage): HTMLElement {
  const node = button('flat', label, tooltip, message);
  node.setAttribute('aria-pressed', String(pressed));
  return node;
}
