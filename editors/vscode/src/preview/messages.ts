// What the panel and its page say to each other.
import type { Diff, Location, Position, Preview, Scope } from '../protocol';

/** One style's output, or the reason why there is none. */
export type Column = { preview: Preview } | { error: string; style?: string };

/** What differs from the saved version of the style, or the reason why that is not known. */
export type Comparison = { diff: Diff } | { error: string };

export interface View {
  /** The scopes on offer for the previewed file. */
  scopes: Scope[];
  scope?: Scope;
  raw: boolean;
  /** The database in use, when it is a witness and not the project's. */
  witness?: string;
  columns: Column[];
  /** Shown in place of the list, if there is one. */
  changes?: Comparison;
}

export interface Cursor {
  uri: string;
  position: Position;
}

export type ToPage = { type: 'view'; view: View } | { type: 'cursor'; cursor: Cursor };

export type FromPage =
  | { type: 'ready' }
  | { type: 'reveal'; location: Location }
  | { type: 'scope'; scope: Scope }
  | { type: 'bibliography'; bibliography: string }
  | { type: 'raw'; raw: boolean }
  | { type: 'changes'; changes: boolean }
  | { type: 'copyStyle' }
  | { type: 'pickStyle'; column: number }
  | { type: 'closeComparison' }
  | { type: 'closeWitness' }
  | { type: 'debugWitness' }
  | { type: 'more' };
