import { expect } from '@playwright/test';
import { test } from './workbench';

test.use({ withWorkshop: true });

test('beside LaTeX Workshop', async ({ code, page }) => {
  const { keyboard } = page;
  const toasts = page.locator('.notifications-toasts');
  const hover = code.editor.locator('.monaco-hover:visible');
  const proposals = (label: string) => page.locator('.suggest-widget.visible .label-name').getByText(label, { exact: true });

  async function choose(name: string): Promise<void> {
    await code.command('bibls: Choose Between bibls and LaTeX Workshop…');
    await toasts.getByRole('button', { name, exact: true }).click();
  }

  async function ready(): Promise<void> {
    await expect(code.statusBar).toContainText('Workshop ready');
    await expect(code.editor.locator('.codelens-decoration')).toContainText('Preview');
  }

  /** Asserts that a citation gets one proposal, one hover and one definition. */
  async function citeOnce(hoverText: RegExp): Promise<void> {
    await code.open('paper.tex');
    await ready();
    await code.goTo('paper.tex', '} and');
    await keyboard.type(',');
    await expect(proposals('erdos59')).toHaveCount(1);
    await keyboard.press('Escape');
    await code.command('File: Revert File');
    await code.goTo('paper.tex', 'uth84');
    await code.command('Show or Focus Hover');
    await expect(hover).toHaveText(hoverText);
    await keyboard.press('Escape');
    await keyboard.press('F12');
    await expect(code.editor).toHaveAttribute('data-uri', /refs\.bib$/);
    await expect(page.locator('.peekview-widget')).toHaveCount(0);
  }

  async function saveUntidy(): Promise<void> {
    await code.goTo('refs.bib', '= 1968');
    await keyboard.type('    ');
    await keyboard.press('Control+s');
  }

  code.configure({ 'editor.formatOnSave': true });
  code.write('refs.bib', code.read('refs.bib').replace('title   = {Go', 'TITLE={Go'));
  await code.start('refs.bib');
  await ready();
  await expect(toasts).toContainText('Which one should?');

  await test.step('with no answer, saving formats', async () => {
    await saveUntidy();
    await expect.poll(() => code.read('refs.bib')).toContain('title   = {Go');
  });

  await test.step('an entry type comes once', async () => {
    await keyboard.press('Control+End');
    await keyboard.type('\n@');
    await expect(proposals('inproceedings')).toHaveCount(1);
    await expect(proposals('book')).toHaveCount(1);
    await keyboard.press('Escape');
    await code.command('File: Revert File');
  });

  await test.step('a style keeps its language', async () => {
    await code.open('short.bst');
    await expect(code.editor.locator('..')).toHaveAttribute('data-mode-id', 'bst');
  });

  await test.step('a citation is answered once', () => citeOnce(/^From the workshop$/));

  await test.step('LaTeX Workshop can be chosen', async () => {
    await choose('LaTeX Workshop');
    await expect(async () => {
      await saveUntidy();
      await expect.poll(() => code.read('refs.bib'), { timeout: 3000 }).toContain('Formatted by the workshop');
    }).toPass();
  });

  await test.step('so can bibls, and the question is not asked again', async () => {
    await choose('bibls');
    const reloaded = page.waitForEvent('load');
    await toasts.getByRole('button', { name: 'Reload Window' }).click();
    await reloaded;
    await citeOnce(/^Donald.*Knuth.*Cited\sas\s\[2\]Style:\sshort$/s);
    await expect(page.getByText('Which one should?')).toHaveCount(0);
  });
});
