import { expect } from '@playwright/test';
import { test } from './workbench';

test('debugging', async ({ code, page }) => {
  const { keyboard } = page;
  const variables = page.locator('.debug-variables');
  const frames = page.locator('.debug-call-stack .stack-frame');
  await code.start('short.bst');
  await expect(code.editor).toContainText('--'); // An inlay hint: the extension is up.

  await test.step('F5 with no launch.json stops at a breakpoint', async () => {
    await code.goTo('short.bst', 'first.author ": "');
    await keyboard.press('F9');
    await keyboard.press('F5');
    await expect(frames).toContainText([/reference.*12:3/, /article/]);
  });

  await test.step('steps show the stack', async () => {
    await keyboard.press('F10');
    await expect(frames.first()).toContainText('12:16');
    await expect(variables).toContainText('"Edsger~W. Dijkstra"');
    await keyboard.press('F10');
    await expect(frames.first()).toContainText('12:21');
    await keyboard.press('F10');
    await expect(variables).toContainText('"Edsger~W. Dijkstra: "');
    await keyboard.press('Shift+F5');
    await expect(page.locator('.debug-toolbar')).toBeHidden();
    await code.command('Remove All Breakpoints');
  });

  await test.step("a witness's actions preview the fault and stop at it", async () => {
    code.write('short.bst', code.read('short.bst').replace('title or.blank *', 'title *'));
    await expect(code.editor.locator('.squiggly-warning')).toHaveCount(1);
    await code.goTo('short.bst', 'title *');
    await code.codeAction('Debug');
    await expect(frames.first()).toContainText(/reference.*13:18/);
    await expect(variables).toContainText('missing');
    await keyboard.press('Shift+F5');
    await expect(page.locator('.debug-toolbar')).toBeHidden();

    await code.goTo('short.bst', 'title *');
    await code.codeAction('Preview');
    await expect(code.preview.locator('.witness')).toContainText('@');
    await expect(code.preview.locator('.messages')).toContainText('short.bst:13');
  });

  await test.step('F5 shows the stack at a fault, and fast steps show no error', async () => {
    code.write('refs.bib', code.read('refs.bib').replace(/ *title .*\n/, ''));
    await code.command('View: Show Explorer');
    await code.goTo('short.bst', 'title *');
    await keyboard.press('F5');
    await expect(variables).toBeVisible();
    await expect(variables).toContainText('missing');
    for (let step = 0; step < 10; step++) {
      await keyboard.press('F10');
    }
    await expect(variables).toContainText('Stack');
    await expect(page.locator('.monaco-workbench')).not.toContainText(/no variables|not stopped/);
  });
});
