import type { DynamicFeature, LanguageClient } from 'vscode-languageclient/node';
import { ownFiles } from '../documents';

/**
 * Keeps the features that have nothing to do with citations off Markdown and Typst files. Merely
 * being registered, they would compete with the formatter, colours and outline of another extension.
 */
export function leaveMarkupToOthers(client: LanguageClient): void {
  const features = [
    client.getFeature('textDocument/formatting'),
    client.getFeature('textDocument/rangeFormatting'),
    client.getFeature('textDocument/semanticTokens'),
    client.getFeature('textDocument/foldingRange'),
    client.getFeature('textDocument/documentSymbol'),
  ] as DynamicFeature<unknown>[];
  for (const feature of features) {
    const initialize = feature.initialize.bind(feature);
    feature.initialize = (capabilities) => initialize(capabilities, ownFiles);
  }
}
