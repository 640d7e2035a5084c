import { expect } from '@playwright/test';
import { test } from './workbench';

test('editing', async ({ code, page }) => {
  const { keyboard } = page;
  const squiggles = code.editor.locator('.squiggly-error, .squiggly-warning');
  const suggestions = page.locator('.suggest-widget.visible');
  await code.start('refs.bib');
  await expect(code.statusBar).toContainText('short');

  await test.step('a squiggle comes and goes while typing', async () => {
    await code.goTo('refs.bib', '1968');
    await keyboard.type('x');
    await expect(squiggles).toHaveCount(1);
    await keyboard.press('Backspace');
    await expect(squiggles).toHaveCount(0);
    await keyboard.press('Escape');
  });

  await test.step('toggling a comment leaves the entry whole', async () => {
    await code.goTo('refs.bib', 'volume  = 11');
    await keyboard.press('Control+/');
    await expect(code.editor).toContainText('OPTvolume');
    await keyboard.press('Control+/');
    await expect(code.editor).not.toContainText('OPTvolume');
  });

  await test.step('an entry type completes with its fields', async () => {
    await keyboard.press('Control+End');
    await keyboard.type('\n@mast');
    await expect(suggestions).toContainText('mastersthesis');
    await keyboard.press('Enter');
    await expect(code.editor.locator('.view-line', { hasText: /^@mastersthesis\{/ })).toHaveCount(2);
    await code.command('File: Revert File');
  });

  await test.step('an author pops up in braces, and the key is proposed last', async () => {
    code.configure({ 'bibls.style': 'bibls' });
    await expect(code.statusBar.getByText('bibls', { exact: true })).toBeVisible();
    await keyboard.press('Control+End');
    await keyboard.type('\n@mast');
    await expect(suggestions).toContainText('mastersthesis');
    await keyboard.press('Enter');
    await keyboard.type('Knu');
    await expect(suggestions).toContainText('Knuth, Donald E.');
    await keyboard.press('Enter');
    await expect(async () => {
      await keyboard.press('Tab');
      await expect(suggestions).toContainText('proposed key', { timeout: 2000 });
    }).toPass();
    await keyboard.press('Enter');
    await expect(code.editor).toContainText('@mastersthesis{knuth,');
    await code.command('File: Revert File');
    code.configure({});
    await expect(code.statusBar).toContainText('short');
  });

  await test.step('the status item picks the style', async () => {
    await code.statusBar.getByText('short', { exact: true }).click();
    await code.pick('bibls');
    await expect(code.statusBar.getByText('bibls', { exact: true })).toBeVisible();
    expect(JSON.parse(code.read('.vscode/settings.json'))).toEqual({ 'bibls.style': 'bibls' });
    await code.statusBar.getByText('bibls', { exact: true }).click();
    await code.pick('Automatic');
    await expect(code.statusBar).toContainText('short');
  });

  await test.step('a built-in has a hover', async () => {
    await code.open('short.bst');
    await code.goTo('short.bst', 'name$');
    await code.command('Show or Focus Hover');
    await expect(code.editor.locator('.monaco-hover:visible')).toContainText(/format\.name\$.\(.*--/);
    await keyboard.press('Escape');
  });

  await test.step('a quick fix mends a name', async () => {
    await code.goTo('short.bst', 'thor ": "');
    await keyboard.press('Delete');
    await expect(squiggles).toHaveCount(1);
    await code.codeAction('first.author');
    await expect(squiggles).toHaveCount(0);
    await expect(code.editor).not.toContainText('first.auhor');
  });

  await test.step('a citation completes by its title', async () => {
    await code.open('paper.tex');
    await code.goTo('paper.tex', '} and');
    await keyboard.type(',');
    await expect(suggestions.locator('.monaco-list-row:not(.focused)').last()).toContainText(/\d{4}: /, { useInnerText: true });
    await keyboard.type('random');
    await expect(suggestions).toContainText('erdos59');
    await keyboard.press('Enter');
    await expect(code.editor).toContainText('{dijkstra68,erdos59}');
  });

  await test.step('bibls.toml is checked', async () => {
    code.write('bibls.toml', 'stlye = "plain"\n');
    await code.open('bibls.toml');
    await keyboard.press('Control+Shift+m');
    await expect(page.locator('.markers-panel')).toContainText('stlye');
  });
});
