import { randomUUID } from 'node:crypto';
import * as vscode from 'vscode';

/** Returns the panel's empty page, which can load our script and style sheet and nothing else. */
export function pageHtml(webview: vscode.Webview, assets: vscode.Uri): string {
  const nonce = randomUUID();
  const asset = (name: string) => webview.asWebviewUri(vscode.Uri.joinPath(assets, name)).toString();
  const policy = [
    "default-src 'none'",
    "base-uri 'none'",
    "form-action 'none'",
    `style-src ${webview.cspSource}`,
    `script-src 'nonce-${nonce}'`,
  ].join('; ');
  return `<!DOCTYPE html>
<html lang="en">
<head>
  <meta charset="UTF-8">
  <meta http-equiv="Content-Security-Policy" content="${policy}">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <link rel="stylesheet" href="${asset('preview.css')}">
  <title>Preview</title>
</head>
<body>
  <script nonce="${nonce}" src="${asset('preview.js')}"></script>
</body>
</html>`;
}
