import { dirname } from 'node:path';
import * as v from 'valibot';
import * as vscode from 'vscode';
import { describeFailure, toFailure } from '../../common/errors';
import { shippedFile } from '../../common/paths';
import { withoutLinks } from '../launch/progress';
import { type Html, page } from './html';

/** What src/webview/main.ts sends when a button is pressed. `order` lists a table's rows as they are sorted. */
const ButtonPress = v.object({ action: v.string(), index: v.number(), order: v.array(v.number()) });
export type ButtonPress = v.InferOutput<typeof ButtonPress>;

interface Content {
  title: string;
  body: Html;
  onPress(press: ButtonPress): Promise<void>;
}

/** One tab beside the editor, whose content is replaced. */
export class Panel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private content: Content | undefined;

  constructor(private readonly viewType: string) {}

  get isOpen(): boolean {
    return this.panel !== undefined;
  }

  show(
    content: Content,
    { preserveFocus, reveal = true }: { preserveFocus: boolean; reveal?: boolean },
  ): void {
    this.content = content;
    if (reveal) this.panel?.reveal(undefined, preserveFocus);
    this.panel ??= this.create(preserveFocus);
    const { webview } = this.panel;
    const uriOf = (name: string): string =>
      webview.asWebviewUri(vscode.Uri.file(shippedFile(name))).toString();
    this.panel.title = content.title;
    webview.html = page(content.title, content.body, {
      source: webview.cspSource,
      style: uriOf('webview-style.css'),
      script: uriOf('webview.js'),
    });
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private create(preserveFocus: boolean): vscode.WebviewPanel {
    const panel = vscode.window.createWebviewPanel(
      this.viewType,
      '',
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus },
      {
        enableScripts: true,
        enableForms: false,
        enableFindWidget: true,
        localResourceRoots: [vscode.Uri.file(dirname(shippedFile('webview.js')))],
      },
    );
    panel.webview.onDidReceiveMessage((message: unknown) =>
      this.content?.onPress(v.parse(ButtonPress, message)).catch((error: unknown) => {
        if (error instanceof vscode.CancellationError) return;
        void vscode.window.showErrorMessage(withoutLinks(describeFailure(toFailure(error))));
      }),
    );
    panel.onDidDispose(() => (this.panel = this.content = undefined));
    return panel;
  }
}
