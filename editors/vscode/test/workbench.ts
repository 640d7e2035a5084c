import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { expect, test as base, type FrameLocator, type Locator, type Page } from '@playwright/test';
import { startCodeServer, type CodeServer, type Profile } from './code-server';

export const paper = path.join(__dirname, '..', '..', 'testdata', 'paper');

/** A VS Code window on a copy of testdata/paper, driven by keyboard and mouse. */
export class Workbench {
  readonly preview: FrameLocator;
  readonly editor: Locator;
  readonly statusBar: Locator;

  constructor(
    readonly page: Page,
    private readonly url: string,
    readonly folder: string,
  ) {
    this.preview = page.frameLocator('iframe.webview').frameLocator('#active-frame');
    this.editor = page.locator('.editor-group-container').first().locator('.editor-instance > .monaco-editor');
    this.statusBar = page.locator('.part.statusbar');
  }

  read(name: string): string {
    return fs.readFileSync(path.join(this.folder, name), 'utf8');
  }

  write(name: string, content: string): void {
    const file = path.join(this.folder, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, content);
  }

  configure(settings: object): void {
    this.write('.vscode/settings.json', JSON.stringify(settings));
  }

  async start(file: string): Promise<void> {
    await this.page.goto(`${this.url}?folder=${encodeURIComponent(this.folder)}`);
    await this.open(file);
  }

  async open(file: string): Promise<void> {
    await this.page.locator('.explorer-folders-view .monaco-list-row', { hasText: file }).dblclick({ timeout: 90_000 });
    await expect(this.editor).toHaveAttribute('data-uri', new RegExp(`${file}$`));
    await expect(this.editor).toHaveClass(/focused/);
  }

  /** Puts the cursor before the first occurrence of some text in the file as it is on disk. */
  async goTo(file: string, text: string): Promise<void> {
    const content = this.read(file);
    expect(content).toContain(text);
    const lines = content.slice(0, content.indexOf(text)).split('\n');
    const [line, column] = [lines.length, (lines.at(-1) ?? '').length + 1];
    await this.editor.getByRole('textbox').first().focus();
    await this.page.keyboard.press('Control+g');
    await this.quickInput.fill(`:${line}:${column}`);
    await this.page.keyboard.press('Enter');
    await expect(this.statusBar).toContainText(`Ln ${line}, Col ${column}`);
  }

  async command(title: string): Promise<void> {
    // The palette closes when something else takes the focus, as a view that opens late does.
    await expect(async () => {
      await this.page.keyboard.press('F1');
      await this.quickInput.fill(`>${title}`, { timeout: 5000 });
      await expect(this.quickPickRow(title)).toBeVisible({ timeout: 5000 });
    }).toPass({ timeout: 60_000 });
    await this.quickPickRow(title).click();
  }

  async pick(label: string): Promise<void> {
    await this.quickInput.fill(label);
    await this.quickPickRow(label).click();
  }

  /** Opens the menu of code actions, and returns the row of one. */
  async showCodeAction(title: string): Promise<Locator> {
    const row = this.page.locator('.action-widget .monaco-list-row', { hasText: title }).first();
    // VS Code drops the request if the cursor has just moved or a diagnostic has just come.
    await expect(async () => {
      await this.page.keyboard.press('Escape');
      await this.page.keyboard.press('Control+.');
      await expect(row).toBeVisible({ timeout: 5000 });
    }).toPass({ timeout: 60_000 });
    return row;
  }

  async codeAction(title: string): Promise<void> {
    const row = await this.showCodeAction(title);
    // The menu ignores the mouse until it has moved.
    await row.hover({ force: true });
    await row.click();
  }

  /** Returns a piece of the preview that one token or field made. */
  run(text: string | RegExp): Locator {
    return this.preview.locator('.run', { hasText: text }).first();
  }

  private quickPickRow(label: string): Locator {
    const exact = this.page.locator('.label-name').getByText(label, { exact: true });
    return this.page.locator('.quick-input-list .monaco-list-row', { has: exact }).first();
  }

  private get quickInput(): Locator {
    return this.page.locator('.quick-input-box input');
  }
}

interface WorkerFixtures extends Profile {
  codeServer: CodeServer & { home: string };
}

export const test = base.extend<{ code: Workbench }, WorkerFixtures>({
  trustEverything: [true, { scope: 'worker', option: true }],
  withWorkshop: [false, { scope: 'worker', option: true }],
  codeServer: [
    async ({ trustEverything, withWorkshop }, use) => {
      const home = fs.mkdtempSync(path.join(os.tmpdir(), 'bibls-code-'));
      const server = await startCodeServer(home, { trustEverything, withWorkshop });
      await use({ ...server, home });
      await server.stop();
      fs.rmSync(home, { recursive: true, force: true, maxRetries: 5 });
    },
    { scope: 'worker', timeout: 120_000 },
  ],
  code: async ({ page, codeServer }, use) => {
    const folder = path.join(fs.mkdtempSync(path.join(codeServer.home, 'a tést+')), 'paper');
    fs.cpSync(paper, folder, { recursive: true });
    await use(new Workbench(page, codeServer.url, folder));
  },
});
