import * as vscode from 'vscode';
import { canonical, type Kind } from '../documents';
import { messageOf } from '../notify';
import type { Location, Position, Preview, Scope, Subject } from '../protocol';
import type { Server } from '../server';
import type { Column, Comparison, View } from './messages';

/** How many entries are shown at first, and added by "Show more". */
export const pageSize = 100;

/** The scopes that make sense for each kind of file, the default first. */
export const scopes: Record<Kind, [Scope, ...Scope[]]> = {
  database: ['cursor', 'cited', 'all'],
  style: ['all', 'cited'],
  document: ['cited', 'all'],
};

/** Everything that decides what the panel shows. */
export interface Query extends Subject {
  kind: Kind;
  scope: Scope;
  position?: Position;
  /** The style of each column; undefined is the project's. */
  styles: (string | undefined)[];
  raw: boolean;
  /** Whether the first style is compared with its saved version. */
  changes?: boolean;
  limit: number;
}

export async function fetchView(server: Server, query: Query, token: vscode.CancellationToken): Promise<View> {
  const { uri, bibliography, keys, database, position, limit, raw } = query;
  const scope = (keys ?? database) ? undefined : query.scope;
  const column = async (style: string | undefined): Promise<Column> => {
    try {
      const format = raw ? 'bbl' : 'text';
      const params = { uri, bibliography, style, keys, database, scope, position, limit, format, provenance: true } as const;
      const preview = await server.preview(params, token);
      normalizeUris(locationsOf(preview));
      return { preview };
    } catch (error) {
      return { error: messageOf(error), style };
    }
  };
  const compare = async (): Promise<Comparison> => {
    try {
      return { diff: await server.diff({ uri, bibliography, style: query.styles[0], keys, database, scope, position, limit }, token) };
    } catch (error) {
      return { error: messageOf(error) };
    }
  };
  const [columns, changes] = await Promise.all([Promise.all(query.styles.map(column)), query.changes ? compare() : undefined]);
  return { scopes: database ? [] : scopes[query.kind], scope, raw, witness: database, columns, changes };
}

/** Returns the files that a view was made from. */
export function sourcesOf(view: View): Set<string> {
  const previews = view.columns.flatMap((column) => ('preview' in column ? [column.preview] : []));
  return new Set([
    ...previews.flatMap(({ styleUri }) => (styleUri ? [canonical(styleUri)] : [])),
    ...previews.flatMap(locationsOf).map(({ uri }) => uri),
  ]);
}

function locationsOf({ entries = [], origins = [], writers = [], messages }: Preview): Location[] {
  const calls = [...origins, ...messages].flatMap(({ chain }) => chain ?? []);
  const changes = origins.flatMap((origin) => origin.changes ?? []);
  return [...entries, ...origins, ...messages, ...calls, ...changes, ...writers.flat()].flatMap(({ location }) => location ?? []);
}

/** The page compares URIs as strings, and the server may escape them differently. */
function normalizeUris(locations: Location[]): void {
  const spellings = new Map<string, string>();
  for (const location of locations) {
    const uri = spellings.get(location.uri) ?? canonical(location.uri);
    spellings.set(location.uri, uri);
    location.uri = uri;
  }
}
