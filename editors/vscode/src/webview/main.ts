// The preview's page. It draws the views that the panel sends and reports clicks.
import type { Cursor, ToPage, View } from '../preview/messages';
import { changes } from './changes';
import { element, send } from './dom';
import { describe, type Provenance } from './inspector';
import { addLinkArrows, List } from './list';
import { Log } from './log';
import { notes } from './notes';
import { toolbar } from './toolbar';

const header = element('header', '');
const noteArea = element('section', 'notes');
const main = element('main', '');
const log = new Log();
const inspector = element('footer', '', ...describe(undefined));
document.body.append(header, noteArea, main, log.node, inspector);

let list: List | undefined;
let cursor: Cursor | undefined;
let drawn = '';
/** The text last clicked, which the inspector shows while the mouse is elsewhere. */
let pinned: Provenance | undefined;

function draw(view: View): void {
  // Most cursor moves change nothing, and drawing again would drop the selection.
  const json = JSON.stringify(view);
  if (json === drawn) {
    return;
  }
  drawn = json;

  header.replaceChildren(...toolbar(view));
  noteArea.replaceChildren(...notes(view));
  list = new List(view);
  addLinkArrows(list.node);
  list.markCursor(cursor);
  main.replaceChildren(view.changes ? changes(view.changes) : list.node);
  inspector.hidden = !!view.changes;
  main.classList.toggle('stale', !view.changes && view.columns.some((column) => 'preview' in column && column.preview.stale));
  log.show(view);
  pinned = undefined;
  inspect(undefined);
}

function inspect(hovered: Provenance | undefined): void {
  list?.markSiblings(hovered?.origin);
  inspector.replaceChildren(...describe(hovered ?? pinned));
}

window.addEventListener('message', ({ data }: MessageEvent<ToPage>) => {
  if (data.type === 'view') {
    draw(data.view);
  } else {
    cursor = data.cursor;
    list?.markCursor(cursor)?.scrollIntoView({ block: 'nearest' });
  }
});

main.addEventListener('mouseover', ({ target }) => inspect(list?.provenanceAt(target)));
main.addEventListener('mouseleave', () => inspect(undefined));
main.addEventListener('click', ({ target }) => {
  const clicked = list?.provenanceAt(target);
  // A drag selects text to copy, and is no request to go anywhere.
  if (!clicked || getSelection()?.isCollapsed === false) {
    return;
  }
  pinned = clicked;
  if (clicked.origin.location) {
    send({ type: 'reveal', location: clicked.origin.location });
  }
});

send({ type: 'ready' });
