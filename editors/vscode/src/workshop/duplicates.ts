// Leaves out the answers that LaTeX Workshop gives too. VS Code shows those of all
// extensions side by side, so bibls asks it what the others say, and adds the rest.
import * as vscode from 'vscode';
import type { Middleware } from 'vscode-languageclient/node';
import { kindOf } from '../documents';
import { hasWorkshop, workshopReadsDatabases } from './choice';

type Definitions = (vscode.Location | vscode.LocationLink)[];

/** Asks all providers but bibls. VS Code asks bibls as well, which then has to say nothing. */
class Others<Answer> {
  private readonly asking = new Set<string>();

  constructor(private readonly command: string) {}

  isAsking(document: vscode.TextDocument, position: vscode.Position): boolean {
    return this.asking.size > 0 && this.asking.has(placeOf(document, position));
  }

  async ask(document: vscode.TextDocument, position: vscode.Position): Promise<Answer | undefined> {
    const place = placeOf(document, position);
    this.asking.add(place);
    try {
      return await vscode.commands.executeCommand<Answer>(this.command, document.uri, position);
    } catch {
      return undefined; // Another extension's failure must not cost our answer.
    } finally {
      this.asking.delete(place);
    }
  }
}

function placeOf({ uri }: vscode.TextDocument, { line, character }: vscode.Position): string {
  return `${uri.toString()}:${line}:${character}`;
}

function labelOf({ label }: vscode.CompletionItem): string {
  return typeof label === 'string' ? label : label.label;
}

/** Returns the labels and the inserted texts. The editor's own proposals, words of the document, do not count. */
function namesIn(list: vscode.CompletionList | undefined): Set<string> {
  const items = list?.items.filter(({ kind }) => kind !== vscode.CompletionItemKind.Text) ?? [];
  return new Set(items.flatMap((item) => [labelOf(item), typeof item.insertText === 'string' ? item.insertText : '']));
}

export function withoutDuplicates(): Middleware {
  const completions = new Others<vscode.CompletionList>('vscode.executeCompletionItemProvider');
  const definitions = new Others<Definitions>('vscode.executeDefinitionProvider');
  /** What the others proposed when the open list began. VS Code does not ask them again while one types on. */
  let proposed: Set<string> | undefined;

  async function workshopKnowsCitation(document: vscode.TextDocument, position: vscode.Position): Promise<boolean> {
    return kindOf(document) === 'document' && hasWorkshop() && !!(await definitions.ask(document, position))?.length;
  }

  return {
    async provideCompletionItem(document, position, context, token, next) {
      if (completions.isAsking(document, position)) {
        return undefined;
      }
      if (context.triggerKind !== vscode.CompletionTriggerKind.TriggerForIncompleteCompletions) {
        proposed = undefined;
      }
      const list = await next(document, position, context, token);
      if (!list || Array.isArray(list) || list.items.length === 0 || kindOf(document) === 'style' || !hasWorkshop()) {
        return list;
      }
      // In this mode, to ask LaTeX Workshop is to open its citation browser.
      const browses = vscode.workspace.getConfiguration('latex-workshop').get('intellisense.citation.type') === 'browser';
      if (browses && kindOf(document) === 'document') {
        return workshopReadsDatabases() ? undefined : list;
      }
      const taken = proposed ?? namesIn(await completions.ask(document, position));
      proposed = taken;
      list.items = list.items.filter((item) => !taken.has(labelOf(item)));
      return list;
    },

    async provideDefinition(document, position, token, next) {
      if (definitions.isAsking(document, position)) {
        return undefined;
      }
      const found = await next(document, position, token);
      return found && (await workshopKnowsCitation(document, position)) ? undefined : found;
    },

    async provideHover(document, position, token, next) {
      const hover = await next(document, position, token);
      const workshopHovers = vscode.workspace.getConfiguration('latex-workshop').get('hover.citation.enabled') !== false;
      return hover && workshopHovers && (await workshopKnowsCitation(document, position)) ? undefined : hover;
    },
  };
}
