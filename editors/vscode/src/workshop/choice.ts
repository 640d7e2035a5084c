// The choice between bibls and LaTeX Workshop, where both offer the same thing.
import * as vscode from 'vscode';

const workshopId = 'James-Yu.latex-workshop';
/** LaTeX Workshop has no switch for citations, but it reads no database that is over this size. */
const sizeLimit = 'latex-workshop.bibtex.maxFileSize';
const askedKey = 'askedAboutLatexWorkshop';

export function hasWorkshop(): boolean {
  return vscode.extensions.getExtension(workshopId) !== undefined;
}

export function workshopReadsDatabases(): boolean {
  return vscode.workspace.getConfiguration().get(sizeLimit) !== 0;
}

/** Asks for the choice once, as soon as LaTeX Workshop is installed. */
export function registerChoice(context: vscode.ExtensionContext): vscode.Disposable {
  async function askOnce(): Promise<void> {
    await vscode.commands.executeCommand('setContext', 'bibls.hasLatexWorkshop', hasWorkshop());
    if (hasWorkshop() && !context.globalState.get(askedKey)) {
      await context.globalState.update(askedKey, true);
      await chooseProvider(context.extension.id);
    }
  }
  void askOnce();
  return vscode.extensions.onDidChange(askOnce);
}

/** Asks which extension handles citations and formats databases, and keeps the answer in the user's settings. */
export async function chooseProvider(ownId: string): Promise<void> {
  const choice = await vscode.window.showInformationMessage(
    'bibls and LaTeX Workshop can both complete citations and format .bib files. Which one should? The answer goes into your user settings.',
    'bibls',
    'LaTeX Workshop',
  );
  if (!choice) {
    return;
  }
  const editor = vscode.workspace.getConfiguration('editor', { languageId: 'bibtex' });
  await editor.update('defaultFormatter', choice === 'bibls' ? ownId : workshopId, vscode.ConfigurationTarget.Global, true);

  const readsDatabases = workshopReadsDatabases();
  if (readsDatabases !== (choice === 'LaTeX Workshop')) {
    await vscode.workspace.getConfiguration().update(sizeLimit, readsDatabases ? 0 : undefined, vscode.ConfigurationTarget.Global);
    await offerReload();
  }
}

async function offerReload(): Promise<void> {
  if (await vscode.window.showInformationMessage('LaTeX Workshop follows this choice after a reload.', 'Reload Window')) {
    await vscode.commands.executeCommand('workbench.action.reloadWindow');
  }
}
