// The arguments and results of the server's commands; see docs/reference/protocol.md.

export interface Position {
  line: number;
  character: number;
}

export interface Location {
  uri: string;
  range: { start: Position; end: Position };
}

export type Scope = 'cursor' | 'cited' | 'all';

export interface PreviewParams {
  uri: string;
  style?: string;
  bibliography?: string;
  keys?: string[];
  format?: 'text' | 'markdown' | 'html' | 'bbl';
  scope?: Scope;
  position?: Position;
  database?: string;
  limit?: number;
  provenance?: boolean;
}

export interface Preview {
  content: string;
  style: string;
  styleUri?: string;
  /** Why this style was used. */
  styleSource?: string;
  canCopyStyle?: boolean;
  /** The names of the document's bibliographies, if it has several, and of the one that is shown. */
  bibliographies?: string[];
  bibliography?: string;
  stale: boolean;
  notice?: string;
  total: number;
  messages: Message[];
  entries?: Entry[];
  origins?: Origin[];
  writers?: Call[][];
}

export interface Message {
  severity: 'error' | 'warning' | 'information';
  message: string;
  key?: string;
  location?: Location;
  chain?: Call[];
}

export interface Entry {
  key: string;
  label: string;
  /** How a sentence cites the entry. */
  citation?: string;
  location?: Location;
  runs: Run[];
}

/** A stretch of output with one look and one origin. */
export interface Run {
  text: string;
  marks?: string[];
  link?: string;
  /** An index into the preview's origins. */
  origin?: number;
  /** An index into the preview's writers. */
  writer?: number;
}

export interface Origin {
  kind: 'token' | 'field';
  label: string;
  location?: Location;
  chain?: Call[];
  /** The calls of built-ins that changed the text, in order. */
  changes?: (Call & { builtin: string })[];
}

export interface Call {
  name: string;
  location?: Location;
}

export interface Diff {
  compared: number;
  differing: number;
  notice?: string;
  groups: DiffGroup[];
}

/** Entries that change alike. */
export interface DiffGroup {
  summary: string;
  types: string[];
  total: number;
  entries: DiffEntry[];
}

export interface DiffEntry {
  caption: string;
  /** Set for a made-up entry. */
  database?: string;
  old?: DiffItem;
  new?: DiffItem;
}

export interface DiffItem {
  pieces: { text: string; marks?: string[]; changed?: boolean }[];
}

export interface Styles {
  current: string;
  /** Why the current style was chosen. */
  source: string;
  dialect: string;
  styles: { name: string; uri?: string }[];
}

/** The argument of `bibls.showPreview` and `bibls.debug`, which the editor carries out. */
export interface Subject {
  uri: string;
  bibliography?: string;
  keys?: string[];
  database?: string;
}
