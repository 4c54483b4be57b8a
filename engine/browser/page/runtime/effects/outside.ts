// What a page asks of the browser around it: the clipboard, history and dialogs.
import type { EffectChannel } from '../api.ts';
import { RealPromise, intercept, prototypeOf, watchNew } from '../real.ts';
import { contentOf, describeValue } from './describe.ts';
import { noteEffect } from './log.ts';

function noteCopy(type: string, read: () => string | Promise<string>): void {
  noteEffect('clipboard', `copy (${type})`, read, type);
}

function selectedText(): string {
  const field = document.activeElement;
  if (!(field instanceof HTMLInputElement || field instanceof HTMLTextAreaElement)) {
    return String(getSelection());
  }
  if (field.type === 'password') return '';
  return field.value.slice(field.selectionStart ?? 0, field.selectionEnd ?? undefined);
}

function installClipboardLog(): void {
  intercept(prototypeOf('Clipboard'), 'writeText', (call, _clipboard, [text]) => {
    noteCopy('text/plain', () => String(text));
    return call();
  });
  intercept(prototypeOf('Clipboard'), 'write', (call, _clipboard, [items]) => {
    for (const item of Array.isArray(items) ? (items as ClipboardItem[]) : []) {
      for (const type of item.types ?? []) {
        noteCopy(type, () => RealPromise.resolve(item.getType(type)).then(contentOf));
      }
    }
    return call();
  });
  intercept(Document.prototype, 'execCommand', (call, _document, [command]) => {
    if (/^(copy|cut)$/i.test(String(command)) && selectedText())
      noteCopy('text/plain', selectedText);
    return call();
  });
  intercept(DataTransfer.prototype, 'setData', (call, _transfer, [type, data]) => {
    noteCopy(String(type).replace(/^text$/i, 'text/plain'), () => String(data));
    return call();
  });
}

function installHistoryLog(): void {
  const note = (label: string, read?: () => string | Promise<string>): void =>
    noteEffect('history', label, read, 'history');
  for (const name of ['pushState', 'replaceState']) {
    intercept(History.prototype, name, (call, _history, [state]) => {
      call();
      const address = location.href.slice(location.origin.length);
      note(`${name} ${address}`, () => describeValue(state ?? null));
    });
  }
  for (const [name, steps] of Object.entries({ back: -1, forward: 1, go: undefined })) {
    intercept(History.prototype, name, (call, _history, [given]) => {
      note(`go ${steps ?? Number(given ?? 0)}`);
      return call();
    });
  }
}

function logCalls(channel: EffectChannel, owner: object | undefined, names: string[]): void {
  for (const name of names) {
    intercept(owner, name, (call, _self, args) => {
      noteEffect(channel, name, () => describeValue(args), channel);
      return call();
    });
  }
}

function installDialogLog(): void {
  for (const name of ['alert', 'confirm', 'prompt']) {
    intercept(window, name, (call, _window, [message = '', offered = '']) => {
      const texts = name === 'prompt' ? [message, offered] : [message];
      noteEffect('dialogs', name, () => describeValue(texts.map(String)), 'dialogs');
      return call();
    });
  }
  logCalls('dialogs', window, ['print', 'showOpenFilePicker', 'showSaveFilePicker']);
  logCalls('dialogs', Navigator.prototype, ['share', 'vibrate']);
  logCalls('dialogs', prototypeOf('ServiceWorkerRegistration'), ['showNotification']);
  watchNew('Notification', (_notification, args) =>
    noteEffect('dialogs', 'notification', () => describeValue(args), 'dialogs'),
  );
}

export function installOutsideLog(): void {
  installClipboardLog();
  installHistoryLog();
  installDialogLog();
}
